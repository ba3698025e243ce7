"""One run of a solver.

In: its `options`, and the `monitor` that limits and stops it. Out: its `trace`, and the `clusters`
that follow from one of moats. Start at `trace`.
"""
