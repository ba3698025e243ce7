"""Charts of a branch-and-cut run."""

from collections.abc import Mapping, Sequence

import plotly.graph_objects as go

from pcst.model.words import percent, precise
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
    names, places = [name for name, _, _ in sizes], list(range(len(sizes)))
    figure = go.Figure()
    for column, (kind, colour) in enumerate((("nodes", SERIES[0]), ("edges", SERIES[1])), 1):
        figure.add_bar(
            x=[row[column] for row in sizes],
            y=places,
            name=kind,
            orientation="h",
            marker_color=colour,
            texttemplate="%{x:,}",
            textposition="outside",
            cliponaxis=False,
            hoverinfo="skip",
        )
    figure.update_xaxes(range=[0, 1.1 * max(sizes[0][1:])])
    figure.update_yaxes(tickvals=places, ticktext=names, autorange="reversed")
    figure.update_layout(legend={"orientation": "h", "y": 1, "yanchor": "bottom"})
    return figure
