"""The open subproblems of a search, in the order in which they are to be taken."""

import heapq
import itertools
from dataclasses import dataclass

from pcst.solvers.ascent.reductions.reducer import Reducer
from pcst.solvers.ascent.relaxation.lp import Memory

MOST_BYTES = 600 * 2**20
_OVERHEAD = 1500  # bytes of Python objects for each subproblem


@dataclass(slots=True, eq=False)
class Subproblem:
    """While it waits, it shares an ancestor's graph, and has `decisions` to apply to that."""

    reducer: Reducer
    bound: int
    decisions: tuple[tuple[int, bool], ...] = ()  # a node's origin, and whether to keep it
    parent: int = -1  # subproblems are numbered in the order in which they are taken
    number: int = -1
    improved: bool = False  # it gave a new best tree
    relaxes: bool = False  # the LP is worth its time here
    memory: Memory | None = None  # of its LP, or of an ancestor's

    @property
    def weight(self) -> int:
        graph = self.reducer.graph
        remembered = 0 if self.memory is None else self.memory.nbytes
        return graph.nodes.nbytes + graph.arcs.nbytes + remembered + _OVERHEAD


class Pool:
    """Lowest bound first, or highest. Newcomers to a full pool go on a stack that is emptied first,
    which keeps their number small.
    """

    def __init__(self, highest_first: bool) -> None:
        self._sign = -1 if highest_first else 1
        self._heap: list[tuple[int, int, Subproblem]] = []
        self._stack: list[Subproblem] = []
        self._arrivals = itertools.count()
        self._bytes = 0

    def __len__(self) -> int:
        return len(self._heap) + len(self._stack)

    @property
    def is_full(self) -> bool:
        return self._bytes > MOST_BYTES

    def add(self, subproblem: Subproblem) -> None:
        if self.is_full:
            self._stack.append(subproblem)
            return
        self._bytes += subproblem.weight
        # Of equal bounds the newest goes first, which dives.
        key = (self._sign * subproblem.bound, -next(self._arrivals), subproblem)
        heapq.heappush(self._heap, key)

    def take(self) -> Subproblem:
        if self._stack:
            return self._stack.pop()
        subproblem = heapq.heappop(self._heap)[-1]
        self._bytes -= subproblem.weight
        return subproblem

    def bounds(self) -> list[int]:
        """Bounds of open subproblems, the lowest among them."""
        entries = self._heap[:1] if self._sign > 0 else self._heap
        return [entry[-1].bound for entry in entries] + [each.bound for each in self._stack]
