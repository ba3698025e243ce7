"""The size of the support against the edge costs that were tried."""

from collections.abc import Sequence

import plotly.graph_objects as go

from pcst.view.palette import SERIES


def search_chart(trials: Sequence[tuple[float, int]], wanted: int, chosen: float) -> go.Figure:
    ordered = sorted(enumerate(trials, 1), key=lambda trial: trial[1])
    costs, sizes = zip(*(trial for _, trial in ordered), strict=True)
    figure = go.Figure(
        go.Scatter(
            x=costs,
            y=sizes,
            text=[str(turn) for turn, _ in ordered],
            mode="lines+markers+text",
            textposition="top right",
            line_color=SERIES[0],
            marker={
                "color": [SERIES[cost == chosen] for cost in costs],
                "size": [14 if cost == chosen else 8 for cost in costs],
            },
            hovertemplate="try %{text}: cost %{x:.4g}, %{y:,} pixels<extra></extra>",
        )
    )
    figure.add_hrect(0.95 * wanted, 1.05 * wanted, fillcolor=SERIES[2], opacity=0.2, line_width=0)
    figure.update_layout(
        title="The costs tried, in order; the band is the size asked for ± 5 %",
        xaxis_title="edge cost",
        yaxis_title="pixels",
    )
    return figure
