"""The row of figures above a picture, and charts."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import streamlit as st

from pcst.batch.rows import gap_between
from pcst.model.solution import Solution, as_sum
from pcst.model.words import duration, percent, precise

if TYPE_CHECKING:
    from plotly.graph_objects import Figure  # slow to import

_STATUS = {"time_limit": ":orange-badge[time limit]", "stopped": ":orange-badge[stopped]"}


@contextmanager
def headline(
    solution: Solution, *more: str, forced: bool = False, judge: Solution | None = None
) -> Iterator[None]:
    """Objective = its parts, gap and time. What the block adds stands at the right.

    `judge` is another answer to the same question, whose bound counts if it is the better one.
    """
    first = f"Objective **{precise(solution.objective)}**"
    if len(solution.parts) > 1:
        first += f" = {as_sum(solution.parts)}"
    judge = judge if judge and _is_tighter(judge, solution) else solution
    gap = "" if solution.status == "optimal" else gap_to_bound(solution.objective, judge)
    time = duration(solution.seconds).replace(" ", "\N{NO-BREAK SPACE}")
    second = [gap[:1].upper() + gap[1:], *more, f"solved in {time}"]
    with two_lines(f"{first} {badge(solution, forced)}", " · ".join(filter(None, second))):
        yield


def _is_tighter(one: Solution, other: Solution) -> bool:
    if one.bound is None or other.bound is None:
        return one.bound is not None
    return abs(one.bound - other.objective) < abs(other.bound - other.objective)


def gap_to_bound(objective: float, judge: Solution) -> str:
    """`gap 20.6% to the optimum 6,787`: a gap never stands without the bound that it refers to."""
    if judge.bound is None:
        return ""
    side = "upper bound" if judge.instance.problem == "mwcs" else "lower bound"
    name = "optimum" if judge.status == "optimal" else side
    share = percent(gap_between(objective, judge.bound))
    return f"gap **{share}** to the {name} **{precise(judge.bound)}**"


@contextmanager
def two_lines(first: str, second: str) -> Iterator[None]:
    """A page's headline in Markdown. What the block adds stands at the right, or else below."""
    with st.container(horizontal=True, vertical_alignment="center", key="headline"):
        st.markdown(f"{first}  \n:small[{second}]", width="stretch")
        yield


def badge(solution: Solution, forced: bool = False) -> str:
    return proof(forced) if solution.status == "optimal" else _STATUS.get(solution.status, "")


def proof(forced: bool) -> str:
    return f":green-badge[{'optimal with these nodes forced' if forced else 'proven optimal'}]"


def chart(figure: "Figure", key: str | None = None, height: int = 280) -> None:
    """A Plotly figure in the app's theme. Take its colours from `view.palette.SERIES`."""
    titled = bool(figure.layout.title.text)
    figure.update_layout(margin={"l": 0, "r": 10, "t": 40 if titled else 10, "b": 0})
    config = {"displaylogo": False, "displayModeBar": "hover"}
    st.plotly_chart(figure, key=key, height=height, config=config)
