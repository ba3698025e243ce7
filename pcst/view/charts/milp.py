"""Charts of a branch-and-cut run."""

from collections.abc import Mapping, Sequence

import plotly.graph_objects as go

from pcst.model.words import percent, precise
from pcst.view.charts.exact import count_bars
from pcst.view.palette import SERIES


def root_gaps(
    bounds: Mapping[str, float], gaps: Sequence[float], objective: float, against: str
) -> go.Figure:
    """How far each formulation's bound is from the objective."""
    pairs = zip(bounds.values(), gaps, strict=True)
    figure = go.Figure(
        go.Bar(
            x=gaps,
            y=list(bounds),
            text=[f"{percent(gap)} to {precise(bound)}" for bound, gap in pairs],
            orientation="h",
            marker_color=SERIES[0],
            textposition="outside",
            cliponaxis=False,
            hoverinfo="skip",
        )
    )
    figure.update_xaxes(
        title=f"Gap from {against}, {precise(objective)}, to each bound",
        range=[0, 1.5 * max(*gaps, 1e-3)],
        tickformat=".2~%",
    )
    figure.update_yaxes(autorange="reversed")
    return figure


def shrinking(sizes: Sequence[tuple[str, int, int]]) -> go.Figure:
    """The nodes and edges that are left after each sweep of a reduction."""
    names, nodes, edges = zip(*sizes, strict=True)
    return count_bars(names, {"nodes": nodes, "edges": edges})
