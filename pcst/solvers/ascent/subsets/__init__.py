"""The dynamic program over sets of terminals, for undirected graphs that have few of them.

In: a symmetric `Graph`. Out: a rising bound, and in the end an optimal tree. Start at `program`.
"""
