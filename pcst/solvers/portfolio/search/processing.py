"""The work on one subproblem: the stages of the plain `SubproblemProcessor`, with the extended
reductions before its bound and the cut LP after it.

Those two take long, so the work is cut into turns, between which the scheduler may run something
else.
"""

import time
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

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
from pcst.solvers.portfolio.extended.reach import drop_in_reach, root_in_reach
from pcst.solvers.portfolio.graph_kinds import is_large, is_large_without_root, is_sparse
from pcst.solvers.portfolio.search.additions import Additions
from pcst.solvers.portfolio.search.first_look import first_look
from pcst.solvers.portfolio.search.subproblems import PortfolioSubproblem

_TICKS_AN_ARC, _TICKS_A_SUBPROBLEM = 700, 150_000  # of the plain stages
_FEW_STARTS = 50  # so many can each have an LP
_AFTER_LP = Effort(patience=1, path_effort=THOROUGH_PATHS)  # its deletions give the path tests work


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
        for more in self._lp_rounds(subproblem):
            yield Turn(ticks + more, False)
            ticks = 0
        if subproblem.warm_start is not None and plain.is_open(subproblem):
            graph = subproblem.reducer.graph
            subproblem.branching_node = most_fractional(graph, subproblem.warm_start)
        elif is_large_without_root(subproblem.reducer.graph) and plain.is_open(subproblem):
            subproblem.branching_node = root_in_reach(subproblem.reducer.graph)
        if subproblem.branching_node < 0:
            plain.choose_branching_node(subproblem)
        yield Turn(ticks, True)

    def awaits_lp(self, subproblem: PortfolioSubproblem) -> bool:
        """A sparse graph that the extended reductions could not finish is not for dual ascent."""
        graph = subproblem.reducer.graph
        is_large_digraph = not graph.began_symmetric and is_large(graph)  # these get no such tests
        is_hard = (subproblem.was_extended and is_sparse(graph)) or is_large_digraph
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
            is_long |= is_large_without_root(subproblem.given.graph)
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

    def _lp_rounds(self, subproblem: PortfolioSubproblem) -> Iterator[int]:
        graph, additions = subproblem.reducer.graph, self._additions
        if graph.root >= 0:
            if subproblem.uses_lp and additions.load_kernels():
                yield from self._cutting_planes(subproblem)
        elif additions.lp and not (subproblem.decisions or graph.symmetric) and is_large(graph):
            has_many_starts = np.count_nonzero(graph.nodes["may_start"]) > _FEW_STARTS
            if has_many_starts and self._plain.is_open(subproblem) and additions.load_kernels():
                loop = self._loop_for(subproblem)
                yield from loop.rounds_for_any_start(subproblem, additions.counts)

    def _loop_for(self, subproblem: PortfolioSubproblem) -> CuttingPlaneLoop:
        offer, cutoff = partial(self._plain.offer, subproblem), self._state.cutoff
        heuristic = LpGuidedHeuristic(self._settings, self._state, self._subsolver, offer)
        return CuttingPlaneLoop(
            subproblem.warm_start, self._rules, cutoff, offer, heuristic, self._additions.cores
        )

    def _cutting_planes(self, subproblem: PortfolioSubproblem) -> Iterator[int]:
        """The LP's rounds, and the plain reductions whenever it has shrunk the graph enough."""
        plain, additions, planes = self._plain, self._additions, self._loop_for(subproblem)
        while not planes.has_stalled and plain.is_open(subproblem):
            yield from planes.rounds(subproblem, additions.counts)
            subproblem.warm_start = planes.warm_start
            plain.reduce_and_bound(subproblem, _AFTER_LP)
            ticks = _TICKS_AN_ARC * len(subproblem.reducer.graph.arcs)
            yield ticks + plain.solve_components(subproblem, _AFTER_LP, articulation=True)
        self.lp_has_stalled |= planes.has_stalled
