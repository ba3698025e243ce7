"""Any moment of a scene as a picture, without a browser. It follows the player's look."""

import textwrap
from bisect import bisect_right
from typing import Any

import numpy as np

from pcst.model.arrays import Floats
from pcst.model.grid import as_picture
from pcst.model.trace import Marks
from pcst.model.words import number
from pcst.view.layout.placement import is_tangle
from pcst.view.palette import PALETTES, Theme, mix
from pcst.view.scenes.framing import places_among
from pcst.view.scenes.scene import Scene
from pcst.view.stills.moats import MoatMoment
from pcst.view.stills.shapes import Painter

_CAPTION_HEIGHT = 58
_MOST_NODES_WITH_DISCS = 3_000
_MOST_NAMES = 45
_WIDTHS = {"tree": 1.5, "added": 1.3, "removed": 1.1, "muted": 0.6}


class Still:
    """A scene fitted to a width."""

    def __init__(self, scene: Scene, width: int, theme: Theme, captioned: bool) -> None:
        self.scene, self.palette, self.width = scene, PALETTES[theme], width
        layout, graph = scene.layout, scene.graph
        self.discs = bool(
            scene.moats and layout.length_per_cost and len(layout.nodes) <= _MOST_NODES_WITH_DISCS
        )
        low, high = self._box()
        extent, margin = high - low, 4 if layout.grid else 30
        self.picture_height = int(np.clip(width * extent[1] / extent[0], 0.25 * width, 0.7 * width))
        self.captioned = captioned and bool(scene.story.steps)
        self.height = self.picture_height + _CAPTION_HEIGHT * self.captioned
        size = np.array([width, self.picture_height])
        self.scale = float(((size - 2 * margin) / extent).min())
        self.origin = size / 2 - (low + high) / 2 * self.scale
        self.points = layout.positions * self.scale + self.origin
        self.ends = np.searchsorted(layout.nodes, graph.edges[layout.edges])
        seen = np.count_nonzero(((self.points >= 0) & (self.points <= size)).all(axis=1))
        spacing = np.sqrt(size.prod() / max(1, seen))
        self.line = float(np.clip(spacing / 20, 1.2, 3.4))
        self.named = len(layout.nodes) <= 30 and spacing > 62
        self.prizes = np.asarray(getattr(graph, "prizes", np.zeros(graph.node_count)))[layout.nodes]
        share = np.sqrt(self.prizes.clip(0) / max(self.prizes.max(), 1e-300))
        self.radii = (
            11 + 4 * share if self.named else np.clip(spacing / 11, 1.2, 8) * (0.45 + 0.85 * share)
        )

    def _box(self) -> tuple[Floats, Floats]:
        layout, focus = self.scene.layout, self.scene.focus
        if layout.grid:
            return np.zeros(2), np.array(layout.grid[::-1], float)
        points, side = layout.positions, float(np.ptp(layout.positions, axis=0).max()) or 10.0
        room: Any = np.full((len(points), 1), side / 50)
        if self.discs and self.scene.moats and layout.length_per_cost:
            reach = MoatMoment(self.scene.moats, 1.0, self.palette).reach[layout.nodes, None]
            room = np.clip(reach * layout.length_per_cost, side / 50, side / 3)
        framed: Any = slice(None)
        if focus is not None and len(focus):
            framed = places_among(layout.nodes, np.asarray(focus))[0]
        return (points - room)[framed].min(axis=0), (points + room)[framed].max(axis=0)

    def draw(self, painter: Painter, at: float) -> None:
        """Paint the picture at one place of the playhead."""
        moats = MoatMoment(self.scene.moats, at, self.palette) if self.scene.moats else None
        if self.scene.layout.grid:
            self._draw_pixels(painter, at, moats, self.scene.layout.grid)
        else:
            self._draw_graph(painter, at, moats)
        if self.captioned:
            self._draw_caption(painter, at)

    def _marked(self, at: float, nodes: bool) -> list[tuple[Marks, Any]]:
        layers = (marks for marks in self.scene.story.marks if (marks.target == "nodes") == nodes)
        return [(marks, (marks.start <= at) & (at < marks.end)) for marks in layers]

    def _colours(self, marks: Marks, rows: Any) -> Any:
        if marks.role == "series":
            return np.take(self.palette["series"], marks.series[rows], mode="wrap")
        return np.full(
            np.count_nonzero(rows), self.palette.get(marks.role, self.palette["background"])
        )

    def _draw_pixels(
        self, painter: Painter, at: float, moats: MoatMoment | None, shape: tuple[int, int]
    ) -> None:
        def rgb(colours: Any) -> Floats:
            distinct, which = np.unique(colours, return_inverse=True)
            return np.array([list(bytes.fromhex(c[1:])) for c in distinct], float).reshape(-1, 3)[
                which
            ]

        ink, paper = rgb([self.palette["ink"], self.palette["background"]])
        if self.scene.backdrop is None:
            bright = np.quantile(self.prizes[self.prizes > 0], 0.99) if self.prizes.max() > 0 else 1
            pixels = paper + 0.9 * np.clip(self.prizes / bright, 0, 1)[:, None] * (ink - paper)
        else:
            pixels = self.scene.backdrop.transpose(1, 0, 2).reshape(-1, 3).astype(float)
        if moats and at > 0:
            pixels += 0.6 * (paper - pixels)
            if moats.growing:
                joined = np.flatnonzero(moats.node_top >= len(self.prizes))
                pixels[joined] = rgb(moats.node_colours(joined))
        for marks, rows in self._marked(at, nodes=True):
            pixels[marks.items[rows]] = rgb(self._colours(marks, rows))
        picture = np.dstack([as_picture(channel, shape) for channel in pixels.T]).astype(np.uint8)
        left, top = self.origin
        painter.image(picture, (left, top, shape[1] * self.scale, shape[0] * self.scale))

    def _draw_graph(self, painter: Painter, at: float, moats: MoatMoment | None) -> None:
        layout, palette = self.scene.layout, self.palette
        if moats and self.discs:
            moats.draw_discs(painter, layout, self.points, self.scale)
        fills = np.where(
            self.prizes > 0, palette["muted"], mix(palette["muted"], palette["background"], 0.5)
        )
        if moats and moats.growing:
            fills = moats.node_colours(layout.nodes)
        radii = self.radii * ((self.prizes > 0) | (len(layout.nodes) <= 3_000))
        for marks, rows in self._marked(at, nodes=True):
            nodes, present = places_among(layout.nodes, marks.items[rows])
            fills[nodes] = self._colours(marks, rows)[present]
            radii[nodes] = np.maximum(self.radii[nodes], self.line) * marks.weight[rows][present]
        there = fills != palette["background"]
        lines = self.points[self.ends].reshape(-1, 4)
        pale = mix(
            palette["muted"],
            palette["background"],
            0.25 if is_tangle(self.scene.graph) and not layout.note else 0.6,
        )
        painter.lines(lines[there[self.ends].all(axis=1)], pale, 1.2 if self.named else 0.6)
        if moats and moats.growing and not self.discs:
            moats.draw_shares(
                painter, layout, self.ends, self.points, 2 * self.line if self.named else 1.5
            )
        for marks, rows in self._marked(at, nodes=False):
            edges, present = places_among(
                layout.edges, marks.items[rows] // (1 + (marks.target == "arcs"))
            )
            colours, weights = (
                self._colours(marks, rows)[present],
                marks.weight[rows][present].round(1),
            )
            for colour, weight in sorted(set(zip(colours.tolist(), weights.tolist(), strict=True))):
                alike = edges[(colours == colour) & (weights == weight)]
                painter.lines(lines[alike], colour, self.line * weight * _WIDTHS.get(marks.role, 1))
        self._draw_nodes(painter, fills, radii * there)

    def _draw_nodes(self, painter: Painter, fills: Any, radii: Floats) -> None:
        scene, palette, points = self.scene, self.palette, self.points
        for node in places_among(
            scene.layout.nodes, np.asarray(getattr(scene.graph, "required", ()))
        )[0]:
            square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (radii[node] + 2.5)
            painter.polygon(points[node] + square, palette["ink"])
        for colour in np.unique(fills):
            painter.discs(points[fills == colour], radii[fills == colour], str(colour))
        captions = dict(scene.captions)
        for place, node in enumerate(scene.layout.nodes.tolist() if self.named else ()):
            label = str(scene.graph.labels[node])
            if len(label) <= 2:
                painter.text(points[place, 0], points[place, 1], label, palette["background"], 13)
            prize = number(self.prizes[place]) if self.prizes[place] else ""
            captions.setdefault(node, prize if len(label) <= 2 else f"{label} {prize}")
        if not self.named and len(points) <= _MOST_NAMES:
            for (x, y), radius, node in zip(
                points, radii, scene.layout.nodes.tolist(), strict=True
            ):
                if node not in captions:
                    painter.text(
                        x, y - radius - 7, str(scene.graph.labels[node]), palette["quiet"], 10
                    )
        for node, text in captions.items():
            for place in places_among(scene.layout.nodes, np.array([node]))[0]:
                painter.text(
                    points[place, 0], points[place, 1] - radii[place] - 10, text, palette["ink"], 13
                )

    def _draw_caption(self, painter: Painter, at: float) -> None:
        steps, top = self.scene.story.steps, self.picture_height
        corners = [(0, top), (self.width, top), (self.width, self.height), (0, self.height)]
        painter.polygon(corners, mix(self.palette["faint"], self.palette["background"], 0.3))
        step = steps[max(0, bisect_right(steps, at, key=lambda each: each.time) - 1)]
        rows = textwrap.wrap(step.sentence, int(self.width / 8.2), max_lines=2)
        for row, text in enumerate(rows):
            y = top + _CAPTION_HEIGHT / 2 + 20 * (row - (len(rows) - 1) / 2)
            painter.text(self.width / 2, y, text, self.palette["ink"], 14.5)
