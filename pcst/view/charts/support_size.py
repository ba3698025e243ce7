"""The size of the support against the edge cost."""

from collections.abc import Sequence

import plotly.graph_objects as go

from pcst.view.palette import SERIES

Points = Sequence[tuple[float, int]]


def search_chart(curve: Points, trials: Points, wanted: int | None) -> go.Figure:
    """`curve` begins with the chosen cost; `trials` are the search's own, in order."""
    figure = go.Figure()
    for name, points, style in (
        ("size", sorted({*curve, *trials}), {"mode": "lines+markers", "line_color": SERIES[0]}),
        ("chosen", curve[:1], {"mode": "markers", "marker": {"color": SERIES[1], "size": 18}}),
        (
            "tried by the search, in order",
            trials,
            {
                "mode": "markers+text",
                "text": [str(turn + 1) for turn in range(len(trials))],
                "textposition": "top right",
                "marker": {"color": SERIES[5], "size": 9, "symbol": "diamond"},
            },
        ),
    ):
        costs, sizes = [cost for cost, _ in points], [size for _, size in points]
        hover = "cost %{x:.4g}: %{y:,} pixels<extra></extra>"
        figure.add_scatter(x=costs, y=sizes, name=name, hovertemplate=hover, **style)
    if wanted:
        figure.add_hline(
            wanted, line={"dash": "dash", "color": SERIES[2]}, annotation_text="asked for"
        )
    figure.update_layout(
        xaxis_title="edge cost",
        yaxis={"title": "pixels", "rangemode": "tozero"},
        legend={"orientation": "h", "y": 1.08},
    )
    return figure
