"""The scheduler, which shares out the time among the methods and the threads.

It begins as the plain branch-and-bound. Dual ascent is the better bound on some graphs and the LP
on others, by a factor of a hundred either way. So after a head start it opens a second frontier,
whose subproblems the LP bounds too. Each frontier covers the whole graph by itself. So the higher
of their bounds holds, and the first to run out of subproblems ends the search. They share their
trees, and the one that has used less of its share of the ticks goes next. After each turn, the
interleaved solvers get their shares.

Every thread runs the same loop. One lock guards the frontiers and the counts, and a subproblem
belongs to the thread that has taken it.
"""

import math
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from pcst.model.runs.search_pauses import give_way
from pcst.solvers.ascent.problem.graph import INFINITE, Graph
from pcst.solvers.ascent.problem.tree import Tree
from pcst.solvers.ascent.reductions.reducer import Reducer
from pcst.solvers.ascent.search.branch_and_bound import conclude
from pcst.solvers.ascent.search.frontier import Frontier, Visit
from pcst.solvers.ascent.search.settings import Settings
from pcst.solvers.ascent.search.state import SearchResult, SearchState
from pcst.solvers.portfolio.graph_kinds import is_large, is_sparse
from pcst.solvers.portfolio.search.additions import Additions
from pcst.solvers.portfolio.search.processing import PortfolioProcessor, Turn
from pcst.solvers.portfolio.search.subproblems import PortfolioSubproblem, RootSubproblems

# All in ticks. Small searches stay in one thread, where they always go alike.
_BEFORE_THREADS = 20_000_000
_BEFORE_GIVING_WAY = 500_000_000  # from then on, the app's short requests go first
_DENSE_HEAD_START = 10_000  # more for each arc of a dense graph, where dual ascent tends to win
_LATEST_INTERLEAVING = 1_500_000_000  # so that a graph that is slow at the top still gets trees
# The LP's ticks for each of dual ascent, from while it has no lead to when it closes the gap. A
# share of s slows the LP's proofs by 1 + 1/s, and those of dual ascent by 1 + s.
_SPARSE_SHARES, _DENSE_SHARES = (7.0, 20.0), (0.2, 5.0)
# On a large sparse graph, branching is of no use before the LP has stalled. The plain frontier then
# has this share against it, and starts as if it had used so many ticks.
_LARGE_SHARE, _LARGE_WAIT = 100.0, 100_000_000
_TICKS_A_NODE = 10_000  # of a component's search, at a guess

_Frontier = Frontier[PortfolioSubproblem]


class Scheduler:
    """Finds the best tree below `value`. Its figures may be read at any time, from any thread.

    It goes on from where the reducer stands, and its trees are those of the reducer's first graph.
    """

    def __init__(
        self, reducer: Reducer, settings: Settings, additions: Additions, value: int = INFINITE
    ) -> None:
        self._settings, self._additions = settings, additions
        self._state = SearchState(settings, len(reducer.first.nodes), value)
        subsolver = PortfolioSubsolver(additions)
        self._processor = PortfolioProcessor(settings, additions, self._state, subsolver)
        top = PortfolioSubproblem(reducer, reducer.graph.floor)
        self._plain = Frontier([top], settings.highest_first)
        self._used = {self._plain: 0.0}  # by frontier, its ticks divided by its share
        self._roots = RootSubproblems(top)
        self._begun: dict[PortfolioSubproblem, Iterator[Turn]] = {}
        self._ticks = self.subproblems = 0
        self._lp_due, self._interleaving_due = math.inf, _LATEST_INTERLEAVING
        self._is_sparse, self._is_large, self._has_scheduled_by_root = True, False, False
        self._changed = threading.Condition(threading.Lock())
        self._threads: list[threading.Thread] = []
        self._failure: BaseException | None = None

    @property
    def value(self) -> int:
        return self._state.value

    @property
    def bound(self) -> int:
        """No tree of the graph has a lower value."""
        with self._changed:
            return min(int(self._state.cutoff[0]), self._leader().bound)

    @property
    def open_count(self) -> int:
        with self._changed:
            return len(self._leader())

    @property
    def is_led_by_lp(self) -> bool:
        with self._changed:
            return self._leader() is not self._plain

    @property
    def visits(self) -> list[Visit]:
        """The top of the tree of subproblems that has come furthest."""
        with self._changed:
            return self._leader().visits

    @property
    def undirected(self) -> Reducer | None:
        """The whole graph after the extended reductions, if they have run on it."""
        return self._processor.undirected

    def offer(self, tree: Tree) -> None:
        self._state.offer(tree)

    def run(self) -> SearchResult:
        """Search until the end, the subproblem limit or a stop."""
        self._take_turns()
        for thread in self._threads:
            thread.join()
        if self._failure is not None:
            raise self._failure
        is_proven = self.bound == self._state.cutoff[0]
        return SearchResult(self._state.best, is_proven, self.subproblems, self._ticks)

    def _leader(self) -> _Frontier:
        return max(self._used, key=lambda frontier: frontier.bound)

    def _take_turns(self) -> None:
        while (taken := self._take()) is not None:
            frontier, subproblem = taken
            try:
                began = time.perf_counter()
                turn = next(self._begun[subproblem])
                with self._changed:
                    if phases := self._additions.phases:
                        phases.add_turn(subproblem, time.perf_counter() - began)
                    self._used[frontier] += turn.ticks / self._share_of(frontier)
                    self._ticks += turn.ticks
                    if turn.is_last:
                        self._conclude(frontier, subproblem)
                    else:
                        frontier.replace(subproblem, [subproblem])
                    self._changed.notify_all()
                self._let_others_run(turn.ticks)  # meanwhile another thread takes the successors
            except BaseException as failure:
                with self._changed:
                    self._failure, self._state.has_ended = failure, True
                    self._changed.notify_all()

    def _take(self) -> tuple[_Frontier, PortfolioSubproblem] | None:
        """The subproblem whose turn it is, or None at the end. Waits while others have them all."""
        with self._changed:
            while not self._state.is_over() and self.subproblems < self._settings.subproblem_limit:
                self._open_lp_frontier_if_due()
                if ready := self._ready_frontiers():
                    frontier = min(ready, key=self._used.__getitem__)
                    subproblem = frontier.take()
                    if subproblem not in self._begun:
                        self._begun[subproblem] = self._processor.turns(subproblem)
                        self.subproblems += 1
                    if len(ready) > 1 or frontier.has_waiting:
                        self._add_thread_if_due()
                    return frontier, subproblem
                with self._additions.cores.waiting():
                    self._changed.wait()
        return None

    def _ready_frontiers(self) -> list[_Frontier]:
        """On a sparse graph, the plain frontier would only waste a core beyond its share."""
        is_ahead = self._is_sparse and self._used[self._plain] > min(self._used.values())
        allowed = [each for each in self._used if not (is_ahead and each is self._plain)]
        return [frontier for frontier in allowed if frontier.has_waiting]

    def _add_thread_if_due(self) -> None:
        if self._ticks > _BEFORE_THREADS and len(self._threads) + 1 < self._additions.threads:
            work = self._additions.cores.working()(self._take_turns)
            self._threads.append(threading.Thread(target=work, daemon=True))
            self._threads[-1].start()

    def _open_lp_frontier_if_due(self) -> None:
        """It waits for any extended reductions under way, which it would otherwise repeat."""
        if self._ticks >= self._lp_due and not any(
            root.was_extended and root in self._begun for root in self._roots
        ):
            lp_frontier = self._roots.lp_frontier(self._settings.highest_first)
            wait = float(_LARGE_WAIT * self._is_large)
            self._used, self._lp_due = {self._plain: wait, lp_frontier: 0.0}, math.inf

    def _share_of(self, frontier: _Frontier) -> float:
        """That of the LP grows with the part of the gap by which its bound leads."""
        if frontier is self._plain:
            return 1.0
        if self._is_large and not self._processor.lp_has_stalled:
            return _LARGE_SHARE
        least, most = _SPARSE_SHARES if self._is_sparse else _DENSE_SHARES
        gap = max(int(self._state.cutoff[0]) - self._plain.bound, 1)
        lead = min(max(frontier.bound - self._plain.bound, 0) / gap, 1.0)
        return least + (most - least) * lead**2

    def _conclude(self, frontier: _Frontier, subproblem: PortfolioSubproblem) -> None:
        del self._begun[subproblem]
        successors, visit = conclude(subproblem, frontier, self._state)
        self._state.has_ended |= not frontier
        if phases := self._additions.phases:
            phases.add_outcome(subproblem, visit)
        if subproblem in self._roots and len(self._used) == 1 and visit.fate != "open":
            is_open_root = subproblem.reducer.graph.root >= 0 and visit.fate == "branched"
            if not subproblem.decisions or (is_open_root and not self._has_scheduled_by_root):
                self._schedule_additions(subproblem)
            if self._additions.lp or not self._has_scheduled_by_root:
                self._roots.update(subproblem, successors, visit)

    def _schedule_additions(self, subproblem: PortfolioSubproblem) -> None:
        """Set the end of the head start: by the whole graph, and again by the first open root."""
        graph, head_start = subproblem.reducer.graph, self._additions.head_start
        self._is_sparse, self._has_scheduled_by_root = is_sparse(graph), graph.root >= 0
        self._is_large = is_large(graph)
        if not self._is_sparse:
            head_start += _DENSE_HEAD_START * len(graph.arcs)
        elif self._processor.awaits_lp(subproblem):
            head_start = 0
        self._lp_due = self._ticks + head_start if self._additions.lp else math.inf
        self._interleaving_due = min(self._interleaving_due, self._ticks + head_start)

    def _let_others_run(self, ticks: int) -> None:
        if self._ticks > _BEFORE_GIVING_WAY:
            give_way()
        interleave, is_due = self._additions.interleave, self._ticks >= self._interleaving_due
        if interleave is not None and is_due and self._additions.load_kernels():
            with self._changed:
                self._add_thread_if_due()  # to go on with the search meanwhile
            lp_may_close = self._is_sparse and not self._processor.lp_has_stalled
            interleave(ticks, len(self._used) == 1 or lp_may_close)


@dataclass(frozen=True)
class PortfolioSubsolver:
    """The `Subsolver` that gives each smaller problem a scheduler, and lends them idle cores."""

    additions: Additions

    def search(self, graph: Graph, settings: Settings, value: int = INFINITE) -> SearchResult:
        additions = self.additions.nested(settings.is_truncated)
        return Scheduler(Reducer.of(graph), settings, additions, value).run()

    def run_all(self, node_count: int, jobs: Iterable[Callable[[], Any]]) -> list[Any]:
        return self.additions.cores.run(_TICKS_A_NODE * node_count, *jobs)
