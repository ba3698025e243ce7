"""All that is done to one subproblem before it is pruned or branched on."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pcst.model.arrays import Flags
from pcst.model.errors import SolverError
from pcst.solvers.ascent.problem.graph import INFINITE, packed
from pcst.solvers.ascent.problem.pieces import Found, induced, settle, thinned
from pcst.solvers.ascent.reductions.ledger import ARTICULATION, SPLIT
from pcst.solvers.ascent.reductions.reducer import THOROUGH_PATHS
from pcst.solvers.ascent.search.pool import Subproblem
from pcst.solvers.ascent.search.relaxing import Relaxing, choose_fractional
from pcst.solvers.ascent.search.splitting import hang_on_root, small_branches
from pcst.solvers.ascent.search.tighten import Plan, choose_node, choose_root

if TYPE_CHECKING:
    from pcst.solvers.ascent.search.branching import Search

_WORK_A_CALL = 200_000  # arcs; between calls the bound is published
_STEPS_AN_ARC, _STEPS_A_VISIT = 700, 150_000


class _Effort(NamedTuple):
    patience: int
    paths: int


# Paths are searched before the first ascent. Again, that pays only after the LP's deletions.
_FIRST_LOOK = _Effort(patience=1, paths=0)
_AFTER_LP = _Effort(patience=1, paths=THOROUGH_PATHS)
_THOROUGH = _Effort(patience=4, paths=0)
_ROUTINE = _Effort(patience=2, paths=0)


class Examiner:
    def __init__(self, search: "Search", node_count: int) -> None:
        self._search, self._settings, self._rules = search, search.settings, search.settings.rules
        self.prunings = np.zeros(node_count, np.int32)  # of the branches on each node
        self.lp_has_stalled = False

    def examine(self, subproblem: Subproblem) -> Iterator[tuple[int, bool]]:
        """Raise the bound, and set the `choice` to branch on if that is still needed. Yields the
        steps of each turn, and whether it was the last.
        """
        given, steps = subproblem.given, 0
        if self._is_open(subproblem):
            steps = _STEPS_A_VISIT + _STEPS_AN_ARC * len(given.graph.arcs)
            if subproblem.decisions:
                subproblem.reducer = given.child(subproblem.decisions)
            else:
                given.exhaust(self._rules, int(self._search.cutoff[0]))
            steps += self._ascend(subproblem, given.graph.root < 0 or not subproblem.decisions)
        if subproblem.relaxes and subproblem.reducer.graph.root >= 0 and self._settings.prepare():
            for more in self._relax(subproblem):
                yield steps + more, False
                steps = 0
        if self._is_open(subproblem):
            self._choose(subproblem)
        yield steps, True

    def _is_open(self, subproblem: Subproblem) -> bool:
        return subproblem.bound < self._search.cutoff[0] and not self._rules.flag[0]

    def _ascend(self, subproblem: Subproblem, is_top: bool) -> int:
        """The first subproblem of each root is worth more rounds and the heuristics. Returns the
        steps of the searches that this starts.
        """
        reducer, heuristic = subproblem.reducer, self._settings.heuristic
        effort = _THOROUGH if is_top else _ROUTINE
        self._tighten(subproblem, _FIRST_LOOK if is_top else effort)
        if reducer.graph.root < 0:
            return 0
        is_due = (is_top or _is_milestone(subproblem.number)) and not subproblem.relaxes
        if is_due and heuristic is not None and self._is_open(subproblem):
            for found in heuristic(reducer.graph, self._search.value, self._settings):
                self._offer(subproblem, reducer.lift(found))
            self._tighten(subproblem, effort)
        return self._split(subproblem, effort)

    def _relax(self, subproblem: Subproblem) -> Iterator[int]:
        offer, explore = partial(self._offer, subproblem), partial(self._explore, subproblem)
        relaxing = Relaxing(subproblem, self._rules, self._search.cutoff, offer, explore)
        while not relaxing.stalled and self._is_open(subproblem):
            yield from relaxing.rounds()
            self._tighten(subproblem, _AFTER_LP)
            steps = _STEPS_AN_ARC * len(subproblem.reducer.graph.arcs)
            yield steps + self._split(subproblem, _AFTER_LP)
        self.lp_has_stalled |= relaxing.stalled

    def _explore(self, subproblem: Subproblem, used: Flags) -> int:
        graph, search = thinned(subproblem.reducer.graph, used), self._search
        brief = type(search)(graph, self._settings.brief(graph), search.value)
        brief.run()
        if brief.best is not None:
            self._offer(subproblem, subproblem.reducer.lift(brief.best))
        return brief.steps

    def _choose(self, subproblem: Subproblem) -> None:
        graph, memory = subproblem.reducer.graph, subproblem.memory
        if graph.root < 0:
            choice = choose_root(graph)
        elif memory is None or (choice := choose_fractional(graph, memory)) < 0:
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
        subproblem.improved |= self._search.offer(found.value, found)

    def _split(self, subproblem: Subproblem, effort: _Effort) -> int:
        """Solve all independent parts but the largest, and leave only their trees in the graph.
        Returns the steps of those searches.
        """
        if not self._is_open(subproblem):
            return 0
        reducer, rules, moved, steps = subproblem.reducer, self._rules, 0, 0
        if subproblem.relaxes and rules.tests >> ARTICULATION & 1:
            moved = hang_on_root(reducer.graph)
            rules.counts[ARTICULATION] += moved
        graph = reducer.graph = packed(reducer.graph) if moved else reducer.graph
        solved, trees = np.zeros(len(graph.nodes), bool), []
        for branch in small_branches(graph) if rules.tests >> SPLIT & 1 else ():
            inside = branch.copy()
            inside[graph.root] = True
            piece = induced(graph, inside)
            search = type(self._search)(piece.graph, self._settings.for_part(self._search.is_over))
            search.run()
            steps += search.steps
            if not search.finished:
                break
            if search.best is None:
                subproblem.bound = INFINITE
                return steps
            rules.counts[SPLIT] += 1
            solved |= branch
            trees.append(piece.lift(search.best).arcs)
        if trees:
            settle(graph, solved, np.concatenate(trees))
        if trees or moved:
            self._tighten(subproblem, effort)
        return steps


def _is_milestone(number: int) -> bool:
    """64, 96, 128, 192, 256, ...: the heuristics take an ever smaller share of a long search."""
    return number >= 64 and number % (1 << number.bit_length() - 2) == 0
