"""A chart as SVG or PDF for a paper: on white, and as wide as one column.

The Plotly figure is the chart's one description. Plotly's own export needs a browser, so this
module has Matplotlib draw the figure's lines, markers and bars.
"""

import io
import re
import threading
import warnings
from html import unescape
from typing import Any

import matplotlib
import numpy as np
import plotly.graph_objects as go
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

_COLUMN_INCHES = 3.33
_POINTS_A_PIXEL = 0.5  # the chart is about half as wide as on the screen
_STYLE: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 8,
    "legend.fontsize": 7,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "text.parse_math": False,  # a name with dollar signs stays a name
    "pdf.fonttype": 42,  # publishers refuse the default, Type 3
    "svg.fonttype": "none",
}
_MARKERS = {"circle": "o", "square": "s", "diamond": "D", "triangle-up": "^", "cross": "P"}
_MARKERS |= {"triangle-down": "v", "x": "X", "star": "*", "line-ns": "|"}
_drawing = threading.Lock()  # Matplotlib's style is global


def paper_file(chart: go.Figure, suffix: str) -> bytes:
    """`suffix` is .svg or .pdf."""
    with _drawing, matplotlib.rc_context(_STYLE), warnings.catch_warnings(action="ignore"):
        named = [x for x in chart.data if x.name and chart.layout.showlegend is not False]
        columns = 2 if all(len(trace.name) <= 20 for trace in named) else 1
        height = 2.2 + 0.15 * np.ceil(len(named) / columns)
        figure = Figure((_COLUMN_INCHES, height), layout="constrained", facecolor="white")
        axes = figure.subplots()
        handles = _draw(axes, chart)
        axes.set_title(unescape(chart.layout.title.text or ""), wrap=True)
        if named:
            shown = [each for each, x in zip(handles, chart.data, strict=True) if x.name]
            names = [unescape(trace.name) for trace in named]
            figure.legend(shown, names, loc="outside lower center", ncols=columns, frameon=False)
        file = io.BytesIO()
        undated = {"Date" if suffix == ".svg" else "CreationDate": None}
        figure.savefig(file, format=suffix[1:], metadata=undated)
    return file.getvalue()


def _draw(axes: Axes, chart: go.Figure) -> list[Any]:
    """Something for the legend for each trace."""
    bars = [trace for trace in chart.data if trace.type == "bar"]
    side = "y" if any(bar.orientation == "h" for bar in bars) else "x"
    categories: list[str] = []
    if chart.layout[f"{side}axis"].type == "category":
        categories = list(dict.fromkeys(value for trace in chart.data for value in trace[side]))
    width = 0.8 if chart.layout.barmode == "relative" else 0.8 / max(1, len(bars))
    stacked, handles = np.zeros(len(categories)), []
    for number, trace in enumerate(chart.data):
        points = {
            axis: [categories.index(value) for value in trace[axis]]
            if categories and axis == side
            else np.array(trace[axis], float)
            for axis in "xy"
        }
        if trace.type != "bar":
            handles.append(_line(axes, trace, points["x"], points["y"]))
            continue
        places, sizes = np.array(points[side], int), points["x" if side == "y" else "y"]
        style = {"color": trace.marker.color}
        if chart.layout.barmode == "relative":
            middles, starts = places, stacked[places]
            stacked[places] += np.nan_to_num(sizes)
        else:
            middles, starts = places - 0.4 + width * (number + 0.5), 0 * places
        if whiskers := trace.error_y.array:
            style |= {"yerr": [[0] * len(whiskers), whiskers], "error_kw": {"lw": 0.6}}
        handles.append(
            (axes.barh if side == "y" else axes.bar)(middles, sizes, width, starts, **style)
        )
    for name, axis in (("x", axes.xaxis), ("y", axes.yaxis)):
        _scale(axes, name, axis, chart.layout[f"{name}axis"], categories if name == side else [])
    return handles


def _line(axes: Axes, trace: go.Scatter, x: Any, y: Any) -> Any:
    mode, marker, line = trace.mode or "lines+markers", trace.marker, trace.line
    colour = line.color or marker.color
    style: dict[str, Any] = {"color": colour, "linestyle": "none"}
    if "lines" in mode:
        style["linewidth"] = (line.width or 2) * _POINTS_A_PIXEL
        dashes = [int(pixels) / 2 for pixels in re.findall(r"(\d+)px", line.dash or "")]
        style["linestyle"] = (0, dashes) if dashes else "-"
        style["drawstyle"] = "steps-post" if line.shape == "hv" else "default"
    (handle,) = axes.plot(x, y, **style)
    if "markers" in mode:
        symbols = np.broadcast_to(marker.symbol or "circle", len(x))
        size = (marker.size or 6) * _POINTS_A_PIXEL
        for symbol in sorted(set(symbols), reverse=True):
            look: dict[str, Any] = {
                "marker": _MARKERS[symbol.removesuffix("-open")],
                "markersize": size,
            }
            fill = "none" if symbol.endswith("-open") else colour
            own = np.array([x, y])[:, symbols == symbol]
            (dots,) = axes.plot(*own, color=colour, linestyle="none", mfc=fill, mew=0.8, **look)
        return (handle, dots) if len(x) else handle
    return handle


def _scale(axes: Axes, name: str, axis: Axis, layout: Any, categories: list[str]) -> None:
    axis.set_label_text(unescape(layout.title.text or ""))
    if categories:
        is_crowded = name == "x" and sum(map(len, categories)) > 36
        slant: dict[str, Any] = {"rotation": 35, "ha": "right"} if is_crowded else {}
        axis.set_ticks(range(len(categories)), list(map(unescape, categories)), **slant)
    else:
        form = "{:,.10g}%" if (layout.tickformat or "").endswith(("p", "%")) else ""
        if layout.type == "log":
            axes.set(**{f"{name}scale": "log"})
            axis.set_major_locator(ticker.LogLocator(subs=(1,) if layout.dtick == 1 else (1, 2, 5)))
            axis.set_minor_formatter(ticker.NullFormatter())
        if layout.tickvals:
            axis.set_ticks(layout.tickvals)
        axis.set_major_formatter(lambda x, _: form.format(100 * x) if form else f"{x:,.10g}")
        axis.grid(color="0.9", linewidth=0.5)
        axes.set_axisbelow(True)
    if layout.range or layout.rangemode == "tozero":
        axes.set(**{f"{name}lim": layout.range or (0, None)})
    axis.set_inverted(layout.autorange == "reversed")
