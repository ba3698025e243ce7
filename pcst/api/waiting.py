"""Wait for a solver so that Ctrl-C leaves its tree, and a long search is never silent."""

import sys
from collections.abc import Callable
from concurrent.futures import wait
from typing import TypeVar

from pcst.model.runs.monitor import Monitor
from pcst.model.solution import relative_gap
from pcst.model.words import percent, precise

Result = TypeVar("Result")

FIRST_REPORT, _LONGEST_SILENCE = 2.0, 60.0  # seconds
_GLANCE_SECONDS = 0.1


def wait_for(
    work: Callable[[Monitor], Result], monitor: Monitor, glance: Callable[[], None]
) -> Result:
    """Call `glance` now and then. Ctrl-C ends the work with its best answer; a second quits."""
    # Python hears signals only between compiled calls, so the solver gets a thread of its own.
    future = monitor.start(work)
    while not future.done():
        try:
            if not wait([future], _GLANCE_SECONDS).done:
                glance()
        except BaseException as error:
            again = monitor.stopped
            monitor.stop()
            if again or not isinstance(error, KeyboardInterrupt):
                raise
    return future.result()


class Reporter:
    """Writes ever rarer lines on standard error while a search without a time limit runs."""

    def __init__(self, monitor: Monitor, advice: str) -> None:
        self._monitor, self._advice, self._due = monitor, advice, FIRST_REPORT

    def __call__(self) -> None:
        seconds = self._monitor.elapsed
        if self._monitor.open_ended and seconds >= self._due and not self._monitor.stopped:
            say(f"searching for {seconds:.0f} s: {standing(self._monitor)}.{self._advice}")
            self._advice, self._due = "", seconds + min(seconds, _LONGEST_SILENCE)


def standing(monitor: Monitor) -> str:
    """The best tree and the gap, as last reported."""
    news = next((each for each in reversed(monitor.history) if each.objective is not None), None)
    if news is None or news.objective is None:
        return monitor.history[-1].message if monitor.history else "no tree reported yet"
    text = f"the best tree has the objective {precise(news.objective)}"
    if news.bound is None:
        return text
    gap = percent(relative_gap(news.objective, news.bound))
    return f"{text}, bound {precise(news.bound)}, gap {gap}"


def say(text: str) -> None:
    if sys.stderr is not None:
        print(f"pcst: {text}", file=sys.stderr, flush=True)
