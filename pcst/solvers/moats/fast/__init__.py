"""Moat growth in nearly linear time, after Hegde, Indyk and Schmidt.

In: a `ScaledInstance`. Out: a `Growth`. Start at `state`, which defines the terms, then `events`.
"""
