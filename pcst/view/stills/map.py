"""What lies over a map: its scale bar, its barriers, and marks where its lines fail to meet."""

import numpy as np

from pcst.model.arrays import Floats
from pcst.view.scenes.maps import map_facts, scale_bar
from pcst.view.stills.shapes import Painter, ring, text_width
from pcst.view.stills.view import View
from pcst.view.style import STYLE

_CROSS = np.array([(-1, -1, 1, 1), (-1, 1, 1, -1)])


def draw_map(painter: Painter, view: View) -> None:
    if (facts := map_facts(view.scene.graph, view.scene.layout)) is None:
        return
    palette, size = view.palette, STYLE.GAP_MARK_RADIUS
    if len(facts.barriers):
        lines = (facts.barriers * view.scale + view.origin).reshape(-1, 4)
        painter.lines(lines, palette["prize"], STYLE.BARRIER_WIDTH)
    crossings = np.tile(facts.crossings * view.scale + view.origin, 2)
    if len(crossings):
        painter.lines((crossings[:, None] + _CROSS * size / 2).reshape(-1, 4), palette["cut"], 1.5)
    for point in facts.near_misses * view.scale + view.origin:
        painter.polygon(ring(point, size, 1, STYLE.RING_WIDTH), palette["removed"])
    corner = np.array([STYLE.SCALE_BAR_INSET, view.size[1] - STYLE.SCALE_BAR_INSET])
    draw_scale_bar(painter, corner, facts.scale / view.scale, facts.unit, palette["ink"])


def draw_scale_bar(painter: Painter, start: Floats, per_pixel: float, unit: str, ink: str) -> None:
    (x, y), (length, text) = start, scale_bar(per_pixel, unit)
    end = x + length
    painter.lines(np.array([(x, y - 4, x, y), (x, y, end, y), (end, y, end, y - 4)]), ink, 1.5)
    size = STYLE.TEXT_SIZE
    painter.text(end + 6 + text_width(text, size) / 2, y - 2, text, ink, size)
