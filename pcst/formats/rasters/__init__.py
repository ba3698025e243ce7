"""Cost rasters: open country as a graph of cells.

In: GeoTIFF or ESRI ASCII, and sites. Out: an instance. `geotiff` and `esri_ascii` each give a
`grid`, and `graph` joins its cells and puts the sites on them.
"""
