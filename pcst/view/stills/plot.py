"""A still picture as a Plotly figure, in the graph's own coordinates and with hover texts."""

import base64
import html
import re
import textwrap
from collections import defaultdict
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike
from PIL import Image

from pcst.model.arrays import Bytes, Floats, Integers
from pcst.model.words import number
from pcst.view.scenes.scene import Scene
from pcst.view.stills.shapes import png_bytes
from pcst.view.stills.still import Still
from pcst.view.stills.view import View

_WIDTH, _ROW = 720, 20  # pixels
_LONGEST_LINE = 52  # of the title, which Plotly does not wrap: so much fits a phone
_MOST_MARKERS_IN_SVG = 10_000  # more take WebGL, which not every viewer has
_MOST_HOVERED_BESIDE_ANSWER = 5_000


class PlotlyPainter:
    """Gathers shapes into a few traces. Markers, widths and text keep their size under zoom."""

    def __init__(self, view: View) -> None:
        self._view = view
        self._images: list[go.Image] = []
        self._lines: dict[tuple[str, float], list[Floats]] = defaultdict(list)
        self._polygons: dict[str, list[Floats]] = defaultdict(list)
        self._markers: dict[tuple[str, str], list[Floats]] = {}
        self._texts: list[tuple[float, float, str, str, float]] = []

    def places(self, points: ArrayLike) -> dict[str, Floats]:
        """Pixels of the picture as x and y of the graph. Only an image has y pointing down."""
        x, y = ((np.reshape(points, (-1, 2)) - self._view.origin) / self._view.scale).T
        return {"x": x - 0.5, "y": y - 0.5} if self._view.scene.layout.grid else {"x": x, "y": -y}

    def lines(self, ends: Floats, colour: str, width: float) -> None:
        self._lines[colour, width].append(np.hstack([ends, np.full((len(ends), 2), np.nan)]))

    def discs(self, centres: Floats, radii: ArrayLike, colour: str) -> None:
        discs = np.column_stack([centres, np.broadcast_to(radii, len(centres))])
        self._mark("circle", colour, discs[discs[:, 2] > 0])

    def polygon(self, corners: ArrayLike, colour: str) -> None:
        """Squares and diamonds become markers. Halos replace the boxes behind labels."""
        points = np.asarray(corners)
        middle, (width, height) = points.mean(axis=0), np.ptp(points, axis=0)
        if len(points) != 4:
            self._polygons[colour].append(np.vstack([points, [np.nan, np.nan]]))
        elif np.isclose(width, height):
            is_diamond = np.isclose(points[0, 0], middle[0])
            radius = width / 2 / (1.3 if is_diamond else 1)  # Plotly stretches its diamonds
            self._mark("diamond" if is_diamond else "square", colour, np.array([[*middle, radius]]))

    def _mark(self, symbol: str, colour: str, rows: Floats) -> None:
        if len(rows):
            self._markers.setdefault((symbol, colour), []).append(rows)

    def text(self, x: float, y: float, text: str, colour: str, size: float) -> None:
        self._texts.append((x, y, _plain(text), colour, size))

    def image(self, pixels: Bytes, box: tuple[float, float, float, float]) -> None:
        data = base64.b64encode(png_bytes(Image.fromarray(pixels))).decode()
        cell = np.divide(box[2:], pixels.shape[1::-1])  # those of a raster need not be square
        (x0,), (y0,) = self.places(box[:2] + cell / 2).values()
        dx, dy = cell / self._view.scale
        source = f"data:image/png;base64,{data}"
        self._images.append(go.Image(source=source, x0=x0, y0=y0, dx=dx, dy=dy, hoverinfo="skip"))

    def finish(self, *on_top: dict[str, Any]) -> go.Figure:
        traces: list[dict[str, Any]] = []
        for (colour, width), parts in self._lines.items():
            line = {"color": colour, "width": width}
            traces.append(dict(self.places(np.vstack(parts)), mode="lines", line=line))
        for colour, parts in self._polygons.items():
            outlines = self.places(np.vstack(parts))
            traces.append(dict(outlines, mode="none", fill="toself", fillcolor=colour))
        for (symbol, colour), parts in self._markers.items():
            rows = np.vstack(parts)
            marker = _marker(rows[:, 2], colour) | {"symbol": symbol}
            traces.append(dict(self.places(rows[:, :2]), mode="markers", marker=marker))
        traces += on_top
        is_large = sum(len(x["x"]) for x in traces if "marker" in x) > _MOST_MARKERS_IN_SVG
        if self._texts:
            x, y, texts, colours, sizes = zip(*self._texts, strict=True)
            font = {"color": colours, "size": sizes} | ({} if is_large else {"shadow": "auto"})
            spots = self.places(np.column_stack([x, y]))
            traces.append(dict(spots, mode="text", text=texts, textfont=font, name="labels"))
        scatter = go.Scattergl if is_large else go.Scatter
        return go.Figure([*self._images, *(scatter({"hoverinfo": "skip"} | x) for x in traces)])


def plot(scene: Scene) -> go.Figure:
    """The end of a scene that has an answer. The trace "answer" lists that answer's nodes."""
    assert scene.answer is not None
    still = Still(scene, _WIDTH, "light", captioned=False)
    view, note = still.view_at(1.0), scene.layout.note
    still.draw(painter := PlotlyPainter(view), 1.0)
    others = np.flatnonzero(view.seen & ~view.in_answer)
    if len(others) > _MOST_HOVERED_BESIDE_ANSWER:
        others = others[view.prizes[others] > 0][:_MOST_HOVERED_BESIDE_ANSWER]
    chosen = np.searchsorted(scene.layout.nodes, scene.answer.nodes)
    hovered = {} if scene.layout.grid else {"others": others, "answer": chosen}
    if raster := scene.layout.raster:
        hovered = {"sites": np.arange(raster.site_count)}
    figure = painter.finish(*(_hovering(painter, view, *each) for each in hovered.items()))
    x, y = painter.places([(0, still.height), (still.width, 0)]).values()
    axis = {"visible": False, "constrain": "domain"}
    sentences = re.split(r"(?<=\.) ", scene.narration.details["summary"])
    title = [line for each in sentences for line in textwrap.wrap(each, _LONGEST_LINE)]
    top = _ROW * (len(title) + 1)
    if note:
        below = {"xref": "paper", "yref": "paper", "y": 0, "yanchor": "top"}
        figure.add_annotation(
            text=note, showarrow=False, font_color=still.palette["quiet"], **below
        )
    return figure.update_layout(
        template="none",
        height=still.height + top + _ROW,
        margin={"l": 0, "r": 0, "t": top, "b": _ROW},
        title={"text": "<br>".join(title), "font_size": 13},
        font={"family": "sans-serif", "color": still.palette["ink"]},
        showlegend=False,
        xaxis=axis | {"range": x.tolist()},
        yaxis=axis | {"range": y.tolist(), "scaleanchor": "x"},
    )


def _hovering(painter: PlotlyPainter, view: View, name: str, places: Integers) -> dict[str, Any]:
    """Clear markers over some nodes, which tell of them and which a user may colour."""
    scene, amount = view.scene, "score" if view.scene.graph.problem == "mwcs" else "prize"
    tips = scene.node_tips if isinstance(scene.node_tips, dict) else {}
    texts = [
        "<br>".join(
            _plain(line)
            for line in (
                view.name(place),
                f"{amount} {number(view.prizes[place])}" if view.prizes[place] else "",
                tips.get(scene.layout.nodes.item(place), ""),
            )
            if line
        )
        for place in places.tolist()
    ]
    marker = _marker(np.maximum(view.radii, view.marked_radii(1.0))[places], "rgba(0,0,0,0)")
    trace = {"mode": "markers", "marker": marker, "hovertext": texts, "hoverinfo": "text"}
    label = {"bgcolor": view.palette["background"], "bordercolor": view.palette["ink"]}
    return painter.places(view.points[places]) | trace | {"name": name, "hoverlabel": label}


def _marker(radii: Floats, colour: str) -> dict[str, Any]:
    """Plotly would give markers of several sizes a white rim, and make them translucent."""
    return {"size": (2 * radii).astype(np.float32), "color": colour, "opacity": 1, "line_width": 0}


def _plain(text: str) -> str:
    """Plotly reads tags in text, and formulas between dollar signs."""
    return html.escape(text, quote=False).replace("$", "&#36;")
