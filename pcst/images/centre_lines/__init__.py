"""The centre lines of a mask, as a graph with lengths and widths.

In: a mask. Out: a NetworkX multigraph. `thinning` peels the mask to lines one pixel wide, and
`graph` follows and measures them. Start at `graph`.
"""
