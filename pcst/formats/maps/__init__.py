"""Graphs that lie on a map.

In: `layers` of points, lines and polygons, from `geojson` or `gis_files`. Out: a network of streets
with the sites on it. Start at `network`: the layers get their `layer_roles`, lines meet at
`junctions`, and `streets` cuts them into edges. Only `gis_files`, `barriers` and the search for
crossings need the extra `gis`.
"""
