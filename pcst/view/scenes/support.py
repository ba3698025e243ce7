"""An image and its support, as scenes and as an overlay."""

from dataclasses import replace

import networkx as nx
import numpy as np
from numpy.typing import ArrayLike

from pcst.model.arrays import Bytes, Flags, Floats
from pcst.model.pixels.picture import Pixels
from pcst.model.pixels.pixel_size import PixelSize, measure
from pcst.model.runs.trace import TraceBuilder
from pcst.model.solution import Graph
from pcst.view.layout.placement import pixel_layout
from pcst.view.scenes.scene import Scene

_ORANGE, _SKY = np.array([255, 122, 0]), np.array([86, 200, 255])


def as_rgb(values: Pixels) -> Bytes:
    """Bytes to look at. Other depths are stretched over their range, less a few stray pixels."""
    if values.dtype != np.uint8:
        low, high = np.quantile(values, [0.001, 0.999])
        if low == high:
            low, high = float(values.min()), float(values.max())
        values = (255 * np.clip((values - low) / (high - low or 1), 0, 1)).astype(np.uint8)
    return values if values.ndim == 3 else np.dstack([values] * 3)


def _is_reddish(picture: Bytes) -> bool:
    red, green, _ = picture[::4, ::4].mean(axis=(0, 1))
    return bool(red > 1.4 * green + 5)


def overlay(values: Pixels, mask: Flags) -> Bytes:
    """The image with the support in orange, or on red in light blue."""
    picture = as_rgb(values).copy()
    picture[mask] = 0.25 * picture[mask] + 0.75 * (_SKY if _is_reddish(picture) else _ORANGE)
    return picture


def picture_scene(grid: Graph, title: str, values: Pixels) -> Scene:
    """`values` has the grid's rows and columns."""
    layout, bare = pixel_layout(values.shape[:2]), TraceBuilder().build(1.0)
    return Scene(grid, layout, bare, title=title, backdrop=as_rgb(values))


def support_scene(
    over: Scene,
    title: str,
    nodes: ArrayLike,
    edges: ArrayLike = (),
    lines: object = None,
    summary: str = "",
) -> Scene:
    """Pixels marked on a `picture_scene`. `lines` come from `packed_lines`."""
    backdrop = np.asarray(over.backdrop)
    is_light = bool(backdrop.mean() > 160)
    series = 0 if is_light else 4 if _is_reddish(backdrop) else 1  # blue, light blue, orange
    narration = TraceBuilder()
    narration.mark("nodes", "series", nodes, 0, series=series)
    narration.mark("edges", "tight", edges, 0)
    return replace(
        over,
        narration=narration.build(1.0, summary=summary),
        title=title,
        backdrop=backdrop - backdrop // 4 + (57 if is_light else 0),
        attachments={"centreLines": lines},
    )


def packed_lines(
    lines: nx.MultiGraph, origin: tuple[int, ...], scale: int, size: PixelSize
) -> dict[str, object]:
    """Centre lines for player/corrections/centre_lines.js, from the input's pixels to the grid."""

    def on_grid(points: ArrayLike) -> Floats:
        return (np.reshape(points, (-1, 2)) + 0.5 - origin) / scale

    branches = sorted((line for *_, line in lines.edges(data=True)), key=lambda x: -x["length"])
    courses = [on_grid(line["points"]) for line in branches]
    segments = [np.empty((0, 4)), *(np.hstack([each[:-1], each[1:]]) for each in courses)]
    forks = [(x["x"], x["y"]) for _, x in lines.nodes(data=True) if x["kind"] == "branch"]
    labels = [
        [
            *course[len(course) // 2].tolist(),
            line["length"] / scale,
            f"{measure(line['length'], size).split()[0]} × {measure(line['width'], size)}",
        ]
        for line, course in zip(branches, courses, strict=True)
    ]
    return {
        "segments": np.concatenate(segments).astype(np.float32),
        "forks": on_grid(forks).astype(np.float32),
        "labels": labels,
    }
