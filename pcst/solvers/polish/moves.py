"""Local search: exchange a key path, remove a key node, insert a node."""

import numpy as np

from pcst.kernels.jit import as_int, bare_kernel, helper, loop
from pcst.kernels.lazy_heap import LazyHeap, pop, push
from pcst.model.arrays import Indices, Record, StopFlag
from pcst.solvers.polish.tree import (
    OUTSIDE,
    PIECES,
    TOP,
    LocalSearchState,
    cut_key_path,
    hang,
    has_log_room,
    is_key,
    link,
    new_stamp,
    other_end,
    settle,
)

EXCHANGE, REMOVE, INSERT = range(3)
_MARGIN = 1 - 1e-10  # what is spent must stay below this share of what is saved
_SOURCES = 24  # nodes of a loose piece, nearest the cut, from which a new path may start
_SETTLED = 256  # nodes that one search may pass
_NEW_EDGES = 24  # that an inserted node may try
_CYCLE = 64  # steps up the tree, on each side, to close a cycle


@bare_kernel
def sweep(state: LocalSearchState, move: int, first: int, most_moves: int, stop: StopFlag) -> int:
    """Try one kind of move at each node from `first` on; return the node to go on with."""
    tally, nodes = state.tally[0], state.nodes
    tally.moves = 0
    for node in range(first, len(nodes)):
        if tally.moves >= most_moves:
            return node
        if tally.work <= 0 or stop[0]:
            break
        if move == INSERT:
            if nodes[node].parent == OUTSIDE:
                settle(state, insert(state, node))
        elif nodes[node].parent >= 0 and is_key(nodes[node]):
            settle(state, replace(state, node, move == REMOVE, 0.0))
    return len(nodes)


@loop
def replace(state: LocalSearchState, node: int, with_node: bool, slack: float) -> bool:
    """Take out the key path above a key node, or the node with all its key paths, and rejoin the
    pieces. Says whether that was done for less than it saved, plus `slack`.
    """
    record, pieces = state.nodes[node], state.pieces
    if not with_node:
        pieces[0], count = node, 1
        saved = cut_key_path(state, node, -1)
    elif 2 <= record.degree <= PIECES and record.profit < np.inf:
        count, saved = _take_out(state, node, pieces)
    else:
        return False
    saved = saved * _MARGIN + slack
    profit = record.profit
    if with_node and state.tally[0].banned >= 0:
        record.profit = -np.inf
    for piece in range(count):
        if saved > 0:
            saved -= reconnect(state, as_int(pieces[piece]), saved)
    record.profit = profit
    return saved > 0


@helper
def _children(state: LocalSearchState, node: int, found: Indices, count: int, room: int) -> int:
    """Append a node's children to `found`, as far as there is room, and count them all."""
    nodes = state.nodes
    missing = nodes[node].degree - (nodes[node].parent >= 0)
    arc = state.starts[node]
    while missing > 0:
        head = state.heads[arc]
        if nodes[head].edge == state.arc_edges[arc] and head != node:
            if count < room:
                found[count] = head
            count += 1
            missing -= 1
        arc += 1
    state.tally[0].work -= arc - state.starts[node] + 1
    return count


@helper
def _take_out(state: LocalSearchState, node: int, pieces: Indices) -> tuple[int, float]:
    """Remove a key node with its key paths. Return the number of loose pieces, and the saving."""
    nodes, queue = state.nodes, state.queue
    count = _children(state, node, pieces, 0, PIECES)
    saved = -nodes[node].profit
    for piece in range(count):
        while not is_key(nodes[pieces[piece]]):
            _children(state, pieces[piece], queue, 0, 1)
            pieces[piece] = queue[0]
        saved += cut_key_path(state, pieces[piece], node)
    saved += cut_key_path(state, node, -1)
    link(state, node, OUTSIDE, -1)
    return count, saved


@helper
def _is_under(state: LocalSearchState, node: int, stamp: int) -> bool:
    """Whether a node is in the piece whose `side` is `stamp`; the other pieces get −`stamp`."""
    nodes, above = state.nodes, as_int(node)
    while abs(nodes[above].side) != stamp and nodes[above].parent >= 0:
        above = as_int(nodes[above].parent)
        state.tally[0].work -= 1
    side = stamp if nodes[above].side == stamp else -stamp
    while node >= 0 and nodes[node].side != side:
        nodes[node].side = side
        node = nodes[node].parent
    return side == stamp


@loop
def reconnect(state: LocalSearchState, top: int, limit: float) -> float:
    """Join a loose piece to another by a path cheaper than `limit`; return its cost, or more."""
    nodes, queue, heap = state.nodes, state.queue, LazyHeap(state.keys, state.items)
    if not has_log_room(state):
        return np.inf
    stamp, room = new_stamp(state), min(_SOURCES, len(queue))
    queue[0], count, sources = top, 1, 0
    while sources < min(count, room):
        record = nodes[queue[sources]]
        record.side, record.distance = stamp, 0.0
        if count <= room:
            count = _children(state, queue[sources], queue, count, room)
        sources += 1
    size, best, last, bridge = 0, limit, -1, -1
    for step in range(sources + _SETTLED):
        if step < sources:
            node = queue[step]
        else:
            while size > 0 and heap.keys[0] > nodes[heap.items[0]].distance:
                size = pop(heap, size)
            if size == 0 or heap.keys[0] >= best:
                break
            node = heap.items[0]
            size = pop(heap, size)
        distance = nodes[node].distance
        arc = state.starts[node]
        while arc < state.starts[node + 1]:
            edge, head = state.arc_edges[arc], state.heads[arc]
            cost, record = state.costs[edge], nodes[head]
            if distance + cost >= best:
                break
            arc += 1
            if edge == state.tally[0].banned:
                continue
            if record.parent == OUTSIDE:
                farther = distance + max(0.0, cost - record.profit)
                if farther + record.cheapest < best and (
                    record.seen != stamp or farther < record.distance
                ):
                    record.seen, record.distance, record.via = stamp, farther, edge
                    size = push(heap, size, farther, head)
                    state.tally[0].work -= 2
            elif record.side != stamp and not (count > room and _is_under(state, head, stamp)):
                best, last, bridge = distance + cost, node, edge
        state.tally[0].work -= arc - state.starts[node] + 8
    if last < 0:
        return np.inf
    above = other_end(state, bridge, last)
    while nodes[last].parent == OUTSIDE:
        link(state, last, above, bridge)
        above, bridge = last, nodes[last].via
        last = other_end(state, bridge, last)
    hang(state, last, above, bridge)
    return best


@loop
def insert(state: LocalSearchState, node: int) -> bool:
    """Join a node to the tree, and let each further edge of it replace a dearer key path."""
    nodes, first, tried = state.nodes, -1, 0
    saved, spent = max(0.0, nodes[node].profit), max(0.0, -nodes[node].profit)
    state.tally[0].work -= (state.starts[node + 1] - state.starts[node]) // 2
    for arc in range(state.starts[node], state.starts[node + 1]):
        edge, head = state.arc_edges[arc], as_int(state.heads[arc])
        if nodes[head].parent == OUTSIDE or head == node:
            continue
        if first < 0:
            first = arc
            spent += state.costs[edge]
            link(state, node, head, edge)
            continue
        if tried == _NEW_EDGES or not has_log_room(state):
            break
        tried += 1
        meeting = _common_ancestor(state, node, head)
        if meeting < 0:
            continue
        near, near_cost = _dearest_key_path(state, node, meeting, node)
        far, far_cost = _dearest_key_path(state, head, meeting, node)
        if max(near_cost, far_cost) > state.costs[edge]:
            low, loose, fixed = (near, node, head) if near_cost > far_cost else (far, head, node)
            saved += cut_key_path(state, low, meeting)
            spent += state.costs[edge]
            hang(state, loose, fixed, edge)
    return first >= 0 and spent < saved * _MARGIN


@helper
def _common_ancestor(state: LocalSearchState, one: int, other: int) -> int:
    nodes, stamp = state.nodes, new_stamp(state)
    for _ in range(2 * _CYCLE):
        if one != TOP:
            if nodes[one].seen == stamp:
                return one
            nodes[one].seen = stamp
            one = as_int(nodes[one].parent)
        one, other = other, one
        state.tally[0].work -= 2
    return -1


@helper
def _dearest_key_path(
    state: LocalSearchState, node: int, meeting: int, new: int
) -> tuple[int, float]:
    """Its lower end and its cost, on the way from `node` up to `meeting`."""
    nodes = state.nodes
    best, dearest, low, cost = node, -np.inf, node, 0.0
    while node != meeting:
        cost += state.costs[nodes[node].edge]
        node = as_int(nodes[node].parent)
        if node == meeting or is_key(nodes[node]):
            if state.tally[0].lean > 0:
                frailty = _frailty(nodes[low]) * (low != new) + _frailty(nodes[node]) * (
                    node != new
                )
                cost *= 1 + state.tally[0].lean * frailty
            if cost > dearest:
                best, dearest = low, cost
            low, cost = node, 0.0
        else:
            cost -= nodes[node].profit
    return best, dearest


@helper
def _frailty(record: Record) -> float:
    """A fork without a prize goes once it has lost all key paths but one."""
    return (record.profit <= 0) / max(record.degree - 2, 1)
