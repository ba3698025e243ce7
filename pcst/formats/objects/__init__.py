"""Graphs that a program holds in memory.

In: a NetworkX graph or a SciPy sparse matrix. Out: the instance that the same graph would give as a
file. Start at `networkx_graph`; `meaning` gives attributes their roles, by the names of `tables`.
"""
