"""How a caller limits, stops and watches a running solver."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from pcst.model.runs.alarms import ALARMS
from pcst.model.words import precise

Result = TypeVar("Result")


def in_background(work: Callable[[], Result]) -> Future[Result]:
    """Unlike an executor's threads, this one does not keep the program from ending."""
    future: Future[Result] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


@dataclass(frozen=True)
class Progress:
    """One report from a running solver. Bounds are in the instance's own terms."""

    seconds: float
    message: str = ""
    objective: float | None = None
    bound: float | None = None
    share: float | None = None  # of the work done, 0 to 1, where that is known

    def describe(self) -> str:
        figures = (("best", self.objective), ("bound", self.bound))
        parts = [f"{name} {precise(value)}" for name, value in figures if value is not None]
        return " · ".join(part for part in (self.message, *parts) if part)


class Monitor:
    """Shared between a solver's thread and its caller's.

    Compiled loops take `flag` and leave when `flag[0]` is set; Python code asks `should_stop`.
    """

    def __init__(self) -> None:
        self.flag = np.zeros(1, np.int32)
        self.history: list[Progress] = []
        self.stopped = False  # by the user, not by the clock
        self.open_ended = False  # a solver is running, and no time limit will end it
        self._started = time.perf_counter()
        self._deadline = math.inf
        self._paused_at: float | None = None
        self._relays: list[Callable[[Progress], Progress | None]] = []

    @property
    def should_stop(self) -> bool:
        return bool(self.flag[0]) or time.perf_counter() >= self._deadline

    @property
    def elapsed(self) -> float:
        return (self._paused_at or time.perf_counter()) - self._started

    def stop(self) -> None:
        """Ask the run to end now, with the best answer that it has. Any thread may call this.

        The answer then has the status ``"stopped"``, unless it is proven optimal. The request
        stays in force, so use a new control for the next run.

        Examples
        --------
        >>> import pcst
        >>> ids = ["mill", "inn", "hut"]
        >>> path = pcst.Instance([(0, 1), (1, 2)], [3, 5], [9, 6, 2], labels=ids)
        >>> control = pcst.Control()
        >>> control.stop()
        >>> pcst.solve(path, control=control).status
        'stopped'
        """
        self.stopped = True
        self.flag[0] = 1

    def start(self, work: Callable[["Monitor"], Result]) -> Future[Result]:
        """Run `work(self)` on a thread that does not keep the program from ending."""
        return in_background(lambda: work(self))

    def report(
        self,
        message: str = "",
        *,
        objective: float | None = None,
        bound: float | None = None,
        share: float | None = None,
    ) -> None:
        """Publish progress. Call it on real news, or a few times a second at most."""
        news: Progress | None = Progress(self.elapsed, message, objective, bound, share)
        for relay in reversed(self._relays):
            news = news and relay(news)
        if news:
            self.history.append(news)

    @contextmanager
    def relaying(self, relay: Callable[[Progress], Progress | None]) -> Iterator[None]:
        """Reword or drop the reports of a solver that works on a transformed instance."""
        self._relays.append(relay)
        try:
            yield
        finally:
            self._relays.pop()

    @contextmanager
    def running(self, time_limit: float | None) -> Iterator[None]:
        """Restart the clock, and raise the flag when the limit passes."""
        self.flag[0] = self.stopped
        self._started = time.perf_counter()
        if time_limit is None or time_limit > threading.TIMEOUT_MAX:
            self.open_ended = True
            try:
                yield
            finally:
                self.open_ended = False
            return
        self._set_deadline(self._started + time_limit)
        try:
            yield
        finally:
            self._set_deadline(math.inf)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Stop the clock, while a running solver loads or compiles kernels that few runs need."""
        paused_at, deadline = time.perf_counter(), self._deadline
        self._paused_at = paused_at
        self._set_deadline(math.inf)
        try:
            yield
        finally:
            lost = time.perf_counter() - paused_at
            self._started, self._paused_at = self._started + lost, None
            self._set_deadline(deadline + lost)

    @contextmanager
    def keeping_back(self, share: float) -> Iterator[None]:
        """Let a stage end early, so that this share of the time limit is left for the next."""
        kept = 0.0 if self._deadline == math.inf else share * (self._deadline - self._started)
        self._set_deadline(self._deadline - kept)
        try:
            yield
        finally:
            self._set_deadline(self._deadline + kept)
            if kept and time.perf_counter() < self._deadline:
                self.flag[0] = 0
                self.flag[0] |= self.stopped

    def _set_deadline(self, deadline: float) -> None:
        self._deadline = deadline
        ALARMS.set(self.flag, deadline)


class Control(Monitor):
    """Lets another thread stop a run.

    Pass one to `solve`, `find_support` or `recover` as ``control``, and call its `stop`.

    Examples
    --------
    This lets a timer end the search, if it takes more than ten seconds.

    >>> import pcst
    >>> ids = ["mill", "inn", "hut"]
    >>> path = pcst.Instance([(0, 1), (1, 2)], [3, 5], [9, 6, 2], labels=ids)
    >>> import threading
    >>> control = pcst.Control()
    >>> timer = threading.Timer(10, control.stop)
    >>> timer.start()
    >>> pcst.solve(path, control=control).nodes
    ['mill', 'inn']
    >>> timer.cancel()
    """
