"""A graph with node and edge costs as the kernels see it, and lowest-weight paths in it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcst.kernels.jit import kernel, loop
from pcst.kernels.lazy_heap import LazyHeap, new_heap, pop, push
from pcst.model.instance import Floats, Indices

POLL_MASK = 1023  # loops look at the stop flag once in this many steps
NEVER_STOP = np.zeros(1, np.int32)


class Network(NamedTuple):
    """Adjacency lists. An arc costs `length_factor` × its length, so lambda changes no list."""

    starts: Indices
    heads: Indices  # by arc
    edges: Indices  # by arc
    lengths: Floats  # by arc
    length_factor: float
    node_costs: Floats


def arcs_from(network: Network, nodes: Indices) -> tuple[NDArray[np.int64], Indices]:
    """The arcs that leave these nodes, and the tail of each."""
    first = network.starts[nodes]
    degrees = network.starts[nodes + 1] - first
    offsets = np.repeat(first - (np.cumsum(degrees) - degrees), degrees)
    return offsets + np.arange(len(offsets)), np.repeat(nodes, degrees)


def spread(
    network: Network,
    distance: Floats,
    via: Indices,
    flag: Indices,
    targets: Indices | None = None,
    limit: float = np.inf,
) -> None:
    """Dijkstra's search from all nodes with a finite `distance`, in place.

    A node's distance leaves its own cost out, so that paths that meet there pay for it once. `via`
    gets each reached node's first edge back. Distances are exact up to `limit`, or up to the
    heaviest whole path from one of `targets`.
    """
    wanted = np.zeros(len(distance), np.bool_)
    if targets is not None:
        wanted[targets] = True
    heap = new_heap(len(network.heads) + len(distance))
    _spread(network, distance, via, wanted, float(limit), heap, np.empty_like(via), flag)


@kernel
def _spread(*arguments: Any) -> None:
    _settle(*arguments)  # reference counting would cost a quarter of the time


@loop
def _settle(
    network: Network,
    distance: Floats,
    via: Indices,
    wanted: NDArray[np.bool_],
    limit: float,
    heap: LazyHeap,
    queue: Indices,
    flag: Indices,
) -> None:
    starts, heads, edges, lengths, length_factor, node_costs = network
    size = waiting = np.int64(0)
    for source in range(len(distance)):
        waiting += wanted[source]
        if distance[source] < np.inf:
            size = push(heap, size, distance[source], np.int32(source))
    # Nodes at one distance wait in a queue, so that paths across free ground take few edges.
    done = queued = 0
    level = heaviest = 0.0
    while done & POLL_MASK or not flag[0]:
        while size and (done == queued or heap.keys[0] == level):
            level, node = heap.keys[0], heap.items[0]
            size = pop(heap, size)
            if level == distance[node]:
                queue[queued] = node
                queued += 1
        if done == queued or level > limit:
            return
        node = queue[done]
        done += 1
        whole = level + node_costs[node]
        if wanted[node]:
            heaviest = max(heaviest, whole)
            waiting -= 1
            if waiting == 0:
                limit = min(limit, heaviest)
        for arc in range(starts[node], starts[node + 1]):
            head, reach = heads[arc], whole + length_factor * lengths[arc]
            if reach < distance[head]:
                distance[head], via[head] = reach, edges[arc]
                if reach == level:
                    queue[queued] = head
                    queued += 1
                else:
                    size = push(heap, size, reach, head)
