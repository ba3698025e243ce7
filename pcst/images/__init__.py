"""Images as grid instances.

In: a `Picture`, and the user's `corrections`. Out: its `Support`, with its `centre_lines`. `lines`,
`contrast` or `learning` gives each pixel of a `raster` a prize, and `verdict` judges the answer.
`recovery` finds an image from linear measurements instead. Start at `solving`.
"""
