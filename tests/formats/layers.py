"""Small layers of a map, drawn in metres from a corner in UTM zone 32."""

import json

import numpy as np

import pcst
from pcst.formats.text.sources import Source

CORNER = (500_000, 5_400_000)
UTM = "urn:ogc:def:crs:EPSG::25832"


def line(*vertices, **values):
    return "LineString", np.add(vertices, CORNER).tolist(), values


def point(x, y, /, name=None, **values):
    return "Point", np.add((x, y), CORNER).tolist(), {"name": name, **values}


def square(x, y, radius):
    return np.add(radius * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]), (x, y))


def area(*rings, **values):
    return "Polygon", [np.add(ring, CORNER).tolist() for ring in rings], values


def collection(*features, **more):
    listed = [
        {"type": "Feature", "properties": values, "geometry": {"type": kind, "coordinates": at}}
        for kind, at, values in features
    ]
    return json.dumps({"type": "FeatureCollection", **more, "features": listed})


def layer(name, *features, crs=UTM):
    named = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return Source(f"{name}.geojson", collection(*features, **named).encode())


def frame(*features, crs=25832):
    import geopandas

    return geopandas.GeoDataFrame.from_features(json.loads(collection(*features)), crs=crs)


def best(*files, root=None, **hints):
    return pcst.solve(pcst.read(*files, **hints), "auto", root=root)
