"""`branch-and-bound`: from the GW tree to a proven optimum."""

from collections.abc import Sequence
from dataclasses import replace

from pcst.model.instance import Instance
from pcst.model.runs.control import Control
from pcst.model.solution import Outcome
from pcst.solvers.ascent import warming
from pcst.solvers.ascent.cores import Cores
from pcst.solvers.ascent.options import REDUCTIONS
from pcst.solvers.ascent.reductions.ledger import ALL_TESTS, LP_ROUNDS, switched_on
from pcst.solvers.ascent.reductions.reducer import Reducer, Rules
from pcst.solvers.ascent.search.branching import Search
from pcst.solvers.ascent.search.incumbent import Incumbent
from pcst.solvers.ascent.search.settings import TRIAL, Settings
from pcst.solvers.ascent.search.sidelines import Sideline, Subsets
from pcst.solvers.ascent.story.shrinking import ShrinkingStory
from pcst.solvers.ascent.story.stepwise import Stepwise
from pcst.solvers.ascent.trees.breeding import Breeder, can_breed
from pcst.solvers.ascent.trees.heuristics import Heuristics
from pcst.solvers.moats import gw

_GW_PROBLEMS = ("pcst", "mwcs", "steiner")
_GW_TWISTS = ("terminals beside prizes", "edge costs beside scores")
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
    lp: bool = True,
    subsets: bool = True,
    annealing: bool = True,
    unions: bool = True,
    threads: int = 2,
    start: Outcome | None = None,
) -> Outcome:
    """Find an optimal tree, or when interrupted the best so far with a bound.

    `start` is a tree of an undirected instance, with its bound, to use in place of that of `gw`.
    """
    if start is None and (instance.problem in _GW_PROBLEMS or instance.twist in _GW_TWISTS):
        start = gw.solve(instance, control)
    if start is not None and control.flag[0] and instance.edge_count > _EDGES_QUICK_TO_TRANSFORM:
        return replace(start, interrupted=True, stats={"subproblems": 0})
    incumbent = Incumbent(instance, control, start)
    start_objective = incumbent.problem.objective(incumbent.best.value)
    rules = Rules(control.flag, ALL_TESTS & ~switched_on(without))
    settings = Settings(
        rules,
        highest_first=node_selection == "highest-bound",
        tree_first=branching == "tree-degree",
        cores=Cores(threads),
        threads=threads,
        extends=True,
        heuristic=Heuristics(perturbations, subgraphs),
        trial=TRIAL,
        lp=lp,
        prepare=warming.Preparation(control),
    )
    visited = 0
    while True:
        incumbent.report("Starting", incumbent.best.value, incumbent.bound)
        story = ShrinkingStory(incumbent) if trace else None
        settings = replace(settings, margin=incumbent.margin)
        attempt = _Attempt(incumbent, settings, story)
        if subsets:
            program = Subsets(incumbent, rules.tests, attempt.undirected)
            attempt.sidelines.append(Sideline(program.turns(), program.share))
        if annealing and can_breed(instance):
            breeder = Breeder(incumbent, settings, unions)
            attempt.sidelines.append(Sideline(breeder.turns(), breeder.share))
        incumbent.supervise(attempt.work, attempt.report)
        if attempt.search is not None:
            visited += attempt.search.visited
        if control.flag[0] or not incumbent.refine():
            break
    stats = {
        "start_objective": start_objective,
        "subproblems": visited,
        "lp_rounds": int(rules.counts[LP_ROUNDS]),
        "reductions": dict(zip(REDUCTIONS, rules.counts.tolist(), strict=False)),
    }
    return incumbent.outcome(stats, story.finish() if story else None)


class _Attempt:
    """Improves the incumbent until it is closed or stopped."""

    def __init__(
        self, incumbent: Incumbent, settings: Settings, story: ShrinkingStory | None
    ) -> None:
        self._incumbent, self._story = incumbent, story
        self._settings = replace(
            settings,
            on_tree=incumbent.offer,
            sideline=self._follow,
            is_moot=lambda: incumbent.closed,
        )
        self.sidelines: list[Sideline] = []
        self.search: Search | None = None

    def work(self) -> None:
        incumbent, story = self._incumbent, self._story
        reducer = Reducer.of(incumbent.problem.graph)
        if story is not None:
            Stepwise(incumbent, story).shrink(reducer, self._settings)
        if incumbent.closed:
            return
        self.search = Search(reducer, self._settings)
        self._sync()
        counts = self._settings.rules.counts
        before = counts.copy()
        self.search.run()
        self._sync()
        if story is not None:
            story.searched(self.search, counts - before)

    def undirected(self) -> Reducer | None:
        return None if self.search is None else self.search.undirected

    def _follow(self, steps: int, is_early: bool) -> None:
        for sideline in self.sidelines:
            sideline.follow(steps, is_early, self._is_over)
        self._sync()

    def _is_over(self) -> bool:
        self._sync()
        return self._incumbent.closed or bool(self._incumbent.control.flag[0])

    def _sync(self) -> None:
        """Give the search the incumbent's tree, and the incumbent the search's bound."""
        incumbent, search = self._incumbent, self.search
        assert search is not None
        search.offer(incumbent.best)
        incumbent.raise_bound(search.bound, "lp" if search.is_led_by_lp else "search")

    def report(self) -> None:
        incumbent, search = self._incumbent, self.search
        if search is None:
            incumbent.report("Reducing the graph", incumbent.best.value, incumbent.bound)
        else:
            message = f"Subproblem {search.visited:,}, {search.open_count:,} open"
            incumbent.report(message, search.value, max(incumbent.bound, search.bound))


def warm_up() -> None:
    gw.warm_up()
    warming.warm_up()


def warm_up_the_rest() -> None:
    warming.warm_up_long_searches()
