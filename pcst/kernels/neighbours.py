"""Adjacency lists of an undirected graph in flat arrays, and breadth-first search over them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcst.kernels.jit import kernel

Indices = NDArray[np.int32]


class Neighbours(NamedTuple):
    """Each edge is two arcs. Those out of node v are `starts[v]` up to `starts[v + 1]`."""

    starts: Indices
    heads: Indices  # by arc
    edges: Indices  # by arc


class BreadthFirstForest(NamedTuple):
    """Breadth-first trees, one a component."""

    order: Indices  # the nodes, as they were met
    via: Indices  # by node, the edge to its parent; -1 at the top
    component: Indices  # by node, the top of its tree


def neighbours(node_count: int, edges: Indices) -> Neighbours:
    arcs = edges.size
    lists = Neighbours(
        np.zeros(node_count + 1, np.int32), np.empty(arcs, np.int32), np.empty(arcs, np.int32)
    )
    _fill(edges, lists)
    return lists


def breadth_first_forest(lists: Neighbours, tops: Indices | None = None) -> BreadthFirstForest:
    """Search from each of `tops` in turn that has not been met. They must include every node."""
    size = len(lists.starts) - 1
    forest = BreadthFirstForest(*(np.full(size, -1, np.int32) for _ in range(3)))
    _search(lists, np.arange(size, dtype=np.int32) if tops is None else tops, forest)
    return forest


@kernel
def _fill(edges: Indices, lists: Neighbours) -> None:
    starts = lists.starts
    for edge in range(len(edges)):
        starts[edges[edge, 0]] += 1
        starts[edges[edge, 1]] += 1
    for node in range(1, len(starts)):
        starts[node] += starts[node - 1]
    # Each list fills from its end, which leaves `starts` at the beginnings.
    for edge in range(len(edges) - 1, -1, -1):
        for side in range(2):
            tail = edges[edge, side]
            starts[tail] -= 1
            lists.heads[starts[tail]] = edges[edge, 1 - side]
            lists.edges[starts[tail]] = edge


@kernel
def _search(lists: Neighbours, tops: Indices, forest: BreadthFirstForest) -> None:
    order, via, component = forest
    met = done = 0
    for top in tops:
        if component[top] >= 0:
            continue
        component[top] = order[met] = top
        met += 1
        while done < met:
            node = order[done]
            done += 1
            for arc in range(lists.starts[node], lists.starts[node + 1]):
                head = lists.heads[arc]
                if component[head] < 0:
                    component[head] = top
                    via[head] = lists.edges[arc]
                    order[met] = head
                    met += 1
