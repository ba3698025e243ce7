"""The test of prizes within reach, which turns prizes into the fixed nodes that the other tests of
undirected graphs need.

If a node's prize is more than the cost of a path to it, then a tree that holds the path's start but
not the node gets better by adding the path. So every best tree that holds the start holds the node,
and the argument goes on from there.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from pcst.kernels.node_heap import new_heap
from pcst.model.arrays import Integers
from pcst.solvers.ascent.problem.distances import (
    NO_SOURCES,
    SUM_SINCE_PRIZE,
    dijkstra,
    distances_to,
)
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


def root_in_reach(graph: Graph) -> int:
    """A root for a graph without fixed nodes: the largest prize of the richest group in which all
    are in reach of each other. The branch without that root then loses the whole group.
    """
    nodes, tails, heads = graph.nodes, graph.arcs["tail"], graph.heads
    lengths, worth = graph.arcs["cost"] - nodes["entry"][heads], nodes["prize"] - nodes["entry"]
    distances, bases = distances_to(graph, lengths, graph.terminals)
    links = np.flatnonzero((bases[tails] != bases[heads]) & (distances[tails] < INFINITE))
    starts, ends = bases[tails[links]], bases[heads[links]]
    surplus = worth[ends] - distances[tails[links]] - lengths[links] - distances[heads[links]]
    pays = surplus > 0
    reach = csr_array((np.ones(pays.sum()), (starts[pays], ends[pays])), (len(nodes),) * 2)
    groups, gains = connected_components(reach, connection="strong")[1], np.zeros_like(worth)
    np.maximum.at(gains, ends, surplus)
    richness = np.bincount(groups, gains)[groups] * nodes["may_start"]
    return int(np.lexsort((worth, richness, nodes["may_start"]))[-1])


def _search(graph: Graph, distances: Integers, limit: int, forwards: bool) -> None:
    costs, heap = graph.arcs["cost"].copy(), new_heap(len(distances))
    dijkstra(graph, costs, distances, limit, forwards, SUM_SINCE_PRIZE, NO_SOURCES, heap)
