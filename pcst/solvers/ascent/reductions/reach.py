"""A node whose prize is more than the way to it is in every best tree that holds the way's start.

So prizes turn into terminals, which the tests of undirected graphs need.
"""

import numpy as np

from pcst.kernels.jit import as_int, bare_kernel
from pcst.kernels.node_heap import new_heap, pop, push
from pcst.model.arrays import Integers, Records
from pcst.solvers.ascent.problem.graph import FIXED, FREE, GONE, INFINITE, Graph


def fix_in_reach(graph: Graph) -> int:
    """Fix the nodes that a tree must go on to from its fixed ones. Returns how many."""
    status = graph.nodes["status"]
    distances = np.where(status == FIXED, 0, INFINITE)
    _spread(graph, distances, new_heap(len(status)), True)
    found = (status == FREE) & (distances < graph.nodes["prize"])
    status[found] = FIXED
    return int(found.sum())


def drop_in_reach(graph: Graph, origin: int) -> int:
    """Of a graph without fixed nodes, drop all others that a tree could not hold without going on
    to the node of this origin. Returns how many. The graph must then be packed.
    """
    nodes = graph.nodes
    is_lost = nodes["origin"] == origin
    distances = np.where(is_lost, -nodes["prize"], 0)
    _spread(graph, distances, new_heap(len(nodes)), False)
    found = (distances < 0) & ~is_lost
    nodes["status"][found] = GONE
    return int(found.sum())


@bare_kernel
def _spread(graph: Graph, distances: Integers, heap: Records, ahead: bool) -> None:
    """Dijkstra's algorithm, in which each node that the rule reaches starts anew: along the arcs
    from 0, or against them from minus its prize.
    """
    nodes, arcs, size = graph.nodes, graph.arcs, as_int(0)
    for node in range(len(nodes)):
        if distances[node] < as_int(ahead):
            size = push(heap, size, node, distances[node])
    while size > 0:
        size -= 1
        node = pop(heap, size)
        if not ahead:
            distances[node] = min(distances[node], -nodes[node].prize)
        elif distances[node] < nodes[node].prize:
            distances[node] = 0
        for slot in range(nodes[node].first, nodes[node].last):
            other = as_int(arcs[slot].tail)
            distance = distances[node] + arcs[arcs[slot].twin if ahead else slot].cost
            if distance < distances[other]:
                distances[other] = distance
                size = push(heap, size, other, distance)
