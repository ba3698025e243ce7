"""`branch-and-bound`: from the GW tree to a proven optimum."""

from collections.abc import Sequence
from dataclasses import replace

from pcst.ascent import warming
from pcst.ascent.heuristics import Heuristics
from pcst.ascent.options import REDUCTIONS
from pcst.ascent.reducer import Reducer, Rules
from pcst.ascent.reductions.ledger import ALL_TESTS, switched_on
from pcst.ascent.search import Search, Settings
from pcst.ascent.shrinking_story import ShrinkingStory
from pcst.ascent.standing import Standing
from pcst.moats import gw
from pcst.model.control import Control
from pcst.model.instance import Instance
from pcst.model.solution import Outcome

_GW_PROBLEMS = ("pcst", "mwcs", "steiner")
_EDGES_QUICK_TO_TRANSFORM = 200_000


def solve(
    instance: Instance,
    control: Control,
    *,
    trace: bool = False,
    without: Sequence[str] = (),
    node_selection: str = "lowest-bound",
    branching: str = "tree-degree",
    perturbations: int = 10,
    subgraphs: bool = True,
    threads: int = 2,
) -> Outcome:
    """Find an optimal tree, or when interrupted the best so far with a bound."""
    start = gw.solve(instance, control) if instance.problem in _GW_PROBLEMS else None
    if start is not None and control.flag[0] and instance.edge_count > _EDGES_QUICK_TO_TRANSFORM:
        return replace(start, interrupted=True, stats={"subproblems": 0})
    standing = Standing(instance, control, start)
    start_objective = standing.problem.objective(standing.best.value)
    rules = Rules(control.flag, ALL_TESTS & ~switched_on(without))
    settings = Settings(
        rules,
        highest_first=node_selection == "highest-bound",
        tree_first=branching == "tree-degree",
        threads=threads,
        heuristic=Heuristics(perturbations, subgraphs),
    )
    visited = 0
    while True:
        standing.report("Starting", standing.best.value, standing.bound)
        story = ShrinkingStory(standing) if trace else None
        visited += _search(standing, replace(settings, margin=standing.margin), story)
        if control.flag[0] or not standing.refine():
            break
    stats = {
        "start_objective": start_objective,
        "subproblems": visited,
        "reductions": dict(zip(REDUCTIONS, rules.counts.tolist(), strict=False)),
    }
    return standing.outcome(stats, story.finish() if story else None)


def _search(standing: Standing, settings: Settings, story: ShrinkingStory | None) -> int:
    """Improve the standing until it is closed or stopped. Returns the number of subproblems."""
    search: Search | None = None

    def work() -> None:
        nonlocal search
        graph, reducer = standing.problem.graph, None
        if story is not None:
            reducer = Reducer.of(graph)
            story.shrink(reducer, settings)
            graph = reducer.graph
        if standing.closed:
            return
        search = Search(graph, settings, standing.best.value)
        search.run()
        if search.best is not None:
            standing.offer(search.best if reducer is None else reducer.lift(search.best))
        standing.raise_bound(search.bound)
        if story is not None:
            story.searched(search, graph)

    def watch() -> None:
        if search is None:
            standing.report("Reducing the graph", standing.best.value, standing.bound)
        else:
            message = f"Subproblem {search.visited:,}, {search.open_count:,} open"
            standing.report(message, search.value, max(standing.bound, search.bound))

    standing.supervise(work, watch)
    return 0 if search is None else search.visited


def warm_up() -> None:
    gw.warm_up()
    warming.warm_up()
