"""The directed cut LP, for the subproblems on which dual ascent stalls.

In: a rooted `Graph`. Out: a dual solution in whole numbers, and a fractional tree. Start at `lp`.
"""
