"""The animation of `branch-and-bound`.

In: a run. Out: a `Trace` of marks and sentences. `stepwise` applies the reductions one at a time,
and `story` puts them and the search into words.
"""
