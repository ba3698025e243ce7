"""The open subproblems of a search, in the order in which they are to be taken."""

import heapq
import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from pcst.solvers.ascent.problem.graph import INFINITE
from pcst.solvers.ascent.reductions.reducer import Reducer
from pcst.solvers.ascent.relaxation.lp import WarmStart

MOST_BYTES = 400 * 2**20  # in each frontier
MOST_VISITS_KEPT = 1000
_OVERHEAD = 1500  # bytes of Python objects for each subproblem


@dataclass(slots=True, eq=False)
class Subproblem:
    """While it waits, it shares an ancestor's graph, and has `decisions` to apply to that."""

    given: Reducer
    bound: int
    decisions: tuple[tuple[int, bool], ...] = ()  # a node's origin, and whether to keep it
    parent: int = -1  # subproblems are numbered in the order in which they are taken
    relaxes: bool = False  # it is bounded by the LP too
    warm_start: WarmStart | None = None  # of its LP, or of an ancestor's
    number: int = -1
    reducer: Reducer = field(init=False)  # its own, once it has been taken
    work: Iterator[tuple[int, bool]] | None = None  # the rest of its examination
    improved: bool = False  # it gave a new best tree
    choice: int = -1  # the node of its graph to branch on
    has_extended: bool = False  # the extended tests have run on it

    def __post_init__(self) -> None:
        self.reducer = self.given

    @property
    def weight(self) -> int:
        graph = self.given.graph
        remembered = 0 if self.warm_start is None else self.warm_start.nbytes
        return graph.nodes.nbytes + graph.arcs.nbytes + remembered + _OVERHEAD


class Visit(NamedTuple):
    """What became of a subproblem, for drawing the search tree."""

    number: int
    parent: int
    node: int  # of the first graph; -1 at the top
    keep: bool
    chooses_root: bool
    bound: int
    improved: bool
    size: int  # nodes left after the reductions
    fate: Literal["pruned", "branched", "open"]


class Frontier:
    """Subproblems that between them hold an optimal tree, if one is below the cutoff.

    Those that were begun, and the last child of each, go on a stack that is emptied first: a dive
    finds trees that the lowest bounds do not. Then comes the lowest bound, or the highest. Once
    the memory is full, all newcomers go on the stack, which keeps their number small.
    """

    def __init__(self, tops: list[Subproblem], highest_first: bool) -> None:
        self._sign = -1 if highest_first else 1
        self._heap: list[tuple[int, int, Subproblem]] = []
        self._stack = tops
        self._running: set[Subproblem] = set()
        self._arrivals = itertools.count()
        self._bytes = 0
        self._size = len(tops)  # right at any moment, for readers without a lock
        self.visited = 0
        self.visits: list[Visit] = []
        self.spent = 0.0  # steps, over its share

    def __len__(self) -> int:
        return self._size

    @property
    def has_waiting(self) -> bool:
        return bool(self._heap or self._stack)

    @property
    def is_full(self) -> bool:
        return self._bytes > MOST_BYTES

    @property
    def bound(self) -> int:
        entries = self._heap[:1] if self._sign > 0 else self._heap
        others = (*(entry[-1] for entry in entries), *self._stack, *self._running)
        return min((each.bound for each in others), default=INFINITE)

    def take(self) -> Subproblem:
        if self._stack:
            subproblem = self._stack.pop()
        else:
            subproblem = heapq.heappop(self._heap)[-1]
            self._bytes -= subproblem.weight
        if subproblem.number < 0:
            subproblem.number = self.visited
            self.visited += 1
        self._running.add(subproblem)
        return subproblem

    def replace(self, subproblem: Subproblem, successors: list[Subproblem]) -> None:
        for successor in successors:
            if self.is_full or successor is successors[-1]:
                self._stack.append(successor)
            else:
                self._bytes += successor.weight
                # Of equal bounds the newest goes first, which dives.
                key = (self._sign * successor.bound, -next(self._arrivals), successor)
                heapq.heappush(self._heap, key)
        self._running.remove(subproblem)
        self._size += len(successors) - 1


class RootSubproblems:
    """The subproblems at which a search has chosen a root, or has yet to: a start for a second
    frontier, which then repeats neither that choice nor the reductions.
    """

    def __init__(self, top: Subproblem) -> None:
        self._is_examined = {top: False}
        self._visits: list[Visit] = []  # of those that led to them

    def __contains__(self, subproblem: Subproblem) -> bool:
        return subproblem in self._is_examined

    @property
    def are_being_extended(self) -> bool:
        return any(seed.has_extended and seed.work is not None for seed in self._is_examined)

    def replace(self, seed: Subproblem, successors: list[Subproblem], visit: Visit) -> None:
        if successors and seed.reducer.graph.root >= 0:
            self._is_examined[seed] = True
        else:
            del self._is_examined[seed]
            self._is_examined |= dict.fromkeys(successors, False)
            self._visits.append(visit)

    def lp_frontier(self, highest_first: bool) -> Frontier:
        tops = []
        for seed, is_examined in sorted(self._is_examined.items(), key=lambda item: item[1]):
            place = (seed.decisions, seed.parent)
            tops.append(Subproblem(seed.given, seed.bound, *place, True, number=seed.number))
            if is_examined:
                tops[-1].reducer = seed.reducer.child(())
        frontier = Frontier(tops, highest_first)
        frontier.visits = [visit for visit in self._visits if visit.number < MOST_VISITS_KEPT]
        numbers = [top.number for top in tops] + [visit.number for visit in self._visits]
        frontier.visited = 1 + max(numbers)
        return frontier
