"""Many runs: several algorithms on one instance or on many, here or on a cluster.

In: `cases` and `settings`. Out: `rows`, as `tables` and `charts`. Start at `attempts`, which makes
one run.
"""
