"""The row of figures above a picture, and charts."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import streamlit as st

from pcst.model.solution import Solution
from pcst.model.words import precise

_STATUS = {
    "optimal": ":green-badge[proven optimal]",
    "time_limit": ":orange-badge[time limit]",
    "stopped": ":orange-badge[stopped]",
}


@contextmanager
def headline(solution: Solution, *more: str) -> Iterator[None]:
    """Objective = its parts, bound, gap and time. What the block adds stands at the right."""
    first = f"Objective **{precise(solution.objective)}**"
    if len(solution.parts) > 1:
        terms = (f"{name.replace('_', ' ')} {precise(x)}" for name, x in solution.parts.items())
        first += " = " + " + ".join(terms)
    first += " " + badge(solution)
    second = [*more, f"solved in {duration(solution.seconds)}"]
    if solution.bound is not None:
        side = "Upper" if solution.instance.problem == "mwcs" else "Lower"
        second.insert(0, f"{side} bound **{precise(solution.bound)}** · gap **{solution.gap:.1%}**")
    with two_lines(first, " · ".join(second)):
        yield


@contextmanager
def two_lines(first: str, second: str) -> Iterator[None]:
    """A page's headline in Markdown. What the block adds stands at the right."""
    with st.container(horizontal=True, wrap=False, vertical_alignment="center", key="headline"):
        st.markdown(f"{first}  \n:small[{second}]", width="stretch")
        yield


def badge(solution: Solution) -> str:
    return _STATUS.get(solution.status, "")


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:,.1f} s"


def chart(figure: Any, key: str | None = None, height: int = 280) -> None:
    """A Plotly figure in the app's theme. Take its colours from `view.palette.SERIES`."""
    titled = bool(figure.layout.title.text)
    figure.update_layout(margin={"l": 0, "r": 10, "t": 40 if titled else 10, "b": 0})
    config = {"displaylogo": False, "displayModeBar": "hover"}
    st.plotly_chart(figure, key=key, height=height, config=config)
