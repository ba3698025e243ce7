"""The algorithm `branch-and-bound`: it turns the options into a search with its additions, and runs
that from a first tree to a proven optimum.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from types import ModuleType

from pcst.kernels.loading import KernelLoader, names_of
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.model.solution import Outcome
from pcst.solvers.ascent.heuristics.improvement import Heuristics
from pcst.solvers.ascent.incumbent import Incumbent
from pcst.solvers.ascent.reductions.catalogue import REDUCTIONS, bits_of
from pcst.solvers.ascent.reductions.reducer import Reducer
from pcst.solvers.ascent.reductions.rules import Rules
from pcst.solvers.ascent.search.branching import BRANCHING_RULES
from pcst.solvers.ascent.search.settings import Settings
from pcst.solvers.ascent.warming import WARM_UPS
from pcst.solvers.moats import gw
from pcst.solvers.polish import gw_polish
from pcst.solvers.portfolio.cores import Cores
from pcst.solvers.portfolio.narration.stepwise import StepwiseReducer
from pcst.solvers.portfolio.narration.story import ReductionNarration
from pcst.solvers.portfolio.search.additions import HEAD_START, Additions
from pcst.solvers.portfolio.search.interleaving import InterleavedSolver, Interleaving
from pcst.solvers.portfolio.search.phases import Phases
from pcst.solvers.portfolio.search.scheduler import PortfolioSubsolver, Scheduler
from pcst.solvers.portfolio.solution_pool import SolutionPool, can_anneal
from pcst.solvers.portfolio.subsets.interleaved import InterleavedProgram
from pcst.solvers.portfolio.warming import LONG_SEARCH

WARM_UPS_WITHOUT_START = WARM_UPS
_GW_PROBLEMS = ("pcst", "mwcs", "steiner")
_GW_VARIANTS = ("terminals beside prizes", "edge costs beside scores")
_EDGES_QUICK_TO_TRANSFORM = 200_000  # a stopped solve of more returns the GW tree at once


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
    needs_start: bool = True,
) -> Outcome:
    """Find an optimal tree, or when interrupted the best so far with a bound.

    `start` is a tree of an undirected instance, with its bound, to use in place of the first one.
    Without either that or `needs_start`, the search starts from a tree of shortest paths.
    """
    if start is None and needs_start and (heuristic := _first_heuristic(instance)):
        start = heuristic.solve(instance, monitor)
    if start is not None and monitor.flag[0] and instance.edge_count > _EDGES_QUICK_TO_TRANSFORM:
        return replace(start, interrupted=True, stats={"subproblems": 0})
    incumbent = Incumbent(instance, monitor, start)
    start_objective = incumbent.problem.objective(incumbent.best.value)
    rules = Rules(monitor.flag, bits_of(REDUCTIONS.keys() - set(without)))
    settings = Settings(
        rules,
        highest_first=node_selection == "highest-bound",
        branching_rule=BRANCHING_RULES[branching],
        heuristics=Heuristics(perturbations, subgraphs),
        on_tree=incumbent.offer,
        is_cancelled=lambda: incumbent.closed,
    )
    additions = Additions(
        Cores(threads), threads, lp, HEAD_START, KernelLoader(monitor, LONG_SEARCH)
    )

    def interleaved_solvers(search: Scheduler) -> Iterator[InterleavedSolver]:
        if subsets:
            yield InterleavedProgram(incumbent, rules, lambda: search.undirected)
        if annealing and can_anneal(instance):
            yield SolutionPool(incumbent, settings, PortfolioSubsolver(additions), unions)

    subproblems = 0
    while True:  # more than once only if rounding has hidden something
        incumbent.report("Starting", incumbent.best.value, incumbent.bound)
        narration = ReductionNarration(incumbent) if trace else None
        settings = replace(settings, margin=incumbent.margin)
        phases = Phases(incumbent.problem.graph)
        attempt = _Attempt(incumbent, settings, replace(additions, phases=phases), narration)
        incumbent.supervise(partial(attempt.work, interleaved_solvers), attempt.report)
        if attempt.search is not None:
            subproblems += attempt.search.subproblems
        if monitor.flag[0] or not incumbent.refine():
            break
    stats = {
        "start_objective": start_objective,
        "subproblems": subproblems,
        "lp_rounds": additions.counts["lp_rounds"],
        "reductions": dict(zip(REDUCTIONS, rules.counts.tolist(), strict=True)),
        **phases.stats(incumbent.problem, incumbent.best.value),
    }
    return incumbent.outcome(stats, narration.finish() if narration else None)


@dataclass
class _Attempt:
    """Improves the incumbent until it is closed or stopped."""

    incumbent: Incumbent
    settings: Settings
    additions: Additions
    narration: ReductionNarration | None
    search: Scheduler | None = None

    def work(self, solvers_beside: Callable[[Scheduler], Iterator[InterleavedSolver]]) -> None:
        incumbent, settings, narration = self.incumbent, self.settings, self.narration
        reducer = Reducer.of(incumbent.problem.graph)
        if narration is not None:
            StepwiseReducer(incumbent, narration, settings, self.additions).shrink(reducer)
        if incumbent.closed:
            return
        interleaving, counts_before = Interleaving(incumbent), settings.rules.counts.copy()
        additions = replace(self.additions, interleave=interleaving.catch_up)
        self.search = search = Scheduler(reducer, settings, additions)
        interleaving.run(search, solvers_beside(search))
        if narration is not None:
            counts = settings.rules.counts - counts_before
            narration.searched(search.subproblems, search.visits, counts)

    def report(self) -> None:
        incumbent, search = self.incumbent, self.search
        if search is None:
            incumbent.report("Reducing the graph", incumbent.best.value, incumbent.bound)
        else:
            message = f"Subproblem {search.subproblems:,}, {search.open_count:,} open"
            incumbent.report(message, search.value, max(incumbent.bound, search.bound))


def _first_heuristic(instance: Instance) -> ModuleType | None:
    """On a large sparse graph, the far moves find a tree that would take the search seconds."""
    if instance.problem not in _GW_PROBLEMS and instance.variant not in _GW_VARIANTS:
        return None
    return gw_polish if gw_polish.is_large_and_sparse(instance) else gw


def warm_ups(instance: Instance | None) -> list[str]:
    if instance is None:
        return gw_polish.warm_ups(None) + WARM_UPS + LONG_SEARCH
    is_polished = _first_heuristic(instance) is gw_polish
    return (gw_polish.warm_ups(instance) if is_polished else names_of(gw.warm_up)) + WARM_UPS
