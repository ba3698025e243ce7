"""Heuristics that give the search its upper bounds.

In: a `Graph` and the saturated arcs of an ascent. Out: a tree. Start at `primal`; `breeding` is for
long searches.
"""
