"""One thread that raises the stop flags of all runs at their deadlines.

A timer for each run would take longer to start than a small run takes to finish.
"""

import math
import os
import threading
import time

from pcst.model.arrays import StopFlag


class _Alarms:
    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._changed = threading.Condition()
        self._pending: dict[int, tuple[float, StopFlag]] = {}
        self._wakes_at = math.inf
        self._started = False

    def set(self, flag: StopFlag, deadline: float) -> None:
        """`deadline` is on the clock of `time.perf_counter`; infinity takes the alarm back."""
        with self._changed:
            if deadline == math.inf:
                self._pending.pop(id(flag), None)
                return
            self._pending[id(flag)] = deadline, flag
            if not self._started:
                threading.Thread(target=self._watch, daemon=True).start()
                self._started = True
            if deadline < self._wakes_at:
                self._wakes_at = deadline
                self._changed.notify()

    def _watch(self) -> None:
        with self._changed:
            while True:
                now = time.perf_counter()
                if now >= self._wakes_at:
                    for key in [key for key, (at, _) in self._pending.items() if at <= now]:
                        self._pending.pop(key)[1].fill(1)
                    self._wakes_at = min((at for at, _ in self._pending.values()), default=math.inf)
                self._changed.wait(min(self._wakes_at - now, threading.TIMEOUT_MAX))


ALARMS = _Alarms()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=ALARMS.reset)  # the thread stays behind
