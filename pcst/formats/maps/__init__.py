"""Graphs that lie on a map.

In: GeoJSON, and tables of points. Out: a network of streets, with the points on them. Start at
`geojson`; `streets` joins the lines, and `snapping` finds where a point meets them.
"""
