"""Rebuilding a tree as a whole: growing it along shortest paths, and spanning its nodes anew."""

import numpy as np

from pcst.kernels.jit import kernel
from pcst.kernels.lazy_heap import LazyHeap, pop, push
from pcst.kernels.union_find import leader_of
from pcst.model.arrays import Flags, Indices, StopFlag
from pcst.solvers.polish.tree import LocalSearchState, other_end


@kernel
def span(state: LocalSearchState, inside: Flags) -> Indices:
    """The edges of a minimum spanning forest of the nodes `inside` (Kruskal)."""
    leaders, missing = state.queue, -1
    for node in range(len(inside)):
        leaders[node] = node
        missing += inside[node]
    forest, count, edge = np.empty(len(inside), np.int32), 0, 0
    while count < missing and edge < len(state.ends):
        one, other = state.ends[edge, 0], state.ends[edge, 1]
        if inside[one] & inside[other]:
            one, other = leader_of(leaders, one), leader_of(leaders, other)
            if one != other:
                leaders[max(one, other)] = min(one, other)
                forest[count] = edge
                count += 1
        edge += 1
    state.counters[0].work -= edge // 2 + 4 * len(inside)
    return forest[:count]


@kernel
def add_shortest_paths(
    state: LocalSearchState, inside: Flags, prize_factor: float, stop: StopFlag
) -> None:
    """Add to `inside` the path to the nearest prize, again and again.

    This is the shortest-path heuristic of Takahashi and Matsuyama: one Dijkstra search, in which
    each added path becomes a source. A prize is taken if `prize_factor` times it covers the path,
    and pruning then decides which ones pay.
    """
    nodes, heap, counters = state.nodes, LazyHeap(state.keys, state.items), state.counters[0]
    fresh, count, size = state.queue, 0, 0
    wanted, total, largest = 0, 0.0, 0.0
    for node in range(len(nodes)):
        nodes[node].distance = 0.0 if inside[node] else np.inf
        if inside[node]:
            fresh[count] = node
            count += 1
        elif nodes[node].profit > 0:
            wanted += 1
            total += nodes[node].profit
            largest = max(largest, nodes[node].profit)
    limit = min(total, prize_factor * largest)
    while wanted > 0 and (count > 0 or size > 0) and not stop[0]:
        if count > 0:
            count -= 1
            node = fresh[count]
        else:
            node, key = heap.items[0], heap.keys[0]
            size = pop(heap, size)
            counters.work -= 8
            if key > nodes[node].distance or inside[node]:
                continue
            if nodes[node].profit > 0 and prize_factor * nodes[node].profit >= key:
                while not inside[node]:
                    wanted -= nodes[node].profit > 0
                    inside[node], nodes[node].distance, fresh[count] = True, 0.0, node
                    count += 1
                    node = other_end(state, nodes[node].via, node)
                continue
        distance, arc = nodes[node].distance, state.starts[node]
        while arc < state.starts[node + 1] and size < len(heap.keys):
            edge, head = state.arc_edges[arc], state.heads[arc]
            farther = distance + state.costs[edge]
            if farther >= limit:
                break
            farther -= min(0.0, nodes[head].profit)
            if farther < nodes[head].distance:
                nodes[head].distance, nodes[head].via = farther, edge
                size = push(heap, size, farther, head)
            arc += 1
        counters.work -= arc - state.starts[node]
