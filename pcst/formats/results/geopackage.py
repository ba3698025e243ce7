"""Write a tree as a GeoPackage in the coordinate system of its input.

Its layers are `edges` and `nodes`, and `unjoined` for any near misses and crossings.
"""

import json
import tempfile
import warnings
from pathlib import Path

import numpy as np

from pcst.formats.results.features import Columns, tree_features
from pcst.model.coordinate_system import known_crs, wrapped
from pcst.model.gis_extra import gis_library
from pcst.model.solution import Solution

_VERSION = "1"


def check_libraries() -> None:
    for name in ("pyogrio", "shapely", "pyproj"):
        gis_library(name, "writing a GeoPackage")


def tree_geopackage(solution: Solution) -> bytes:
    check_libraries()
    import pyogrio.raw
    import shapely

    place, points, point_columns, lines, line_columns = tree_features(solution)
    is_cut = any(len(parts) > 1 for parts in lines)
    edges = [shapely.MultiLineString(it) if is_cut else shapely.linestrings(it[0]) for it in lines]
    layers = {
        "edges": ("MultiLineString" if is_cut else "LineString", edges, line_columns),
        "nodes": ("Point", shapely.points(points), point_columns),
    }
    misses, crossings = len(place.near_misses), len(place.crossings)
    if len(spots := np.vstack([place.near_misses[:, :2], place.crossings])):
        columns: Columns = {
            "kind": [*["near miss"] * misses, *["crossing"] * crossings],
            "gap_m": place.near_misses[:, 2].tolist() + [None] * crossings,
        }
        layers["unjoined"] = (
            "Point",
            shapely.points(wrapped(spots) if place.system.on_globe else spots),
            columns,
        )
    crs = known_crs(place.system.name)
    about = {"pcst_version": _VERSION, "unit": place.unit, "pcst": json.dumps(solution.summary())}
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")
        path = Path(folder, "tree.gpkg")
        for name, (kind, shapes, columns) in layers.items():
            pyogrio.raw.write(
                str(path),
                shapely.to_wkb(np.array(shapes, object)),
                [*map(_field, columns.values())],
                [*columns],
                layer=name,
                driver="GPKG",
                geometry_type=kind,
                crs=crs and crs.to_wkt(),
                dataset_metadata=about,
                dataset_options={"VERSION": "1.2"},  # which older programs open without a warning
            )
        return path.read_bytes()


def _field(values: list[object]) -> np.ndarray:
    kinds = {type(value) for value in values}
    if kinds == {bool}:
        return np.array(values, bool)
    if kinds == {int} and max(map(abs, values)) < 2**63:  # type: ignore[arg-type]
        return np.array(values, np.int64)
    if kinds and kinds <= {float, type(None)}:
        return np.array(values, float)
    return np.array(["|".join(it) if isinstance(it, list) else str(it) for it in values], object)
