"""The search that joins branch-and-bound with the additions.

In: a `Reducer`, the `Settings` of the plain search, and the `Additions`. Out: a tree and a bound.
Start at `scheduler`, which decides what runs when. `processing` is the work on one subproblem, and
`interleaving` lets other solvers take turns with the search.
"""
