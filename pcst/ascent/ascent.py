"""Dual ascent: Algorithm 1 of Leitner et al., with the implicit components of their section 5.4.

A terminal's turn is one Dijkstra search backwards over the reduced costs, which makes many of the
algorithm's raises at once and ends when the cut is half as large again as the next. A terminal whose
component takes in another active one waits for that one, and lends it what is left of its prize.

Without a root, each node's `load` sums the raises around it. Those do not count for a tree that
starts there, so the bound is the least over all starts.
"""

from typing import Any, NamedTuple

import numpy as np

from pcst.ascent.graph import FIXED, FREE, INFINITE, Graph, Records, is_terminal
from pcst.ascent.heap import clear, new_heap, pop, push
from pcst.kernels.jit import helper, kernel

_IDLE, _ACTIVE, _WAITING, _CONNECTED = 0, 1, 2, 3
_SURPLUS_ARC = 1 << 32  # what a second guide arc in the cut adds to a score

_STATE = np.dtype(
    [
        ("distance", np.int64),  # how far the turn had raised when the node joined, or will have
        ("seen", np.int32),  # the last turn that met it as a tail
        ("joined", np.int32),  # the last turn whose component held it
        ("towards", np.uint32),  # the next node on its way to the terminal
        ("guide_arcs", np.int32),  # from it into the component
        ("leader", np.int32),  # a terminal that reaches it by saturated arcs
        ("phase", np.int32),
        ("awaits", np.int32),
        ("first_waiter", np.int32),
        ("next_waiter", np.int32),
        ("spare", np.int64),
        ("load", np.int64),
    ],
    align=True,
)
# A raise names the terminal that pays. Its component is that of the terminal whose turn it is.
RAISE = np.dtype([("terminal", np.int64), ("amount", np.int64)])
NO_LOG = np.empty(0, RAISE)


class Dual(NamedTuple):
    """A dual solution. `slack` is an arc's reduced cost where positive; a saturated arc holds minus
    the time of its saturation. `states` gives each node's `spare` prize (π) and its `load`.
    """

    bound: int
    start: int  # the root, or the start that has the lowest bound
    slack: Any
    states: Records
    raises: int  # rows written to the log


@helper
def can_start(graph: Graph, node: int) -> bool:
    """In a symmetric graph, any tree better than the best single node can start at a terminal."""
    if graph.root >= 0:
        return node == graph.root
    record = graph.nodes[node]
    return record.may_start and (is_terminal(record) or not graph.symmetric)


@kernel
def ascend(graph: Graph, tilt: float, guide: int, cutoff: int, log: Records, flag: Any) -> Dual:
    """Raise the bound until no terminal is active, it reaches `cutoff`, or the flag is set.

    Cuts that meet the tree with the bit `guide` only once go first. A `tilt` makes that tree's arcs
    cheaper and all others dearer by that share on average, and the bound worthless. `log` takes
    the first raises.
    """
    nodes, arcs = graph.nodes, graph.arcs
    slack = np.empty(len(arcs), np.int64)
    noise = np.int64(tilt * 1e12)
    for arc in range(len(arcs)):
        slack[arc] = arcs[arc].cost
        if tilt > 0 and slack[arc] < INFINITE:
            noise = (noise * 1103515245 + 12345) & 0x7FFFFFFF
            share = tilt * noise / 2**30
            slack[arc] += np.int64(slack[arc] * (-share if arcs[arc].guides & guide else share))
    states = np.empty(len(nodes), _STATE)
    members = np.empty(len(nodes), np.int32)
    met = np.empty(len(nodes), np.int32)
    queue, frontier = new_heap(len(nodes)), new_heap(len(nodes))

    queued, logged, turn, raised = np.int64(0), 0, 0, 0
    prizes, start, start_value = 0, -1, INFINITE
    for node in range(len(nodes)):
        state = states[node]
        state.seen = state.joined = state.load = state.spare = state.phase = 0
        state.leader = state.first_waiter = -1
        if is_terminal(nodes[node]):
            prizes += nodes[node].prize
            state.spare = nodes[node].prize if nodes[node].status == FREE else 0
            state.leader, state.phase = node, _CONNECTED
            if node != graph.root:
                state.phase = _ACTIVE
                queued = push(queue, queued, node, np.int64(nodes[node].middle - nodes[node].first))
        if can_start(graph, node) and nodes[node].entry < start_value:
            start, start_value = node, nodes[node].entry
    if start < 0:
        return Dual(INFINITE, start, slack, states, logged)

    while queued > 0 and raised + start_value - prizes < cutoff and not flag[0]:
        queued -= 1
        terminal = pop(queue, queued)
        allowed = INFINITE
        if queued > 0:
            allowed = queue[0].key + (queue[0].key & (_SURPLUS_ARC - 1)) // 2
        turn += 1
        members[0] = terminal
        state = states[terminal]
        state.seen = state.joined = turn
        state.distance = state.guide_arcs = 0
        size, scanned, met_count, open_count = 1, 0, 0, np.int64(0)
        level, score, crossings, paying, fixed, blocker = 0, 1, 0, 0, -1, -1
        phase = _ACTIVE

        while True:
            # Take in every node that saturated arcs lead from.
            while scanned < size:
                node = members[scanned]
                scanned += 1
                blocker = _leader_of(states, np.int64(node))
                if blocker >= 0 and blocker != terminal:
                    break
                blocker = -1
                if nodes[node].status == FIXED:
                    fixed = node
                crossings -= states[node].guide_arcs
                states[node].guide_arcs = -1  # marks it as scanned
                score -= 1
                for arc in range(nodes[node].first, nodes[node].middle):
                    if slack[arc] == INFINITE:
                        continue
                    score += 1
                    tail = arcs[arc].tail
                    state = states[tail]
                    if state.seen != turn:
                        state.seen, state.distance, state.guide_arcs = turn, INFINITE, 0
                        met[met_count] = tail
                        met_count += 1
                    if arcs[arc].guides & guide and state.guide_arcs >= 0:
                        state.guide_arcs += 1
                        crossings += 1
                    distance = level + max(slack[arc], 0)
                    if distance < state.distance and state.joined != turn:
                        state.distance, state.towards = distance, node
                        if distance == level:
                            state.joined = turn
                            members[size] = tail
                            size += 1
                        elif frontier[tail].place >= 0:
                            push(frontier, open_count, np.int64(tail), distance)
            if blocker >= 0:
                phase = _WAITING
                break
            priority = score + max(crossings - 1, 0) * _SURPLUS_ARC
            if priority > allowed:
                queued = push(queue, queued, terminal, priority)
                break
            for index in range(met_count):
                state = states[met[index]]
                if state.joined != turn:
                    open_count = push(frontier, open_count, np.int64(met[index]), state.distance)
            met_count = 0
            while open_count > 0 and states[frontier[0].item].joined == turn:
                open_count -= 1
                pop(frontier, open_count)
            if open_count == 0 and fixed >= 0:
                if graph.root >= 0:
                    return Dual(INFINITE, start, slack, states, logged)
                phase = _CONNECTED  # the tree can only meet this component by starting in it
                break

            # Raise the cut until an arc is saturated or the component's prizes are spent.
            target = frontier[0].key if open_count > 0 else INFINITE
            while level < target and (fixed >= 0 or paying < size):
                payer, amount = fixed, target - level
                if fixed < 0:
                    payer = members[paying]
                    amount = min(amount, states[payer].spare)
                    states[payer].spare -= amount
                    paying += states[payer].spare == 0
                level += amount
                if amount > 0 and logged < len(log):
                    log[logged].terminal, log[logged].amount = payer, amount
                    logged += 1
            if level < target:
                phase = _IDLE
                break
            while open_count > 0 and frontier[0].key == level:
                open_count -= 1
                nearest = pop(frontier, open_count)
                if states[nearest].joined != turn:
                    states[nearest].joined = turn
                    members[size] = nearest
                    size += 1

        clear(frontier, open_count)
        for index in range(scanned if level > 0 else 0):
            node = members[index]
            joined_at = states[node].distance
            if joined_at == level:
                break
            states[node].load += level - joined_at
            value = nodes[node].entry - states[node].load
            if value < start_value and can_start(graph, np.int64(node)):
                start, start_value = node, value
            for arc in range(nodes[node].first, nodes[node].middle):
                if 0 < slack[arc] < INFINITE:
                    left_at = min(states[arcs[arc].tail].distance, level)
                    slack[arc] -= max(left_at - joined_at, 0)
                    if slack[arc] == 0:
                        slack[arc] = -(raised + left_at)
        raised += level

        state = states[terminal]
        state.phase = phase
        if phase == _WAITING:
            state.awaits, state.next_waiter = blocker, states[blocker].first_waiter
            states[blocker].first_waiter = terminal
            node = members[scanned - 1]
            while node != terminal:
                if states[node].phase == _IDLE:
                    states[node].leader = blocker
                node = states[node].towards
        elif phase == _IDLE:
            queued = _wake_waiters(nodes, states, terminal, met, queue, queued, score)
    return Dual(raised + start_value - prizes, start, slack, states, logged)


@helper
def _leader_of(states: Records, node: int) -> int:
    """The active or connected terminal that is known to reach a node, or -1."""
    leader = states[node].leader
    if leader < 0:
        return -1
    last = leader
    while states[last].phase == _WAITING:
        last = states[last].awaits
    return -1 if states[last].phase == _IDLE else last


@helper
def _wake_waiters(
    nodes: Records, states: Records, spent: int, stack: Any, queue: Records, queued: int, score: int
) -> int:
    """Queue the terminals that waited for one whose prizes are spent, unless theirs are too."""
    stack[0], depth = spent, 1
    while depth > 0:
        depth -= 1
        waiter = np.int64(states[stack[depth]].first_waiter)
        while waiter >= 0:
            if states[waiter].spare > 0 or nodes[waiter].status == FIXED:
                states[waiter].phase = _ACTIVE
                queued = push(queue, queued, waiter, score)
            else:
                states[waiter].phase, stack[depth] = _IDLE, waiter
                depth += 1
            waiter = states[waiter].next_waiter
    return queued
