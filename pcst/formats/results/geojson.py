"""Write a tree as GeoJSON, in the coordinate system of its input."""

import json

from pcst.formats.results.features import Columns, tree_features
from pcst.model.coordinate_system import UNNAMED
from pcst.model.solution import Solution


def tree_geojson(solution: Solution) -> bytes:
    place, points, point_columns, lines, line_columns = tree_features(solution)
    shapes = [
        ("LineString", parts[0].tolist())
        if len(parts) == 1
        else ("MultiLineString", [part.tolist() for part in parts])
        for parts in lines
    ]
    features = _features([("Point", point) for point in points.tolist()], point_columns)
    content: dict[str, object] = {"type": "FeatureCollection", "pcst": solution.summary()}
    # Without this member, readers take the coordinates for WGS 84. Null says that none is known.
    if (name := place.system.name) is not None:
        content["crs"] = None if name == UNNAMED else {"type": "name", "properties": {"name": name}}
    content["features"] = features + _features(shapes, line_columns)
    return (json.dumps(content) + "\n").encode()


def _features(shapes: list[tuple[str, object]], columns: Columns) -> list[dict[str, object]]:
    return [
        {
            "type": "Feature",
            "geometry": {"type": kind, "coordinates": coordinates},
            "properties": {name: values[row] for name, values in columns.items()},
        }
        for row, (kind, coordinates) in enumerate(shapes)
    ]
