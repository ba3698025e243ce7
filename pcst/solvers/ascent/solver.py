"""The algorithm `dual-ascent`: Algorithm 1 of Leitner et al. for a bound, and their heuristics for
a tree, without branching on the whole graph.
"""

import numpy as np

from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.model.solution import Outcome
from pcst.solvers.ascent.dual_ascent import NO_RAISES, Dual, dual_ascent
from pcst.solvers.ascent.heuristics.construction import find_tree
from pcst.solvers.ascent.heuristics.improvement import Heuristics
from pcst.solvers.ascent.incumbent import Incumbent
from pcst.solvers.ascent.narration import AscentNarration, room_for_raises
from pcst.solvers.ascent.problem.graph import FIXED, INFINITE, Graph, exclude_root, rooted_at
from pcst.solvers.ascent.problem.tree import BEST_TREE_BIT, Tree, mark_guiding_tree
from pcst.solvers.ascent.reductions.reducer import Reducer
from pcst.solvers.ascent.reductions.rules import Rules
from pcst.solvers.ascent.search.branch_and_bound import PlainSubsolver
from pcst.solvers.ascent.search.processing import heuristic_trees
from pcst.solvers.ascent.search.settings import Settings
from pcst.solvers.ascent.warming import WARM_UPS

_MOST_ROOTS = 10  # each raises the bound of an unrooted graph, and costs two ascents


def solve(
    instance: Instance,
    monitor: Monitor,
    *,
    trace: bool = False,
    perturbations: int = 10,
    subgraphs: bool = True,
) -> Outcome:
    """A tree and a bound. The first ascent runs on the instance's own graph, unreduced."""
    incumbent = Incumbent(instance, monitor)
    if monitor.flag[0]:
        return incumbent.outcome({}, None)
    graph = _with_root_if_known(incumbent)
    raises = room_for_raises(graph) if trace else NO_RAISES
    stats = {}
    narration = None

    def work() -> None:
        nonlocal narration
        dual = dual_ascent(graph, monitor.flag, raises=raises)
        incumbent.raise_bound(dual.bound)
        stats["first_bound"] = incumbent.problem.objective(min(dual.bound, incumbent.best.value))
        _offer_tree(incumbent, graph, dual)
        if trace:
            narration = AscentNarration(incumbent, graph, dual, raises[: dual.raises])
        if graph.root < 0 and not monitor.flag[0]:
            _enumerate_roots(incumbent, graph.copy(), dual.start)
        if not incumbent.closed and not monitor.flag[0]:
            _improve(incumbent, graph, Heuristics(perturbations, subgraphs))

    incumbent.supervise(
        work, lambda: incumbent.report("Ascending", incumbent.best.value, incumbent.bound)
    )
    return incumbent.outcome(stats, narration.finish() if narration else None)


def _with_root_if_known(incumbent: Incumbent) -> Graph:
    """In an undirected graph any terminal will do. Arcs keep their places."""
    graph, root = incumbent.problem.graph.copy(), incumbent.instance.root
    fixed = np.flatnonzero(graph.nodes["status"] == FIXED)
    if graph.symmetric and len(fixed):
        return rooted_at(graph, int(fixed[0]) if root is None else root)
    return graph


def _offer_tree(incumbent: Incumbent, graph: Graph, dual: Dual) -> None:
    if dual.bound < INFINITE and not incumbent.monitor.flag[0]:
        tree = find_tree(graph, dual.slack, dual.start, incumbent.monitor.flag)
        incumbent.offer(Tree.of(tree))


def _enumerate_roots(incumbent: Incumbent, rest: Graph, root: int) -> None:
    """A tree starts at this root or does not. Each case has a bound, and the lower one holds."""
    flag, lowest = incumbent.monitor.flag, INFINITE
    for _ in range(_MOST_ROOTS):
        if incumbent.closed or flag[0] or lowest <= incumbent.bound:
            return
        rooted = rooted_at(rest.copy(), root)
        dual = dual_ascent(rooted, flag, cutoff=incumbent.best.value)
        _offer_tree(incumbent, rooted, dual)
        lowest = min(lowest, dual.bound)
        exclude_root(rest, root)
        dual = dual_ascent(rest, flag, cutoff=lowest)
        incumbent.raise_bound(min(lowest, dual.bound))
        root = dual.start


def _improve(incumbent: Incumbent, graph: Graph, heuristics: Heuristics) -> None:
    """Run the heuristics on the reduced graph; then let the best tree guide one more ascent."""
    rules = Rules(incumbent.monitor.flag)
    rooted = graph.copy()
    mark_guiding_tree(rooted, BEST_TREE_BIT, incumbent.best)
    if graph.root < 0:
        nodes = incumbent.best.nodes(graph)
        richest = int(nodes[np.argmax(graph.nodes["prize"][nodes])])
        rooted = rooted_at(rooted, richest if graph.symmetric else incumbent.best.start)
    reducer = Reducer.of(rooted)
    reducer.exhaust(rules, INFINITE)
    settings = Settings(rules, incumbent.margin, heuristics=heuristics)
    for tree in heuristic_trees(reducer.graph, incumbent.best.value, settings, PlainSubsolver()):
        incumbent.offer(reducer.lift(tree))
    if graph.root >= 0:
        dual = dual_ascent(reducer.graph, rules.flag, guiding_bit=BEST_TREE_BIT)
        incumbent.raise_bound(dual.bound)


def warm_ups(_: Instance | None) -> list[str]:
    return WARM_UPS
