"""What the player needs to say why a node is in the answer or out of it."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from pcst.model.arrays import Floats, Indices
from pcst.model.solution import Graph
from pcst.view.layout.placement import charged_costs
from pcst.view.scenes.scene import Scene


class Ways(NamedTuple):
    """By node outside the answer: the first step of its cheapest path to the answer."""

    toward: Indices  # the next node, or -1 where there is no path
    step_costs: Floats  # of the edge to it
    step_prizes: Floats | None  # of that edge, where edges have prizes
    is_cheapest: bool  # with negative costs, a cheaper path may exist


def ways_to(graph: Graph, targets: Indices, barred: Collection[int] = ()) -> Ways:
    """A path pays for its edges, its nodes and its negative prizes, and avoids the barred nodes."""
    # SciPy is slow to import, and a picture without an answer needs none of it.
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    size, costs = graph.node_count, charged_costs(graph)
    edge_prizes = getattr(graph, "edge_prizes", None)
    edges = np.flatnonzero(~np.isin(graph.edges, list(barred)).any(axis=1))
    arcs = graph.edges[edges].astype(np.int64)
    if not getattr(graph, "directed", False):
        arcs, edges = np.vstack([arcs, arcs[:, ::-1]]), np.tile(edges, 2)
    tolls = np.clip(-np.asarray(getattr(graph, "prizes", np.zeros(size))), 0, None)
    if (node_costs := getattr(graph, "node_costs", None)) is not None:
        tolls = tolls + node_costs
    cheapest_first = np.argsort(costs[edges], kind="stable")
    keys, first = np.unique((arcs[:, 0] * size + arcs[:, 1])[cheapest_first], return_index=True)
    (tails, heads), edges = np.divmod(keys, size), edges[cheapest_first][first]
    lengths = costs[edges] + tolls[heads]
    toward, steps = np.full(size, -1, np.int32), np.full(size, -1)
    if len(targets) and len(edges):
        pairs = tails.astype(np.int32), heads.astype(np.int32)
        network = csr_array((lengths.clip(0), pairs), (size, size))
        before = dijkstra(network, indices=targets, return_predecessors=True, min_only=True)[1]
        reached = np.flatnonzero(before >= 0)
        toward[reached] = before[reached]
        steps[reached] = edges[np.searchsorted(keys, before[reached] * np.int64(size) + reached)]
    step_prizes = None if edge_prizes is None else np.append(edge_prizes, 0.0)[steps]
    return Ways(toward, np.append(costs, 0.0)[steps], step_prizes, not (lengths < 0).any())


def removed_at(scene: Scene) -> Floats:
    """By node outside the answer: the last place of the playhead that takes it out, or -1."""
    places = np.full(scene.graph.node_count, -1.0)
    for marks in scene.narration.marks if scene.narration.steps else ():
        if marks.target == "nodes" and marks.role in ("removed", "hidden"):
            np.maximum.at(places, marks.items, np.minimum(marks.start, 1))
    return places
