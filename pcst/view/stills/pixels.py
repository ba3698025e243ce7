"""A scene whose nodes are pixels. Close up, the marked edges appear between them.

On a cost raster the pixels are cells, and the sites and the tree are drawn over them.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from pcst.model.arrays import Floats
from pcst.model.pixels.grid import as_picture
from pcst.view.palette import colours_of, mix
from pcst.view.scenes.raster import shades
from pcst.view.stills.graph import draw_marked_edges, draw_named_nodes
from pcst.view.stills.moats import MoatMoment
from pcst.view.stills.shapes import Painter
from pcst.view.stills.view import View
from pcst.view.style import STYLE


def _rgb(colours: ArrayLike) -> Floats:
    distinct, which = np.unique(colours, return_inverse=True)
    return np.array([list(bytes.fromhex(c[1:])) for c in distinct], float).reshape(-1, 3)[which]


def draw_pixels(painter: Painter, view: View, at: float, moats: MoatMoment | None) -> None:
    scene, palette, prizes = view.scene, view.palette, view.prizes
    assert scene.layout.grid is not None
    close = view.scale >= STYLE.LEAST_PIXEL_SIZE_FOR_EDGES and len(view.edges) > 0
    ink, paper = _rgb([palette["ink"], palette["background"]])
    if raster := scene.layout.raster:
        pixels = paper + shades(raster)[:, None] / 256 * (_rgb([palette["prize"]]) - paper)
    elif scene.backdrop is None:
        bright = np.quantile(prizes[prizes > 0], 0.99) if prizes.max() > 0 else 1
        pale = scene.answer and not moats
        darkest = (STYLE.PRIZE_OPACITY_UNDER_ANSWER if pale else STYLE.PRIZE_OPACITY) / 256
        pixels = paper + darkest * np.clip(prizes / bright, 0, 1)[:, None] * (ink - paper)
    else:
        pixels = scene.backdrop.transpose(1, 0, 2).reshape(-1, 3).astype(float)

    def blend(nodes: ArrayLike, colours: ArrayLike, opacity: int, paleness: float = 0) -> None:
        nodes, tones = np.asarray(nodes), (1 - paleness) * _rgb(colours) + paleness * paper
        pixels[nodes] += opacity / 256 * (tones - pixels[nodes])

    if moats and at > 0 and moats.growing:
        top = moats.node_top
        dead, alone = moats.dead[top], top < len(top)
        if not raster:  # whose costs show where no moat has come yet
            blend(dead & alone, [palette["background"]], STYLE.DEAD_PIXEL_OPACITY)
        grey = mix(palette["muted"], palette["background"], STYLE.DEAD_PIXEL_TINT)
        blend(dead & ~alone, [grey], STYLE.DEAD_PIXEL_OPACITY)
        opacity = STYLE.CLOSE_PIXEL_OPACITY if close else STYLE.ACTIVE_PIXEL_OPACITY
        opacity = STYLE.MOAT_OPACITY_ON_CELLS if raster else opacity
        blend(~dead & ~alone, moats.colours(top[~dead & ~alone]), opacity)
    elif moats and at > 0 and not raster:
        pixels += STYLE.PIXEL_FADE_AFTER_GROWTH / 256 * (paper - pixels)
    paleness = 1 - STYLE.CLOSE_PIXEL_OPACITY / 256 if close else 0.0
    for marks, places, rows in view.marked(at, nodes=True):
        if not raster or view.is_tint(marks):
            opacity = STYLE.MOAT_OPACITY_ON_CELLS if raster else STYLE.MARKED_PIXEL_OPACITY
            blend(places, colours_of(palette, marks.role, marks.series[rows]), opacity, paleness)
    if raster:
        by_node, pixels = pixels, np.tile(_rgb([palette["faint"]]), (math.prod(raster.shape), 1))
        pixels[raster.cells] = by_node

    # Only what is in view is sent on, since a close view makes the whole picture huge.
    picture = np.dstack([as_picture(channel, scene.layout.grid) for channel in pixels.T])
    size = view.scale * np.array([1, scene.layout.pixel_height])
    left, top_row = (max(0, int(edge)) for edge in -view.origin / size)
    right, bottom = (int(edge) + 1 for edge in (view.size - view.origin) / size)
    picture = picture[top_row:bottom, left:right].astype(np.uint8)
    x, y = view.origin + np.array([left, top_row]) * size
    painter.image(picture, (x, y, picture.shape[1] * size[0], picture.shape[0] * size[1]))
    if close or raster:
        draw_marked_edges(painter, view, at)
    if raster:
        growing = moats if moats and moats.growing else None
        draw_named_nodes(painter, view, at, growing, np.zeros(len(view.edges), bool))
