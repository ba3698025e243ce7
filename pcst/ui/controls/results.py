"""What the controls add to a page: remarks, notes, and the chart of prize against cost."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import streamlit as st

from pcst.model.instance import Instance
from pcst.model.remarks import control_remarks
from pcst.model.solution import Solution
from pcst.solvers.registry import ALGORITHMS
from pcst.solvers.transformations.forcing import Restriction
from pcst.ui import jobs
from pcst.ui.controls import panel
from pcst.ui.controls.curve import curve_of, point_of
from pcst.ui.widgets.text import plain
from pcst.view.charts.controls import Point, prize_against_cost

_CHART_HEIGHT, _NOTE_HEIGHT, _GAP = 170, 26, 10
_CHART = "controls.chart"


def remarks(solution: Solution) -> list[str]:
    """For the headline, in Markdown. It speaks of a size or a budget itself."""
    remarks = control_remarks(solution).items()
    return [plain(text) for title, text in remarks if title not in ("size", "budget")]


def show(
    restriction: Restriction,
    solution: Solution,
    algorithm: str,
    options: Mapping[str, object],
    height: str,
) -> str:
    """Draw what goes above the picture, and return how much of `height` is left for that."""
    used = 0
    with st.container(key="controls-results"):
        for note in solution.instance.notes[len(restriction.restricted.notes) :]:
            st.markdown(f":orange[:small[{plain(note[0].upper() + note[1:])}.]]")
            used += _NOTE_HEIGHT + _GAP
        if panel.chosen().wants_curve:
            _show_curve(restriction, solution, algorithm, options)
            used += _CHART_HEIGHT + _GAP
    return f"max(380px, calc({height} - {used}px))" if used else height


def _show_curve(
    restriction: Restriction, solution: Solution, algorithm: str, options: Mapping[str, object]
) -> None:
    chosen = panel.chosen()
    unsized = replace(restriction, graph=chosen.unsized)
    if not algorithm.startswith("gw") and ALGORITHMS["gw-polish"].serves(restriction.restricted):
        algorithm, options = "gw-polish", {}  # a proof for each point would take too long
    instance = unsized.restricted
    assert isinstance(instance, Instance)
    work = partial(curve_of, instance, algorithm, options)
    waiting = jobs.Waiting("Prize against cost", algorithm)
    points = jobs.run("controls.curve", (unsized, algorithm, options), work, waiting)
    st.plotly_chart(
        prize_against_cost(points, point_of(solution), algorithm),
        key=_CHART,
        height=_CHART_HEIGHT,
        on_select=partial(_take, points, chosen),
        selection_mode="points",
        config={"displayModeBar": False},
    )


def _take(points: list[Point], chosen: panel.Chosen) -> None:
    """Put the clicked point's setting into its field."""
    name, other = ("nodes", "budget") if chosen.unsized.maximise else ("budget", "nodes")
    for clicked in st.session_state[_CHART]["selection"]["points"]:
        if clicked["curve_number"] == 0 and clicked["point_index"] < len(points):
            st.session_state[chosen.key(name)] = points[clicked["point_index"]].setting
            st.session_state[chosen.key(other)] = None
