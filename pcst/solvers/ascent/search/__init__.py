"""The branch-and-bound search.

In: a reduced `Graph`. Out: the `incumbent`'s tree and bound. Start at `branching`; `tighten` is the
work on one node.
"""
