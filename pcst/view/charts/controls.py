"""The prize that answers collect against what they cost."""

from collections.abc import Sequence
from typing import NamedTuple

import plotly.graph_objects as go

from pcst.view.palette import SERIES


class Point(NamedTuple):
    cost: float
    prize: float
    nodes: int
    setting: float  # the budget, or the number of nodes, that gives this answer


def prize_against_cost(points: Sequence[Point], shown: Point, algorithm: str) -> go.Figure:
    """The first trace holds the algorithm's points, in order. A ring marks the answer shown."""
    figure = go.Figure()
    figure.add_scatter(
        x=[point.cost for point in points],
        y=[point.prize for point in points],
        customdata=[point.nodes for point in points],
        name=f"answers of {algorithm}; click one to choose it",
        mode="lines+markers",
        line={"color": SERIES[0], "width": 1.5},
        marker={"size": 9},
        unselected={"marker": {"opacity": 1}},
        hovertemplate="prize %{y:.5~g} for %{x:.5~g}, %{customdata:,} nodes<extra></extra>",
    )
    figure.add_scatter(
        x=[shown.cost],
        y=[shown.prize],
        name="shown below",
        mode="markers",
        marker={"color": SERIES[5], "size": 17, "symbol": "circle-open", "line": {"width": 2.5}},
        unselected={"marker": {"opacity": 1}},
        hoverinfo="skip",
    )
    axis = {"rangemode": "tozero", "fixedrange": True, "automargin": True}
    figure.update_layout(
        xaxis={"title_text": "cost", **axis},
        yaxis={"title_text": "prize", **axis},
        legend={
            "x": 1,
            "y": 0.04,
            "xanchor": "right",
            "itemclick": False,
            "itemdoubleclick": False,
        },
        margin={"l": 0, "r": 10, "t": 4, "b": 0},
        hovermode="closest",
    )
    return figure
