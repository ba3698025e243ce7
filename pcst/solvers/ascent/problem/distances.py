"""Dijkstra's algorithm on a `Graph`, for every caller that wants one distance a node.

A few searches have loops of their own, because they do other work at each node that they settle:
the turns of `dual_ascent` raise cuts, `heuristics.construction` restarts from each path that it
adds, `reductions.paths` carries three figures a node and deletes arcs on the way, and the extended
reductions keep several labels a node. The group solvers search in floats, on a graph with node
weights and without twins; sharing this code would cost them a conversion for each query.
"""

import numpy as np

from pcst.kernels.jit import as_int, bare_kernel, helper
from pcst.kernels.node_heap import new_heap, pop, push
from pcst.model.arrays import Flags, Indices, Integers, Records
from pcst.solvers.ascent.problem.graph import INFINITE, Graph

# How a path is measured: by the sum of its arcs, by its longest arc, or by the sum since the last
# node whose prize pays for the way (see `_restarted`).
SUM, LONGEST_ARC, SUM_SINCE_PRIZE = range(3)
NO_SOURCES = np.empty(0, np.int32)


def distances_to(
    graph: Graph, lengths: Integers, ends: Flags | int, metric: int = SUM
) -> tuple[Integers, Indices]:
    """By node, the length of a shortest path to one of `ends`, and which end that is."""
    distances = np.full(len(graph.nodes), INFINITE)
    distances[ends] = 0
    sources = np.arange(len(distances), dtype=np.int32)
    dijkstra(graph, lengths, distances, INFINITE, False, metric, sources, new_heap(len(distances)))
    return distances, sources


@bare_kernel
def dijkstra(
    graph: Graph,
    lengths: Integers,
    distances: Integers,
    limit: int,
    forwards: bool,
    metric: int,
    sources: Indices,
    heap: Records,
) -> None:
    """Lower `distances` by a search along the arcs or against them, from all nodes whose distance
    is below `limit`. Negative lengths count as 0, as a saturated arc's slack does. Unless `sources`
    is empty, each node takes over the source of the node from which it is reached.
    """
    nodes, arcs, size = graph.nodes, graph.arcs, as_int(0)
    for node in range(len(nodes)):
        if distances[node] < limit:
            size = push(heap, size, node, distances[node])
    while size > 0:
        size -= 1
        node = pop(heap, size)
        if metric == SUM_SINCE_PRIZE:
            distances[node] = _restarted(distances[node], nodes[node].prize, forwards)
        here = distances[node]
        for slot in range(nodes[node].first, nodes[node].last):
            length = max(lengths[arcs[slot].twin if forwards else slot], 0)
            distance = max(here, length) if metric == LONGEST_ARC else here + length
            other = as_int(arcs[slot].tail)
            if distance < distances[other]:
                distances[other] = distance
                size = push(heap, size, other, distance)
                if len(sources):
                    sources[other] = sources[node]


@helper
def _restarted(distance: int, prize: int, forwards: bool) -> int:
    """Forwards, a node whose prize exceeds its distance becomes a source. Backwards, distances run
    up to 0 from minus a prize, and each node that is reached may go on with its own prize.
    """
    if forwards:
        return 0 if distance < prize else distance
    return min(distance, -prize)
