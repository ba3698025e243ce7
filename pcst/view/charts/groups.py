"""How node weight trades against edge weight as lambda runs from 0 to 1."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from pcst.model.arrays import Floats
from pcst.model.solution import Solution
from pcst.view.palette import SERIES
from pcst.view.scenes.groups import query_of

_LABEL_SIZE = np.array([0.2, 0.08])  # as shares of the plot's width and height


def trade_off(sweep: Sequence[Solution], current: Solution) -> go.Figure:
    """A point for each distinct tree of the sweep, which is in order of lambda."""
    runs: list[tuple[tuple[float, float], list[float]]] = []
    for solution in sweep:
        if not runs or runs[-1][0] != _point(solution):
            runs.append((_point(solution), []))
        runs[-1][1].append(query_of(solution).lambda_)
    labels = ["λ " + "–".join(dict.fromkeys(f"{x:g}" for x in (at[0], at[-1]))) for _, at in runs]
    hover = "%{hovertext}<br>edge weight %{x:.4g}<br>node weight %{y:.4g}<extra></extra>"
    figure = go.Figure()
    figure.add_scatter(
        x=[point[0] for point, _ in runs],
        y=[point[1] for point, _ in runs],
        text=_spaced(labels, np.array([point for point, _ in runs]).reshape(-1, 2)),
        hovertext=labels,
        mode="lines+markers+text",
        textposition=["top left" if run is runs[0] else "top right" for run in runs],
        cliponaxis=False,
        line={"color": SERIES[0], "width": 1.5},
        marker={"size": 8},
        name=f"{current.algorithm} at each λ",
        hovertemplate=hover,
    )
    edge_weight, node_weight = _point(current)
    figure.add_scatter(
        x=[edge_weight],
        y=[node_weight],
        hovertext=[f"λ {query_of(current).lambda_:g}"],
        mode="markers",
        marker={"symbol": "circle-open", "size": 18, "color": SERIES[0], "line": {"width": 3}},
        name="the tree shown",
        hovertemplate=hover,
    )
    return figure.update_layout(
        xaxis_title="Edge weight",
        yaxis_title="Node weight",
        legend={"orientation": "h", "x": 1, "xanchor": "right", "y": 1, "yanchor": "bottom"},
    )


def _spaced(labels: list[str], points: Floats) -> list[str]:
    """The labels, less those that would overlap one before them."""
    room = _LABEL_SIZE * np.ptp(points, axis=0) if len(points) else 0
    shown: list[int] = []
    for place, point in enumerate(points):
        if not (np.abs(points[shown] - point) <= room).all(axis=1).any():
            shown.append(place)
    return [label if place in shown else "" for place, label in enumerate(labels)]


def _point(solution: Solution) -> tuple[float, float]:
    of_nodes, of_edges = query_of(solution).weights(solution.node_indices, solution.edge_indices)
    return of_edges, of_nodes
