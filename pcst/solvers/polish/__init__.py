"""Local search on a tree.

In: an instance and the tree of `gw`. Out: a tree that is no worse. Start at `gw_polish`.
The exact search borrows `annealing`.
"""
