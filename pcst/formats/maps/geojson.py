"""GeoJSON: its points become a table, and its lines wait to be joined into streets."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NoReturn

import numpy as np

from pcst.formats.graphs.records import Record, record_of
from pcst.formats.tables import column_names
from pcst.formats.tables.table import Table
from pcst.formats.text.decoding import short_name
from pcst.model.arrays import Floats, Integers
from pcst.model.coordinate_system import UNNAMED, are_degrees
from pcst.model.errors import InputError, WarningNote
from pcst.model.words import counted

_TYPES = ("FeatureCollection", "Feature", "GeometryCollection", "LineString", "MultiLineString")
_AXES = {name for role in ("x", "y", "z", "lat", "lon") for name in column_names.NAMES[role]}


@dataclass(frozen=True)
class Lines:
    """Path i belongs to the feature in row `rows[i]` of `table`."""

    table: Table
    paths: list[Floats]
    rows: Integers
    crs: str | None  # None for longitude and latitude


def is_geojson(content: object) -> bool:
    return isinstance(content, dict) and content.get("type") in _TYPES


def read_geojson(content: dict[str, Any], file: str) -> list[Lines | Table]:
    features = content.get("features") if content["type"] == "FeatureCollection" else [content]
    if not isinstance(features, list):
        raise InputError("expected GeoJSON with a list 'features'", file)
    lines: dict[int, Record] = {}
    spots: list[tuple[int, Record, Floats]] = []
    paths, rows, skipped = [], [], Counter[str]()
    for number, feature in enumerate(features, 1):
        feature = feature if isinstance(feature, dict) else {}
        record = record_of(feature.get("properties"))
        for kind, given in _shapes(feature.get("geometry", feature)):
            if kind == "LineString":
                lines[number] = record
                paths.append(_coordinates(given, 2, file, number))
                rows.append(len(lines) - 1)
            elif kind == "Point":
                own = {key: text for key, text in record.items() if key.lower() not in _AXES}
                own = record_of({"id": feature.get("id")}) | own
                spots.append((number, own, _coordinates([given], 1, file, number)[0]))
            else:
                skipped[kind] += 1
    left_out = " and ".join(counted(count, kind) for kind, count in skipped.items())
    if not paths and not spots:
        cause = f"there are no lines and no points, only {left_out or 'an empty list'}"
        raise InputError(f"{cause}; export streets as lines, and areas as their centroids", file)
    crs = _crs(content, np.vstack([*paths, *(spot for *_, spot in spots)]))
    notes = (WarningNote(f"left out {left_out} of {short_name(file)}"),) if skipped else ()
    parts: list[Lines | Table] = []
    if paths:
        table = Table.of_records(file, list(lines.values()), list(lines))
        parts.append(
            Lines(replace(table, place="feature", notes=notes), paths, np.array(rows), crs)
        )
    if spots:
        axes = ("lon", "lat") if crs is None else ("x", "y")
        records = [
            own | record_of(dict(zip(axes, at.tolist(), strict=True))) for _, own, at in spots
        ]
        table = Table.of_records(file, records, [number for number, *_ in spots])
        parts.append(replace(table, place="feature", notes=notes))
    return parts


def _shapes(geometry: object) -> Iterator[tuple[str, object]]:
    """The single points and lines of a geometry, and what else it has."""
    match geometry:
        case {"type": "GeometryCollection", "geometries": [*members]}:
            for member in members:
                yield from _shapes(member)
        case {"type": "MultiLineString", "coordinates": [*paths]}:
            yield from (("LineString", path) for path in paths if path)
        case {"type": "MultiPoint", "coordinates": [point]}:
            yield "Point", point
        case {"type": "Point" | "LineString" as kind, "coordinates": [_, *_] as coordinates}:
            yield kind, coordinates
        case {"type": "Polygon" | "MultiPolygon"}:
            yield "polygon", None
        case {"type": "MultiPoint"}:
            yield "multipoint", None
        case _:
            yield "empty feature", None


def _coordinates(given: Any, least: int, file: str, number: int) -> Floats:
    def fail() -> NoReturn:
        wanted = "two positions or more" if least > 1 else "a position"
        raise InputError(f"feature {number}: expected {wanted}, as in [7.1, 46.2]", file)

    try:
        path = np.array([position[:2] for position in given], float)
    except (TypeError, ValueError, KeyError, OverflowError):
        fail()
    if path.ndim != 2 or path.shape[1] != 2 or len(path) < least or not np.abs(path).max() < 1e15:
        fail()
    return path


def _crs(content: dict[str, Any], coordinates: Floats) -> str | None:
    """The standard allows only degrees, but GIS programs also write other systems, named or not."""
    match content:
        case {"crs": {"properties": {"name": str(name)}}}:
            return None if are_degrees(coordinates, name) else name
    return UNNAMED if (np.abs(coordinates) > (360, 90)).any() else None
