"""Subproblems, and node selection: the order in which the open ones are taken."""

import heapq
import itertools
from dataclasses import dataclass, field, replace
from typing import Generic, Literal, NamedTuple, Self, TypeVar

from pcst.solvers.ascent.problem.graph import INFINITE
from pcst.solvers.ascent.reductions.reducer import Reducer

# For the graphs of a frontier's waiting subproblems. Beyond it, time is spent to save memory.
MOST_BYTES = 400 * 2**20
MOST_VISITS_KEPT = 1000  # more cannot be told apart in a picture
_OVERHEAD = 1500  # bytes of Python objects for each subproblem


@dataclass(slots=True, eq=False)
class Subproblem:
    """A node of the search tree. While it waits, it shares the graph that an ancestor has `given`
    it, and has `decisions` to apply to that. Its children inherit the fields that `__init__` takes.
    """

    given: Reducer
    bound: int
    decisions: tuple[tuple[int, bool], ...] = ()  # a node's origin, and whether to keep it
    parent: int = -1
    number: int = field(default=-1, init=False)  # in the order in which subproblems are taken
    reducer: Reducer = field(init=False)  # its own, once the decisions are applied
    improved: bool = field(default=False, init=False)  # it gave a new best tree
    branching_node: int = field(default=-1, init=False)  # in its own graph

    def __post_init__(self) -> None:
        self.reducer = self.given

    @property
    def is_top(self) -> bool:
        """Is it the first of the search, or one of those that choose a root?"""
        return not self.decisions or self.given.graph.root < 0

    def nbytes(self) -> int:
        return self.given.graph.nodes.nbytes + self.given.graph.arcs.nbytes + _OVERHEAD

    def children(self, is_memory_full: bool) -> list[Self]:
        """One without the branching node, and one with it. Short of memory, they do not keep this
        subproblem's graph alive, but redo its reductions.
        """
        given, earlier = self.reducer, self.decisions[:0]
        origin = int(given.graph.nodes["origin"][self.branching_node])
        if is_memory_full and self.given.graph.root >= 0 and self.given is not given:
            given, earlier = self.given, self.decisions
        return [
            replace(self, given=given, decisions=(*earlier, (origin, keep)), parent=self.number)
            for keep in (False, True)
        ]


AnySubproblem = TypeVar("AnySubproblem", bound=Subproblem)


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


class Frontier(Generic[AnySubproblem]):
    """Subproblems that between them hold an optimal tree, if one is below the cutoff.

    Those that were begun, and the last child of each, go on a stack that is emptied first: a dive
    finds trees that the lowest bounds do not. Then comes the lowest bound, or the highest. Once
    the memory is full, all newcomers go on the stack, which keeps their number small.
    """

    def __init__(self, tops: list[AnySubproblem], highest_first: bool) -> None:
        self._sign = -1 if highest_first else 1
        self._heap: list[tuple[int, int, AnySubproblem]] = []
        self._stack = tops
        self._running: set[AnySubproblem] = set()
        self._arrivals = itertools.count()
        self._bytes = 0
        self._size = len(tops)  # right at any moment, for readers without a lock
        self.visited = 0
        self.visits: list[Visit] = []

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

    def take(self) -> AnySubproblem:
        if self._stack:
            subproblem = self._stack.pop()
        else:
            subproblem = heapq.heappop(self._heap)[-1]
            self._bytes -= subproblem.nbytes()
        if subproblem.number < 0:
            subproblem.number = self.visited
            self.visited += 1
        self._running.add(subproblem)
        return subproblem

    def replace(self, subproblem: AnySubproblem, successors: list[AnySubproblem]) -> None:
        """Give back one that was taken: its children, itself to go on later, or nothing."""
        for successor in successors:
            if self.is_full or successor is successors[-1]:
                self._stack.append(successor)
            else:
                self._bytes += successor.nbytes()
                # Of equal bounds the newest goes first, which dives.
                key = (self._sign * successor.bound, -next(self._arrivals), successor)
                heapq.heappush(self._heap, key)
        self._running.remove(subproblem)
        self._size += len(successors) - 1
