"""The branch-and-bound search.

In: a reduced `Graph`. Out: the `incumbent`'s tree and bound. Start at `branching`; `examining` is
the work on one subproblem, and `sidelines` what takes turns with a long search.
"""
