"""Charts of a comparison. A setting has the same colour wherever settings are told apart."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from html import escape
from operator import attrgetter
from typing import Literal

import plotly.graph_objects as go

from pcst.batch.rows import Row, by_question, mean, profile, summarise
from pcst.batch.tables import VARIED
from pcst.view.palette import PALETTES, SERIES

_GREY = PALETTES["light"]["muted"]  # readable on both backgrounds
# Seven colours, eight dashes and eight symbols: no two of the first seven settings share any of
# them, so lines stay apart in grey too, and no two of 56 share both a colour and a dash.
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "triangle-down", "x", "star")
_DASHES: tuple[str, ...] = ("solid", "9px,5px", "2px,3px", "9px,3px,2px,3px", "18px,5px", "5px,3px")
_DASHES += ("9px,3px,2px,3px,2px,3px", "2px,8px")
_MEASURES = {  # by the name of a plot's file: the field and its title
    "weight": ("objective", "Mean weight"),
    "time": ("seconds", "Mean seconds"),
    "memory": ("peak_mb", "Mean peak MB"),
}
_LOG = {"type": "log", "dtick": 1, "exponentformat": "power", "minexponent": 4}


def _figure(title: str, x: Mapping[str, object], y: Mapping[str, object]) -> go.Figure:
    legend = {"orientation": "h", "x": 0, "y": 0, "yref": "container", "yanchor": "bottom"}
    layout = {"title": {"text": title, "font_size": 15}, "xaxis": x, "yaxis": y, "legend": legend}
    return go.Figure(layout=layout | {"showlegend": True})


def _names(rows: Sequence[Row]) -> list[str]:
    return list(dict.fromkeys(row.algorithm for row in rows))


def _colour(place: int) -> str:
    return SERIES[place % len(SERIES)]


def _line(place: int) -> dict[str, str]:
    return {"color": _colour(place), "dash": _DASHES[place % len(_DASHES)]}


def _log_axis(title: str, values: Sequence[float | None]) -> Mapping[str, object]:
    """Plotly's own ticks, 2 and 5 between the powers, read as if they were the values."""
    known = [value for value in values if value] or [1]
    axis = {"title": title, **_LOG}
    return axis if max(known) > 30 * min(known) else axis | {"dtick": "D2", "tickformat": ",~g"}


def _excess_axis(rows: Sequence[Row]) -> dict[str, object]:
    against = "optimum" if all(row.gap_to != "bound" for row in rows) else "best bound"
    sides = {"Below" if row.problem == "mwcs" else "Above" for row in rows if row.ratio}
    side = sides.pop() if len(sides) == 1 else "Distance from"
    return {"title": f"{side} the {against}", "tickformat": ".3~p"}


def objective_parts(rows: Sequence[Row]) -> go.Figure:
    """One instance: each objective in its parts, with each run's bound."""
    rows = [row for row in rows if row.objective is not None]
    figure = _figure("Objective", {}, {"autorange": "reversed", "type": "category"})
    names = [escape(row.algorithm, False) for row in rows]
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


def quality_against_time(rows: Sequence[Row]) -> go.Figure:
    """One instance: what each algorithm's time buys."""
    x = _log_axis("Seconds", [row.seconds for row in rows])
    if all(row.ratio is None for row in rows):
        by_prize = any(row.budget is not None for row in rows)
        title, measure = ("Lost prizes", "lost_prizes") if by_prize else ("Objective", "objective")
        figure = _figure(f"{title} against time", x, {"title": title})
        _scatter(figure, rows, "seconds", measure, size=13)
        return figure
    widest = max(row.excess or 0 for row in rows) or 0.01
    y = _excess_axis(rows) | {"range": [-0.08 * widest, 1.1 * widest]}
    figure = _figure("Quality against time", x, y)
    _scatter(figure, rows, "seconds", "excess", size=13)
    return figure


def sweep_sizes(
    title: str, values: Sequence[float], sizes: dict[str, list[int | None]]
) -> go.Figure:
    x = {"title": title, "type": "category"}
    figure = _figure("", x, {"title": "Nodes in the tree", "rangemode": "tozero"})
    for place, (name, counts) in enumerate(sizes.items()):
        labels = [f"{value:g}" for value in values]
        figure.add_scatter(x=labels, y=counts, name=name, line=_line(place))
    return figure


def _scatter(
    figure: go.Figure, rows: Sequence[Row], x: str, y: str, size: int = 8, by: str = "algorithm"
) -> None:
    for place, name in enumerate(dict.fromkeys(getattr(row, by) for row in rows)):
        own = [row for row in rows if getattr(row, by) == name]
        own = [row for row in own if None not in (getattr(row, x), getattr(row, y))]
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


def quality_by_set(rows: Sequence[Row]) -> go.Figure:
    """Bars for the mean, whiskers up to the worst."""
    y = _excess_axis(rows) | {"rangemode": "tozero"}
    figure = _figure("Quality by set: mean and worst", {"type": "category"}, y)
    summaries = [each for each in summarise(rows) if each.mean_ratio is not None]
    for place, name in enumerate(_names(rows)):
        own = [each for each in summaries if each.algorithm == name]
        means = [abs((each.mean_ratio or 0) - 1) for each in own]
        above = [abs((each.worst_ratio or 0) - (each.mean_ratio or 0)) for each in own]
        figure.add_bar(
            x=[escape(each.set, False) or "files" for each in own],
            y=means,
            name=name,
            marker_color=_colour(place),
            error_y={"array": above, "arrayminus": [0] * len(own), "color": _GREY, "thickness": 1},
        )
    return figure


def means_against(rows: Sequence[Row], varied: str, measure: str, title: str) -> go.Figure:
    """Each algorithm's mean `measure` at each value of the field `varied`: lines, or by set bars.

    A mean is left out where the algorithm failed on a query that another one answered, since a
    mean over the easy queries alone would flatter it.
    """
    answered = {row.question for row in rows if row.objective is not None}
    points: dict[str, dict[object, list[float | None]]] = {name: {} for name in _names(rows)}
    for row in sorted(rows, key=attrgetter(varied)):
        if row.question in answered:
            value = None if row.objective is None else getattr(row, measure)
            points[row.algorithm].setdefault(getattr(row, varied), []).append(value)
    means = {
        name: {x: mean(values) for x, values in each.items() if None not in values}
        for name, each in points.items()
    }
    every = [value for each in means.values() for value in each.values()]
    y = _log_axis(title, every) if measure == "seconds" else {"title": title, "rangemode": "tozero"}
    if varied not in VARIED:
        figure = _figure(title, {"type": "category"}, y)
        for place, (name, each) in enumerate(means.items()):
            sets = [escape(str(x), False) or "files" for x in each]
            figure.add_bar(x=sets, y=list(each.values()), name=name, marker_color=_colour(place))
        return figure
    ticks = sorted({getattr(row, varied) for row in rows})
    x = {"title": VARIED[varied], "tickvals": ticks if varied == "groups" else None}
    figure = _figure(f"{title} on {escape(rows[0].set, False)}", x, y)
    for place, (name, each) in enumerate(means.items()):
        marker = {"symbol": _SYMBOLS[place % len(_SYMBOLS)], "size": 8}
        look = {"mode": "lines+markers", "line": _line(place), "marker": marker}
        figure.add_scatter(x=list(each), y=list(each.values()), name=name, **look)
    return figure


def _query_charts(rows: Sequence[Row]) -> dict[str, go.Figure]:
    """Sun et al.'s Figures 3 to 8, for each data set and each thing that varies."""
    figures, sets = {}, list(dict.fromkeys(row.set for row in rows))
    for name in sets:
        own = [row for row in rows if row.set == name]
        for varied in [x for x in VARIED if len({getattr(row, x) for row in own}) > 1]:
            ending = f"by-{varied.rstrip('_')}" + f"-{name}" * (len(sets) > 1)
            for word, measure in _MEASURES.items():
                figures[f"{word}-{ending}"] = means_against(own, varied, *measure)
            queries = [
                replace(min(runs, key=lambda row: row.objective is None), algorithm="")
                for runs in by_question(own).values()
            ]
            sizes = means_against(
                queries, varied, "smallest_group", "Mean size of the smallest group"
            )
            figures[f"smallest-group-{ending}"] = sizes.update_layout(showlegend=False)
    return figures or {word: means_against(rows, "set", *each) for word, each in _MEASURES.items()}


def performance_profile(rows: Sequence[Row], measure: Literal["seconds", "objective"]) -> go.Figure:
    ratios = profile(rows, measure)
    widest = max((x for each in ratios.values() for x in each if x < math.inf), default=1)
    end = max(1.001, widest**1.05)
    by_prize = any(row.budget is not None for row in rows)
    word = "time" if measure == "seconds" else "lost prize" if by_prize else "objective"
    title = f"Within this factor of the best {word}"
    x = _log_axis(title, [1, end]) if end > 5 else {"title": title}
    y = {"title": "Share of instances", "tickformat": ".0%", "range": [-0.02, 1.04]}
    figure = _figure(f"Performance profile: {word}", x, y)
    for place, (name, values) in enumerate(ratios.items()):
        reached = [ratio for ratio in values if ratio < math.inf]
        steps = {1.0: 0.0} | {x: rank / len(values) for rank, x in enumerate(reached, 1)}
        steps[end] = len(reached) / len(values)
        line = _line(place) | {"shape": "hv"}
        figure.add_scatter(
            x=list(steps), y=list(steps.values()), name=name, mode="lines", line=line
        )
    return figure


def batch_charts(rows: Sequence[Row]) -> dict[str, go.Figure]:
    """The papers' plots by the names of their files, but for those that would be empty."""
    if all(row.groups for row in rows):
        figures = _query_charts(rows)
    else:
        figures = {
            "time": time_against_edges(rows),
            "quality": quality_by_set(rows),
            "f1": means_against(rows, "set", "f1", "Mean F1 against the masks"),
        }
    figures["time-profile"] = performance_profile(rows, "seconds")
    if all(row.wanted_nodes is None for row in rows):  # trees of other sizes are not comparable
        figures["objective-profile"] = performance_profile(rows, "objective")
    figures["events"] = events_per_edge(rows)
    return {name: x for name, x in figures.items() if any(len(trace.x) for trace in x.data)}


def report_html(rows: Sequence[Row]) -> str:
    """One page that works offline."""
    parts = [
        figure.update_layout(template="plotly_white").to_html(
            full_html=False, include_plotlyjs=place == 0, default_height="420px"
        )
        for place, figure in enumerate(batch_charts(rows).values())
    ]
    style = "display:grid;grid-template-columns:repeat(auto-fit,minmax(560px,1fr))"
    head = '<!doctype html><meta charset="utf-8"><title>pcst compare</title>'
    return f'{head}<body style="{style}">{"".join(parts)}</body>'
