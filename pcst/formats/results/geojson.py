"""Write a tree as GeoJSON: a point for each node and a line for each edge."""

import json
from collections.abc import Sequence

from pcst.formats.results.columns import edge_columns, node_columns
from pcst.model.arrays import Floats
from pcst.model.coordinate_system import UNNAMED
from pcst.model.errors import InputError
from pcst.model.geography import Geography
from pcst.model.groups import GroupGraph, GroupQuery, Measure
from pcst.model.instance import Instance
from pcst.model.solution import Solution, plain_label

Properties = dict[str, object]


def check_positions(graph: GroupGraph | Instance) -> Geography:
    """Coordinates are longitude and latitude, or else the file's own x and y."""
    if graph.positions is None:
        raise InputError("GeoJSON needs positions, and this graph has none")
    return (isinstance(graph, Instance) and graph.geography) or Geography(graph.positions)


def tree_geojson(solution: Solution) -> bytes:
    problem = solution.instance
    assert isinstance(problem, Instance | GroupQuery)
    graph = problem.graph if isinstance(problem, GroupQuery) else problem
    place = check_positions(graph)
    nodes, edges = solution.node_indices.tolist(), solution.edge_indices.tolist()
    if isinstance(problem, GroupQuery):
        of_nodes, of_edges = _group_values(problem, solution)
    else:
        of_nodes, of_edges = (
            _rows(node_columns(solution, "mwcs_weight"), len(nodes)),
            _rows(edge_columns(solution), len(edges)),
        )
    features = [
        _feature(
            "Point", place.coordinates[node], {"id": plain_label(graph.labels[node]), **values}
        )
        for node, values in zip(nodes, of_nodes, strict=True)
    ]
    for (tail, head), values in zip(graph.edges[edges].tolist(), of_edges, strict=True):
        ends = {
            "source": plain_label(graph.labels[tail]),
            "target": plain_label(graph.labels[head]),
        }
        features.append(_feature("LineString", place.path(tail, head), ends | values))
    content: Properties = {"type": "FeatureCollection", "pcst": solution.summary()}
    if place.system.name not in (None, UNNAMED):
        content["crs"] = {"type": "name", "properties": {"name": place.system.name}}
    return (json.dumps(content | {"features": features}) + "\n").encode()


def _rows(columns: dict[str, list[object]], count: int) -> list[Properties]:
    wanted = {name: values for name, values in columns.items() if name not in ("x", "y")}
    return [{name: values[row] for name, values in wanted.items()} for row in range(count)]


def _group_values(
    query: GroupQuery, solution: Solution
) -> tuple[list[Properties], list[Properties]]:
    graph, cover = query.graph, query.cover(solution.node_indices)
    of_nodes: list[Properties] = [
        {
            "groups": [name for name, members in cover.items() if node in members],
            **_values(node, graph.node_weights, graph.node_names, graph.node_measure),
        }
        for node in solution.node_indices.tolist()
    ]
    edges = solution.edge_indices.tolist()
    return of_nodes, [
        _values(e, graph.edge_weights, graph.edge_names, graph.edge_measure) for e in edges
    ]


def _values(
    item: int, weights: Floats, names: Sequence[str], measure: Measure | None
) -> Properties:
    values: Properties = {"weight": float(weights[item])}
    if len(names):
        values["name"] = names[item]
    if measure:
        values[measure.title] = float(measure.values[item])
    return values


def _feature(kind: str, coordinates: Floats, properties: Properties) -> Properties:
    geometry = {"type": kind, "coordinates": coordinates.tolist()}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
