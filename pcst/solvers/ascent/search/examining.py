"""All that is done to one subproblem before it is pruned or branched on."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pcst.model.errors import SolverError
from pcst.solvers.ascent.extension.passes import can_extend
from pcst.solvers.ascent.problem.graph import INFINITE, Graph, packed
from pcst.solvers.ascent.problem.pieces import Found
from pcst.solvers.ascent.reductions.log import ARTICULATION, REACH, SPLIT
from pcst.solvers.ascent.reductions.reach import drop_in_reach
from pcst.solvers.ascent.reductions.reducer import THOROUGH_PATHS, Reducer
from pcst.solvers.ascent.search.pool import Subproblem
from pcst.solvers.ascent.search.relaxing import CuttingPlaneLoop, choose_fractional
from pcst.solvers.ascent.search.splitting import NO_PARTS, hang_on_root, solve_parts
from pcst.solvers.ascent.search.tighten import Plan, choose_node, choose_root
from pcst.solvers.ascent.search.undirected import Undirected, is_for_passes, is_nearly_done

if TYPE_CHECKING:
    from pcst.solvers.ascent.search.branching import BranchAndBound

_WORK_A_CALL = 200_000  # arcs; between calls the bound is published
_QUICK_HEURISTICS = 8000  # arcs, below which they cost less than the passes
_SPARSE = 5.5  # arcs a node, up to which the LP tends to win
_STEPS_AN_ARC, _STEPS_A_VISIT = 700, 150_000


def is_sparse(graph: Graph) -> bool:
    return len(graph.arcs) <= _SPARSE * len(graph.nodes)


class _Effort(NamedTuple):
    patience: int
    paths: int


# Paths are searched before the first ascent. Again, that pays only after the LP's deletions.
_FIRST_LOOK = _Effort(patience=1, paths=0)
_AFTER_LP = _Effort(patience=1, paths=THOROUGH_PATHS)
_THOROUGH = _Effort(patience=4, paths=0)
_ROUTINE = _Effort(patience=2, paths=0)


class SubproblemProcessor:
    def __init__(self, search: "BranchAndBound", node_count: int) -> None:
        self._search, self._settings, self._rules = search, search.settings, search.settings.rules
        self.prunings = np.zeros(node_count, np.int32)  # of the branches on each node
        self.lp_has_stalled = self._has_extended = False
        self.undirected: Reducer | None = None  # the smallest graph that the extended tests left

    def examine(self, subproblem: Subproblem) -> Iterator[tuple[int, bool]]:
        """Raise the bound, and set the `choice` to branch on if that is still needed. Yields the
        steps of each turn, and whether it was the last.
        """
        given, steps = subproblem.given, 0
        is_reduced = subproblem.reducer is not given  # as a seed of the LP's frontier is
        if self._is_open(subproblem) and not is_reduced:
            steps = _STEPS_A_VISIT + _STEPS_AN_ARC * len(given.graph.arcs)
            if subproblem.decisions:
                subproblem.reducer = self._decided(subproblem)
            else:
                given.exhaust(self._rules, int(self._search.cutoff[0]))
            for more in self._shrink_undirected(subproblem):
                yield steps + more, False
                steps = 0
            steps += self._ascend(subproblem, given.graph.root < 0 or not subproblem.decisions)
        if subproblem.relaxes and subproblem.reducer.graph.root >= 0 and self._settings.prepare():
            for more in self._relax(subproblem):
                yield steps + more, False
                steps = 0
        if self._is_open(subproblem):
            self._choose(subproblem)
        yield steps, True

    def awaits_lp(self, subproblem: Subproblem) -> bool:
        """A sparse graph that the extended tests could not finish is not one for dual ascent."""
        return self._settings.lp and subproblem.has_extended and is_sparse(subproblem.reducer.graph)

    def _is_open(self, subproblem: Subproblem) -> bool:
        return subproblem.bound < self._search.cutoff[0] and not self._rules.flag[0]

    def _decided(self, subproblem: Subproblem) -> Reducer:
        given, rules = subproblem.given, self._rules
        origin, keep = subproblem.decisions[-1]
        is_due = given.graph.symmetric and not keep and rules.tests >> REACH & 1
        if is_due and (subproblem.relaxes or self._has_extended) and self._settings.prepare():
            given = given.child(())
            rules.counts[REACH] += drop_in_reach(given.graph, origin)
        return given.child(subproblem.decisions)

    def _shrink_undirected(self, subproblem: Subproblem) -> Iterator[int]:
        """For a graph with terminals, and for each choice of a root in one without."""
        settings, reducer = self._settings, subproblem.reducer
        if not (settings.extends and is_for_passes(reducer.graph)):
            return
        if not settings.is_truncated and self._is_easy(subproblem):
            return
        if self._is_open(subproblem) and can_extend(reducer.graph, self._rules):
            offer = partial(self._offer, subproblem)
            undirected = Undirected(reducer, self._search.cutoff, offer, settings.cores)
            subproblem.reducer = reducer
            subproblem.has_extended = self._has_extended = True
            for steps in undirected.passes(self._rules) if settings.prepare() else ():
                subproblem.bound = max(subproblem.bound, undirected.bound)
                if not (subproblem.decisions or settings.is_truncated):
                    self.undirected = reducer.child(())
                yield steps

    def _is_easy(self, subproblem: Subproblem) -> bool:
        """Most graphs are, and should wait neither for the passes nor for their compilation. This
        leaves the subproblem with a copy that has a root.
        """
        before, copy = subproblem.reducer.graph, subproblem.reducer.child(())
        subproblem.reducer = copy
        self._tighten(subproblem, _FIRST_LOOK)
        if len(copy.graph.arcs) < _QUICK_HEURISTICS and not is_nearly_done(before, copy.graph):
            self._try_heuristic(subproblem, _THOROUGH)
        return is_nearly_done(before, copy.graph)

    def _ascend(self, subproblem: Subproblem, is_top: bool) -> int:
        """The first subproblem of each root is worth more rounds and the heuristics. Returns the
        steps of the searches that this starts.
        """
        effort = _THOROUGH if is_top else _ROUTINE
        self._tighten(subproblem, _FIRST_LOOK if is_top else effort)
        if subproblem.reducer.graph.root < 0:
            return 0
        is_due = is_top or _is_milestone(subproblem.number)
        if is_due and not (subproblem.relaxes or self.awaits_lp(subproblem)):  # it has better trees
            self._try_heuristic(subproblem, effort)
        return self._split(subproblem, effort)

    def _try_heuristic(self, subproblem: Subproblem, effort: _Effort) -> None:
        reducer, heuristic = subproblem.reducer, self._settings.heuristic
        if heuristic is not None and self._is_open(subproblem):
            for found in heuristic(reducer.graph, self._search.value, self._settings):
                self._offer(subproblem, reducer.lift(found))
            self._tighten(subproblem, effort)

    def _relax(self, subproblem: Subproblem) -> Iterator[int]:
        relaxing = CuttingPlaneLoop(subproblem, self._search, partial(self._offer, subproblem))
        while not relaxing.stalled and self._is_open(subproblem):
            yield from relaxing.rounds()
            self._tighten(subproblem, _AFTER_LP)
            steps = _STEPS_AN_ARC * len(subproblem.reducer.graph.arcs)
            yield steps + self._split(subproblem, _AFTER_LP)
        self.lp_has_stalled |= relaxing.stalled

    def _choose(self, subproblem: Subproblem) -> None:
        graph, warm_start = subproblem.reducer.graph, subproblem.warm_start
        if graph.root < 0:
            choice = choose_root(graph)
        elif warm_start is None or (choice := choose_fractional(graph, warm_start)) < 0:
            choice = choose_node(graph, self.prunings, self._settings.tree_first)
        subproblem.choice = choice
        if choice < 0:  # the last reductions decided every node, so one more round ends it
            self._tighten(subproblem, _FIRST_LOOK)
            if self._is_open(subproblem):
                raise SolverError("branch-and-bound found no node to branch on")

    def _tighten(self, subproblem: Subproblem, effort: _Effort) -> None:
        cutoff, margin = self._search.cutoff, self._settings.margin
        plan = Plan(cutoff, margin, *effort, _WORK_A_CALL, subproblem.number)
        while self._is_open(subproblem):
            verdict, found = subproblem.reducer.tighten(self._rules, plan)
            if found is not None:
                self._offer(subproblem, found)
            subproblem.bound = max(subproblem.bound, verdict.bound)
            if verdict.settled:
                break

    def _offer(self, subproblem: Subproblem, found: Found) -> None:
        subproblem.improved |= self._search.offer(found)

    def _split(self, subproblem: Subproblem, effort: _Effort) -> int:
        """Solve all independent parts but the largest, and leave only their trees in the graph.
        Returns the steps of those searches.
        """
        if not self._is_open(subproblem):
            return 0
        reducer, rules, moved = subproblem.reducer, self._rules, 0
        if (subproblem.relaxes or self._settings.hangs) and rules.tests >> ARTICULATION & 1:
            moved = hang_on_root(reducer.graph)
            rules.counts[ARTICULATION] += moved
        reducer.graph = packed(reducer.graph) if moved else reducer.graph
        parts = solve_parts(self._search, reducer.graph) if rules.tests >> SPLIT & 1 else NO_PARTS
        rules.counts[SPLIT] += parts.settled
        if not parts.have_trees:
            subproblem.bound = INFINITE
        elif parts.settled or moved:
            self._tighten(subproblem, effort)
        return parts.steps


def _is_milestone(number: int) -> bool:
    """64, 96, 128, 192, 256, ...: the heuristics take an ever smaller share of a long search."""
    return number >= 64 and number % (1 << number.bit_length() - 2) == 0
