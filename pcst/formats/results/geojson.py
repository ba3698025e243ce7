"""Write a group Steiner tree as GeoJSON: a point for each node and a line for each edge."""

import json
from typing import Any

from pcst.model.errors import InputError
from pcst.model.groups import GroupGraph, GroupQuery, Measure
from pcst.model.solution import Solution, plain_label


def check_positions(graph: GroupGraph) -> None:
    if graph.positions is None:
        raise InputError("GeoJSON needs positions, and this graph has none")


def tree_geojson(solution: Solution) -> bytes:
    """Coordinates are longitude and latitude, or else the table's own x and y."""
    query = solution.instance
    assert isinstance(query, GroupQuery)
    graph, cover = query.graph, query.cover(solution.node_indices)
    check_positions(graph)
    assert graph.positions is not None
    features = []
    for node in solution.node_indices.tolist():
        properties = {
            "id": plain_label(graph.labels[node]),
            "groups": [name for name, members in cover.items() if node in members],
            **_values(node, graph.node_weights, graph.node_names, graph.node_measure),
        }
        features.append(_feature("Point", graph.positions[node], properties))
    for edge in solution.edge_indices.tolist():
        source, target = (plain_label(graph.labels[end]) for end in graph.edges[edge])
        values = _values(edge, graph.edge_weights, graph.edge_names, graph.edge_measure)
        properties = {"source": source, "target": target, **values}
        features.append(_feature("LineString", graph.positions[graph.edges[edge]], properties))
    content = {"type": "FeatureCollection", "pcst": solution.summary(), "features": features}
    return (json.dumps(content) + "\n").encode()


def _values(item: int, weights: Any, names: Any, measure: Measure | None) -> dict[str, Any]:
    values: dict[str, Any] = {"weight": float(weights[item])}
    if len(names):
        values["name"] = names[item]
    if measure:
        values[measure.title] = float(measure.values[item])
    return values


def _feature(kind: str, coordinates: Any, properties: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates.tolist()}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
