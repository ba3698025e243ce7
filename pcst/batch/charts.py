"""Charts of a comparison. A setting has the same colour wherever settings are told apart."""

import math
from collections.abc import Mapping, Sequence
from html import escape
from typing import Literal

import plotly.graph_objects as go

from pcst.batch.rows import Row, profile, summarise
from pcst.view.palette import PALETTES, SERIES

_GREY = PALETTES["light"]["muted"]  # readable on both backgrounds
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross")
_DASHES = ("solid", "dash", "dot", "dashdot")
_LOG = {"type": "log", "dtick": 1, "exponentformat": "power", "minexponent": 4}


def _figure(title: str, x: Mapping[str, object], y: Mapping[str, object]) -> go.Figure:
    legend = {"orientation": "h", "x": 0, "y": 0, "yref": "container", "yanchor": "bottom"}
    layout = {"title": {"text": title, "font_size": 15}, "xaxis": x, "yaxis": y, "legend": legend}
    return go.Figure(layout=layout | {"showlegend": True})


def _names(rows: Sequence[Row]) -> list[str]:
    return list(dict.fromkeys(row.algorithm for row in rows))


def _colour(place: int) -> str:
    return SERIES[place % len(SERIES)]


def _log_axis(title: str, values: Sequence[float | None]) -> Mapping[str, object]:
    """Plotly's own ticks, 2 and 5 between the powers, read as if they were the values."""
    known = [value for value in values if value] or [1]
    axis = {"title": title, **_LOG}
    return axis if max(known) > 30 * min(known) else axis | {"dtick": "D2", "tickformat": ",~g"}


def _gap_title(rows: Sequence[Row]) -> str:
    against = "optimum" if all(row.gap_to != "bound" for row in rows) else "best bound"
    return f"Gap to the {against}"


def objective_parts(rows: Sequence[Row]) -> go.Figure:
    """One instance: each objective in its parts, with each run's bound."""
    rows = [row for row in rows if row.objective is not None]
    figure = _figure("Objective", {}, {"autorange": "reversed", "type": "category"})
    names = [row.algorithm for row in rows]
    mwcs = any(row.problem == "mwcs" for row in rows)
    parts = ("objective",) if mwcs else ("edge_cost", "node_cost", "lost_prizes")
    for part, colour in zip(parts, (SERIES[4], SERIES[6], _GREY), strict=False):
        if any(values := [getattr(row, part) for row in rows]):
            name = "weight" if mwcs else part.replace("_", " ")
            figure.add_bar(x=values, y=names, name=name, orientation="h", marker_color=colour)
    if any(row.bound is not None for row in rows):
        marker = {"symbol": "line-ns-open", "size": 22, "color": SERIES[5], "line_width": 3}
        bounds = [row.bound for row in rows]
        figure.add_scatter(x=bounds, y=names, name="own bound", mode="markers", marker=marker)
    return figure.update_layout(barmode="relative", legend_traceorder="normal")


def gap_against_time(rows: Sequence[Row]) -> go.Figure:
    """One instance: what each algorithm's time buys."""
    has_gaps = any(row.gap is not None for row in rows)
    y = {"title": _gap_title(rows), "tickformat": ".3~p"} if has_gaps else {"title": "Objective"}
    x = _log_axis("Seconds", [row.seconds for row in rows])
    figure = _figure(f"{'Gap' if has_gaps else 'Objective'} against time", x, y)
    _scatter(figure, rows, "seconds", "gap" if has_gaps else "objective", size=13)
    if has_gaps:
        widest = max(row.gap or 0 for row in rows) or 0.01
        figure.update_yaxes(range=[-0.08 * widest, 1.1 * widest])
    return figure


def sweep_sizes(
    title: str, values: Sequence[float], sizes: dict[str, list[int | None]]
) -> go.Figure:
    x = {"title": title, "type": "category"}
    figure = _figure("", x, {"title": "Nodes in the tree", "rangemode": "tozero"})
    for place, (name, counts) in enumerate(sizes.items()):
        line = {"color": _colour(place), "dash": _DASHES[place % len(_DASHES)]}
        figure.add_scatter(x=[f"{value:g}" for value in values], y=counts, name=name, line=line)
    return figure


def _scatter(
    figure: go.Figure, rows: Sequence[Row], x: str, y: str, size: int = 8, by: str = "algorithm"
) -> None:
    for place, name in enumerate(dict.fromkeys(getattr(row, by) for row in rows)):
        own = [row for row in rows if getattr(row, by) == name and getattr(row, y) is not None]
        if not own:
            continue
        symbol = _SYMBOLS[place % len(_SYMBOLS)]
        finished = [row.status in ("optimal", "feasible") for row in own]
        figure.add_scatter(
            x=[getattr(row, x) for row in own],
            y=[getattr(row, y) for row in own],
            name=escape(name, False) or "files",
            mode="markers",
            marker={
                "color": _colour(place),
                "size": size,
                "opacity": 0.85,
                "symbol": [symbol if done else f"{symbol}-open" for done in finished],
            },
            text=[f"{escape(row.instance, False)}: {row.status.replace('_', ' ')}" for row in own],
            hovertemplate="%{text}<br>%{x:,.4~g}, %{y:,.4~g}",
        )


def _edges_axis(rows: Sequence[Row]) -> Mapping[str, object]:
    return _log_axis("Edges", [row.graph_edges for row in rows])


def time_against_edges(rows: Sequence[Row]) -> go.Figure:
    y = _log_axis("Seconds", [row.seconds for row in rows])
    figure = _figure("Time against edges", _edges_axis(rows), y)
    _scatter(figure, rows, "graph_edges", "seconds")
    return figure


def events_per_edge(rows: Sequence[Row]) -> go.Figure:
    """By set, for the first algorithm that counts them: its variants grow the same moats."""
    counted = [row for row in rows if row.events_per_edge is not None]
    first = counted[0].algorithm if counted else ""
    y = {"title": "Events per edge", "rangemode": "tozero"}
    figure = _figure(f"Edge events of {first}, by set", _edges_axis(rows), y)
    own = [row for row in counted if row.algorithm == first]
    _scatter(figure, own, "graph_edges", "events_per_edge", by="set")
    return figure


def gap_by_set(rows: Sequence[Row]) -> go.Figure:
    """Bars for the mean, whiskers up to the worst."""
    y = {"title": _gap_title(rows), "tickformat": ".3~p", "rangemode": "tozero"}
    figure = _figure("Gap by set: mean and worst", {"type": "category"}, y)
    summaries = [each for each in summarise(rows) if each.mean_gap is not None]
    for place, name in enumerate(_names(rows)):
        own = [each for each in summaries if each.algorithm == name]
        above = [(each.worst_gap or 0) - (each.mean_gap or 0) for each in own]
        figure.add_bar(
            x=[escape(each.set, False) or "files" for each in own],
            y=[each.mean_gap for each in own],
            name=name,
            marker_color=_colour(place),
            error_y={"array": above, "arrayminus": [0] * len(own), "color": _GREY, "thickness": 1},
        )
    return figure


def performance_profile(rows: Sequence[Row], measure: Literal["seconds", "objective"]) -> go.Figure:
    ratios = profile(rows, measure)
    widest = max((x for each in ratios.values() for x in each if x < math.inf), default=1)
    end = max(1.001, widest**1.05)
    word = "time" if measure == "seconds" else "objective"
    title = f"Within this factor of the best {word}"
    x = _log_axis(title, [1, end]) if end > 5 else {"title": title}
    y = {"title": "Share of instances", "tickformat": ".0%", "range": [-0.02, 1.04]}
    figure = _figure(f"Performance profile: {word}", x, y)
    for place, (name, values) in enumerate(ratios.items()):
        reached = [ratio for ratio in values if ratio < math.inf]
        steps = {1.0: 0.0} | {x: rank / len(values) for rank, x in enumerate(reached, 1)}
        steps[end] = len(reached) / len(values)
        line = {"shape": "hv", "color": _colour(place), "dash": _DASHES[place % len(_DASHES)]}
        figure.add_scatter(
            x=list(steps), y=list(steps.values()), name=name, mode="lines", line=line
        )
    return figure


def batch_charts(rows: Sequence[Row]) -> list[go.Figure]:
    """The papers' plots, but for those that would be empty."""
    figures = [
        time_against_edges(rows),
        gap_by_set(rows),
        performance_profile(rows, "seconds"),
        performance_profile(rows, "objective"),
        events_per_edge(rows),
    ]
    return [figure for figure in figures if any(len(trace.x) for trace in figure.data)]


def report_html(rows: Sequence[Row]) -> str:
    """One page that works offline."""
    parts = [
        figure.update_layout(template="plotly_white").to_html(
            full_html=False, include_plotlyjs=place == 0, default_height="420px"
        )
        for place, figure in enumerate(batch_charts(rows))
    ]
    style = "display:grid;grid-template-columns:repeat(auto-fit,minmax(560px,1fr))"
    head = '<!doctype html><meta charset="utf-8"><title>pcst compare</title>'
    return f'{head}<body style="{style}">{"".join(parts)}</body>'
