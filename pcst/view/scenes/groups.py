"""The picture of a group Steiner tree: a street map zoomed to it, or a team and its colleagues."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Sequence
from dataclasses import replace
from typing import Unpack

import numpy as np

from pcst.model.arrays import Indices
from pcst.model.groups import GroupGraph, GroupQuery, Measure
from pcst.model.runs.trace import Trace
from pcst.model.solution import Solution
from pcst.model.words import number
from pcst.view.layout.placement import Layout, lay_out, surroundings
from pcst.view.scenes.scene import Extras, Scene, scene_of

_MOST_NODES_WHOLE = 150  # without positions, more than these hide the tree
_NEIGHBOURS_SHOWN = 45
_MOST_NAMES = 40
_LEAST_NODES_IN_VIEW = 40


class _NamedQuery(GroupQuery):
    """Pictures call people and films by name."""

    @property
    def labels(self) -> Sequence[Hashable]:
        return self.graph.node_names or self.graph.labels


def query_of(solution: Solution) -> GroupQuery:
    assert isinstance(solution.instance, GroupQuery)
    return solution.instance


def group_scene(
    solution: Solution,
    layout: Layout | None = None,
    beside: Collection[Solution] = (),
    **extras: Unpack[Extras],
) -> Scene:
    """The run if it was traced, else its tree, on a layout that holds those `beside` it too."""
    query = query_of(solution)
    graph = query.graph
    layout = layout or group_layout([*beside, solution], extras.get("forced", ()))
    named = replace(solution, instance=_NamedQuery(graph, query.groups, query.lambda_))
    meets = {node: ", ".join(each) for node, each in _by_node(query.cover(layout.nodes)).items()}
    own: Extras = {
        "focus": None if graph.positions is None else _focus(solution, extras.get("forced", ())),
        "meets": meets,
        "captions": _captions(solution),
        "edge_captions": _street_names(solution),
        "node_tips": {
            node: _joined(meets.get(node, ""), measured(graph.node_measure, [node]))
            for node in layout.nodes.tolist()
        },
        "edge_tips": {
            edge: _joined(_edge_name(graph, edge), measured(graph.edge_measure, [edge]))
            for edge in layout.edges.tolist()
        },
    }
    return scene_of(named, layout, **(own | extras))


def measured(measure: Measure | None, items: Sequence[int]) -> str:
    """`1.25 km`: the sum of what the weights were made from."""
    if measure is None:
        return ""
    return f"{number(sum(measure.values.item(item) for item in items))} {measure.title}"


def cover_table(solution: Solution) -> dict[str, list[str]]:
    """Who meets which group, and where, as columns of text."""
    graph = query_of(solution).graph
    cover = query_of(solution).cover(solution.node_indices)
    pairs = [(name, node) for name, nodes in cover.items() for node in nodes]
    nodes = [node for _, node in pairs]
    columns = {"Group": [name for name, _ in pairs], "Met by": list(map(graph.node_title, nodes))}
    if len(graph.edge_names):
        columns["At"] = [_corner(graph, node) for node in nodes]
    title, values = graph.node_measure or Measure("weight", graph.node_weights)
    return columns | {title.capitalize(): [number(values[node]) for node in nodes]}


def group_layout(solutions: Sequence[Solution], also: Collection[int] = ()) -> Layout:
    """Whatever was part of one of the trees at some time is shown."""
    query = query_of(solutions[0])
    nodes = [np.fromiter(also, np.int32), *(each.node_indices for each in solutions)]
    edges = [each.edge_indices for each in solutions]
    for trace in (each.trace for each in solutions if isinstance(each.trace, Trace)):
        for marks in trace.marks:
            if marks.role == "tree":
                (nodes if marks.target == "nodes" else edges).append(marks.items)
    around, along = np.concatenate(nodes), np.concatenate(edges)
    if query.positions is None and query.node_count > _MOST_NODES_WHOLE:
        return surroundings(query, around, along, _NEIGHBOURS_SHOWN)
    return lay_out(query, around, along)


def _focus(solution: Solution, also: Collection[int]) -> Indices:
    """The tree, and for a tiny one some streets around it."""
    positions = query_of(solution).positions
    assert positions is not None
    middle = positions[solution.node_indices].mean(axis=0)
    nearest = np.argsort(np.abs(positions - middle).max(axis=1))[:_LEAST_NODES_IN_VIEW]
    return np.union1d(solution.node_indices, [*nearest, *also]).astype(np.int32)


def _captions(solution: Solution) -> dict[int, str]:
    """Members first, since captions that find no room are left out."""
    query, nodes = query_of(solution), solution.node_indices
    graph, captions = query.graph, {}
    with_names = len(graph.node_names) or graph.positions is None
    cover = query.cover(nodes)
    held = _by_node(cover)
    # One member speaks for each group: the one that speaks for most others too.
    speakers = {name: [max(each, key=lambda node: len(held[node]))] for name, each in cover.items()}
    for node, groups in _by_node(speakers).items():
        captions[node] = (f"{graph.node_title(node)}: " if with_names else "") + ", ".join(groups)
    if with_names:
        for node in nodes[:_MOST_NAMES].tolist():
            captions.setdefault(node, graph.node_title(node))
    return captions


def _street_names(solution: Solution) -> dict[int, str]:
    """Each street of the tree on its most central edge, the longest streets first."""
    query, streets = query_of(solution), defaultdict(list)
    graph, captions = query.graph, {}
    for edge in solution.edge_indices.tolist():
        if name := _edge_name(graph, edge):
            streets[name].append(edge)
    for name, edges in sorted(streets.items(), key=lambda street: -len(street[1]))[:_MOST_NAMES]:
        middles = np.zeros((1, 2))
        if query.positions is not None:
            middles = query.positions[graph.edges[edges]].mean(axis=1)
        captions[edges[np.hypot(*(middles - middles.mean(axis=0)).T).argmin()]] = name
    return captions


def _by_node(cover: dict[str, list[int]]) -> dict[int, list[str]]:
    groups = defaultdict(list)
    for name, nodes in cover.items():
        for node in nodes:
            groups[node].append(name)
    return groups


def _edge_name(graph: GroupGraph, edge: int) -> str:
    return graph.edge_names[edge] if len(graph.edge_names) else ""


def _corner(graph: GroupGraph, node: int) -> str:
    edges = np.flatnonzero(graph.edges.ravel() == node) // 2
    streets = dict.fromkeys(_edge_name(graph, edge) for edge in edges.tolist())
    return " & ".join([street for street in streets if street][:2])


def _joined(*parts: str) -> str:
    return " · ".join(filter(None, parts))
