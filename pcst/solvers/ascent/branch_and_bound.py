"""`branch-and-bound`: from the GW tree to a proven optimum."""

from collections.abc import Sequence
from dataclasses import replace

from pcst.model.control import Control
from pcst.model.instance import Instance
from pcst.model.solution import Outcome
from pcst.solvers.ascent import warming
from pcst.solvers.ascent.options import REDUCTIONS
from pcst.solvers.ascent.reductions.ledger import ALL_TESTS, switched_on
from pcst.solvers.ascent.reductions.reducer import Reducer, Rules
from pcst.solvers.ascent.search.branching import Search, Settings
from pcst.solvers.ascent.search.incumbent import Incumbent
from pcst.solvers.ascent.story.shrinking import ShrinkingStory
from pcst.solvers.ascent.trees.heuristics import Heuristics
from pcst.solvers.moats import gw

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
    incumbent = Incumbent(instance, control, start)
    start_objective = incumbent.problem.objective(incumbent.best.value)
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
        incumbent.report("Starting", incumbent.best.value, incumbent.bound)
        story = ShrinkingStory(incumbent) if trace else None
        visited += _search(incumbent, replace(settings, margin=incumbent.margin), story)
        if control.flag[0] or not incumbent.refine():
            break
    stats = {
        "start_objective": start_objective,
        "subproblems": visited,
        "reductions": dict(zip(REDUCTIONS, rules.counts.tolist(), strict=False)),
    }
    return incumbent.outcome(stats, story.finish() if story else None)


def _search(incumbent: Incumbent, settings: Settings, story: ShrinkingStory | None) -> int:
    """Improve the incumbent until it is closed or stopped. Returns the number of subproblems."""
    search: Search | None = None

    def work() -> None:
        nonlocal search
        graph, reducer = incumbent.problem.graph, None
        if story is not None:
            reducer = Reducer.of(graph)
            story.shrink(reducer, settings)
            graph = reducer.graph
        if incumbent.closed:
            return
        search = Search(graph, settings, incumbent.best.value)
        search.run()
        if search.best is not None:
            incumbent.offer(search.best if reducer is None else reducer.lift(search.best))
        incumbent.raise_bound(search.bound)
        if story is not None:
            story.searched(search, graph)

    def watch() -> None:
        if search is None:
            incumbent.report("Reducing the graph", incumbent.best.value, incumbent.bound)
        else:
            message = f"Subproblem {search.visited:,}, {search.open_count:,} open"
            incumbent.report(message, search.value, max(incumbent.bound, search.bound))

    incumbent.supervise(work, watch)
    return 0 if search is None else search.visited


def warm_up() -> None:
    gw.warm_up()
    warming.warm_up()
