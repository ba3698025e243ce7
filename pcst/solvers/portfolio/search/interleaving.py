"""Solvers of the whole problem that take turns with a long search.

Each earns credit in proportion to the search's ticks, and runs while it has any. They meet the
search only through the `Incumbent`, to which they offer their trees and bounds. To add one, write
an `InterleavedSolver` and list it in `portfolio.solver`.
"""

import threading
from collections.abc import Callable, Iterable, Iterator
from typing import Protocol

from pcst.solvers.ascent.incumbent import Incumbent
from pcst.solvers.ascent.problem.graph import INFINITE
from pcst.solvers.portfolio.search.scheduler import Scheduler

_MOST_CREDIT = 500_000_000  # ticks; more would let one solver hold up the search for longer


class InterleavedSolver(Protocol):
    def turns(self) -> Iterator[int]:
        """Work, and yield the ticks of each turn, which should be some milliseconds long."""

    def share(self, may_end_soon: bool) -> float:
        """How many ticks it should get for each of the search's."""


class _Account:
    def __init__(self, solver: InterleavedSolver) -> None:
        self._solver, self._turns = solver, solver.turns()
        self._busy = threading.Lock()
        self._credit = 0.0

    def catch_up(self, ticks: int, may_end_soon: bool, is_over: Callable[[], bool]) -> None:
        """Earn the share of these ticks, and spend the credit unless another thread is at it."""
        self._credit = min(self._credit + self._solver.share(may_end_soon) * ticks, _MOST_CREDIT)
        if self._credit > 0 and self._busy.acquire(blocking=False):
            try:
                while self._credit > 0 and not is_over():
                    taken = next(self._turns, INFINITE)
                    self._credit -= taken
            finally:
                self._busy.release()


class Interleaving:
    """Give `catch_up` to a search as its `interleave`, and then `run` that search."""

    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent = incumbent
        self._search: Scheduler | None = None
        self._accounts: list[_Account] = []

    def run(self, search: Scheduler, solvers: Iterable[InterleavedSolver]) -> None:
        self._search, self._accounts = search, [_Account(solver) for solver in solvers]
        try:
            self._exchange()
            search.run()
            self._exchange()
        finally:
            # The search refers to this object, so a reference back would keep its memory.
            self._search, self._accounts = None, []

    def catch_up(self, ticks: int, may_end_soon: bool) -> None:
        for account in self._accounts:
            account.catch_up(ticks, may_end_soon, self._is_over)
        self._exchange()

    def _is_over(self) -> bool:
        self._exchange()
        return self._incumbent.closed or bool(self._incumbent.monitor.flag[0])

    def _exchange(self) -> None:
        """Give the search the incumbent's tree, and the incumbent the search's bound."""
        incumbent, search = self._incumbent, self._search
        assert search is not None
        search.offer(incumbent.best)
        incumbent.raise_bound(search.bound, "lp" if search.is_led_by_lp else "search")
