"""GeoJSON as layers. It is read without GDAL, so that it needs no extra."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np

from pcst.formats.graphs.records import record_of
from pcst.formats.maps.layers import Geometry, Layer, Shapes, layers_of
from pcst.formats.tables.table import Table
from pcst.model.arrays import Floats, Integers
from pcst.model.coordinate_system import is_wgs84
from pcst.model.errors import InputError

_TYPES = ("FeatureCollection", "Feature", "GeometryCollection", "LineString", "MultiLineString")
_LEAST_POSITIONS: dict[Geometry, tuple[int, str]] = {
    "lines": (2, "two positions or more"),
    "points": (1, "a position"),
    "polygons": (3, "rings of three positions or more"),
}
Part = tuple[int, Any, bool]  # its feature, its positions as given, and whether it is a hole


def is_geojson(content: object) -> bool:
    return isinstance(content, dict) and content.get("type") in _TYPES


def read_geojson(content: dict[str, Any], file: str) -> list[Layer]:
    listed = content.get("features") if content["type"] == "FeatureCollection" else [content]
    if not isinstance(listed, list):
        raise InputError("expected GeoJSON with a list 'features'", file)
    features = [feature if isinstance(feature, dict) else {} for feature in listed]
    parts: dict[str, list[Part]] = {geometry: [] for geometry in _LEAST_POSITIONS}
    skipped = Counter[str]()
    for row, feature in enumerate(features):
        for kind, positions, is_hole in _parts(feature.get("geometry", feature)):
            if kind not in parts:
                skipped[kind] += 1
            elif kind == "points" and parts[kind] and parts[kind][-1][0] == row:
                skipped["further point"] += 1
            else:
                parts[kind].append((row, positions, is_hole))
    lines = {row for row, _, _ in parts["lines"]}

    def attributes(rows: Integers) -> Table:
        records = []
        for row in rows.tolist():
            own = record_of(features[row].get("properties"))
            records.append(
                own if row in lines else record_of({"id": features[row].get("id")}) | own
            )
        return Table.of_records(file, records, (rows + 1).tolist())

    found = {kind: _shapes(parts[kind], kind, file) for kind in _LEAST_POSITIONS if parts[kind]}
    return layers_of(file, found, attributes, _crs(content), skipped)


def _parts(geometry: object) -> Iterator[tuple[str, object, bool]]:
    """The single points, lines and rings of a geometry, and what else it has."""
    given = geometry if isinstance(geometry, dict) else {}
    match given.get("type"), given.get("coordinates") or given.get("geometries"):
        case "LineString", list(path):
            yield "lines", path, False
        case ("Point", list(point)) | ("MultiPoint", [point]):
            yield "points", [point], False
        case "MultiLineString", list(paths):
            yield from (("lines", path, False) for path in paths if path)
        case "Polygon", list(rings):
            yield from (("polygons", ring, place > 0) for place, ring in enumerate(rings))
        case "MultiPolygon", list(polygons):
            for rings in polygons:
                yield from _parts({"type": "Polygon", "coordinates": rings})
        case "GeometryCollection", list(members):
            for member in members:
                yield from _parts(member)
        case "MultiPoint", list():
            yield "multipoint", None, False
        case _:
            yield "empty feature", None, False


def _shapes(parts: list[Part], geometry: Geometry, file: str) -> Shapes:
    rows, paths, holes = zip(*parts, strict=True)
    least, wanted = _LEAST_POSITIONS[geometry]
    vertices = _vertices(paths, least)
    if vertices is None:
        row = next(row for row, path, _ in parts if _vertices((path,), least) is None)
        raise InputError(f"feature {row + 1}: expected {wanted}, as in [7.1, 46.2]", file)
    return Shapes(vertices, np.array([*map(len, paths)]), np.array(rows), np.array(holes))


def _vertices(paths: tuple[Any, ...], least: int) -> Floats | None:
    try:
        positions = list(chain.from_iterable(paths))
        is_flat = set(map(len, positions)) == {2}
        vertices = np.array(positions if is_flat else [each[:2] for each in positions], float)
    except (TypeError, ValueError, KeyError, OverflowError):
        return None
    return vertices if vertices.shape[1:] == (2,) and min(map(len, paths)) >= least else None


def _crs(content: dict[str, Any]) -> str | None:
    match content:
        case {"crs": {"properties": {"name": str(name)}}} if name and not is_wgs84(name):
            return name
    return None
