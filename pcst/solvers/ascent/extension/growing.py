"""The search. A leaf without a prize cannot end a best tree, so a small tree is ruled out if every
way to go on from one such leaf is.
"""

from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import as_int, bare_kernel, helper, loop
from pcst.model.arrays import Integers, Records, StopFlag
from pcst.solvers.ascent.extension.bottleneck import BottleneckDistances, bottleneck_distance
from pcst.solvers.ascent.extension.criteria import (
    TREE_NODE,
    ExtensionTree,
    ReducedCosts,
    has_shortcut,
    is_ruled_out,
)
from pcst.solvers.ascent.problem.graph import FREE, Graph, is_terminal

MOST_DEPTH = 4
_MOST_WAYS = 5  # from one leaf, after those that are ruled out at sight
_MOST_DEGREE = 12
_MOST_TREE_NODES = 2 + _MOST_WAYS * (MOST_DEPTH + 1)
KEPT, PAIR_SLOTS = -1, 8  # see `ExtensionTests.pairs`

_FORK = np.dtype([(name, np.int64) for name in ("leaf", "first", "size", "ways")])


class ExtensionTests(NamedTuple):
    graph: Graph
    lengths: Integers
    bottlenecks: BottleneckDistances
    reduced_costs: ReducedCosts
    depth: int
    edges: bool  # whether to try each arc
    pseudo_elimination: bool
    # By node, unless it is KEPT: no best tree forks there, and bit 8i + j says if one may pass
    # between its i-th and j-th slot.
    pairs: Integers


class ExtensionWorkspace(NamedTuple):
    """What each thread has of its own."""

    tree: ExtensionTree
    forks: Records  # for each depth: a leaf, the tree nodes that it may go on to, and those chosen
    steps: Integers  # one number


def new_workspace() -> ExtensionWorkspace:
    table = np.zeros((_MOST_TREE_NODES, _MOST_TREE_NODES), np.int64)
    tree = ExtensionTree(
        np.zeros(_MOST_TREE_NODES, TREE_NODE), table, np.zeros(_MOST_TREE_NODES, np.int64)
    )
    return ExtensionWorkspace(tree, np.zeros(MOST_DEPTH + 1, _FORK), np.zeros(1, np.int64))


@bare_kernel
def try_nodes(
    tests: ExtensionTests, work: ExtensionWorkspace, chosen: Integers, flag: StopFlag
) -> int:
    """Raise the slack of the arcs at these nodes that are ruled out, and set their `pairs`.
    Returns the tree nodes looked at.
    """
    graph, tree_nodes = tests.graph, work.tree.tree_nodes
    for node in chosen:
        if flag[0]:
            break
        record = graph.nodes[node]
        tree_nodes[0].node, tree_nodes[0].worth = node, record.prize - record.entry
        for arc in range(record.first, record.last if tests.edges else record.first):
            _try_arc(tests, work, as_int(arc))
        if tests.pseudo_elimination and record.status == FREE and record.prize == record.entry == 0:
            tests.pairs[node] = _pairs_at(tests, work, node)
    return work.steps[0]


@helper
def _try_arc(tests: ExtensionTests, work: ExtensionWorkspace, arc: int) -> None:
    """In a symmetric graph both directions go or stay, and are tried from the lower end."""
    tree_nodes, (gap, slack, _, _), record = (
        work.tree.tree_nodes,
        tests.reduced_costs,
        tests.graph.arcs[arc],
    )
    is_edge = tests.graph.symmetric
    if (_is_open(tests, arc) and record.tail > tree_nodes[0].node) if is_edge else slack[arc] < gap:
        tree_nodes[0].degree = 1
        _add_tree_node(tests, work, as_int(0), arc, as_int(1))
        tree_nodes[1].degree = 1
        if not is_edge:  # so the tree must come from the tail's side
            tree_nodes[1].down, tree_nodes[1].turned = gap, slack[arc] - gap
        if _is_dead_end(tests, work, as_int(2)):
            slack[arc] = slack[record.twin if is_edge else arc] = gap


@helper
def _is_open(tests: ExtensionTests, arc: int) -> bool:
    slack = tests.reduced_costs.slack
    return min(slack[arc], slack[tests.graph.arcs[arc].twin]) < tests.reduced_costs.gap


@helper
def _pairs_at(tests: ExtensionTests, work: ExtensionWorkspace, node: int) -> int:
    """KEPT also if there would be more new edges than old ones."""
    record, arcs, tree_nodes = tests.graph.nodes[node], tests.graph.arcs, work.tree.tree_nodes
    size = as_int(1)
    if record.last - record.first > PAIR_SLOTS:
        return KEPT
    for arc in range(record.first, record.last):
        if _is_open(tests, arc):
            if size > _MOST_WAYS or tests.pairs[arcs[arc].tail] != KEPT:
                return KEPT
            _add_tree_node(tests, work, as_int(0), as_int(arc), size)
            tree_nodes[size].degree = 1
            size += 1
    pairs, room = 0, size - 1
    for wanted in range(2 if size > 3 else 0):  # first the forks, then the passages
        for ways in range(3, 1 << size - 1):
            tree_nodes[0].degree = 0
            degree = _choose(tree_nodes, as_int(0), as_int(1), size, ways)
            if (degree == 2 if wanted else degree > 2) and not _is_dead_end(tests, work, size):
                room -= 1
                if degree > 2 or room < 0:
                    return KEPT
                bit = 0
                for tree_node in range(1, size):
                    if tree_nodes[tree_node].degree:
                        bit = PAIR_SLOTS * bit + tree_nodes[tree_node].arc - record.first
                pairs |= 1 << bit
    return pairs if size > 3 else KEPT


@helper
def _choose(tree_nodes: Records, leaf: int, first: int, size: int, ways: int) -> int:
    """Go on from the leaf to the tree nodes that the bits name. Returns its degree."""
    for tree_node in range(first, size):
        tree_nodes[tree_node].degree = ways >> tree_node - first & 1
        tree_nodes[leaf].degree += tree_nodes[tree_node].degree
    return tree_nodes[leaf].degree


@loop
def _add_tree_node(
    tests: ExtensionTests, work: ExtensionWorkspace, parent: int, arc: int, tree_node: int
) -> None:
    """`arc` leads from the new tree node's node into the parent's."""
    tree_nodes, slack, record = (
        work.tree.tree_nodes,
        tests.reduced_costs.slack,
        tests.graph.arcs[arc],
    )
    new = tree_nodes[tree_node]
    new.node, new.parent, new.arc, new.length = record.tail, parent, arc, tests.lengths[arc]
    new.worth = tests.graph.nodes[new.node].prize - tests.graph.nodes[new.node].entry
    new.down = slack[record.twin]
    new.turned = tree_nodes[parent].turned + slack[arc] - new.down
    for other in range(tree_node):
        if tree_nodes[other].degree > 0 or tree_nodes[other].parent == parent or other == 0:
            between = bottleneck_distance(
                tests.bottlenecks, as_int(new.node), as_int(tree_nodes[other].node)
            )
            work.tree.bottlenecks[tree_node, other] = between
    work.steps[0] += tree_node


@loop
def _is_dead_end(tests: ExtensionTests, work: ExtensionWorkspace, size: int) -> bool:
    """Is the tree of the first `size` tree nodes ruled out, or every way on from one of its leaves?

    Leaves are tried in the order of the tree nodes, so that no tree is grown twice. `is_dead` is
    the answer for the tree in hand; while it holds, the last fork takes its next set of ways.
    """
    tree, forks, tree_nodes = work.tree, work.forks, work.tree.tree_nodes
    depth, first, leaf = 0, as_int(1), as_int(-1)
    is_dead = is_ruled_out(tree, tests.reduced_costs, first, size)
    while True:
        if not is_dead and depth < tests.depth and leaf + 1 < size:
            leaf += 1
            end = _add_extensions(tests, work, leaf, size) if tree_nodes[leaf].degree == 1 else -1
            if end < 0:
                continue
            fork = forks[depth]
            fork.leaf, fork.first, fork.size, fork.ways = leaf, size, end, 0
            depth, is_dead = depth + 1, True
        if depth == 0:
            return is_dead
        fork = forks[depth - 1]
        leaf, first, size = fork.leaf, fork.first, fork.size
        tree_nodes[leaf].degree = 1
        fork.ways += 1
        if is_dead and fork.ways < 1 << size - first:
            _choose(tree_nodes, leaf, first, size, fork.ways)
            is_dead = is_ruled_out(tree, tests.reduced_costs, first, size)
            work.steps[0] += size
        else:
            depth, size = depth - 1, first


@helper
def _add_extensions(tests: ExtensionTests, work: ExtensionWorkspace, leaf: int, size: int) -> int:
    """Add the tree nodes that a tree may go on to from the leaf, left out for now. Returns the new
    size, or -1 if the tree may end there or has too many ways.
    """
    arcs, tree_nodes = tests.graph.arcs, work.tree.tree_nodes
    record, end = tests.graph.nodes[tree_nodes[leaf].node], size
    if is_terminal(record) or record.last - record.first > _MOST_DEGREE:
        return -1
    came_by = arcs[tree_nodes[leaf].arc].twin if leaf else tree_nodes[1].arc
    tree_nodes[leaf].degree = 3  # a shortcut that holds at a fork holds anyway
    for arc in range(record.first, record.last):
        if arc != came_by and _is_open(tests, arc) and end >= 0:
            _add_tree_node(tests, work, leaf, as_int(arc), end)
            tree_nodes[end].degree = 0
            if not has_shortcut(work.tree, end, end):
                end = end + 1 if end - size < _MOST_WAYS - 1 else -1
    tree_nodes[leaf].degree = 1
    return end
