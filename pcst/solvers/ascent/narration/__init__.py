"""The animations of dual ascent and of branch-and-bound.

In: what a run logged. Out: a `Trace` of marks and sentences. Start at `ascent`; `stepwise`
drives the reductions that `shrinking` shows.
"""
