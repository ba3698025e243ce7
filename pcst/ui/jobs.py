"""Slow work on a thread of its own, so that the page shows progress and stays responsive.

A session keeps one job a slot, with its result. That bounds its memory and keeps it private.
"""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Generic, TypeVar

import streamlit as st

from pcst.model.runs.monitor import Monitor
from pcst.model.solution import Graph
from pcst.solvers import running
from pcst.solvers.registry import ALGORITHMS
from pcst.ui.streamlit_internals import connection
from pcst.ui.widgets.player import show_bare_graph
from pcst.ui.widgets.text import plain

Result = TypeVar("Result")

_QUIET_SECONDS = 0.35  # work shorter than this shows no progress
_LOADING_SECONDS = 3.0  # a longer wait for a solver means that it is being compiled
_GRACE_SECONDS = 1.5  # a rerun has this long to pick a running job up again
_OFFLINE_SECONDS = 30.0, 120.0  # a tab has this long to reconnect; Streamlit then drops its session


class Job(Generic[Result]):
    def __init__(self, key: object, work: Callable[[Monitor], Result]) -> None:
        self.key, self.monitor = key, Monitor()
        self.future: Future[Result] = self.monitor.start(work)
        self.abandoned = False
        self._watchers: set[object] = set()
        self._latest: object = None  # the watcher that came last

    @contextmanager
    def watched(self, is_connected: Callable[[], bool]) -> Iterator[None]:
        """Streamlit ends a page's script on any click or change of page, and when the connection
        drops. A job that no script comes back to is stopped."""
        self._watchers.add(token := object())
        self._latest = token
        try:
            yield
        finally:
            self._watchers.discard(token)
            if not self.future.done() and not self._watchers:
                waiting = self._latest, is_connected
                threading.Thread(target=self._stop_if_left, args=waiting, daemon=True).start()

    def _stop_if_left(self, latest: object, is_connected: Callable[[], bool]) -> None:
        # A lost connection looks like a closed tab, so the wait grows with what would be lost.
        least, most = _OFFLINE_SECONDS
        deadline = time.monotonic() + min(most, max(least, self.monitor.elapsed))
        was_connected = False
        while time.monotonic() < deadline and not was_connected and not self.future.done():
            was_connected = is_connected()
            time.sleep(_GRACE_SECONDS)
            was_connected = was_connected and is_connected()
        if self._latest is latest and not self.future.done():
            self.abandoned = True
            self.monitor.stop()


@dataclass(frozen=True)
class Waiting:
    """What the user sees and can do while a job runs."""

    label: str = "Solving"
    algorithm: str | None = None  # explains a wait for the compiler
    graph: Graph | None = None  # is shown during that wait
    watch: Callable[[Monitor], None] | None = None  # draws below the progress line, now and then
    again: str | None = "Run again"  # the button of a stopped job; None if it cannot be stopped


def run(
    slot: str, key: object, work: Callable[[Monitor], Result], waiting: str | Waiting
) -> Result:
    """The result of `work`, computed again only when `key` differs from the slot's last one.

    `work` must not call Streamlit. For work that cannot be stopped, a label will do as `waiting`.
    """
    waiting = Waiting(waiting, again=None) if isinstance(waiting, str) else waiting
    job: Job[Result] | None = st.session_state.get(f"job.{slot}")
    if job is None or job.abandoned or job.key != key:
        if job is not None:
            job.monitor.stop()
        exact = waiting.algorithm and ALGORITHMS[waiting.algorithm].exact
        job = st.session_state[f"job.{slot}"] = Job(key, _at_low_priority(work) if exact else work)
    place = st.empty()
    with job.watched(connection()):
        if not wait([job.future], _QUIET_SECONDS).done:
            with place.container(key=f"progress-{slot}"):
                _show_progress(job, slot, waiting)
            place.empty()
    if waiting.again and job.monitor.stopped:
        forget = partial(st.session_state.pop, f"job.{slot}")
        place.button(
            waiting.again, key=f"job.{slot}.again", on_click=forget, icon=":material/replay:"
        )
    return job.future.result()


def _at_low_priority(work: Callable[[Monitor], Result]) -> Callable[[Monitor], Result]:
    """An exact solve may run for long, so it lets other tabs' short requests go first."""

    def lowered(monitor: Monitor) -> Result:
        if sys.platform == "linux":  # only there is priority a thread's own, and passed on
            os.nice(8)
        return work(monitor)

    return lowered


def _show_progress(job: Job[Result], slot: str, waiting: Waiting) -> None:
    monitor, label, algorithm, graph = job.monitor, waiting.label, waiting.algorithm, waiting.graph
    with st.container(horizontal=True, vertical_alignment="center"):
        if waiting.again:
            st.button("Stop", key=f"job.{slot}.stop", on_click=monitor.stop, icon=":material/stop:")
        line = st.container().empty()
    live, next_watch = st.empty(), 0.0
    while not job.future.done():
        latest = monitor.history[-1] if monitor.history else None
        text = label if latest is None else f"{label}: {latest.describe()}"
        compiling = algorithm is not None and not running.is_warm(algorithm)
        if compiling:
            text = f"Getting {algorithm} ready. The first time, it is compiled for this machine"
        text = plain(f"{'Stopping' if monitor.stopped else text} · {monitor.elapsed:.0f} s")
        if latest is not None and latest.share is not None:
            line.progress(min(1.0, max(0.0, latest.share)), text)
        else:
            line.markdown(f":material/progress_activity: {text}")
        if compiling and graph is not None and monitor.elapsed > _LOADING_SECONDS:
            with live.container():
                show_bare_graph(graph)
            graph = None
        # Redrawing a chart is costly, and the longer a run is, the less each second changes it.
        if waiting.watch and not compiling and time.monotonic() >= next_watch:
            with live.container():
                waiting.watch(monitor)
            next_watch = time.monotonic() + min(5.0, max(0.6, monitor.elapsed / 8))
        wait([job.future], 0.25)


def remembered(slot: str, key: object, make: Callable[[], Result]) -> Result:
    """Like `run` for quick work: the very same object for as long as the key stays."""
    known = st.session_state.get(f"remembered.{slot}")
    if known is None or known[0] != key:
        known = st.session_state[f"remembered.{slot}"] = (key, make())
    result: Result = known[1]
    return result
