"""Reduction tests. Each keeps an optimal tree, provided that one is better than the cutoff.

In: a `Graph`. Out: a smaller one, and the `history` that leads back. Start at `reducer`.
"""
