"""Images as grid instances.

In: a `Picture`, and the user's `corrections`. Out: its `Support`, with its `centre_lines`. One of
two methods, `lines` or `contrast`, gives each pixel of a `raster` a prize. Start at `solving`.
"""
