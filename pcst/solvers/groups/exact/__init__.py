"""Group algorithms that prove their answer.

In: a `GroupProblem`. Out: an optimal tree, or the best so far with a bound. Start at `dpbf`, then
`group_exact`.
"""
