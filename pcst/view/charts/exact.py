"""Charts of an exact solve: the closing bounds, the shrinking graph and the search tree."""

from collections.abc import Hashable, Mapping, Sequence
from html import escape
from itertools import pairwise
from typing import Any

import plotly.graph_objects as go

from pcst.model.control import Progress
from pcst.model.words import counted, precise
from pcst.view.palette import PALETTES, SERIES

Visit = Mapping[str, Any]  # a row of the trace's `visits`

_GREY = PALETTES["light"]["muted"]  # readable on both backgrounds
_LEGEND = {"orientation": "h", "y": 1, "yanchor": "bottom"}
_FATES = {
    "branched": ("branched", SERIES[0], "circle"),
    "pruned": ("pruned by its bound", _GREY, "square"),
    "open": ("unfinished", SERIES[1], "circle-open"),
}
_MOST_VISITS_LABELLED = 45


def closing_bounds(history: Sequence[Progress], until: float, maximise: bool) -> go.Figure:
    """The best tree and the bound over time, with the gap between them shaded."""
    reports = [each for each in history if each.objective is not None and each.bound is not None]
    times = [each.seconds for each in reports]
    trees, bounds = [each.objective or 0 for each in reports], [each.bound or 0 for each in reports]
    figure = go.Figure()
    for name, values, colour, fill in (
        ("best tree", trees, SERIES[0], None),
        ("upper bound" if maximise else "lower bound", bounds, SERIES[1], "tonexty"),
    ):
        figure.add_scatter(
            x=[*times, max([until, *times])],
            y=values + values[-1:],
            name=name,
            mode="lines",
            line={"shape": "hv", "color": colour, "width": 2.5},
            fill=fill,
            fillcolor="rgba(138, 147, 160, 0.18)",
            hovertemplate="%{y:,.7~g}",
        )
    figure.update_xaxes(title="Seconds", rangemode="tozero")
    figure.update_yaxes(title="Objective")
    # The first reports are far apart, and would squeeze all later progress into a thin line.
    early = sum(time < max([until, *times]) / 20 for time in times)
    if early > 1 and trees[early - 1] != bounds[early - 1]:
        low, high = sorted((trees[early - 1], bounds[early - 1]))
        figure.update_yaxes(range=[low - 0.3 * (high - low), high + 0.3 * (high - low)])
    figure.update_layout(legend=_LEGEND | {"traceorder": "normal"}, hovermode="x unified")
    return figure


def shrinking(sizes: Sequence[Sequence[Any]]) -> go.Figure:
    """Nodes and arcs that each reduction took away, from rows of what it left."""
    taken: dict[str, list[int]] = {}
    for before, (title, nodes, arcs) in pairwise(sizes):
        totals = taken.setdefault(title, [0, 0])
        totals[0] += before[1] - nodes
        totals[1] += before[2] - arcs
    figure = go.Figure()
    for column, kind in enumerate(("nodes", "arcs")):
        figure.add_bar(
            x=[totals[column] for totals in taken.values()],
            y=list(taken),
            name=f"{kind} removed",
            orientation="h",
            marker_color=SERIES[column],
            texttemplate="%{x:,}",
            textposition="outside",
            cliponaxis=False,
            hoverinfo="skip",
        )
    figure.update_xaxes(range=[0, 1.1 * max(max(totals) for totals in taken.values())])
    figure.update_yaxes(autorange="reversed")
    figure.update_layout(legend=_LEGEND)
    return figure


def search_tree(visits: Sequence[Visit], labels: Sequence[Hashable]) -> go.Figure:
    """Each subproblem below the one that it came from."""
    places, labelled = _places(visits), len(visits) <= _MOST_VISITS_LABELLED
    visits = [visit for visit in visits if visit["number"] in places]
    lines = [
        point
        for visit in visits[1:]
        for point in (places[visit["parent"]], places[visit["number"]], (None, None))
    ]
    figure = go.Figure()
    figure.add_scatter(
        x=[x for x, _ in lines],
        y=[y for _, y in lines],
        mode="lines",
        showlegend=False,
        line={"color": _GREY, "width": 1},
        hoverinfo="skip",
    )

    def add(name: str, group: list[Visit], marker: dict[str, Any], with_text: bool) -> None:
        x, y = ([places[visit["number"]][axis] for visit in group] for axis in (0, 1))
        figure.add_scatter(
            x=x,
            y=y,
            name=name,
            marker=marker,
            mode="markers+text" if with_text else "markers",
            text=[f" {_decision(visit, labels)}" for visit in group],
            textposition="middle right",
            hovertext=[_describe(visit, labels) for visit in group],
            hoverinfo="text",
            cliponaxis=False,
        )

    size = 12 if labelled else 6
    for fate, (name, colour, symbol) in _FATES.items():
        group = [visit for visit in visits if visit["fate"] == fate]
        add(name, group, {"color": colour, "symbol": symbol, "size": size}, labelled)
    ring = {"color": SERIES[2], "symbol": "circle-open", "size": size + 10, "line_width": 2.5}
    add("found a better tree", [visit for visit in visits if visit["improved"]], ring, False)
    width = max(x for x, _ in places.values())
    figure.update_xaxes(visible=False, range=[-0.5 - width / 50, 0.5 + width * 1.08])
    figure.update_yaxes(title="Depth", autorange="reversed", showgrid=False, zeroline=False)
    figure.update_yaxes(dtick=1 + max(y for _, y in places.values()) // 12)
    figure.update_layout(legend=_LEGEND, showlegend=True)
    return figure


def _places(visits: Sequence[Visit]) -> dict[int, tuple[float, int]]:
    """Leaves side by side, each parent above the middle of its children."""
    children: dict[int, list[int]] = {}
    for visit in sorted(visits, key=lambda each: not each["keep"]):
        children.setdefault(visit["parent"], []).append(visit["number"])
    order, pending = [], [(visits[0]["number"], 0)]
    while pending:
        order.append(last := pending.pop())
        pending += [(child, last[1] + 1) for child in children.get(last[0], ())]
    places: dict[int, tuple[float, int]] = {}
    leaves = 0
    for number, depth in reversed(order):
        below = [places[child][0] for child in children.get(number, ())]
        places[number] = (sum(below) / len(below) if below else leaves, depth)
        leaves += not below
    return places


def _decision(visit: Visit, labels: Sequence[Hashable]) -> str:
    if visit["node"] < 0:
        return "all trees"
    words = ("root not", "root") if visit["chooses_root"] else ("without", "with")
    return f"{words[visit['keep']]} {escape(str(labels[visit['node']]))}"


def _describe(visit: Visit, labels: Sequence[Hashable]) -> str:
    return (
        f"Subproblem {visit['number'] + 1}: {_decision(visit, labels)}<br>"
        f"bound {precise(visit['bound'])}; {counted(visit['size'], 'node')} left"
    )
