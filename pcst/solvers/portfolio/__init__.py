"""The algorithm `branch-and-bound`: the search of the package `ascent`, joined with methods that
win where it is slow.

In: any instance without groups. Out: a tree and a bound, equal once proven. Start at `solver`, then
`search`, whose scheduler joins these parts. Each part's opening lines state its interface.

- `extended`: the extended reductions, which shrink an undirected graph before it gets a root.
- `cut_lp`: the directed cut LP, a stronger and slower bound than dual ascent.
- `subsets`: the dynamic program over sets of terminals.
- `solution_pool`: better trees by annealing and recombination.
- `cores`: the threads.

`steiner_forest` builds on `solver`, to prove the forests of `auto`.

Work is counted in ticks, a deterministic clock: each part estimates its work from what it has
scanned, at about a nanosecond a tick. Time is shared out by ticks, so one thread always searches
alike. A poor estimate skews the shares, but never makes an answer wrong.
"""
