"""Work on the whole problem that takes turns with a long search."""

import threading
from collections.abc import Callable, Iterator

from pcst.solvers.ascent.problem.graph import FIXED, INFINITE
from pcst.solvers.ascent.reductions.reducer import Reducer, Rules
from pcst.solvers.ascent.search.incumbent import Incumbent
from pcst.solvers.ascent.subsets.program import Program

_MOST_CREDIT = 500_000_000
_EVEN_TERMINALS = 27  # at which the dynamic program gets as much time as the search
_STEPS_AN_ARC = 1000  # to reduce a graph


class InterleavedSolver:
    """`turns` yields the steps of each turn. `share` gives the steps to take for each of the
    search's, from whether a proof may be near. Counting steps makes one thread repeat itself.
    """

    def __init__(self, turns: Iterator[int], share: Callable[[bool], float]) -> None:
        self._turns, self._share = turns, share
        self._busy = threading.Lock()
        self._credit = 0.0

    def follow(self, steps: int, is_early: bool, is_over: Callable[[], bool]) -> None:
        """The search has taken these steps. Catch up, unless another thread is at it."""
        self._credit = min(self._credit + self._share(is_early) * steps, _MOST_CREDIT)
        if self._credit > 0 and self._busy.acquire(blocking=False):
            try:
                while self._credit > 0 and not is_over():
                    taken = next(self._turns, INFINITE)
                    self._credit -= taken
            finally:
                self._busy.release()


class Subsets:
    """The turns and the share of the dynamic program, if the reductions of the undirected graph
    leave few terminals. `reduced` may have a graph on which they have run already.
    """

    def __init__(
        self, incumbent: Incumbent, tests: int, reduced: Callable[[], Reducer | None]
    ) -> None:
        self._incumbent, self._tests, self._reduced = incumbent, tests, reduced
        self._terminals = _EVEN_TERMINALS

    def share(self, is_early: bool) -> float:
        """Its time grows exponentially with the terminals, and that of the search does not."""
        return min(max(2 ** ((_EVEN_TERMINALS - self._terminals) / 2), 0.3), 4.0)

    def turns(self) -> Iterator[int]:
        incumbent, known = self._incumbent, self._reduced()
        reducer = Reducer.of(incumbent.problem.graph) if known is None else known.child(())
        if not reducer.has_regions:
            return
        flag, steps = incumbent.monitor.flag, _STEPS_AN_ARC * len(reducer.graph.arcs)
        if known is None:
            reducer.exhaust(Rules(flag, self._tests), INFINITE)
            yield steps
        self._terminals = int((reducer.graph.nodes["status"] == FIXED).sum())
        program = Program(reducer.graph, flag)
        for steps in program.turns(lambda: incumbent.cutoff):
            incumbent.raise_bound(program.bound, "subsets")
            yield steps
        if program.tree is not None:
            incumbent.offer(reducer.lift(program.tree), "subsets")
        incumbent.raise_bound(program.bound, "subsets")
