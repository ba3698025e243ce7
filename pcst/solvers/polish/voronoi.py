"""Key-path exchange over Voronoi regions, after Uchoa and Werneck, for large sparse graphs.

Every node belongs to the region of the key path nearest to it, and one search finds all regions. An
edge between two regions gives a *bridge*: a path from one key path to the other, however far apart
they are along the tree. The bridge closes a cycle, whose dearest key path it may replace.

A bridge that is a little dearer than that key path is tried too, since it makes two forks and
unmakes two. The moves of `forks` at those four places often gain more than the exchange lost.
"""

from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import as_int, bare_kernel, helper, loop
from pcst.kernels.lazy_heap import LazyHeap, pop, push
from pcst.model.arrays import Indices, Integers, StopFlag
from pcst.solvers.polish.forks import ForkWorkspace, improve_at, new_workspace
from pcst.solvers.polish.moves import common_ancestor, dearest_key_path
from pcst.solvers.polish.tree import (
    OUTSIDE,
    LocalSearchState,
    cut_key_path,
    end_move,
    is_key,
    link,
    new_stamp,
    other_end,
    reattach,
)


class _Round(NamedTuple):
    """A move is tried if what it saves, over what it spends, is above 1 or within these ratios."""

    least_ratio: float
    most_ratio: float
    via: Indices  # by node, the first edge on its way to the tree as that was at the start
    places: Indices  # the nodes whose key paths the last move has changed


def exchange_over_regions(
    state: LocalSearchState, ratios: tuple[float, float], stop: StopFlag
) -> None:
    """Try each bridge and each prize near the tree, and then the forks that are not settled."""
    nodes, (ones, others) = state.nodes, state.ends.T
    via, regions, upper_ends = np.full((3, len(nodes)), -1, np.int32)
    _find_regions(state, via, regions, upper_ends)
    distances = nodes["distance"]
    edges = np.flatnonzero(regions[ones] != regions[others])
    low, high = np.sort(regions[state.ends[edges]], axis=1).T
    # Where two key paths meet, the moves of `forks` do better than a bridge.
    apart = (upper_ends[low] != upper_ends[high]) & (upper_ends[low] != high)
    apart &= upper_ends[high] != low
    edges, pairs = edges[apart], (low * np.int64(len(nodes)) + high)[apart]
    lengths = distances[ones[edges]] + state.costs[edges] + distances[others[edges]]
    order = np.argsort(lengths, kind="stable")
    bridges = edges[order[np.sort(np.unique(pairs[order], return_index=True)[1])]]
    prizes = np.flatnonzero((nodes["parent"] == OUTSIDE) & (distances < nodes["profit"]))
    this_round = _Round(*ratios, via, np.empty(4, np.int32))
    _try_all(state, new_workspace(), this_round, np.concatenate([-1 - prizes, bridges]), stop)


@bare_kernel
def _find_regions(
    state: LocalSearchState, via: Indices, regions: Indices, upper_ends: Indices
) -> None:
    """A region is named after the lower end of its key path. Prizes on the way shorten a path."""
    nodes, heap, size = state.nodes, LazyHeap(state.keys, state.items), as_int(0)
    stamp = new_stamp(state)
    for node in range(len(nodes)):
        nodes[node].distance = np.inf
        if nodes[node].parent != OUTSIDE:
            nodes[node].distance, nodes[node].seen = 0.0, stamp
            size = push(heap, size, 0.0, node)
            if is_key(nodes[node]):
                regions[node], above = node, nodes[node].parent
                while above >= 0 and not is_key(nodes[above]):
                    regions[above], above = node, nodes[above].parent
                upper_ends[node] = above
    while size > 0:
        node, distance = heap.items[0], heap.keys[0]
        size = pop(heap, size)
        if distance == nodes[node].distance:
            nodes[node].seen = stamp
            for arc in range(state.starts[node], state.starts[node + 1]):
                head, edge = state.heads[arc], state.arc_edges[arc]
                farther = max(distance + state.costs[edge] - nodes[head].profit, 0.0)
                if farther < nodes[head].distance and nodes[head].seen != stamp:
                    nodes[head].distance, via[head], regions[head] = farther, edge, regions[node]
                    size = push(heap, size, farther, head)
    state.counters[0].work -= 12 * len(nodes) + 2 * len(state.heads)


@bare_kernel
def _try_all(
    state: LocalSearchState, own: ForkWorkspace, this_round: _Round, moves: Integers, stop: StopFlag
) -> None:
    """A move is the edge of a bridge, or -1 less the node of a prize."""
    counters, nodes = state.counters[0], state.nodes
    for move in moves:
        if counters.work <= 0 or stop[0]:
            return
        count = (
            _join(state, this_round, -1 - move) if move < 0 else _bridge(state, this_round, move)
        )
        for place in range(count):
            improve_at(state, own, as_int(this_round.places[place]))
        end_move(state, counters.gain > 0)
    before = -1
    while counters.moves > before:
        before = counters.moves
        counters.work -= len(nodes) // 4
        for node in range(len(nodes)):
            if not nodes[node].is_settled and counters.work > 0 and not stop[0]:
                nodes[node].is_settled = True
                improve_at(state, own, node)
                end_move(state, counters.changes > 0)


@helper
def _is_tried(this_round: _Round, saved: float, spent: float) -> bool:
    return saved > spent or this_round.least_ratio * spent <= saved < this_round.most_ratio * spent


@helper
def _join(state: LocalSearchState, this_round: _Round, node: int) -> int:
    """Join a prize to the tree. Returns the number of places, as does `_bridge`."""
    base, cost = _way_in(state, node, this_round.via, False)
    profit = state.nodes[node].profit
    if base == node or not _is_tried(this_round, profit, cost + profit):
        return 0
    _way_in(state, node, this_round.via, True)
    this_round.places[0] = base
    return 1


@helper
def _bridge(state: LocalSearchState, this_round: _Round, edge: int) -> int:
    nodes, via, places = state.nodes, this_round.via, this_round.places
    near, far = as_int(state.ends[edge, 0]), as_int(state.ends[edge, 1])
    (one, one_cost), (other, other_cost) = (
        _way_in(state, near, via, False),
        _way_in(state, far, via, False),
    )
    spent = one_cost + state.costs[edge] + other_cost
    if spent == np.inf or nodes[near].edge == edge or nodes[far].edge == edge:
        return 0
    meeting = common_ancestor(state, one, other, 2 * len(nodes))
    low, saved = dearest_key_path(state, one, meeting, as_int(-1))
    other_low, other_saved = dearest_key_path(state, other, meeting, as_int(-1))
    if other_saved > saved:
        low, saved, near, far = other_low, other_saved, far, near
    if not _is_tried(this_round, saved, spent):
        return 0
    high = as_int(nodes[low].parent)
    while high != meeting and not is_key(nodes[high]):
        high = as_int(nodes[high].parent)
    _way_in(state, near, via, True)
    _way_in(state, far, via, True)
    cut_key_path(state, low, meeting)
    reattach(state, near, far, edge)
    places[0], places[1], places[2], places[3] = low, high, one, other
    for place in range(4):
        nodes[places[place]].is_settled &= saved <= spent
    return 4


@loop
def _way_in(state: LocalSearchState, node: int, via: Indices, take: bool) -> tuple[int, float]:
    """Where the way from a node now meets the tree, and its cost: infinite if it no longer does."""
    cost = 0.0
    while state.nodes[node].parent == OUTSIDE:
        if via[node] < 0:
            return node, np.inf
        above = as_int(other_end(state, via[node], node))
        cost += state.costs[via[node]] - state.nodes[node].profit
        if take:
            link(state, node, above, via[node])
        node = above
        state.counters[0].work -= 1
    return node, cost
