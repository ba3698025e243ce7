"""The search. A leaf without a prize cannot end a best tree, so a small tree is ruled out if every
way to go on from one such leaf is.
"""

from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import as_int, bare_kernel, helper, loop
from pcst.model.arrays import Integers, Records, StopFlag
from pcst.solvers.ascent.extension.detours import Detours, detour
from pcst.solvers.ascent.extension.verdicts import TWIG, Prices, Sapling, has_shortcut, is_ruled_out
from pcst.solvers.ascent.problem.graph import FREE, Graph, is_terminal

MOST_DEPTH = 4
_MOST_WAYS = 5  # from one leaf, after those that are ruled out at sight
_MOST_DEGREE = 12
_MOST_TWIGS = 2 + _MOST_WAYS * (MOST_DEPTH + 1)
KEPT, PAIR_SLOTS = -1, 8  # see `Task.pairs`

_FORK = np.dtype([(name, np.int64) for name in ("leaf", "first", "size", "ways")])


class Task(NamedTuple):
    graph: Graph
    lengths: Integers
    detours: Detours
    prices: Prices
    depth: int
    edges: bool  # whether to try each arc
    stars: bool
    # By node, unless it is KEPT: no best tree forks there, and bit 8i + j says if one may pass
    # between its i-th and j-th slot.
    pairs: Integers


class Work(NamedTuple):
    """What each thread has of its own."""

    sapling: Sapling
    forks: Records  # for each depth: a leaf, the twigs that it may go on to, and those chosen
    steps: Integers  # one number


def new_work() -> Work:
    table = np.zeros((_MOST_TWIGS, _MOST_TWIGS), np.int64)
    sapling = Sapling(np.zeros(_MOST_TWIGS, TWIG), table, np.zeros(_MOST_TWIGS, np.int64))
    return Work(sapling, np.zeros(MOST_DEPTH + 1, _FORK), np.zeros(1, np.int64))


@bare_kernel
def try_nodes(task: Task, work: Work, chosen: Integers, flag: StopFlag) -> int:
    """Raise the slack of the arcs at these nodes that are ruled out, and set their `pairs`.
    Returns the twigs looked at.
    """
    graph, twigs = task.graph, work.sapling.twigs
    for node in chosen:
        if flag[0]:
            break
        record = graph.nodes[node]
        twigs[0].node, twigs[0].worth = node, record.prize - record.entry
        for arc in range(record.first, record.last if task.edges else record.first):
            _try_arc(task, work, as_int(arc))
        if task.stars and record.status == FREE and record.prize == record.entry == 0:
            task.pairs[node] = _pairs_at(task, work, node)
    return work.steps[0]


@helper
def _try_arc(task: Task, work: Work, arc: int) -> None:
    """In a symmetric graph both directions go or stay, and are tried from the lower end."""
    twigs, (gap, slack, _, _), record = work.sapling.twigs, task.prices, task.graph.arcs[arc]
    is_edge = task.graph.symmetric
    if (_is_open(task, arc) and record.tail > twigs[0].node) if is_edge else slack[arc] < gap:
        twigs[0].degree = 1
        _add_twig(task, work, as_int(0), arc, as_int(1))
        twigs[1].degree = 1
        if not is_edge:  # so the tree must come from the tail's side
            twigs[1].down, twigs[1].turned = gap, slack[arc] - gap
        if _is_dead_end(task, work, as_int(2)):
            slack[arc] = slack[record.twin if is_edge else arc] = gap


@helper
def _is_open(task: Task, arc: int) -> bool:
    slack = task.prices.slack
    return min(slack[arc], slack[task.graph.arcs[arc].twin]) < task.prices.gap


@helper
def _pairs_at(task: Task, work: Work, node: int) -> int:
    """KEPT also if there would be more new edges than old ones."""
    record, arcs, twigs = task.graph.nodes[node], task.graph.arcs, work.sapling.twigs
    size = as_int(1)
    if record.last - record.first > PAIR_SLOTS:
        return KEPT
    for arc in range(record.first, record.last):
        if _is_open(task, arc):
            if size > _MOST_WAYS or task.pairs[arcs[arc].tail] != KEPT:
                return KEPT
            _add_twig(task, work, as_int(0), as_int(arc), size)
            twigs[size].degree = 1
            size += 1
    pairs, room = 0, size - 1
    for wanted in range(2 if size > 3 else 0):  # first the forks, then the passages
        for ways in range(3, 1 << size - 1):
            twigs[0].degree = 0
            degree = _choose(twigs, as_int(0), as_int(1), size, ways)
            if (degree == 2 if wanted else degree > 2) and not _is_dead_end(task, work, size):
                room -= 1
                if degree > 2 or room < 0:
                    return KEPT
                bit = 0
                for twig in range(1, size):
                    if twigs[twig].degree:
                        bit = PAIR_SLOTS * bit + twigs[twig].arc - record.first
                pairs |= 1 << bit
    return pairs if size > 3 else KEPT


@helper
def _choose(twigs: Records, leaf: int, first: int, size: int, ways: int) -> int:
    """Go on from the leaf to the twigs that the bits name. Returns its degree."""
    for twig in range(first, size):
        twigs[twig].degree = ways >> twig - first & 1
        twigs[leaf].degree += twigs[twig].degree
    return twigs[leaf].degree


@loop
def _add_twig(task: Task, work: Work, parent: int, arc: int, twig: int) -> None:
    """`arc` leads from the new twig's node into the parent's."""
    twigs, slack, record = work.sapling.twigs, task.prices.slack, task.graph.arcs[arc]
    new = twigs[twig]
    new.node, new.parent, new.arc, new.length = record.tail, parent, arc, task.lengths[arc]
    new.worth = task.graph.nodes[new.node].prize - task.graph.nodes[new.node].entry
    new.down = slack[record.twin]
    new.turned = twigs[parent].turned + slack[arc] - new.down
    for other in range(twig):
        if twigs[other].degree > 0 or twigs[other].parent == parent or other == 0:
            between = detour(task.detours, as_int(new.node), as_int(twigs[other].node))
            work.sapling.detours[twig, other] = between
    work.steps[0] += twig


@loop
def _is_dead_end(task: Task, work: Work, size: int) -> bool:
    """Is the tree of the first `size` twigs ruled out, or every way on from one of its leaves?

    Leaves are tried in the order of the twigs, so that no tree is grown twice. `is_dead` is the
    answer for the tree in hand; while it holds, the last fork takes its next set of ways.
    """
    sapling, forks, twigs = work.sapling, work.forks, work.sapling.twigs
    depth, first, leaf = 0, as_int(1), as_int(-1)
    is_dead = is_ruled_out(sapling, task.prices, first, size)
    while True:
        if not is_dead and depth < task.depth and leaf + 1 < size:
            leaf += 1
            end = _sprout(task, work, leaf, size) if twigs[leaf].degree == 1 else -1
            if end < 0:
                continue
            fork = forks[depth]
            fork.leaf, fork.first, fork.size, fork.ways = leaf, size, end, 0
            depth, is_dead = depth + 1, True
        if depth == 0:
            return is_dead
        fork = forks[depth - 1]
        leaf, first, size = fork.leaf, fork.first, fork.size
        twigs[leaf].degree = 1
        fork.ways += 1
        if is_dead and fork.ways < 1 << size - first:
            _choose(twigs, leaf, first, size, fork.ways)
            is_dead = is_ruled_out(sapling, task.prices, first, size)
            work.steps[0] += size
        else:
            depth, size = depth - 1, first


@helper
def _sprout(task: Task, work: Work, leaf: int, size: int) -> int:
    """Add the twigs that a tree may go on to from the leaf, left out for now. Returns the new size,
    or -1 if the tree may end there or has too many ways.
    """
    arcs, twigs = task.graph.arcs, work.sapling.twigs
    record, end = task.graph.nodes[twigs[leaf].node], size
    if is_terminal(record) or record.last - record.first > _MOST_DEGREE:
        return -1
    came_by = arcs[twigs[leaf].arc].twin if leaf else twigs[1].arc
    twigs[leaf].degree = 3  # a shortcut that holds at a fork holds anyway
    for arc in range(record.first, record.last):
        if arc != came_by and _is_open(task, arc) and end >= 0:
            _add_twig(task, work, leaf, as_int(arc), end)
            twigs[end].degree = 0
            if not has_shortcut(work.sapling, end, end):
                end = end + 1 if end - size < _MOST_WAYS - 1 else -1
    twigs[leaf].degree = 1
    return end
