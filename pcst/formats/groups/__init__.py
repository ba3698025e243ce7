"""Graphs whose nodes belong to groups.

In: plain tables, or the published files of Sun et al. Out: a `GroupGraph`. Start at `reading`.
"""
