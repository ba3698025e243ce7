"""The cores of one solve. Whoever has several jobs at hand may borrow those that stand idle.

Interface: `Cores.run` takes independent jobs, and `at_hand` says how many are worth making. A
thread that lives longer declares itself with `working` and `waiting`.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from pcst.model.runs.monitor import in_background

# The ticks that repay the start of a thread. Below that, small solves also always go alike.
_WORTH_A_THREAD = 1_000_000


class Cores:
    """The thread that made it counts as busy."""

    def __init__(self, count: int = 1) -> None:
        self.idle = count - 1
        self._lock = threading.Lock()

    def _change(self, idle: int) -> None:
        with self._lock:
            self.idle += idle

    @contextmanager
    def working(self) -> Iterator[None]:
        """For the life of one more thread."""
        self._change(-1)
        try:
            yield
        finally:
            self._change(1)

    @contextmanager
    def waiting(self) -> Iterator[None]:
        self._change(1)
        try:
            yield
        finally:
            self._change(-1)

    def at_hand(self, ticks: int) -> int:
        """Among how many threads to share work of this size, the caller's included."""
        return 1 + max(0, min(self.idle, ticks // _WORTH_A_THREAD - 1))

    def run(self, ticks: int, *jobs: Callable[[], Any]) -> list[Any]:
        """The results of jobs that take about `ticks` in all. They begin in their order."""
        results: list[Any] = [None] * len(jobs)
        waiting = iter(list(enumerate(jobs)))

        def work() -> None:
            for place, job in waiting:
                results[place] = job()

        helpers = min(self.at_hand(ticks), len(jobs)) - 1
        if helpers < 1:
            work()
            return results
        futures = [in_background(self.working()(work)) for _ in range(helpers)]
        work()
        with self.waiting():
            for future in futures:
                future.result()
        return results
