"""Goemans-Williamson moat growth and pruning.

In: an undirected instance. Out: a tree, a bound and a `MoatTrace`. Start at `gw`; `textbook` is the
plainer growth to learn from.
"""
