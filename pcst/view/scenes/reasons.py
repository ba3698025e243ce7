"""What the player needs to say why a node is in the answer or out of it."""

from typing import NamedTuple

import numpy as np

from pcst.model.arrays import Floats, Indices
from pcst.model.solution import Graph
from pcst.view.layout.placement import charged_costs
from pcst.view.scenes.scene import Scene


class Ways(NamedTuple):
    """By node outside the answer: the first step of its cheapest path to the answer."""

    toward: Indices  # the next node, or -1 where there is no path
    step_costs: Floats  # of the edge to it, less that edge's prize


def ways_to(graph: Graph, targets: Indices) -> Ways:
    """A path pays for its edges, its nodes and, in MWCS, its negative weights."""
    # SciPy is slow to import, and a picture without an answer needs none of it.
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    size, arcs, costs = graph.node_count, graph.edges.astype(np.int64), charged_costs(graph)
    if (edge_prizes := getattr(graph, "edge_prizes", None)) is not None:
        costs = costs - edge_prizes
    toward, step_costs = np.full(size, -1, np.int32), np.zeros(size)
    if len(targets) == 0 or len(costs) == 0:
        return Ways(toward, step_costs)
    if not getattr(graph, "directed", False):
        arcs, costs = np.vstack([arcs, arcs[:, ::-1]]), np.tile(costs, 2)
    tolls = np.clip(-np.asarray(getattr(graph, "prizes", np.zeros(size))), 0, None)
    if (node_costs := getattr(graph, "node_costs", None)) is not None:
        tolls = tolls + node_costs
    cheapest_first = np.argsort(costs, kind="stable")
    keys, first = np.unique((arcs[:, 0] * size + arcs[:, 1])[cheapest_first], return_index=True)
    (tails, heads), costs = np.divmod(keys, size), costs[cheapest_first][first]
    lengths = (costs + tolls[heads]).clip(0)
    network = csr_array((lengths, (tails.astype(np.int32), heads.astype(np.int32))), (size, size))
    before = dijkstra(network, indices=targets, return_predecessors=True, min_only=True)[1]
    reached = np.flatnonzero(before >= 0)
    toward[reached] = before[reached]
    step_costs[reached] = costs[np.searchsorted(keys, before[reached] * np.int64(size) + reached)]
    return Ways(toward, step_costs)


def removed_at(scene: Scene) -> Floats:
    """By node outside the answer: the last place of the playhead that takes it out, or -1."""
    places = np.full(scene.graph.node_count, -1.0)
    for marks in scene.narration.marks if scene.narration.steps else ():
        if marks.target == "nodes" and marks.role in ("removed", "hidden"):
            np.maximum.at(places, marks.items, np.minimum(marks.start, 1))
    return places
