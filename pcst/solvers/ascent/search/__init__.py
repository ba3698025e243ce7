"""The branch-and-bound search.

In: a reduced `Graph`. Out: the `incumbent`'s tree and bound. Start at `branching`; `examining` is
the work on one subproblem, `undirected` and `relaxing` its parts before the root and with the LP,
and `interleaved_solvers` what takes turns with a long search.
"""
