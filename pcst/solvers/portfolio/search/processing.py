"""The work on one subproblem: the stages of the plain `SubproblemProcessor`, with the extended
reductions before its bound and the cut LP after it.

Those two take long, so the work is cut into turns, between which the scheduler may run something
else.
"""

import time
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from pcst.solvers.ascent.problem.graph import Graph
from pcst.solvers.ascent.reductions.catalogue import REACH
from pcst.solvers.ascent.reductions.reducer import THOROUGH_PATHS, Reducer
from pcst.solvers.ascent.search.processing import Effort, SubproblemProcessor
from pcst.solvers.ascent.search.settings import Settings
from pcst.solvers.ascent.search.state import SearchState, Subsolver
from pcst.solvers.portfolio.cut_lp.cutting_planes import CuttingPlaneLoop, most_fractional
from pcst.solvers.portfolio.cut_lp.lp_guided import LpGuidedHeuristic
from pcst.solvers.portfolio.extended.passes import can_extend
from pcst.solvers.portfolio.extended.presolve import (
    ExtendedReductions,
    is_worth_extending,
)
from pcst.solvers.portfolio.extended.reach import drop_in_reach
from pcst.solvers.portfolio.search.additions import Additions
from pcst.solvers.portfolio.search.first_look import first_look
from pcst.solvers.portfolio.search.subproblems import PortfolioSubproblem

_SPARSE = 5.5  # arcs a node, up to which the LP tends to beat dual ascent
_TICKS_AN_ARC, _TICKS_A_SUBPROBLEM = 700, 150_000  # of the plain stages
_AFTER_LP = Effort(patience=1, path_effort=THOROUGH_PATHS)  # its deletions give the path tests work


def is_sparse(graph: Graph) -> bool:
    return len(graph.arcs) <= _SPARSE * len(graph.nodes)


class Turn(NamedTuple):
    ticks: int
    is_last: bool


class PortfolioProcessor:
    def __init__(
        self, settings: Settings, additions: Additions, state: SearchState, subsolver: Subsolver
    ) -> None:
        self._settings, self._additions, self._rules = settings, additions, settings.rules
        self._state, self._subsolver = state, subsolver
        self._plain = SubproblemProcessor(settings, state, subsolver)
        self._has_extended = False
        self.lp_has_stalled = False
        self.undirected: Reducer | None = None  # the whole graph after the extended reductions

    def turns(self, subproblem: PortfolioSubproblem) -> Iterator[Turn]:
        """Raise the bound, and set the `branching_node` unless that prunes the subproblem."""
        plain, ticks = self._plain, 0
        is_reduced = subproblem.reducer is not subproblem.given  # as the LP's first ones are
        if plain.is_open(subproblem) and not is_reduced:
            ticks = _TICKS_A_SUBPROBLEM + _TICKS_AN_ARC * len(subproblem.given.graph.arcs)
            self._drop_in_reach(subproblem)
            self._apply_decisions(subproblem)
            for more in self._compute_bound(subproblem):
                yield Turn(ticks + more, False)
                ticks = 0
            if not (subproblem.uses_lp or self.awaits_lp(subproblem)):  # the LP has better trees
                self._run_heuristics(subproblem)
            ticks += plain.solve_components(subproblem, articulation=subproblem.uses_lp)
        has_root = subproblem.reducer.graph.root >= 0
        if subproblem.uses_lp and has_root and self._additions.load_kernels():
            for more in self._cutting_planes(subproblem):
                yield Turn(ticks + more, False)
                ticks = 0
        if subproblem.warm_start is not None and plain.is_open(subproblem):
            graph = subproblem.reducer.graph
            subproblem.branching_node = most_fractional(graph, subproblem.warm_start)
        if subproblem.branching_node < 0:
            plain.choose_branching_node(subproblem)
        yield Turn(ticks, True)

    def awaits_lp(self, subproblem: PortfolioSubproblem) -> bool:
        """A sparse graph that the extended reductions could not finish is not for dual ascent."""
        is_hard = subproblem.was_extended and is_sparse(subproblem.reducer.graph)
        return is_hard and self._additions.lp

    def _apply_decisions(self, subproblem: PortfolioSubproblem) -> None:
        began, phases = time.perf_counter(), self._additions.phases
        self._plain.apply_decisions(subproblem)
        if phases and not subproblem.decisions:
            phases.add_preprocessing(subproblem.reducer.graph, time.perf_counter() - began)

    def _run_heuristics(self, subproblem: PortfolioSubproblem) -> None:
        began, phases = time.perf_counter(), self._additions.phases
        self._plain.run_heuristics(subproblem)
        if phases and subproblem.is_top and subproblem.reducer.graph.root >= 0:
            phases.add_heuristics(self._state.value, time.perf_counter() - began)

    def _drop_in_reach(self, subproblem: PortfolioSubproblem) -> None:
        """Where a root is ruled out, so are the nodes that a tree would go on from to that root.
        Only searches that have loaded the additions' kernels anyway do this.
        """
        if subproblem.decisions and subproblem.given.graph.symmetric and self._rules.allow(REACH):
            origin, keep = subproblem.decisions[-1]
            is_long = subproblem.uses_lp or self._has_extended
            if not keep and is_long and self._additions.load_kernels():
                subproblem.reducer = subproblem.given.child(())
                self._rules.counts[REACH] += drop_in_reach(subproblem.reducer.graph, origin)

    def _compute_bound(self, subproblem: PortfolioSubproblem) -> Iterator[int]:
        """A hard graph gets the extended reductions first: one with fixed nodes at the top, and one
        without them for each choice of a root. Truncated searches take every graph as hard.
        """
        reducer, rules, is_truncated = subproblem.reducer, self._rules, self._settings.is_truncated
        graph = reducer.graph
        is_taken_as_hard = is_truncated and is_worth_extending(graph) and can_extend(graph, rules)
        if not (is_taken_as_hard or first_look(subproblem, self._plain, rules)):
            return
        offer = partial(self._plain.offer, subproblem)
        extended = ExtendedReductions(reducer, self._state.cutoff, offer, self._additions.cores)
        subproblem.reducer = reducer
        subproblem.was_extended = self._has_extended = True
        for ticks in extended.passes(rules) if self._additions.load_kernels() else ():
            subproblem.bound = max(subproblem.bound, extended.bound)
            if not (subproblem.decisions or is_truncated):
                self.undirected = reducer.child(())
            yield ticks
        self._plain.compute_bound(subproblem)

    def _cutting_planes(self, subproblem: PortfolioSubproblem) -> Iterator[int]:
        """The LP's rounds, and the plain reductions whenever it has shrunk the graph enough."""
        plain, additions, cutoff = self._plain, self._additions, self._state.cutoff
        offer = partial(plain.offer, subproblem)
        heuristic = LpGuidedHeuristic(self._settings, self._state, self._subsolver, offer)
        planes = CuttingPlaneLoop(
            subproblem.warm_start, self._rules, cutoff, offer, heuristic, additions.cores
        )
        while not planes.has_stalled and plain.is_open(subproblem):
            yield from planes.rounds(subproblem, additions.counts)
            subproblem.warm_start = planes.warm_start
            plain.reduce_and_bound(subproblem, _AFTER_LP)
            ticks = _TICKS_AN_ARC * len(subproblem.reducer.graph.arcs)
            yield ticks + plain.solve_components(subproblem, _AFTER_LP, articulation=True)
        self.lp_has_stalled |= planes.has_stalled
