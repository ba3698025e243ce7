"""A tree as the features of a map: a point for each node and a line for each edge."""

from collections.abc import Sequence
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from pcst.formats.results.columns import edge_columns, node_columns, route_values
from pcst.formats.results.raster_lines import combined, lines_of
from pcst.model.arrays import Floats, Indices
from pcst.model.coordinate_system import PLANE, wrapped
from pcst.model.errors import InputError
from pcst.model.flows import oriented_ends
from pcst.model.geography import Geography, geography_of
from pcst.model.groups import GroupGraph, GroupQuery, Measure
from pcst.model.instance import Instance
from pcst.model.raster import Raster
from pcst.model.solution import Solution, plain_label

Columns = dict[str, list[object]]


class Features(NamedTuple):
    place: Geography
    points: Floats
    point_columns: Columns
    lines: list[list[Floats]]  # the parts of each; the antimeridian cuts a line in two
    line_columns: Columns


def check_positions(graph: GroupGraph | GroupQuery | Instance) -> Geography:
    """Without a map, the coordinates are the file's own x and y."""
    if graph.positions is None:
        raise InputError("a map needs positions, and this graph has none")
    return geography_of(graph) or Geography(graph.positions, system=PLANE, measured=False)


def tree_features(solution: Solution) -> Features:
    graph = solution.instance
    assert isinstance(graph, Instance | GroupQuery)
    place, ends = check_positions(graph), oriented_ends(graph, solution.edge_indices)
    if isinstance(graph, GroupQuery):
        of_nodes, of_edges = _group_columns(graph, solution)
    else:
        of_nodes, of_edges = node_columns(solution, "mwcs_weight"), edge_columns(solution)

    def names(nodes: Indices) -> list[object]:
        return [plain_label(graph.labels[node]) for node in nodes.tolist()]

    nodes, of_edges = solution.node_indices, of_edges | route_values(solution)
    if isinstance(graph, Instance) and isinstance(place, Raster):
        sources = () if graph.controls.sources is None else graph.controls.sources
        lines = list(lines_of(ends, {*range(place.site_count), *graph.required, *sources}))
        paths = [place.coordinates[cells] for cells, _ in lines]
        ends = np.array([(cells[0], cells[-1]) for cells, _ in lines], np.int32).reshape(-1, 2)
        of_edges = {name: combined(name, values, lines) for name, values in of_edges.items()}
        kept = ~np.isin(nodes, [cell for cells, _ in lines for cell in cells[1:-1]])
        nodes, of_nodes = nodes[kept], {k: list(compress(v, kept)) for k, v in of_nodes.items()}
    else:
        paths = [place.path(tail, head) for tail, head in ends.tolist()]
    points, on_globe = place.coordinates[nodes], place.system.on_globe
    return Features(
        place,
        wrapped(points) if on_globe else points,
        {"id": names(nodes)} | {k: v for k, v in of_nodes.items() if k not in ("x", "y")},
        [_cut_at_antimeridian(path) if on_globe else [path] for path in paths],
        {"source": names(ends[:, 0]), "target": names(ends[:, 1])} | of_edges,
    )


def _cut_at_antimeridian(path: Floats) -> list[Floats]:
    """The parts of a line, each with longitudes from -180 to 180. A step takes the short way."""
    if np.abs(path[:, 0]).max() <= 180 and np.ptp(path[:, 0]) <= 180:
        return [path]
    path = np.column_stack([np.unwrap(path[:, 0], period=360), path[:, 1]])
    parts: list[tuple[float, list[Floats]]] = []  # each with the turns to take off
    for start, end in pairwise(path):
        stops = [start, end]
        meridian = 180 + 360 * np.floor((max(start[0], end[0]) - 180) / 360)
        if min(start[0], end[0]) < meridian < max(start[0], end[0]):
            stops.insert(1, start + (end - start) * (meridian - start[0]) / (end[0] - start[0]))
        for one, other in pairwise(stops):
            turns = np.round((one[0] + other[0]) / 720)
            if not parts or parts[-1][0] != turns:
                parts.append((turns, [one]))
            parts[-1][1].append(other)
    return [(np.array(vertices) - (360 * turns, 0)).round(12) for turns, vertices in parts]


def _group_columns(query: GroupQuery, solution: Solution) -> tuple[Columns, Columns]:
    graph, nodes = query.graph, solution.node_indices
    cover = query.cover(nodes).items()
    groups: list[object] = [[name for name, members in cover if node in members] for node in nodes]
    return (
        {"groups": groups}
        | _weights(nodes, graph.node_weights, graph.node_names, graph.node_measure),
        _weights(solution.edge_indices, graph.edge_weights, graph.edge_names, graph.edge_measure),
    )


def _weights(
    items: Indices, weights: Floats, names: Sequence[str], measure: Measure | None
) -> Columns:
    columns: Columns = {"weight": weights[items].tolist()}
    if len(names):
        columns["name"] = [names[item] for item in items.tolist()]
    if measure:
        columns[measure.title] = measure.values[items].tolist()
    return columns
