"""Readers and writers.

In: paths, uploads and `hints`. Out: an instance, with notes on all that was assumed. Start at
`reading`, the one way in. From there data flows one way: bytes (`text`), format (`recognition`,
`graphs`, `maps`, `rasters`), `tables`, `roles`, instance (`building`).
"""
