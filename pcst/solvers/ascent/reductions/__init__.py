"""The reduction tests (sections 4 and 5.2 of Leitner et al.), and classical ones for undirected
graphs.

In: a `Graph`. Out: a smaller one, and the `history` that leads back. Every test keeps an optimal
tree, provided that one is below the cutoff, and keeps its value. Start at `catalogue`, which lists
the tests and says how to add one, then `reducer`.
"""
