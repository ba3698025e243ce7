"""Dual ascent, reductions and branch-and-bound, after Leitner et al.

In: any instance without groups. Out: a tree and a bound, equal once proven. Start at
`branch_and_bound`.
"""
