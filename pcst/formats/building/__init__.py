"""From tables whose columns have their roles to arrays, counting all that is assumed.

In: a network of tables. Out: an instance. Group data uses the same `nodes` and `edges`. Start
at `instance`.
"""
