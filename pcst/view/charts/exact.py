"""Charts of an exact solve: the closing bounds and the shrinking graph."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import plotly.graph_objects as go

from pcst.model.runs.monitor import Progress
from pcst.model.words import precise
from pcst.view.palette import SERIES

_LEGEND = {"orientation": "h", "y": 1, "yanchor": "bottom"}
_MOST_REPORTS_MARKED = 40


def closing_bounds(history: Sequence[Progress], until: float, maximise: bool) -> go.Figure:
    """The best tree and the bound over time, with the gap between them shaded."""
    reports = [
        (each.seconds, each.objective, each.bound)
        for each in history
        if each.objective is not None and each.bound is not None
    ]
    # Only reports with news get a marker, and the lines run on past the last so that it shows.
    news = reports[:1] + [now for before, now in pairwise(reports) if now[1:] != before[1:]]
    last = max([until, *(report[0] for report in reports)])
    unit, scale = ("Milliseconds", 1000) if 0 < last < 1 and not until else ("Seconds", 1)
    times = [scale * time for time in (*(report[0] for report in news), until or 1.2 * last)]
    figure = go.Figure()
    for name, column, colour, fill, width in (
        ("best tree", 1, SERIES[0], None, 5),  # wider, so that it shows where the two meet
        ("upper bound" if maximise else "lower bound", 2, SERIES[1], "tonexty", 2.5),
    ):
        values = [report[column] for report in news]
        figure.add_scatter(
            x=times,
            y=values + values[-1:],
            name=name,
            mode="lines+markers",
            line={"shape": "hv", "color": colour, "width": width},
            marker={"size": [9 * (len(news) <= _MOST_REPORTS_MARKED)] * len(news) + [0]},
            fill=fill,
            fillcolor="rgba(138, 147, 160, 0.14)",
            hovertemplate="%{y:,.6~g}",
        )
    figure.update_xaxes(title=unit, rangemode="tozero")
    figure.update_yaxes(title="Objective")
    figure.update_layout(legend=_LEGEND | {"traceorder": "normal"}, hovermode="x unified")
    if news:
        _frame_bounds(figure, news, last, scale, maximise)
    return figure


def _frame_bounds(
    figure: go.Figure,
    news: Sequence[tuple[float, float, float]],
    last: float,
    scale: float,
    maximise: bool,
) -> None:
    """Leave room around the lines, and write on them where they start and where they end."""
    # In a long run, the first reports would squeeze all later progress into a thin line.
    early = [report for report in news if report[0] < last / 20 and report[1] != report[2]]
    start = early[-1] if early else news[0]
    low, high = sorted(start[1:])
    room = 0.25 * (high - low) or 0.05 * abs(high) or 1.0
    figure.update_yaxes(range=[low - room, high + room])
    above = -1 if maximise else 1

    def write(time: float, value: float, text: str, side: int) -> None:
        place = {"x": scale * time, "y": value, "yshift": 15 * side, "xanchor": "left"}
        figure.add_annotation(text=text, showarrow=False, **place)

    time, tree, bound = news[-1]
    if tree == bound:
        write(time, tree, f"proven<br>{precise(tree)}", 2 * above)
    if start[1] != start[2]:
        write(start[0], start[1], f"tree {precise(start[1])}", above)
        write(start[0], start[2], f"bound {precise(start[2])}", -above)


def shrinking(sizes: Sequence[tuple[str, int, int]]) -> go.Figure:
    """Nodes and arcs that each reduction took away, from rows of what it left."""
    taken: dict[str, list[int]] = {}
    for before, (title, nodes, arcs) in pairwise(sizes):
        totals = taken.setdefault(title, [0, 0])
        totals[0] += before[1] - nodes
        totals[1] += before[2] - arcs
    node_counts, arc_counts = zip(*taken.values(), strict=True)
    return count_bars(list(taken), {"nodes removed": node_counts, "arcs removed": arc_counts})


def count_bars(titles: Sequence[str], counts: Mapping[str, Sequence[int]]) -> go.Figure:
    """For each title, which may recur, a bar of each kind of count."""
    figure, places = go.Figure(), list(range(len(titles)))
    for (kind, values), colour in zip(counts.items(), SERIES, strict=False):
        figure.add_bar(
            x=values,
            y=places,
            name=kind,
            orientation="h",
            marker_color=colour,
            texttemplate="%{x:,}",
            textposition="outside",
            cliponaxis=False,
            hoverinfo="skip",
        )
    figure.update_xaxes(range=[0, 1.1 * max(map(max, counts.values()))])
    figure.update_yaxes(tickvals=places, ticktext=titles, autorange="reversed")
    figure.update_layout(legend=_LEGEND)
    return figure
