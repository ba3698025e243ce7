"""`dual-ascent`: Algorithm 1 of Leitner et al. for a bound, and its heuristics for a tree."""

import numpy as np

from pcst.ascent import warming
from pcst.ascent.ascent import NO_LOG, Dual, ascend
from pcst.ascent.ascent_story import AscentStory, new_log
from pcst.ascent.graph import FIXED, INFINITE, Graph, exclude_root, rooted_at
from pcst.ascent.heuristics import Heuristics, mark_guide
from pcst.ascent.pieces import Found
from pcst.ascent.primal import find_tree
from pcst.ascent.reducer import Reducer, Rules
from pcst.ascent.search import Settings
from pcst.ascent.standing import Standing
from pcst.ascent.tighten import BEST_GUIDE
from pcst.model.control import Control
from pcst.model.instance import Instance
from pcst.model.solution import Outcome

_MOST_ROOTS = 10


def solve(
    instance: Instance,
    control: Control,
    *,
    trace: bool = False,
    perturbations: int = 10,
    subgraphs: bool = True,
) -> Outcome:
    """A tree and a bound. The first ascent runs on the instance's own graph, unreduced."""
    standing = Standing(instance, control)
    if control.flag[0]:
        return standing.outcome({}, None)
    graph = _with_root_if_known(standing)
    log = new_log(graph) if trace else NO_LOG
    stats = {}
    story = None

    def work() -> None:
        nonlocal story
        dual = ascend(graph, 0.0, 0, INFINITE, log, control.flag)
        standing.raise_bound(dual.bound)
        stats["first_bound"] = standing.problem.objective(min(dual.bound, standing.best.value))
        _offer_tree(standing, graph, dual)
        if trace:
            story = AscentStory(standing, graph, dual, log[: dual.raises])
        if graph.root < 0 and not control.flag[0]:
            _enumerate_roots(standing, graph.copy(), dual.start)
        if not standing.closed and not control.flag[0]:
            _improve(standing, graph, Heuristics(perturbations, subgraphs))

    standing.supervise(
        work, lambda: standing.report("Ascending", standing.best.value, standing.bound)
    )
    return standing.outcome(stats, story.finish() if story else None)


def _with_root_if_known(standing: Standing) -> Graph:
    """In an undirected graph any terminal will do. Arcs keep their places."""
    graph, root = standing.problem.graph.copy(), standing.instance.root
    fixed = np.flatnonzero(graph.nodes["status"] == FIXED)
    if graph.symmetric and len(fixed):
        return rooted_at(graph, int(fixed[0]) if root is None else root)
    return graph


def _offer_tree(standing: Standing, graph: Graph, dual: Dual) -> None:
    if dual.bound < INFINITE and not standing.control.flag[0]:
        tree = find_tree(graph, dual.slack, dual.start, standing.control.flag)
        standing.offer(Found.of(tree))


def _enumerate_roots(standing: Standing, rest: Graph, root: int) -> None:
    """A tree starts at this root or does not. Each case has a bound, and the lower one holds."""
    flag, lowest = standing.control.flag, INFINITE
    for _ in range(_MOST_ROOTS):
        if standing.closed or flag[0] or lowest <= standing.bound:
            return
        rooted = rooted_at(rest.copy(), root)
        dual = ascend(rooted, 0.0, 0, standing.best.value, NO_LOG, flag)
        _offer_tree(standing, rooted, dual)
        lowest = min(lowest, dual.bound)
        exclude_root(rest, root)
        dual = ascend(rest, 0.0, 0, lowest, NO_LOG, flag)
        standing.raise_bound(min(lowest, dual.bound))
        root = dual.start


def _improve(standing: Standing, graph: Graph, heuristics: Heuristics) -> None:
    """Run the heuristics on the reduced graph; then let the best tree guide one more ascent."""
    rules = Rules(standing.control.flag)
    rooted = graph.copy()
    mark_guide(rooted, BEST_GUIDE, standing.best)
    if graph.root < 0:
        nodes = standing.best.nodes(graph)
        richest = int(nodes[np.argmax(graph.nodes["prize"][nodes])])
        rooted = rooted_at(rooted, richest if graph.symmetric else standing.best.start)
    reducer = Reducer.of(rooted)
    reducer.exhaust(rules, INFINITE)
    for found in heuristics(reducer.graph, standing.best.value, Settings(rules, standing.margin)):
        standing.offer(reducer.lift(found))
    if graph.root >= 0:
        standing.raise_bound(
            ascend(reducer.graph, 0.0, BEST_GUIDE, INFINITE, NO_LOG, rules.flag).bound
        )


def warm_up() -> None:
    warming.warm_up()
