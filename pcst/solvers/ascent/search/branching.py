"""Branch-and-bound over one graph, in as many threads as the settings allow.

Dual ascent is the better bound on some graphs and the LP on others, by a factor of a hundred either
way. So a search that goes on for long opens a second tree of subproblems, bounded by the LP. The
two take turns and share their trees, and the first to run out of subproblems ends the search.
"""

import math
import threading
from functools import partial
from typing import Literal

import numpy as np

from pcst.model.runs.search_pauses import give_way
from pcst.solvers.ascent.problem.graph import INFINITE, Graph
from pcst.solvers.ascent.problem.pieces import Found
from pcst.solvers.ascent.reductions.reducer import Reducer
from pcst.solvers.ascent.search.examining import SubproblemProcessor, is_sparse
from pcst.solvers.ascent.search.pool import (
    MOST_VISITS_KEPT,
    Frontier,
    RootSubproblems,
    Subproblem,
    Visit,
)
from pcst.solvers.ascent.search.settings import Settings

# Work is counted in steps of about a nanosecond, so that one thread always searches alike.
_STEPS_BEFORE_THREADS = 20_000_000  # small searches stay in one thread
_LONG_SEARCH = 500_000_000
_DENSE_TRIAL = 10_000  # steps an arc for which dual ascent is left alone on other graphs
_LATEST_INTERLEAVING = 1_500_000_000
# The LP's steps for each of dual ascent, from while it has no lead to when it closes the gap.
_SPARSE_SHARES, _DENSE_SHARES = (7.0, 20.0), (0.2, 5.0)


class BranchAndBound:
    """Finds the best tree below `value`. `best` and `bound` may be read at any time.

    Given a reducer, it goes on from there, and its trees are those of the reducer's first graph.
    """

    def __init__(self, start: Graph | Reducer, settings: Settings, value: int = INFINITE) -> None:
        reducer = start if isinstance(start, Reducer) else Reducer.of(start)
        self.settings = settings
        self.best: Found | None = None
        self.value = value
        self.steps = self.visited = 0
        self.cutoff = np.array([value - settings.margin])
        self._processor = SubproblemProcessor(self, len(reducer.first.nodes))
        top = Subproblem(reducer, reducer.graph.floor)
        self._frontiers, self._seeds = (
            [Frontier([top], settings.highest_first)],
            RootSubproblems(top),
        )
        self._has_planned_root = False
        self._lp_due, self._interleaving_due = math.inf, _LATEST_INTERLEAVING  # in steps
        self._shares = _SPARSE_SHARES
        self._changed = threading.Condition(threading.Lock())
        self._helpers: list[threading.Thread] = []
        self._failure: BaseException | None = None

    @property
    def bound(self) -> int:
        """No tree of the graph has a lower value."""
        with self._changed:
            return min(int(self.cutoff[0]), self._leader().bound)

    @property
    def finished(self) -> bool:
        return self.bound == self.cutoff[0]

    @property
    def open_count(self) -> int:
        with self._changed:
            return len(self._leader())

    @property
    def visits(self) -> list[Visit]:
        """The top of the tree of subproblems that has come furthest."""
        return self._leader().visits

    @property
    def undirected(self) -> Reducer | None:
        return self._processor.undirected

    @property
    def is_led_by_lp(self) -> bool:
        with self._changed:
            return self._leader() is not self._frontiers[0]

    def is_over(self) -> bool:
        settings = self.settings
        if settings.rules.flag[0] or self._failure or not all(self._frontiers):
            return True
        return settings.is_cancelled is not None and settings.is_cancelled()

    def _leader(self) -> Frontier:
        return max(self._frontiers, key=lambda frontier: frontier.bound)

    def run(self) -> None:
        """Search until the end, the visit limit or the flag."""
        self._take_turns()
        for helper in self._helpers:
            helper.join()
        if self._failure is not None:
            raise self._failure

    def offer(self, found: Found) -> bool:
        """Says whether it is the best tree."""
        with self._changed:
            is_best = found.value < self.value
            if is_best:
                self.best, self.value = found, found.value
                self.cutoff[0] = found.value - self.settings.margin
        if is_best and self.settings.on_tree is not None:
            self.settings.on_tree(found)
        return is_best

    def _take_turns(self) -> None:
        while (taken := self._take()) is not None:
            frontier, subproblem = taken
            try:
                steps, is_done = self._work_on(subproblem)
                with self._changed:
                    self._count(frontier, steps)
                    successors = self._conclude(frontier, subproblem) if is_done else [subproblem]
                    frontier.replace(subproblem, successors)
                    self._changed.notify_all()
                self._spend(steps)  # meanwhile another thread can go on with the successors
            except BaseException as failure:
                with self._changed:
                    self._failure = failure
                    self._changed.notify_all()

    def _take(self) -> tuple[Frontier, Subproblem] | None:
        settings, frontiers = self.settings, self._frontiers
        with self._changed:
            while not self.is_over() and self.visited < settings.visit_limit:
                if self.steps >= self._lp_due and not self._seeds.are_being_extended:
                    self._open_lp_frontier()
                ready = [frontier for frontier in frontiers if frontier.has_waiting]
                if self._shares is _SPARSE_SHARES and frontiers[0].spent > frontiers[-1].spent:
                    # Beyond its share the first frontier only wastes a core.
                    ready = ready[frontiers[0].has_waiting :]
                if ready:
                    frontier = min(ready, key=lambda each: each.spent)
                    subproblem = frontier.take()
                    self.visited += subproblem.work is None
                    has_more = len(ready) > 1 or frontier.has_waiting
                    if has_more and self.steps > _STEPS_BEFORE_THREADS:
                        self._add_helper()
                    return frontier, subproblem
                with settings.cores.waiting():
                    self._changed.wait()
        return None

    def _add_helper(self) -> None:
        if len(self._helpers) + 1 < self.settings.threads:
            work = self.settings.cores.working()(self._take_turns)
            self._helpers.append(threading.Thread(target=work, daemon=True))
            self._helpers[-1].start()

    def _plan(self, seed: Subproblem) -> None:
        """How long dual ascent is left alone: by the whole graph, and then by the first root's."""
        graph, trial = seed.reducer.graph, self.settings.trial
        self._shares = _SPARSE_SHARES if is_sparse(graph) else _DENSE_SHARES
        if self._shares is _DENSE_SHARES:
            trial += _DENSE_TRIAL * len(graph.arcs)
        elif self._processor.awaits_lp(seed):
            trial = 0
        self._has_planned_root = graph.root >= 0
        self._lp_due = self.steps + trial if self.settings.lp else math.inf
        self._interleaving_due = min(self._interleaving_due, self.steps + trial)

    def _open_lp_frontier(self) -> None:
        self._frontiers.append(self._seeds.lp_frontier(self.settings.highest_first))
        self._frontiers[0].spent, self._lp_due = 0.0, math.inf

    def _count(self, frontier: Frontier, steps: int) -> None:
        plain, share = self._frontiers[0], 1.0
        if frontier is not plain:
            (least, most), gap = self._shares, max(int(self.cutoff[0]) - plain.bound, 1)
            lead = min(max(frontier.bound - plain.bound, 0) / gap, 1.0)
            share = least + (most - least) * lead**2
        frontier.spent += steps / share
        self.steps += steps

    def _work_on(self, subproblem: Subproblem) -> tuple[int, bool]:
        """One turn: its steps, and whether it was the subproblem's last."""
        if subproblem.work is None:
            subproblem.work = self._processor.examine(subproblem)
        return next(subproblem.work)

    def _spend(self, steps: int) -> None:
        if self.steps > _LONG_SEARCH:
            give_way()
        settings = self.settings
        if settings.interleaved and self.steps >= self._interleaving_due and settings.prepare():
            is_early = len(self._frontiers) == 1
            is_early |= self._shares is _SPARSE_SHARES and not self._processor.lp_has_stalled
            settings.interleaved(steps, is_early)

    def _conclude(self, frontier: Frontier, subproblem: Subproblem) -> list[Subproblem]:
        given, decisions, subproblem.work = subproblem.given, subproblem.decisions, None
        origin, keep = decisions[-1] if decisions else (-1, True)
        fate: Literal["pruned", "branched", "open"]
        if subproblem.bound >= self.cutoff[0]:
            fate, successors = "pruned", []
            if decisions:
                self._processor.prunings[origin] += 1
        elif subproblem.choice < 0:
            fate, successors = "open", [subproblem]  # stopped; only its bound is of use now
        else:
            fate, successors = "branched", _children(subproblem, frontier.is_full)
        place = (subproblem.number, subproblem.parent, origin, keep, given.graph.root < 0)
        bound, size = min(subproblem.bound, self.value), len(subproblem.reducer.graph.nodes)
        visit = Visit(*place, bound, subproblem.improved, size, fate)
        if subproblem.number < MOST_VISITS_KEPT:
            frontier.visits.append(visit)
        if subproblem in self._seeds and len(self._frontiers) == 1 and fate != "open":
            is_open_root = subproblem.reducer.graph.root >= 0 and fate == "branched"
            if not decisions or (is_open_root and not self._has_planned_root):
                self._plan(subproblem)
            if self.settings.lp or not self._has_planned_root:
                self._seeds.replace(subproblem, successors, visit)
        return successors


def _children(subproblem: Subproblem, is_cramped: bool) -> list[Subproblem]:
    """Short of memory, they keep no graph of their own, but redo the reductions."""
    shared, earlier, warm_start = (
        subproblem.reducer,
        subproblem.decisions[:0],
        subproblem.warm_start,
    )
    origin = int(shared.graph.nodes["origin"][subproblem.choice])
    if is_cramped and subproblem.given.graph.root >= 0 and subproblem.given is not shared:
        shared, earlier = subproblem.given, subproblem.decisions
    child = partial(Subproblem, shared, subproblem.bound, parent=subproblem.number)
    return [
        child((*earlier, (origin, keep)), relaxes=subproblem.relaxes, warm_start=warm_start)
        for keep in (False, True)
    ]
