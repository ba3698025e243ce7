"""Dual ascent: a lower bound and reduced costs, by Algorithm 1 of Leitner et al., which extends
Wong's algorithm to prizes.

A terminal's component is the set of nodes that reach it by saturated arcs. Every tree that holds
the terminal and starts outside the component uses an arc of the cut into it. So raising that cut's
dual variable raises the bound by as much. The raise is taken from the reduced cost (`slack`) of
each arc in the cut, and from the terminal's prize. Neither ever falls below zero, so the dual
solution is feasible and the bound is true at every moment.

Components are not stored but searched anew, as in the paper's section 5.4, which follows Pajor,
Uchoa and Werneck. Three things differ from the paper:

- A terminal's turn is one Dijkstra search backwards over the reduced costs, which makes many raises
  at once. It ends when the terminal's score is half as large again as the next terminal's.
- A terminal whose component takes in another active one waits for that one, and lends it its prize.
- Without a root, each node's `load` sums the raises of the components that hold it. Those do not
  count for a tree that starts there, so the bound is the least over all starts.
"""

from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import as_int, helper, kernel
from pcst.kernels.node_heap import clear, new_heap, pop, push
from pcst.model.arrays import Indices, Integers, Record, Records, StopFlag
from pcst.solvers.ascent.problem.graph import FIXED, FREE, INFINITE, Graph, is_terminal

_IDLE, _ACTIVE, _WAITING, _CONNECTED = 0, 1, 2, 3
_SURPLUS_ARC = 1 << 32  # what a second arc of the guiding tree in the cut adds to a score

_STATE = np.dtype(
    [
        ("distance", np.int64),  # how far the turn had raised when the node joined, or will have
        ("seen", np.int32),  # the last turn that met it as a tail
        ("joined", np.int32),  # the last turn whose component held it
        ("towards", np.uint32),  # the next node on its way to the terminal
        ("guiding_arcs", np.int32),  # those of the guiding tree from it into the component
        ("leader", np.int32),  # a terminal that reaches it by saturated arcs
        ("phase", np.int32),  # of a terminal, as are the next four
        ("awaits", np.int32),  # the terminal that it waits for
        ("first_waiter", np.int32),  # of those that wait for it, a list through `next_waiter`
        ("next_waiter", np.int32),
        ("spare", np.int64),  # the paper's π: the part of its prize that no raise has used
        ("load", np.int64),
    ],
    align=True,
)
_RUN_FIELDS = (
    # Of the whole ascent: counts, the sum of all raises, and the least entry - load with its node.
    "queued",
    "recorded",
    "turn",
    "raised",
    "start_value",
    "start",
    # Of a turn: how many nodes have joined, been scanned, newly met, and put in the heap;
    "size",
    "scanned",
    "met",
    "open",
    # the sum of its raises, the paper's σ, the guiding tree's arcs in the cut;
    "level",
    "score",
    "crossings",
    # the next member to pay, a fixed member, and the terminal that the search has run into.
    "paying",
    "fixed",
    "blocker",
)
_RUN = np.dtype([(name, np.int64) for name in _RUN_FIELDS])
# A raise names the terminal that pays. Its component is that of the terminal whose turn it is.
RAISE = np.dtype([("terminal", np.int64), ("amount", np.int64)])
NO_RAISES = np.empty(0, RAISE)


class Dual(NamedTuple):
    """A dual solution. Where `slack` is positive it is the arc's reduced cost. A saturated arc
    holds minus the sum of all raises up to its saturation, which orders those arcs by time.
    `states` gives each node's `spare` prize (π) and its `load`.
    """

    bound: int
    start: int  # the root, or the start that has the lowest bound
    slack: Integers
    states: Records
    raises: int  # how many were recorded


class _AscentState(NamedTuple):
    slack: Integers
    states: Records
    members: Indices  # of the component, in the order of joining
    met: Indices  # tails that are not yet in the frontier
    queue: Records  # of active terminals
    frontier: Records
    runs: Records  # one record


@helper
def can_start(graph: Graph, node: int) -> bool:
    """In a symmetric graph, any tree better than the best single node can start at a terminal."""
    if graph.root >= 0:
        return node == graph.root
    record = graph.nodes[node]
    return record.may_start and (is_terminal(record) or not graph.symmetric)


def dual_ascent(
    graph: Graph,
    flag: StopFlag,
    *,
    cutoff: int = INFINITE,
    guiding_bit: int = 0,
    perturbation: float = 0.0,
    raises: Records = NO_RAISES,
) -> Dual:
    """Raise the bound until no terminal is active, it reaches `cutoff`, or the flag is set.

    `guiding_bit` names a guiding tree (see `problem.tree`). Cuts that this tree enters only once go
    first, as Polzin and Vahdati Daneshmand proposed. A `perturbation` makes that tree's arcs
    cheaper and all others dearer by that share on average, so the bound is then no true one. The
    first raises are recorded in `raises`, as many as fit.
    """
    return ascend(graph, perturbation, guiding_bit, cutoff, raises, flag)


@kernel
def ascend(
    graph: Graph,
    perturbation: float,
    guiding_bit: int,
    cutoff: int,
    raises: Records,
    flag: StopFlag,
) -> Dual:
    """`dual_ascent` for compiled callers."""
    count = len(graph.nodes)
    slack, states = np.empty(len(graph.arcs), np.int64), np.empty(count, _STATE)
    members, met = np.empty(count, np.int32), np.empty(count, np.int32)
    queue, runs = new_heap(count), np.empty(1, _RUN)
    ascent = _AscentState(slack, states, members, met, queue, new_heap(count), runs)
    run = runs[0]
    _copy_costs(graph.arcs, slack, perturbation, guiding_bit)
    prizes = _activate_terminals(graph, ascent)
    while run.queued > 0 and run.raised + run.start_value - prizes < cutoff and not flag[0]:
        run.queued -= 1
        terminal = pop(queue, run.queued)
        phase = _take_turn(graph, ascent, terminal, guiding_bit, raises)
        if phase == _CONNECTED and graph.root >= 0:
            return Dual(INFINITE, run.start, slack, states, run.recorded)
        _update_reduced_costs(graph, ascent)
        states[terminal].phase = phase
        if phase == _ACTIVE:
            run.queued = push(queue, run.queued, terminal, _priority(run))
        elif phase == _WAITING:
            _wait(ascent, terminal)
        elif phase == _IDLE:
            _wake_waiters(graph.nodes, ascent, terminal)
    bound = run.raised + run.start_value - prizes if run.start >= 0 else INFINITE
    return Dual(bound, run.start, slack, states, run.recorded)


@helper
def _copy_costs(arcs: Records, slack: Integers, perturbation: float, guiding_bit: int) -> None:
    noise = as_int(perturbation * 1e12)
    for arc in range(len(arcs)):
        slack[arc] = arcs[arc].cost
        if perturbation > 0 and slack[arc] < INFINITE:
            noise = (noise * 1103515245 + 12345) & 0x7FFFFFFF
            share = perturbation * noise / 2**30
            slack[arc] += as_int(
                slack[arc] * (-share if arcs[arc].tree_bits & guiding_bit else share)
            )


@helper
def _activate_terminals(graph: Graph, ascent: _AscentState) -> int:
    """Queue the terminals by their scores, and return the sum of their prizes."""
    run, prizes = ascent.runs[0], 0
    run.queued = run.recorded = run.turn = run.raised = 0
    run.start, run.start_value = -1, INFINITE
    for node in range(len(graph.nodes)):
        state, record = ascent.states[node], graph.nodes[node]
        state.seen = state.joined = state.load = state.spare = state.phase = 0
        state.leader = state.first_waiter = -1
        if is_terminal(record):
            prizes += record.prize
            state.spare = record.prize if record.status == FREE else 0
            state.leader, state.phase = node, _CONNECTED if node == graph.root else _ACTIVE
        if state.phase == _ACTIVE:
            run.queued = push(ascent.queue, run.queued, node, as_int(record.middle - record.first))
        if can_start(graph, node) and record.entry < run.start_value:
            run.start, run.start_value = node, record.entry
    if run.start < 0:
        run.queued = 0
    return prizes


@helper
def _priority(run: Record) -> int:
    """The paper's σ′. The terminal with the least goes next."""
    return run.score + max(run.crossings - 1, 0) * _SURPLUS_ARC


@helper
def _take_turn(
    graph: Graph, ascent: _AscentState, terminal: int, guiding_bit: int, raises: Records
) -> int:
    """Grow the terminal's component, and return the phase that this leaves the terminal in.

    A fixed terminal that no arc can reach counts as connected: the tree must start beside it.
    """
    states, frontier, run = ascent.states, ascent.frontier, ascent.runs[0]
    allowed = INFINITE
    if run.queued > 0:
        allowed = ascent.queue[0].key + (ascent.queue[0].key & (_SURPLUS_ARC - 1)) // 2
    run.turn += 1
    run.size = run.score = 1
    run.scanned = run.met = run.open = run.level = run.crossings = run.paying = 0
    run.fixed, ascent.members[0] = -1, terminal
    states[terminal].seen = states[terminal].joined = run.turn
    states[terminal].distance = states[terminal].guiding_arcs = 0
    while True:
        while run.scanned < run.size:
            node = as_int(ascent.members[run.scanned])
            run.scanned += 1
            run.blocker = _leader_of(states, node)
            if run.blocker >= 0 and run.blocker != terminal:
                return _WAITING
            _scan(graph, ascent, node, guiding_bit)
        if _priority(run) > allowed:
            return _ACTIVE
        # Only now is the heap worth filling; many turns end before this.
        for index in range(run.met):
            node = as_int(ascent.met[index])
            if states[node].joined != run.turn:
                run.open = push(frontier, run.open, node, states[node].distance)
        run.met = 0
        target = INFINITE
        while run.open > 0 and (target == INFINITE or frontier[0].key == target):
            run.open -= 1
            node = pop(frontier, run.open)
            if states[node].joined != run.turn:
                if target == INFINITE:
                    target = states[node].distance
                    if not _raise_cut(ascent, target, raises):
                        return _IDLE
                states[node].joined, ascent.members[run.size] = run.turn, node
                run.size += 1
        if target == INFINITE:
            if run.fixed >= 0:
                return _CONNECTED
            _raise_cut(ascent, target, raises)
            return _IDLE


@helper
def _scan(graph: Graph, ascent: _AscentState, node: int, guiding_bit: int) -> None:
    """Meet the tails of a new member's arcs. Those of saturated arcs join at once."""
    arcs, slack, states, run = graph.arcs, ascent.slack, ascent.states, ascent.runs[0]
    record, turn, level = graph.nodes[node], run.turn, run.level
    if record.status == FIXED:
        run.fixed = node
    run.score += as_int(record.middle - record.first) - 1
    run.crossings -= states[node].guiding_arcs
    states[node].guiding_arcs = -1  # marks it as scanned
    for arc in range(record.first, record.middle):
        if slack[arc] == INFINITE:
            continue
        tail = arcs[arc].tail
        state = states[tail]
        if state.seen != turn:
            state.seen, state.distance, state.guiding_arcs = turn, INFINITE, 0
            ascent.met[run.met] = tail
            run.met += 1
        if arcs[arc].tree_bits & guiding_bit and state.guiding_arcs >= 0:
            state.guiding_arcs += 1
            run.crossings += 1
        distance = level + max(slack[arc], 0)
        if distance < state.distance:
            state.distance, state.towards = distance, node
            if distance == level:
                state.joined, ascent.members[run.size] = turn, tail
                run.size += 1
            elif ascent.frontier[tail].place >= 0:
                push(ascent.frontier, run.open, as_int(tail), distance)


@helper
def _raise_cut(ascent: _AscentState, target: int, raises: Records) -> bool:
    """Raise the level to `target`, if the members' prizes last. A fixed member pays for all."""
    run = ascent.runs[0]
    while run.level < target and (run.fixed >= 0 or run.paying < run.size):
        payer, amount = run.fixed, target - run.level
        if payer < 0:
            payer = ascent.members[run.paying]
            state = ascent.states[payer]
            amount = min(amount, state.spare)
            state.spare -= amount
            run.paying += state.spare == 0
        run.level += amount
        if amount > 0 and run.recorded < len(raises):
            raises[run.recorded].terminal, raises[run.recorded].amount = payer, amount
            run.recorded += 1
    return run.level == target


@helper
def _update_reduced_costs(graph: Graph, ascent: _AscentState) -> None:
    """End a turn. An arc was in the cut from when its head joined until its tail did."""
    nodes, arcs, slack, states, run = (
        graph.nodes,
        graph.arcs,
        ascent.slack,
        ascent.states,
        ascent.runs[0],
    )
    level, earlier = run.level, run.raised
    clear(ascent.frontier, run.open)
    for index in range(run.scanned):
        node = as_int(ascent.members[index])
        joined_at = states[node].distance
        if joined_at == level:
            break
        states[node].load += level - joined_at
        value = nodes[node].entry - states[node].load
        if value < run.start_value and can_start(graph, node):
            run.start, run.start_value = node, value
        for arc in range(nodes[node].first, nodes[node].middle):
            if 0 < slack[arc] < INFINITE:
                left_at = min(states[arcs[arc].tail].distance, level)
                slack[arc] -= max(left_at - joined_at, 0)
                if slack[arc] == 0:
                    slack[arc] = -(earlier + left_at)
    run.raised += level


@helper
def _wait(ascent: _AscentState, terminal: int) -> None:
    """Join the blocker's waiters, and let later searches see the blocker all along the path."""
    states, run = ascent.states, ascent.runs[0]
    state, blocker = states[terminal], states[run.blocker]
    state.awaits, state.next_waiter = run.blocker, blocker.first_waiter
    blocker.first_waiter = terminal
    node = as_int(ascent.members[run.scanned - 1])
    while node != terminal:
        if states[node].phase == _IDLE:
            states[node].leader = run.blocker
        node = states[node].towards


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
def _wake_waiters(nodes: Records, ascent: _AscentState, spent: int) -> None:
    """Queue the terminals that waited for one whose prizes are spent, unless theirs are too."""
    states, stack, run = ascent.states, ascent.met, ascent.runs[0]
    stack[0], depth = spent, 1
    while depth > 0:
        depth -= 1
        waiter = as_int(states[stack[depth]].first_waiter)
        while waiter >= 0:
            if states[waiter].spare > 0 or nodes[waiter].status == FIXED:
                states[waiter].phase = _ACTIVE
                run.queued = push(ascent.queue, run.queued, waiter, run.score)
            else:
                states[waiter].phase, stack[depth] = _IDLE, waiter
                depth += 1
            waiter = states[waiter].next_waiter
