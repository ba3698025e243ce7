"""Any moment of a scene as a picture, without a browser."""

import textwrap
from bisect import bisect_right

import numpy as np

from pcst.view.palette import PALETTES, Theme, mix
from pcst.view.scenes import framing
from pcst.view.scenes.scene import Scene
from pcst.view.stills.graph import draw_graph
from pcst.view.stills.map import draw_map
from pcst.view.stills.moats import MoatMoment
from pcst.view.stills.pixels import draw_pixels
from pcst.view.stills.shapes import Painter
from pcst.view.stills.view import View

_CAPTION_HEIGHT = 58


class Still:
    """A scene fitted to a width. Its height follows the drawing unless it is given."""

    def __init__(
        self, scene: Scene, width: int, theme: Theme, captioned: bool, height: int | None = None
    ) -> None:
        self.scene, self.palette, self.width = scene, PALETTES[theme], width
        whole, close = framing.whole_frame(scene), framing.close_frame(scene)
        self._close_from = framing.close_from(scene) if close else np.inf
        first = close if close and self._close_from == 0 else whole
        self.picture_height = height or int(width * np.clip(first.height / first.width, 0.25, 0.7))
        self.captioned = captioned and bool(scene.narration.steps)
        self.height = self.picture_height + _CAPTION_HEIGHT * self.captioned
        self._whole = View(scene, whole, self.palette, width, self.picture_height)
        self._close = close and View(scene, close, self.palette, width, self.picture_height)

    def view_at(self, at: float) -> View:
        return self._close if self._close and at >= self._close_from else self._whole

    def draw(self, painter: Painter, at: float) -> None:
        """Paint the picture at one place of the playhead."""
        view = self.view_at(at)
        moats = MoatMoment(self.scene.moats, at, self.palette) if self.scene.moats else None
        (draw_pixels if self.scene.layout.grid else draw_graph)(painter, view, at, moats)
        draw_map(painter, view)
        if self.captioned:
            self._draw_caption(painter, at)

    def _draw_caption(self, painter: Painter, at: float) -> None:
        steps, top = self.scene.narration.steps, self.picture_height
        corners = [(0, top), (self.width, top), (self.width, self.height), (0, self.height)]
        painter.polygon(corners, mix(self.palette["faint"], self.palette["background"], 0.3))
        step = steps[max(0, bisect_right(steps, at, key=lambda each: each.time) - 1)]
        rows = textwrap.wrap(step.sentence, int(self.width / 8.2), max_lines=2)
        for row, text in enumerate(rows):
            y = top + _CAPTION_HEIGHT / 2 + 20 * (row - (len(rows) - 1) / 2)
            painter.text(self.width / 2, y, text, self.palette["ink"], 14.5)
