"""The one directed problem, in whole numbers, that every instance becomes.

In: an instance. Out: a `Graph`, and the way back from its trees. Start at `graph`, then `tree` and
`transform`.
"""
