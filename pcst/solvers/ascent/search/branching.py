"""Branch-and-bound over one graph, in as many threads as the settings allow."""

import math
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from pcst.model.errors import SolverError
from pcst.model.search_pauses import give_way
from pcst.solvers.ascent.problem.graph import INFINITE, Graph
from pcst.solvers.ascent.problem.pieces import Found, induced, label_branches, settle
from pcst.solvers.ascent.reductions.ledger import SPLIT
from pcst.solvers.ascent.reductions.reducer import THOROUGH_PATHS, Reducer, Rules
from pcst.solvers.ascent.search.pool import Pool, Subproblem
from pcst.solvers.ascent.search.tighten import Plan, choose_node, choose_root

MOST_VISITS_KEPT = 1000
_WORK_A_CALL = 200_000  # arcs; between calls the bound is published
_LONG_SEARCH = 500  # subproblems
_WORK_BEFORE_THREADS = 20_000  # small searches stay in one thread, and so repeat exactly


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


@dataclass(frozen=True, eq=False)
class Settings:
    rules: Rules
    margin: int = 0  # a tree must be better by more than this to be worth looking for
    highest_first: bool = False
    tree_first: bool = True
    threads: int = 1
    visit_limit: float = math.inf
    # Yields ever better trees of a rooted graph below a value, and marks guides in the graph.
    heuristic: Callable[[Graph, int, "Settings"], Iterable[Found]] | None = None


class Search:
    """Finds the best tree of `graph` below `value`. `best` and `bound` may be read at any time."""

    def __init__(self, graph: Graph, settings: Settings, value: int = INFINITE) -> None:
        self.settings = settings
        self.best: Found | None = None
        self.value = value
        self.visited = 0
        self.visits: list[Visit] = []
        self._cutoff = np.array([value - settings.margin])
        self._prunings = np.zeros(len(graph.nodes), np.int32)
        self._pool = Pool(settings.highest_first)
        self._pool.add(Subproblem(Reducer.of(graph), graph.floor))
        self._running: set[Subproblem] = set()
        self._changed = threading.Condition(threading.Lock())
        self._helpers: list[threading.Thread] = []
        self._work = 0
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

    def _take_turns(self) -> None:
        dive = None
        while (subproblem := self._take(dive)) is not None:
            if self.visited > _LONG_SEARCH:
                give_way()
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
        flag, limit = self.settings.rules.flag, self.settings.visit_limit
        with self._changed:
            while not (flag[0] or self._failure or self.visited >= limit):
                if dive is not None or self._pool:
                    subproblem = dive or self._pool.take()
                    subproblem.number = self.visited
                    self.visited += 1
                    self._running.add(subproblem)
                    self._work += len(subproblem.reducer.graph.arcs)
                    if self._pool and self._work > _WORK_BEFORE_THREADS:
                        self._add_helper()
                    return subproblem
                if not self._running:
                    break
                self._changed.wait()
        return None

    def _add_helper(self) -> None:
        if len(self._helpers) + 1 < self.settings.threads:
            self._helpers.append(threading.Thread(target=self._take_turns, daemon=True))
            self._helpers[-1].start()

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
            choice = self._examine(subproblem, is_top=unrooted or not decisions)

        fate: Literal["pruned", "branched", "open"]
        if subproblem.bound >= self._cutoff[0]:
            fate, successors = "pruned", []
            if decisions:
                self._prunings[origin] += 1
        elif choice < 0:
            fate, successors = "open", [subproblem]  # stopped; only its bound is of use now
        else:
            fate, successors = "branched", self._branch(subproblem, given, choice)
        if subproblem.number < MOST_VISITS_KEPT:
            place = (subproblem.number, subproblem.parent, origin, keep, unrooted)
            bound, size = min(subproblem.bound, self.value), len(subproblem.reducer.graph.nodes)
            self.visits.append(Visit(*place, bound, subproblem.improved, size, fate))
        return successors

    def _branch(self, subproblem: Subproblem, given: Reducer, node: int) -> list[Subproblem]:
        """Short of memory, the children keep no graph of their own, but redo the reductions."""
        shared, earlier = subproblem.reducer, subproblem.decisions[:0]
        origin = int(shared.graph.nodes["origin"][node])
        if self._pool.is_full and given.graph.root >= 0 and given is not shared:
            shared, earlier = given, subproblem.decisions
        return [
            Subproblem(shared, subproblem.bound, (*earlier, (origin, keep)), subproblem.number)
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
            if is_due and heuristic is not None and self._is_open(subproblem):
                for found in heuristic(reducer.graph, self.value, self.settings):
                    self._offer(subproblem, reducer.lift(found))
                self._tighten(subproblem, effort)
            if self._is_open(subproblem) and self._solve_small_branches(subproblem):
                self._tighten(subproblem, effort)
        if not self._is_open(subproblem):
            return -1
        if reducer.graph.root < 0:
            choice = choose_root(reducer.graph)
        else:
            choice = choose_node(reducer.graph, self._prunings, self.settings.tree_first)
        if choice < 0:  # the last reductions decided every node, so one more round ends it
            self._tighten(subproblem, _FIRST_LOOK)
            if self._is_open(subproblem):
                raise SolverError("branch-and-bound found no node to branch on")
        return choice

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

    def _solve_small_branches(self, subproblem: Subproblem) -> bool:
        """Parts that meet only at the root are problems of their own, whose searches add up rather
        than multiply. Solve all but the largest, and leave only their trees in the graph.
        """
        graph, rules = subproblem.reducer.graph, self.settings.rules
        if not rules.tests >> SPLIT & 1:
            return False
        labels, count = label_branches(graph)
        if count < 2:
            return False
        settings = replace(self.settings, margin=0, threads=1, heuristic=None)
        solved, trees = np.zeros(len(labels), bool), []
        for label in np.argsort(np.bincount(labels[labels >= 0]), kind="stable")[:-1]:
            inside = labels == label
            inside[graph.root] = True
            piece = induced(graph, inside)
            search = Search(piece.graph, settings)
            search.run()
            if not search.finished:
                break
            if search.best is None:
                subproblem.bound = INFINITE
                return False
            rules.counts[SPLIT] += 1
            solved |= labels == label
            trees.append(piece.lift(search.best).arcs)
        if trees:
            settle(graph, solved, np.concatenate(trees))
        return bool(trees)


def _is_milestone(number: int) -> bool:
    """64, 96, 128, 192, 256, ...: the heuristics take an ever smaller share of a long search."""
    return number >= 64 and number % (1 << number.bit_length() - 2) == 0
