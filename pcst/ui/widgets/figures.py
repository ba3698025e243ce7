"""The row of figures above a picture, and charts."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import streamlit as st

from pcst.batch.rows import gap_between
from pcst.model.claims import as_sum, controls_of, cost_unit, purchase, what_is_proven
from pcst.model.solution import Solution
from pcst.model.words import counted, duration, percent, precise

if TYPE_CHECKING:
    from plotly.graph_objects import Figure  # slow to import

_STATUS = {"time_limit": ":orange-badge[time limit]", "stopped": ":orange-badge[stopped]"}


@contextmanager
def headline(
    solution: Solution,
    *more: str,
    forced: bool = False,
    judge: Solution | None = None,
    unit: str = "",
) -> Iterator[None]:
    """The figures that answer the question, then what is proven and the time.

    What the block adds stands at the right. `judge` is another answer to the same question, whose
    bound counts if it is the better one. `unit` is that of the edge costs.
    """
    if controls_of(solution).sets_size:
        first = _capitalised(purchase(solution, lambda amount: f"**{precise(amount)}**", unit))
        first = f"**{counted(len(solution.node_indices), 'node')}** · {first}"
    else:
        first = f"Objective **{precise(solution.objective)}**"
        if len(solution.parts) > 1:
            first += f" = {as_sum(solution.parts, unit=unit)}"
        elif "edge_cost" in solution.parts:
            first += cost_unit(solution, unit)
    time = duration(solution.seconds).replace(" ", "\N{NO-BREAK SPACE}")
    second = filter(None, [verdict(solution, judge), *more, f"solved in {time}"])
    with two_lines(f"{first} {badge(solution, forced)}", _capitalised(" · ".join(second))):
        yield


def verdict(solution: Solution, judge: Solution | None = None) -> str:
    """How far from the best the answer may be, in Markdown. Empty where the badge says all."""
    if controls_of(solution).sets_size:
        return what_is_proven(solution)
    judge = judge if judge and _is_tighter(judge, solution) else solution
    return "" if solution.status == "optimal" else gap_to_bound(solution.objective, judge)


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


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
    condition = " with these nodes forced" * forced
    if solution.status == "optimal" and controls_of(solution).budget is not None:
        return f":green-badge[proven: most prize, least cost{condition}]"
    if solution.status == "optimal":
        return proof(forced)
    partly = f":blue-badge[proven: most prize{condition}] " * solution.stats.get("prize_proven", 0)
    return (partly + _STATUS.get(solution.status, "")).strip()


def proof(forced: bool) -> str:
    return f":green-badge[{'optimal with these nodes forced' if forced else 'proven optimal'}]"


def chart(figure: "Figure", key: str | None = None, height: int = 280) -> None:
    """A Plotly figure in the app's theme. Take its colours from `view.palette.SERIES`."""
    titled = bool(figure.layout.title.text)
    figure.update_layout(margin={"l": 0, "r": 10, "t": 40 if titled else 10, "b": 0})
    config = {"displaylogo": False, "displayModeBar": "hover"}
    st.plotly_chart(figure, key=key, height=height, config=config)
