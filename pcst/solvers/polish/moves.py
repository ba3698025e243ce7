"""The moves of the local search: exchange a key path, remove a key node, insert a node.

A key node is a fork, a leaf or a node with a prize, and a key path runs from one key node to the
next. A move takes key paths out of the tree and joins the components again by other edges. Every
change is logged, and a move that does not end in one cheaper tree is undone, so between moves the
state is always a tree that holds the required nodes. These are the usual neighbourhoods for Steiner
trees. Here they look only near the cut; `voronoi` and `forks` look as far as the graph goes.
"""

import numpy as np

from pcst.kernels.jit import as_int, bare_kernel, helper, loop
from pcst.kernels.lazy_heap import LazyHeap, pop, push
from pcst.model.arrays import Indices, Record, StopFlag
from pcst.solvers.polish.tree import (
    MOST_COMPONENTS,
    OUTSIDE,
    TOP,
    LocalSearchState,
    cut_key_path,
    end_move,
    is_key,
    link,
    log_has_space,
    new_stamp,
    other_end,
    reattach,
)

EXCHANGE, REMOVE, INSERT = range(3)
MARGIN = 1 - 1e-10  # what is spent must stay below this share of what is saved
# Larger limits find a few more improvements, but use up the work sooner.
_NEW_EDGES = 24  # that an inserted node may try
_CYCLE = 64  # steps up the tree, on each side, to close a cycle


@bare_kernel
def sweep(state: LocalSearchState, move: int, first: int, most_moves: int, stop: StopFlag) -> int:
    """Try one kind of move at each node from `first` on; return the node to go on with."""
    counters, nodes = state.counters[0], state.nodes
    counters.moves = 0
    for node in range(first, len(nodes)):
        if counters.moves >= most_moves:
            return node
        if counters.work <= 0 or stop[0]:
            break
        if move == INSERT:
            if nodes[node].parent == OUTSIDE:
                end_move(state, insert(state, node))
        elif nodes[node].parent >= 0 and is_key(nodes[node]):
            end_move(state, replace(state, node, move == REMOVE, 0.0))
    return len(nodes)


@loop
def replace(state: LocalSearchState, node: int, with_node: bool, allowance: float) -> bool:
    """Take out the key path above a key node, or the node with all its key paths, and rejoin the
    components. Says whether that was done for less than it saved, plus `allowance`.
    """
    record, components = state.nodes[node], state.components
    if not with_node:
        components[0], count = node, 1
        saved = cut_key_path(state, node, -1)
    elif 2 <= record.degree <= MOST_COMPONENTS and record.profit < np.inf:
        count, saved = _take_out(state, node, components)
    else:
        return False
    saved = saved * MARGIN + allowance
    profit = record.profit
    if with_node and state.counters[0].tabu_edge >= 0:
        record.profit = -np.inf
    for component in range(count):
        if saved > 0:
            saved -= reconnect(state, as_int(components[component]), saved)
    record.profit = profit
    return saved > 0


@helper
def children(state: LocalSearchState, node: int, found: Indices, count: int, capacity: int) -> int:
    """Append a node's children to `found`, as far as there is room, and count them all."""
    nodes = state.nodes
    missing = nodes[node].degree - (nodes[node].parent >= 0)
    arc = state.starts[node]
    while missing > 0:
        head = state.heads[arc]
        if nodes[head].edge == state.arc_edges[arc] and head != node:
            if count < capacity:
                found[count] = head
            count += 1
            missing -= 1
        arc += 1
    state.counters[0].work -= arc - state.starts[node] + 1
    return count


@helper
def lower_end(state: LocalSearchState, node: int) -> int:
    """The key node at or below a node."""
    while not is_key(state.nodes[node]):
        children(state, node, state.queue, 0, 1)
        node = as_int(state.queue[0])
    return node


@helper
def _take_out(state: LocalSearchState, node: int, components: Indices) -> tuple[int, float]:
    """Remove a key node with its key paths. Return the number of components, and the saving."""
    nodes = state.nodes
    count = children(state, node, components, 0, MOST_COMPONENTS)
    saved = -nodes[node].profit
    for component in range(count):
        components[component] = lower_end(state, as_int(components[component]))
        saved += cut_key_path(state, components[component], node)
    saved += cut_key_path(state, node, -1)
    link(state, node, OUTSIDE, -1)
    return count, saved


@helper
def _is_under(state: LocalSearchState, node: int, stamp: int) -> bool:
    """Whether a node is in the component whose `side` is `stamp`; the others get −`stamp`."""
    nodes, above = state.nodes, as_int(node)
    while abs(nodes[above].side) != stamp and nodes[above].parent >= 0:
        above = as_int(nodes[above].parent)
        state.counters[0].work -= 1
    side = stamp if nodes[above].side == stamp else -stamp
    while node >= 0 and nodes[node].side != side:
        nodes[node].side = side
        node = nodes[node].parent
    return side == stamp


@loop
def gather(state: LocalSearchState, start: int, reach: float, stamp: int) -> tuple[int, bool]:
    """Queue the nodes within `reach` of `start` along the tree, as the sources of a search.

    Returns how many they are, and whether they are its whole component.
    """
    nodes, queue, counters = state.nodes, state.queue, state.counters[0]
    queue[0], count, done, is_whole = start, 1, 0, True
    nodes[start].side, nodes[start].distance = stamp, 0.0
    while done < count:
        node = queue[done]
        record, arc = nodes[node], state.starts[node]
        missing = record.degree - (done > 0)
        while missing > 0:
            edge, other = state.arc_edges[arc], nodes[state.heads[arc]]
            if count == counters.most_sources:
                is_whole = False
                break
            if (other.edge == edge or record.edge == edge) and other.side != stamp:
                missing -= 1
                if record.distance + state.costs[edge] > reach:
                    is_whole = False
                else:
                    other.side, other.distance = stamp, record.distance + state.costs[edge]
                    queue[count] = state.heads[arc]
                    count += 1
            arc += 1
        counters.work -= arc - state.starts[node] + 1
        record.distance = 0.0
        done += 1
    return count, is_whole


@loop
def reconnect(state: LocalSearchState, top: int, limit: float) -> float:
    """Join a detached component to another by a path below `limit`; return its cost, or more.

    This Dijkstra search is its own because it must cost only what it visits: it resets nothing,
    stamps the nodes that it meets, and gives up at the limits of `tree.Reach`.
    """
    nodes, queue, heap = state.nodes, state.queue, LazyHeap(state.keys, state.items)
    if not log_has_space(state):
        return np.inf
    stamp = new_stamp(state)
    sources, is_whole = gather(state, top, limit * state.counters[0].source_reach, stamp)
    size, best, last, bridge = 0, limit, -1, -1
    for step in range(sources + state.counters[0].most_settled):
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
            if edge == state.counters[0].tabu_edge:
                continue
            if record.parent == OUTSIDE:
                farther = distance + max(0.0, cost - record.profit)
                if farther + record.cheapest < best and (
                    record.seen != stamp or farther < record.distance
                ):
                    record.seen, record.distance, record.via = stamp, farther, edge
                    size = push(heap, size, farther, head)
                    state.counters[0].work -= 2
            elif record.side != stamp and (is_whole or not _is_under(state, head, stamp)):
                best, last, bridge = distance + cost, node, edge
        state.counters[0].work -= arc - state.starts[node] + 8
    if last < 0:
        return np.inf
    above = other_end(state, bridge, last)
    while nodes[last].parent == OUTSIDE:
        link(state, last, above, bridge)
        above, bridge = last, nodes[last].via
        last = other_end(state, bridge, last)
    reattach(state, last, above, bridge)
    return best


@loop
def insert(state: LocalSearchState, node: int) -> bool:
    """Join a node to the tree, and let each further edge of it replace a dearer key path."""
    nodes, first, tried = state.nodes, -1, 0
    saved, spent = max(0.0, nodes[node].profit), max(0.0, -nodes[node].profit)
    state.counters[0].work -= (state.starts[node + 1] - state.starts[node]) // 2
    for arc in range(state.starts[node], state.starts[node + 1]):
        edge, head = state.arc_edges[arc], as_int(state.heads[arc])
        if nodes[head].parent == OUTSIDE or head == node:
            continue
        if first < 0:
            first = arc
            spent += state.costs[edge]
            link(state, node, head, edge)
            continue
        if tried == _NEW_EDGES or not log_has_space(state):
            break
        tried += 1
        meeting = common_ancestor(state, node, head, 2 * _CYCLE)
        if meeting < 0:
            continue
        near, near_cost = dearest_key_path(state, node, meeting, node)
        far, far_cost = dearest_key_path(state, head, meeting, node)
        if max(near_cost, far_cost) > state.costs[edge]:
            low, loose, fixed = (near, node, head) if near_cost > far_cost else (far, head, node)
            saved += cut_key_path(state, low, meeting)
            spent += state.costs[edge]
            reattach(state, loose, fixed, edge)
    return first >= 0 and spent < saved * MARGIN


@helper
def common_ancestor(state: LocalSearchState, one: int, other: int, most_steps: int) -> int:
    nodes, stamp = state.nodes, new_stamp(state)
    for _ in range(most_steps):
        if one != TOP:
            if nodes[one].seen == stamp:
                return one
            nodes[one].seen = stamp
            one = as_int(nodes[one].parent)
        one, other = other, one
        state.counters[0].work -= 2
    return -1


@helper
def dearest_key_path(
    state: LocalSearchState, node: int, meeting: int, new: int
) -> tuple[int, float]:
    """Its lower end and its cost, on the way from `node` up to `meeting`."""
    nodes = state.nodes
    best, dearest, low, cost = node, -np.inf, node, 0.0
    while node != meeting:
        cost += state.costs[nodes[node].edge]
        node = as_int(nodes[node].parent)
        if node == meeting or is_key(nodes[node]):
            if state.counters[0].fork_bias > 0:
                weakness = _fork_weakness(nodes[low]) * (low != new) + _fork_weakness(
                    nodes[node]
                ) * (node != new)
                cost *= 1 + state.counters[0].fork_bias * weakness
            if cost > dearest:
                best, dearest = low, cost
            low, cost = node, 0.0
        else:
            cost -= nodes[node].profit
    return best, dearest


@helper
def _fork_weakness(record: Record) -> float:
    """A fork without a prize goes once it has lost all key paths but one."""
    return (record.profit <= 0) / max(record.degree - 2, 1)
