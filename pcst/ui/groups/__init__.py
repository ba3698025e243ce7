"""The /groups page.

In: group data from `sources`, and a `query`. Out: the `result` around its picture. Start at
`sources`.
"""
