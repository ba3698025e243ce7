"""Which nodes and edges a picture shows, and where.

In: a graph and the tree that must be seen. Out: a `Layout`. Start at `placement`, which draws a
whole graph by `embedding` and an answer with its surroundings by `tree`.
"""
