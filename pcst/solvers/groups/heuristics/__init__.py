"""Quick group algorithms, one file each.

In: a `GroupProblem`. Out: a tree, without a proof. Start at `rooted`, the shape that six of them
share.
"""
