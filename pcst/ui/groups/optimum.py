"""The optimum beside a heuristic's tree, unasked, where a second is enough to prove it."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from pcst.model.errors import PcstError
from pcst.model.runs.monitor import Monitor
from pcst.model.solution import Solution
from pcst.solvers import running
from pcst.ui import jobs

EXACT = "group-exact"
_SECONDS = 1.0


@contextmanager
def attempt(solution: Solution) -> Iterator[Solution | None]:
    """What the exact search finds in a second; None where it has nothing to add.

    Loading that search must not hold up the first picture: then the block runs without it, and
    the page is drawn again when it is ready.
    """

    def search(monitor: Monitor) -> Solution | None:
        try:
            return running.run(solution.instance, EXACT, time_limit=_SECONDS, monitor=monitor)
        except PcstError:  # such as too many groups
            return None

    if solution.status == "optimal" or solution.algorithm in (EXACT, "auto"):
        yield None
    elif running.is_warm(EXACT):
        yield jobs.run("groups.optimum", solution.instance, search, "Looking for the optimum")
    else:
        yield None
        waiting = jobs.Waiting(algorithm=EXACT, again=None)
        jobs.run("groups.loading", EXACT, lambda _: running.warm_up(EXACT), waiting)
        st.rerun()
