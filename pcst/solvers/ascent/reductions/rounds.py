"""The inner loop of section 5.5 of Leitner et al.: reduce, ascend, build a tree, apply the
bound-based tests, and again.

Each round takes another guiding tree, so it finds other reduced costs and deletes other arcs. The
paper always runs ten; here the rounds end once they remove little. Every round's bound holds for
all trees below the cutoff, so the best of them does. The whole loop is compiled, since most
subproblems are so small that calls from Python would take longer than the work.
"""

from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import helper, kernel
from pcst.model.arrays import Indices, Integers, Records
from pcst.solvers.ascent.dual_ascent import RAISE, ascend
from pcst.solvers.ascent.heuristics.construction import best_single, find_tree
from pcst.solvers.ascent.problem.graph import FIXED, INFINITE, Graph, packed, rooted_at
from pcst.solvers.ascent.problem.tree import (
    BEST_TREE_BIT,
    GUIDING_TREES,
    LATEST_TREE_BIT,
    START,
    PredecessorTree,
)
from pcst.solvers.ascent.reductions.bounds import apply_bounds
from pcst.solvers.ascent.reductions.dominators import find_dominators
from pcst.solvers.ascent.reductions.local import apply_local_tests
from pcst.solvers.ascent.reductions.paths import apply_path_tests
from pcst.solvers.ascent.reductions.rules import ReductionContext

# A round is idle if it affects under one arc in so many. More would buy a smaller graph with more
# ascents.
_IDLE_RATIO = 20


class RoundSettings(NamedTuple):
    cutoff: Integers  # one number, which may fall meanwhile: only trees below it matter
    margin: int  # by which a new tree must be beaten
    patience: int = 1  # how many rounds in a row may be idle
    path_effort: int = 0  # see `apply_path_tests`
    most_arcs: int = INFINITE  # return early after rounds over this many arcs
    first_guiding_tree: int = 0


class RoundsResult(NamedTuple):
    graph: Graph
    bound: int
    converged: bool  # more rounds would not pay
    value: int  # of the best tree found below the cutoff, or infinite
    origins: Indices  # that tree: its start, then its arcs
    link_count: int  # how many of the context's links had been made when it was found


@kernel
def reduce_once(graph: Graph, cutoff: int, path_effort: int, context: ReductionContext) -> Graph:
    """One pass of all tests that need no bound. Spoils the arrays that it is given."""
    if path_effort > 0:
        apply_path_tests(graph, path_effort, context)
    if not context.flag[0]:
        apply_local_tests(graph, find_dominators(graph, context), cutoff, context)
    return packed(graph)


@kernel
def reduce_and_bound(
    graph: Graph, settings: RoundSettings, context: ReductionContext
) -> RoundsResult:
    """Spoils the arrays that it is given. The result's graph is packed, unless it was stopped."""
    no_raises = np.empty(0, RAISE)
    origins = np.empty(len(graph.nodes) + 1, np.int32)
    value, size, link_count = INFINITE, 0, 0
    bound, rounds, idle, arcs_seen, affected = -INFINITE, 0, 0, 0, 1
    while True:
        cutoff = min(settings.cutoff[0], value - settings.margin)
        if affected > 0 and not context.flag[0]:
            if graph.symmetric:
                root = _best_fixed(graph.nodes)
                if root >= 0:
                    graph = rooted_at(graph, root)
            graph = reduce_once(graph, cutoff, settings.path_effort, context)
        converged = idle >= settings.patience
        if converged or context.flag[0] or (arcs_seen > settings.most_arcs and idle == 0):
            break
        arcs_seen += len(graph.arcs)
        in_turn = (settings.first_guiding_tree + rounds // 2) % GUIDING_TREES
        guiding_bit = LATEST_TREE_BIT if rounds & 1 else 1 << in_turn
        rounds += 1
        dual = ascend(graph, 0.0, guiding_bit, cutoff, no_raises, context.flag)
        # The bound of a symmetric graph leaves out the trees of one node, so those go first.
        go_on = dual.bound < cutoff and not context.flag[0]
        # The loop lets both kinds of tree share the code that keeps the better one.
        for attempt in range(0 if graph.root < 0 else 1, 2 if go_on else 1):
            if attempt == 0:
                tree = best_single(graph)
            else:
                tree = find_tree(graph, dual.slack, dual.start, context.flag)
                bits = LATEST_TREE_BIT | BEST_TREE_BIT * (tree.value < cutoff)
                _remember(graph, dual.slack, tree, bits)
            if tree.value < cutoff:
                value, link_count = tree.value, context.link_count[0]
                cutoff, size = value - settings.margin, _write_origins(graph, tree, origins)
        bound = max(bound, dual.bound)
        if bound >= cutoff or not go_on:
            break
        affected = apply_bounds(graph, dual, cutoff, context)
        idle = 0 if affected * _IDLE_RATIO > len(graph.arcs) else idle + 1
    return RoundsResult(graph, bound, converged, value, origins[:size], link_count)


@helper
def _best_fixed(nodes: Records) -> int:
    """The fixed node of highest degree, as a root; or -1."""
    best, most = -1, -1
    for node in range(len(nodes)):
        if nodes[node].status == FIXED and nodes[node].last - nodes[node].first > most:
            best, most = node, nodes[node].last - nodes[node].first
    return best


@helper
def _remember(graph: Graph, slack: Integers, tree: PredecessorTree, tree_bits: int) -> None:
    """Give the tree these bits as a guiding tree, and note the degrees that branching goes by."""
    nodes, arcs = graph.nodes, graph.arcs
    for node in range(len(nodes)):
        saturated, in_tree = 0, 0
        for arc in range(nodes[node].first, nodes[node].last):
            twin, used = arcs[arc].twin, tree.inward[node] == arc
            arcs[arc].tree_bits = arcs[arc].tree_bits & ~tree_bits | used * tree_bits
            saturated += (slack[arc] <= 0) + (slack[twin] <= 0)
            in_tree += used + (tree.inward[arcs[arc].tail] == twin)
        nodes[node].saturated_degree = min(saturated, 255)
        nodes[node].tree_degree = min(in_tree, 255)


@helper
def _write_origins(graph: Graph, tree: PredecessorTree, origins: Indices) -> int:
    size = 1
    for node in range(len(graph.nodes)):
        if tree.inward[node] == START:
            origins[0] = graph.nodes[node].start
        elif tree.inward[node] >= 0:
            origins[size] = graph.arcs[tree.inward[node]].origin
            size += 1
    return size
