"""An image and its support, as scenes and as an overlay."""

from typing import Any

import numpy as np

from pcst.model.solution import Solution
from pcst.model.trace import TraceBuilder
from pcst.view.layout.placement import pixel_layout
from pcst.view.scenes.scene import Scene

_OVERLAY = np.array([255, 122, 0])


def as_rgb(values: Any) -> Any:
    """Bytes to look at. Other depths are stretched over their range, less a few stray pixels."""
    if values.dtype != np.uint8:
        low, high = np.quantile(values, [0.001, 0.999])
        if low == high:
            low, high = float(values.min()), float(values.max())
        values = (255 * np.clip((values - low) / (high - low or 1), 0, 1)).astype(np.uint8)
    return values if values.ndim == 3 else np.dstack([values] * 3)


def overlay(values: Any, mask: Any) -> Any:
    """The image with the support in orange."""
    picture = as_rgb(values).copy()
    picture[mask] = 0.25 * picture[mask] + 0.75 * _OVERLAY
    return picture


def comparison(
    solution: Solution, seen: Any, threshold: Any, titles: tuple[str, str]
) -> list[Scene]:
    """The input, the prizes, the support, and a plain threshold's nodes; `titles` name the last."""
    graph, layout, backdrop = solution.instance, pixel_layout(seen.shape[:2]), as_rgb(seen)
    is_light = bool(backdrop.mean() > 128)
    dimmed = backdrop // 2 + (115 if is_light else 0)

    def marked(title: str, nodes: Any, edges: Any) -> Scene:
        story = TraceBuilder()
        story.mark("nodes", "series", nodes, 0, series=0 if is_light else 1)  # blue, or orange
        story.mark("edges", "tight", edges, 0)
        return Scene(graph, layout, story.build(1.0), title=title, backdrop=dimmed)

    bare = TraceBuilder().build(1.0)
    return [
        Scene(graph, layout, bare, title="Input", backdrop=backdrop),
        Scene(graph, layout, bare, title="Prizes"),
        marked(titles[0], solution.node_indices, solution.edge_indices),
        marked(titles[1], threshold, []),
    ]
