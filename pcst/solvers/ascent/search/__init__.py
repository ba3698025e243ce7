"""Branch-and-bound on dual ascent (section 5.5 of Leitner et al.).

In: a `Graph`. Out: its best tree, and whether that is proven. Start at `branch_and_bound`, the
loop. `processing` is the work on one subproblem, `branching` has the branching rules, and
`frontier` the order in which subproblems are taken.
"""
