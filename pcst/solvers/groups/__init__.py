"""Group Steiner trees, after Sun et al.

In: a `GroupQuery`. Out: a tree that meets every group. Start at `method`, the frame around each
algorithm.
"""
