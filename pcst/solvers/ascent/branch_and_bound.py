"""`branch-and-bound`: from the GW tree to a proven optimum."""

from collections.abc import Sequence
from dataclasses import replace

from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.model.solution import Outcome
from pcst.solvers.ascent import warming
from pcst.solvers.ascent.cores import Cores
from pcst.solvers.ascent.narration.shrinking import ReductionNarration
from pcst.solvers.ascent.narration.stepwise import StepwiseReducer
from pcst.solvers.ascent.options import REDUCTIONS
from pcst.solvers.ascent.reductions.log import ALL_TESTS, LP_ROUNDS, switched_on
from pcst.solvers.ascent.reductions.reducer import Reducer, Rules
from pcst.solvers.ascent.search.branching import BranchAndBound
from pcst.solvers.ascent.search.incumbent import Incumbent
from pcst.solvers.ascent.search.interleaving import InterleavedSolver, Subsets
from pcst.solvers.ascent.search.settings import TRIAL, Settings
from pcst.solvers.ascent.trees.heuristics import Heuristics
from pcst.solvers.ascent.trees.solution_pool import SolutionPool, can_anneal
from pcst.solvers.moats import gw

_GW_PROBLEMS = ("pcst", "mwcs", "steiner")
_GW_VARIANTS = ("terminals beside prizes", "edge costs beside scores")
_EDGES_QUICK_TO_TRANSFORM = 200_000


def solve(
    instance: Instance,
    monitor: Monitor,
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
    if start is None and (instance.problem in _GW_PROBLEMS or instance.variant in _GW_VARIANTS):
        start = gw.solve(instance, monitor)
    if start is not None and monitor.flag[0] and instance.edge_count > _EDGES_QUICK_TO_TRANSFORM:
        return replace(start, interrupted=True, stats={"subproblems": 0})
    incumbent = Incumbent(instance, monitor, start)
    start_objective = incumbent.problem.objective(incumbent.best.value)
    rules = Rules(monitor.flag, ALL_TESTS & ~switched_on(without))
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
        prepare=warming.Preparation(monitor),
    )
    visited = 0
    while True:
        incumbent.report("Starting", incumbent.best.value, incumbent.bound)
        narration = ReductionNarration(incumbent) if trace else None
        settings = replace(settings, margin=incumbent.margin)
        attempt = _Attempt(incumbent, settings, narration)
        if subsets:
            program = Subsets(incumbent, rules.tests, attempt.undirected)
            attempt.interleaved_solvers.append(InterleavedSolver(program.turns(), program.share))
        if annealing and can_anneal(instance):
            pool = SolutionPool(incumbent, settings, unions)
            attempt.interleaved_solvers.append(InterleavedSolver(pool.turns(), pool.share))
        incumbent.supervise(attempt.work, attempt.report)
        if attempt.search is not None:
            visited += attempt.search.visited
        if monitor.flag[0] or not incumbent.refine():
            break
    stats = {
        "start_objective": start_objective,
        "subproblems": visited,
        "lp_rounds": int(rules.counts[LP_ROUNDS]),
        "reductions": dict(zip(REDUCTIONS, rules.counts.tolist(), strict=False)),
    }
    return incumbent.outcome(stats, narration.finish() if narration else None)


class _Attempt:
    """Improves the incumbent until it is closed or stopped."""

    def __init__(
        self, incumbent: Incumbent, settings: Settings, narration: ReductionNarration | None
    ) -> None:
        self._incumbent, self._narration = incumbent, narration
        self._settings = replace(
            settings,
            on_tree=incumbent.offer,
            interleaved=self._follow,
            is_cancelled=lambda: incumbent.closed,
        )
        self.interleaved_solvers: list[InterleavedSolver] = []
        self.search: BranchAndBound | None = None

    def work(self) -> None:
        incumbent, narration = self._incumbent, self._narration
        reducer = Reducer.of(incumbent.problem.graph)
        if narration is not None:
            StepwiseReducer(incumbent, narration).shrink(reducer, self._settings)
        if incumbent.closed:
            return
        self.search = BranchAndBound(reducer, self._settings)
        self._sync()
        counts = self._settings.rules.counts
        before = counts.copy()
        self.search.run()
        self._sync()
        if narration is not None:
            narration.searched(self.search, counts - before)

    def undirected(self) -> Reducer | None:
        return None if self.search is None else self.search.undirected

    def _follow(self, steps: int, is_early: bool) -> None:
        for interleaved in self.interleaved_solvers:
            interleaved.follow(steps, is_early, self._is_over)
        self._sync()

    def _is_over(self) -> bool:
        self._sync()
        return self._incumbent.closed or bool(self._incumbent.monitor.flag[0])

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
