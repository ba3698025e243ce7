"""Images as numbers and as graphs.

In: an array of pixels. Out: a `Picture`, and the edges of its `grid`. Start at `picture`.
"""
