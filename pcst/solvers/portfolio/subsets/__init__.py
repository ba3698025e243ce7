"""The dynamic program over sets of terminals, for undirected graphs that have few of them.

In: a symmetric `Graph`. Out: a rising bound, and in the end an optimal tree. Its interface is the
`InterleavedSolver` in `interleaved`. Start at `program`.
"""
