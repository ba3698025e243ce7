"""The test of prizes within reach, which turns prizes into the fixed nodes that the other tests of
undirected graphs need.

If a node's prize is more than the cost of a path to it, then a tree that holds the path's start but
not the node gets better by adding the path. So every best tree that holds the start holds the node,
and the argument goes on from there.
"""

import numpy as np

from pcst.kernels.node_heap import new_heap
from pcst.model.arrays import Integers
from pcst.solvers.ascent.problem.distances import NO_SOURCES, SUM_SINCE_PRIZE, dijkstra
from pcst.solvers.ascent.problem.graph import FIXED, FREE, GONE, INFINITE, Graph


def fix_in_reach(graph: Graph) -> int:
    """Fix the nodes that a tree must go on to from its fixed ones. Returns how many."""
    status = graph.nodes["status"]
    distances = np.where(status == FIXED, 0, INFINITE)
    _search(graph, distances, limit=1, forwards=True)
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
    _search(graph, distances, limit=0, forwards=False)
    found = (distances < 0) & ~is_lost
    nodes["status"][found] = GONE
    return int(found.sum())


def _search(graph: Graph, distances: Integers, limit: int, forwards: bool) -> None:
    costs, heap = graph.arcs["cost"].copy(), new_heap(len(distances))
    dijkstra(graph, costs, distances, limit, forwards, SUM_SINCE_PRIZE, NO_SOURCES, heap)
