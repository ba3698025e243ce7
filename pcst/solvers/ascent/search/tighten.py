"""The work on one node of the search: reduce, bound, find a tree, and again while that pays."""

from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import as_int, helper, kernel
from pcst.model.arrays import Indices, Integers, Records
from pcst.solvers.ascent.ascent import RAISE, ascend
from pcst.solvers.ascent.problem.graph import (
    FIXED,
    FREE,
    INFINITE,
    Graph,
    drop_node,
    exclude_root,
    packed,
    rooted_at,
)
from pcst.solvers.ascent.reductions.bounds import apply_bounds
from pcst.solvers.ascent.reductions.dominators import find_dominators
from pcst.solvers.ascent.reductions.local import simplify
from pcst.solvers.ascent.reductions.log import LINK_COUNT, ReductionLog
from pcst.solvers.ascent.reductions.paths import drop_long_arcs
from pcst.solvers.ascent.trees.primal import START, Tree, best_single, find_tree

GUIDES = 11  # trees that the bits of an arc's `guides` remember
BEST_GUIDE = 1
_LATEST = 1 << GUIDES  # the bit for the last tree that `tighten` found


class Plan(NamedTuple):
    cutoff: Integers  # one number, which other threads may lower: only trees below it matter
    margin: int  # by which a new tree must be beaten
    patience: int  # how many rounds in a row may remove little
    path_effort: int
    work: int  # come back after rounds over this many arcs
    turn: int  # varies the order of the guides


class ReductionResult(NamedTuple):
    graph: Graph
    bound: int
    settled: bool  # more rounds would not pay
    value: int  # of the best tree found below the cutoff, or infinite
    origins: Indices  # that tree: its start, then its arcs
    link_count: int  # how many of the log's links it was found under


@kernel
def reduce_once(graph: Graph, cutoff: int, path_effort: int, log: ReductionLog) -> Graph:
    """One pass of all tests that need no bound. Spoils the arrays that it is given."""
    if path_effort > 0:
        drop_long_arcs(graph, path_effort, log)
    if not log.flag[0]:
        simplify(graph, find_dominators(graph, log), cutoff, log)
    return packed(graph)


@kernel
def decide(graph: Graph, origin: int, keep: bool) -> Graph:
    """Fix or delete the node of this origin; without a root, make it the root or rule that out.
    A symmetric graph stays so until `tighten` roots it at a fixed node.
    """
    node = 0
    while graph.nodes[node].origin != origin:
        node += 1
    if keep and graph.root < 0 and not graph.symmetric:
        return rooted_at(graph, node)
    if keep:
        graph.nodes[node].status = FIXED
    elif graph.root >= 0:
        drop_node(graph.nodes, graph.arcs, node)
    else:
        exclude_root(graph, node)
    return graph


@kernel
def tighten(graph: Graph, plan: Plan, log: ReductionLog) -> ReductionResult:
    """Spoils the arrays that it is given. The verdict's graph is packed, unless stopped."""
    no_log = np.empty(0, RAISE)
    origins = np.empty(len(graph.nodes) + 1, np.int32)
    value, size, link_count = INFINITE, 0, 0
    bound, rounds, idle, work, affected = -INFINITE, 0, 0, 0, 1
    while True:
        cutoff = min(plan.cutoff[0], value - plan.margin)
        if affected > 0 and not log.flag[0]:
            if graph.symmetric:
                root = _best_fixed(graph.nodes)
                if root >= 0:
                    graph = rooted_at(graph, root)
            graph = reduce_once(graph, cutoff, plan.path_effort, log)
        settled = idle >= plan.patience
        if settled or log.flag[0] or (work > plan.work and idle == 0):
            break
        work += len(graph.arcs)
        guide = _LATEST if rounds & 1 else 1 << (plan.turn + rounds // 2) % GUIDES
        rounds += 1
        dual = ascend(graph, 0.0, guide, cutoff, no_log, log.flag)
        # The bound of a symmetric graph leaves out the trees of one node, so those go first.
        go_on = dual.bound < cutoff and not log.flag[0]
        for attempt in range(0 if graph.root < 0 else 1, 2 if go_on else 1):
            if attempt == 0:
                tree = best_single(graph)
            else:
                tree = find_tree(graph, dual.slack, dual.start, log.flag)
                _remember(graph, dual.slack, tree, _LATEST | BEST_GUIDE * (tree.value < cutoff))
            if tree.value < cutoff:
                value, link_count = tree.value, log.counts[LINK_COUNT]
                cutoff, size = value - plan.margin, _write_origins(graph, tree, origins)
        bound = max(bound, dual.bound)
        if bound >= cutoff or not go_on:
            break
        affected = apply_bounds(graph, dual, cutoff, log)
        idle = 0 if affected * 20 > len(graph.arcs) else idle + 1
    return ReductionResult(graph, bound, settled, value, origins[:size], link_count)


@helper
def _best_fixed(nodes: Records) -> int:
    best, most = -1, -1
    for node in range(len(nodes)):
        if nodes[node].status == FIXED and nodes[node].last - nodes[node].first > most:
            best, most = node, nodes[node].last - nodes[node].first
    return best


@helper
def _remember(graph: Graph, slack: Integers, tree: Tree, guides: int) -> None:
    """Make the tree those guides, and note the degrees that branching goes by."""
    nodes, arcs = graph.nodes, graph.arcs
    for node in range(len(nodes)):
        saturated, in_tree = 0, 0
        for arc in range(nodes[node].first, nodes[node].last):
            twin, used = arcs[arc].twin, tree.inward[node] == arc
            arcs[arc].guides = arcs[arc].guides & ~guides | used * guides
            saturated += (slack[arc] <= 0) + (slack[twin] <= 0)
            in_tree += used + (tree.inward[arcs[arc].tail] == twin)
        nodes[node].saturated_degree = min(saturated, 255)
        nodes[node].tree_degree = min(in_tree, 255)


@helper
def _write_origins(graph: Graph, tree: Tree, origins: Indices) -> int:
    size = 1
    for node in range(len(graph.nodes)):
        if tree.inward[node] == START:
            origins[0] = graph.nodes[node].start
        elif tree.inward[node] >= 0:
            origins[size] = graph.arcs[tree.inward[node]].origin
            size += 1
    return size


@kernel
def choose_root(graph: Graph) -> int:
    """The start with the largest prize, whose loss costs the other branch most; or -1."""
    best, best_rank = -1, (-INFINITE, -INFINITE)
    for node in range(len(graph.nodes)):
        record = graph.nodes[node]
        if record.may_start and (record.prize, -record.entry) > best_rank:
            best, best_rank = node, (record.prize, -record.entry)
    return best


@kernel
def choose_node(graph: Graph, prunings: Indices, tree_first: bool) -> int:
    """The free node whose branches were pruned most often, or -1. Ties go by the degree in the
    saturated arcs and in the last tree, in either order.
    """
    best, best_rank = -1, -1
    for node in range(len(graph.nodes)):
        record = graph.nodes[node]
        saturated, in_tree = as_int(record.saturated_degree), as_int(record.tree_degree)
        degrees = in_tree << 8 | saturated if tree_first else saturated << 8 | in_tree
        rank = as_int(prunings[record.origin]) << 16 | degrees
        if record.status == FREE and rank > best_rank:
            best, best_rank = node, rank
    return best
