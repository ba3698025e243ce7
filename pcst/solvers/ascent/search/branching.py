"""Branch-and-bound over one graph, in as many threads as the settings allow."""

import math
import threading
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from pcst.model.arrays import Flags
from pcst.model.errors import SolverError
from pcst.model.search_pauses import give_way
from pcst.solvers.ascent.problem.graph import INFINITE, Graph, packed
from pcst.solvers.ascent.problem.pieces import Found, induced, settle, thinned
from pcst.solvers.ascent.reductions.ledger import ARTICULATION, SPLIT
from pcst.solvers.ascent.reductions.reducer import THOROUGH_PATHS, Reducer, Rules
from pcst.solvers.ascent.search.pool import Pool, Subproblem
from pcst.solvers.ascent.search.relaxing import Relaxing, choose_fractional
from pcst.solvers.ascent.search.settings import Settings
from pcst.solvers.ascent.search.splitting import hang_on_root, small_branches
from pcst.solvers.ascent.search.tighten import Plan, choose_node, choose_root

MOST_VISITS_KEPT = 1000
_WORK_A_CALL = 200_000  # arcs; between calls the bound is published
_LONG_SEARCH = 500_000_000  # steps
_IDLE_SECONDS = 0.02
_BRIEF_VISITS, _BRIEF_ARCS = 20, 200_000  # the latter counts visits times arcs
# Work is counted in steps of about a nanosecond, so that one thread always searches alike.
_STEPS_AN_ARC, _STEPS_A_VISIT = 700, 150_000
_STEPS_BEFORE_THREADS = 20_000_000  # small searches stay in one thread
# Dual ascent alone gets about as long as an LP would take, after the first subproblem.
_STEPS_BEFORE_LP, _STEPS_AN_ARC_BEFORE_LP, _MOST_STEPS_BEFORE_LP = 10_000_000, 20_000, 100_000_000
_EARLY_SHARE = 0.12  # of the steps that count for the sideline while a proof may be near
_LP_PAYS = 0.6  # the share of the gap that the first LP must close for the others to be solved


class _Effort(NamedTuple):
    patience: int
    paths: int


_FIRST_LOOK = _Effort(patience=1, paths=THOROUGH_PATHS)
_THOROUGH = _Effort(patience=4, paths=THOROUGH_PATHS)
_ROUTINE = _Effort(patience=2, paths=0)


class Visit(NamedTuple):
    """What became of a subproblem, for drawing the search tree."""

    number: int
    parent: int
    node: int  # of the search's graph; -1 at the top
    keep: bool
    chooses_root: bool
    bound: int
    improved: bool
    size: int  # nodes left after the reductions
    fate: Literal["pruned", "branched", "open"]


class Search:
    """Finds the best tree of `graph` below `value`. `best` and `bound` may be read at any time."""

    def __init__(self, graph: Graph, settings: Settings, value: int = INFINITE) -> None:
        self.settings = settings
        self.best: Found | None = None
        self.value = value
        self.visited = self.steps = self.lp_rounds = 0
        self.visits: list[Visit] = []
        self._cutoff = np.array([value - settings.margin])
        self._prunings = np.zeros(len(graph.nodes), np.int32)
        self._pool = Pool(settings.highest_first)
        self._top = Subproblem(Reducer.of(graph), graph.floor)
        self._pool.add(self._top)
        self._running: set[Subproblem] = set()
        self._changed = threading.Condition(threading.Lock())
        self._helpers: list[threading.Thread] = []
        self._lp_due = math.inf  # the steps at which to start again
        self._hopeful = settings.lp  # until an LP has been found not to pay
        self._first_shown = 0  # the number of the top
        self._failure: BaseException | None = None

    @property
    def bound(self) -> int:
        """No tree of the graph has a lower value."""
        with self._changed:
            bounds = self._pool.bounds() + [subproblem.bound for subproblem in self._running]
            return min([int(self._cutoff[0]), *bounds])

    @property
    def finished(self) -> bool:
        return self.bound == self._cutoff[0]

    @property
    def open_count(self) -> int:
        return len(self._pool) + len(self._running)

    def run(self) -> None:
        """Search until the end, the visit limit or the flag."""
        self._take_turns()
        for helper in self._helpers:
            helper.join()
        if self._failure is not None:
            raise self._failure

    def lower(self, value: int) -> None:
        """A tree of this value is known elsewhere."""
        with self._changed:
            self.value = min(self.value, value)
            self._cutoff[0] = self.value - self.settings.margin

    def _take_turns(self) -> None:
        dive = None
        while (subproblem := self._take(dive)) is not None:
            successors = []
            try:
                successors = self._visit(subproblem)
            except BaseException as failure:
                self._failure, successors = failure, [subproblem]
            with self._changed:
                self._running.remove(subproblem)
                # Following one branch to its end finds trees that the lowest bounds do not.
                dive = successors.pop() if len(successors) > 1 else None
                if dive is not None:
                    self._running.add(dive)
                for successor in successors:
                    self._pool.add(successor)
                self._changed.notify_all()

    def _take(self, dive: Subproblem | None) -> Subproblem | None:
        settings, sideline = self.settings, self.settings.sideline
        with self._changed:
            while not (settings.rules.flag[0] or self._failure):
                if self.visited >= settings.visit_limit:
                    break
                if self.steps > self._lp_due:
                    if dive is not None:
                        self._running.remove(dive)
                        self._pool.add(dive)
                        dive = None
                    if not self._running:
                        self._start_again()
                if dive is not None or (self._pool and self.steps <= self._lp_due):
                    subproblem = dive or self._pool.take()
                    subproblem.number = self.visited
                    self.visited += 1
                    self._running.add(subproblem)
                    if (self._pool or subproblem.relaxes) and self.steps > _STEPS_BEFORE_THREADS:
                        self._add_helper()
                    return subproblem
                if not self._running:
                    break
                if not (self._top.relaxes and sideline and self._unlocked(sideline.fill_in)):
                    self._changed.wait(_IDLE_SECONDS)
        return None

    def _unlocked(self, work: Callable[[], bool]) -> bool:
        self._changed.release()
        try:
            return work()
        except BaseException as failure:
            self._failure = failure
            return True
        finally:
            self._changed.acquire()

    def _start_again(self) -> None:
        """Dual ascent has not been enough. One LP at the top is worth more than one in each of the
        open subproblems, so they give way to it.
        """
        self._lp_due, bound = math.inf, min(self._pool.bounds(), default=INFINITE)
        if bound < self._cutoff[0]:
            self._pool, self.visits = Pool(self.settings.highest_first), []
            self._top = Subproblem(self._top.reducer.child(()), bound, relaxes=True)
            self._pool.add(self._top)
            self._first_shown = self.visited

    def _add_helper(self) -> None:
        if len(self._helpers) + 1 < self.settings.threads:
            self._helpers.append(threading.Thread(target=self._take_turns, daemon=True))
            self._helpers[-1].start()

    def _spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > _LONG_SEARCH:
            give_way()
        if self.settings.sideline is not None:
            self.settings.sideline.earn(int(steps * _EARLY_SHARE) if self._hopeful else steps)

    def _visit(self, subproblem: Subproblem) -> list[Subproblem]:
        """Prune the subproblem, or return those that replace it."""
        given, decisions, choice = subproblem.reducer, subproblem.decisions, -1
        origin, keep = decisions[-1] if decisions else (-1, True)
        unrooted = given.graph.root < 0
        if subproblem.bound < self._cutoff[0]:
            if decisions:
                subproblem.reducer = given.child(decisions)
            else:
                given.exhaust(self.settings.rules, int(self._cutoff[0]))
            self._spend(_STEPS_A_VISIT + _STEPS_AN_ARC * len(given.graph.arcs))
            choice = self._examine(subproblem, is_top=unrooted or not decisions)
        if subproblem.number == 0 and self.settings.lp:
            trial = _STEPS_BEFORE_LP + _STEPS_AN_ARC_BEFORE_LP * len(given.graph.arcs)
            self._lp_due = self.steps + min(trial, _MOST_STEPS_BEFORE_LP)

        fate: Literal["pruned", "branched", "open"]
        if subproblem.bound >= self._cutoff[0]:
            fate, successors = "pruned", []
            if decisions:
                self._prunings[origin] += 1
        elif choice < 0:
            fate, successors = "open", [subproblem]  # stopped; only its bound is of use now
        else:
            fate, successors = "branched", self._branch(subproblem, given, choice)
        if (number := subproblem.number - self._first_shown) < MOST_VISITS_KEPT:
            place = (number, max(subproblem.parent - self._first_shown, -1), origin, keep, unrooted)
            bound, size = min(subproblem.bound, self.value), len(subproblem.reducer.graph.nodes)
            self.visits.append(Visit(*place, bound, subproblem.improved, size, fate))
        return successors

    def _branch(self, subproblem: Subproblem, given: Reducer, node: int) -> list[Subproblem]:
        """Short of memory, the children keep no graph of their own, but redo the reductions."""
        shared, earlier = subproblem.reducer, subproblem.decisions[:0]
        origin = int(shared.graph.nodes["origin"][node])
        if self._pool.is_full and given.graph.root >= 0 and given is not shared:
            shared, earlier = given, subproblem.decisions
        child = partial(Subproblem, shared, subproblem.bound, parent=subproblem.number)
        relaxes = subproblem.relaxes and (shared is subproblem.reducer)
        memory = subproblem.memory if relaxes else None
        return [
            child((*earlier, (origin, keep)), relaxes=relaxes, memory=memory)
            for keep in (False, True)
        ]

    def _examine(self, subproblem: Subproblem, is_top: bool) -> int:
        """Raise the bound, and return the node to branch on if that is still needed.

        The first subproblem of each root is worth more rounds and the heuristics.
        """
        reducer, heuristic = subproblem.reducer, self.settings.heuristic
        effort = _THOROUGH if is_top else _ROUTINE
        self._tighten(subproblem, _FIRST_LOOK if is_top else effort)
        if reducer.graph.root >= 0:
            is_due = is_top or _is_milestone(subproblem.number)
            is_due &= subproblem is not self._top or not subproblem.relaxes
            if is_due and heuristic is not None and self._is_open(subproblem):
                for found in heuristic(reducer.graph, self.value, self.settings):
                    self._offer(subproblem, reducer.lift(found))
                self._tighten(subproblem, effort)
            if self._is_open(subproblem) and self._split(subproblem, is_top):
                self._tighten(subproblem, effort)
            if self._is_open(subproblem) and subproblem.relaxes:
                self._relax(subproblem)
        if not self._is_open(subproblem):
            return -1
        if reducer.graph.root < 0:
            choice = choose_root(reducer.graph)
        else:
            memory = subproblem.memory
            choice = -1 if memory is None else choose_fractional(reducer.graph, memory)
            if choice < 0:
                choice = choose_node(reducer.graph, self._prunings, self.settings.tree_first)
        if choice < 0:  # the last reductions decided every node, so one more round ends it
            self._tighten(subproblem, _FIRST_LOOK)
            if self._is_open(subproblem):
                raise SolverError("branch-and-bound found no node to branch on")
        return choice

    def _relax(self, subproblem: Subproblem) -> None:
        offer, before = partial(self._offer, subproblem), subproblem.bound
        is_first = subproblem.memory is None
        explore, rules = partial(self._explore, subproblem), self.settings.rules
        relaxing = Relaxing(subproblem, rules, self._cutoff, offer, explore, self._spend)
        goes_on = True
        while goes_on and self._is_open(subproblem):
            goes_on = relaxing.run()
            self._tighten(subproblem, _FIRST_LOOK)
            if self._is_open(subproblem) and self._split(subproblem, thorough=True):
                self._tighten(subproblem, _FIRST_LOOK)
        self.lp_rounds += relaxing.rounds
        if is_first and subproblem.bound - before < _LP_PAYS * (int(self._cutoff[0]) - before):
            subproblem.relaxes = self._hopeful = False

    def _explore(self, subproblem: Subproblem, used: Flags) -> None:
        search = search_briefly(thinned(subproblem.reducer.graph, used), self.value, self.settings)
        self._spend(search.steps)
        if search.best is not None:
            self._offer(subproblem, subproblem.reducer.lift(search.best))

    def _is_open(self, subproblem: Subproblem) -> bool:
        return subproblem.bound < self._cutoff[0] and not self.settings.rules.flag[0]

    def _tighten(self, subproblem: Subproblem, effort: _Effort) -> None:
        rules, margin = self.settings.rules, self.settings.margin
        plan = Plan(self._cutoff, margin, *effort, _WORK_A_CALL, subproblem.number)
        while self._is_open(subproblem):
            verdict, found = subproblem.reducer.tighten(rules, plan)
            if found is not None:
                self._offer(subproblem, found)
            subproblem.bound = max(subproblem.bound, verdict.bound)
            if verdict.settled:
                break

    def _offer(self, subproblem: Subproblem, found: Found) -> None:
        with self._changed:
            if found.value < self.value:
                self.best, self.value, subproblem.improved = found, found.value, True
                self._cutoff[0] = found.value - self.settings.margin

    def _split(self, subproblem: Subproblem, thorough: bool) -> bool:
        """Solve all independent parts but the largest, and leave only their trees in the graph.
        Says whether the graph has changed.
        """
        reducer, rules, moved = subproblem.reducer, self.settings.rules, 0
        if thorough and rules.tests >> ARTICULATION & 1 and (moved := hang_on_root(reducer.graph)):
            rules.counts[ARTICULATION] += moved
            reducer.graph = packed(reducer.graph)
        graph = reducer.graph
        solved, trees = np.zeros(len(graph.nodes), bool), []
        for branch in small_branches(graph) if rules.tests >> SPLIT & 1 else ():
            inside = branch.copy()
            inside[graph.root] = True
            piece = induced(graph, inside)
            search = Search(
                piece.graph, replace(self.settings, margin=0, threads=1, heuristic=None)
            )
            search.run()
            self.steps += search.steps
            if not search.finished:
                break
            if search.best is None:
                subproblem.bound = INFINITE
                return False
            rules.counts[SPLIT] += 1
            solved |= branch
            trees.append(piece.lift(search.best).arcs)
        if trees:
            settle(graph, solved, np.concatenate(trees))
        return bool(trees or moved)


def search_briefly(graph: Graph, value: int, settings: Settings, effort: int = 1) -> Search:
    """A heuristic: the first few subproblems of a search, fewer on a large graph."""
    arcs = int((graph.arcs["cost"] < INFINITE).sum())
    visits = effort * min(_BRIEF_VISITS, 1 + _BRIEF_ARCS // (arcs + 1))
    # Rules of its own, so that the counts tell only of the real graph.
    rules = Rules(settings.rules.flag, settings.rules.tests)
    search = Search(graph, Settings(rules, settings.margin, visit_limit=visits), value)
    search.run()
    return search


def _is_milestone(number: int) -> bool:
    """64, 96, 128, 192, 256, ...: the heuristics take an ever smaller share of a long search."""
    return number >= 64 and number % (1 << number.bit_length() - 2) == 0
