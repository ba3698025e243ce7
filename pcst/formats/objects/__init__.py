"""Graphs that a program holds in memory.

In: a NetworkX graph or a SciPy sparse matrix. Out: the instance that the same graph would give as a
file, for it takes the same way through `tables`. Start at `networkx_graph`, then `keywords`.
"""
