"""Plots for docs/benchmarks.md."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import plotly.graph_objects as go

from benchmarks.browser import chromium
from pcst.view.palette import SERIES

_FOLDER = Path(__file__).resolve().parents[1] / "docs" / "pictures"


def log_plot(
    name: str,
    series: Mapping[str, Sequence[tuple[float, float]]],
    axes: tuple[str, str],
    mode: str = "markers",
) -> None:
    """Save a log-log plot, and print the Markdown that shows it."""
    figure = go.Figure()
    for place, (label, points) in enumerate(series.items()):
        xs, ys = zip(*points, strict=True)
        style = {"color": SERIES[place % len(SERIES)], "symbol": place, "size": 8}
        figure.add_scatter(x=xs, y=ys, name=label, mode=mode, marker=style)
    figure.update_layout(
        template="plotly_white",
        width=680,
        height=340,
        margin={"l": 60, "r": 10, "t": 10, "b": 45},
        xaxis={"type": "log", "title": axes[0]},
        yaxis={"type": "log", "title": axes[1]},
    )
    _FOLDER.mkdir(exist_ok=True)
    with chromium() as browser:
        page = browser.new_page()
        page.set_content(figure.to_html(config={"staticPlot": True}))
        page.locator(".plotly-graph-div").screenshot(path=_FOLDER / f"{name}.png")
    print(f"![{axes[1]} against {axes[0]}](pictures/{name}.png)\n")
