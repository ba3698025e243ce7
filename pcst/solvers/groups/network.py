"""A graph with node and edge costs as the kernels see it, and lowest-weight paths in it."""

from typing import Any, NamedTuple

import numpy as np

from pcst.kernels.jit import as_int, kernel, loop
from pcst.kernels.lazy_heap import LazyHeap, new_heap, pop, push
from pcst.model.arrays import Flags, Floats, Indices, Integers, StopFlag

POLL_MASK = 1023  # loops look at the stop flag once in this many steps
NEVER_STOP = np.zeros(1, np.int32)
# A frontier is wide once it holds a 64th of the nodes, and at least 8,000. Sweeping sooner saves
# heap operations, but relaxes more arcs twice.
_WIDE_PART, _LEAST_WIDE = 64, 8_000
_SAMPLE = 200
_MOST_SWEEPS = 200


class CostNetwork(NamedTuple):
    """Adjacency lists. An arc costs `length_factor` × its length, so lambda changes no list."""

    starts: Indices
    heads: Indices  # by arc
    edges: Indices  # by arc
    lengths: Floats  # by arc
    length_factor: float
    node_costs: Floats


def arcs_from(network: CostNetwork, nodes: Indices) -> tuple[Integers, Indices]:
    """The arcs that leave these nodes, and the tail of each."""
    first = network.starts[nodes]
    degrees = network.starts[nodes + 1] - first
    offsets = np.repeat(first - (np.cumsum(degrees) - degrees), degrees)
    return offsets + np.arange(len(offsets)), np.repeat(nodes, degrees)


class _DijkstraState(NamedTuple):
    distance: Floats
    via: Indices
    pending: Flags  # its arcs have not been relaxed since its distance last fell
    wanted: Flags
    heap: LazyHeap
    queue: Indices


def lowest_weight_paths(
    network: CostNetwork,
    distance: Floats,
    via: Indices,
    flag: StopFlag,
    targets: Indices | None = None,
    limit: float = np.inf,
) -> None:
    """Find the lowest-weight paths from all nodes with a finite `distance`, in place.

    A node's distance leaves its own cost out, so that paths that meet there pay for it once. `via`
    gets each reached node's first edge back. Distances are exact up to `limit`, or up to the
    heaviest whole path from one of `targets`.

    This is Dijkstra's search while the frontier is narrow. In a large social network it soon holds
    much of the graph, and the heap's order would make every step wait for memory. Then the nearer
    part of the frontier is relaxed in the order of the lists, and corrected later where needed.
    """
    search = _new_search(network, distance, via)
    if targets is not None:
        search.wanted[targets] = True
    wide = max(len(distance) // _WIDE_PART, _LEAST_WIDE)
    if _search(network, search, float(limit), wide, flag):
        return
    for _ in range(_MOST_SWEEPS):
        if targets is not None:
            limit = min(limit, (distance[targets] + network.node_costs[targets]).max())
        stride = max(1, wide // _SAMPLE)
        sample = np.sort(distance[::stride][search.pending[::stride]])
        sample = sample[sample <= limit]
        if flag[0] or len(sample) * stride <= wide // 4:
            break
        _sweep(network, search, sample[min(len(sample) // 2, 4 * wide // stride)])
    search.wanted.fill(False)
    _search(network, search, float(limit), len(search.heap.keys), flag)


def load_sweep(network: CostNetwork) -> None:
    """Compile or load the kernel that no small search reaches."""
    size = len(network.node_costs)
    _sweep(network, _new_search(network, np.zeros(size), np.zeros(size, np.int32)), 0.0)


def _new_search(network: CostNetwork, distance: Floats, via: Indices) -> _DijkstraState:
    heap, wanted = new_heap(len(network.heads) + len(via)), np.zeros(len(via), np.bool_)
    return _DijkstraState(distance, via, distance < np.inf, wanted, heap, np.empty_like(via))


@kernel
def _search(*arguments: Any) -> bool:
    return _settle(*arguments)  # reference counting would cost a quarter of the time


@loop
def _settle(
    network: CostNetwork, search: _DijkstraState, limit: float, wide: int, flag: StopFlag
) -> bool:
    """Dijkstra's search from the pending nodes. False if it left as the frontier grew `wide`."""
    starts, heads, edges, lengths, length_factor, node_costs = network
    distance, via, pending, wanted, heap, queue = search
    size = waiting = as_int(0)
    for source in range(len(distance)):
        waiting += wanted[source]
        if pending[source] and distance[source] <= limit:
            size = push(heap, size, distance[source], source)
    # Nodes at one distance wait in a queue, so that paths across free ground take few edges.
    done = queued = 0
    level = heaviest = 0.0
    while done & POLL_MASK or not flag[0]:
        if size > wide:
            return False
        while size and (done == queued or heap.keys[0] == level):
            level, node = heap.keys[0], heap.items[0]
            size = pop(heap, size)
            if level == distance[node]:
                queue[queued] = node
                queued += 1
        if done == queued or level > limit:
            break
        node = queue[done]
        done += 1
        pending[node], whole = False, level + node_costs[node]
        if wanted[node]:
            heaviest = max(heaviest, whole)
            waiting -= 1
            if waiting == 0:
                limit = min(limit, heaviest)
        for arc in range(starts[node], starts[node + 1]):
            head, reach = heads[arc], whole + length_factor * lengths[arc]
            if reach < distance[head]:
                distance[head], via[head], pending[head] = reach, edges[arc], True
                if reach == level:
                    queue[queued] = head
                    queued += 1
                else:
                    size = push(heap, size, reach, head)
    return True


@kernel
def _sweep(network: CostNetwork, search: _DijkstraState, threshold: float) -> None:
    """Relax the arcs of the pending nodes up to this distance."""
    starts, heads, edges, lengths, length_factor, node_costs = network
    distance, via, pending, _, _, queue = search
    # Choosing by arithmetic instead of branches lets the processor wait for many loads at once.
    count = 0
    for node in range(len(distance)):
        queue[count] = node
        count += pending[node] & (distance[node] <= threshold)
    for place in range(count):
        node = queue[place]
        pending[node], whole = False, distance[node] + node_costs[node]
        for arc in range(starts[node], starts[node + 1]):
            head, reach = heads[arc], whole + length_factor * lengths[arc]
            if reach < distance[head]:
                distance[head], via[head], pending[head] = reach, edges[arc], True
