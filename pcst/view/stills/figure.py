"""A figure for a paper: the answer alone, coloured by a column, above its legend."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pcst.model.arrays import Flags, Floats, Indices, Integers
from pcst.model.instance import Instance
from pcst.view.layout.placement import surroundings
from pcst.view.palette import PALETTES, SERIES
from pcst.view.scenes.answer_look import EXISTING, AnswerLook, answer_look
from pcst.view.stills.colour_scale import ColourScale, colour_scale
from pcst.view.stills.labels import LabelSpace
from pcst.view.stills.map import draw_scale_bar
from pcst.view.stills.shapes import Painter, RasterPainter, SvgPainter, png_bytes, text_width

_INK, _QUIET, _PAPER = PALETTES["light"]["ink"], PALETTES["light"]["quiet"], "#ffffff"
_EXISTING = PALETTES["light"]["added"]
_TEXT, _ROW, _MARGIN, _BAR = 13, 44, 60, 160  # pixels
_LONGEST_NAME = 28
_MOST_NAMES = 600
_SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
_OUTLINES = {
    "root": _SQUARE,
    "source": _SQUARE,
    "terminal": 1.35 * np.array([(0, -1), (1, 0), (0, 1), (-1, 0)]),
}


@dataclass(frozen=True, eq=False)
class Figure:
    instance: Instance
    nodes: Indices  # of the answer, in ascending order; at least one
    edges: Indices
    wanted: Flags  # by node of the graph: drawn large; the others only connect
    kinds: tuple[str, str]  # what the legend calls those two
    column: str = ""
    values: Floats | Sequence[str] = ()  # of that column, by node of the graph

    def svg(self) -> bytes:
        self._draw(painter := SvgPainter(*self._size, _PAPER))
        return painter.finish()

    def png(self) -> bytes:
        self._draw(painter := RasterPainter(*self._size, _PAPER, density=2))
        return png_bytes(painter.finish())

    @cached_property
    def _world(self) -> tuple[Floats, Floats, Integers]:
        """The nodes' places, the edges' segments and the edge of each, with y pointing down."""
        instance, ends, own = (
            self.instance,
            self.instance.edges[self.edges],
            np.arange(len(self.edges)),
        )
        if instance.positions is None:
            points = surroundings(instance, self.nodes, self.edges, most=0).positions
            return points, points[np.searchsorted(self.nodes, ends)], own
        places, place = instance.positions * [1, -1], instance.geography
        if place is None or not place.paths:
            return places[self.nodes], places[ends], own
        segments, owners = place.segments(ends)
        return (
            places[self.nodes],
            (place.flat(segments.reshape(-1, 2)) * [1, -1]).reshape(-1, 2, 2),
            owners,
        )

    @cached_property
    def _look(self) -> AnswerLook:
        return answer_look(self.instance, self.nodes, self.edges)

    @cached_property
    def _sources(self) -> set[int]:
        sources = self.instance.controls.sources
        return set() if sources is None else set(sources.tolist())

    @cached_property
    def _marked(self) -> Flags:
        """By node of the answer. A map leaves its junctions to the lines."""
        own = self.wanted[self.nodes] | np.isin(
            self.nodes, [*self.instance.required, *self._sources]
        )
        return own | (self.instance.geography is None or not own.any())

    @cached_property
    def _frame(self) -> tuple[float, Floats, int, int]:
        """The scale and shift into pixels, and the width and height above the legend."""
        corners = np.vstack([self._world[0], self._world[1].reshape(-1, 2)])
        low, spans = corners.min(axis=0), np.ptp(corners, axis=0)
        side = float(np.clip(115 * np.sqrt(self._marked.sum()), 200, 1_700))
        scale = side / (spans.max() or 1)
        width, height = max(720, spans[0] * scale + 2 * _MARGIN), spans[1] * scale + _MARGIN + 10
        shift = (np.array([width, height]) - spans * scale) / 2 - low * scale
        return scale, shift, int(width), int(height)

    @property
    def _size(self) -> tuple[int, int]:
        _, _, width, height = self._frame
        return width, height + _ROW * (self._legend[-1][1] + 1) + 40

    @cached_property
    def _scale(self) -> ColourScale:
        if self.column:
            return colour_scale(self.values, self.nodes[self._marked])
        return ColourScale([SERIES[0] if own else _PAPER for own in self.wanted[self._shown]], [])

    @property
    def _shown(self) -> Indices:
        return self.nodes[self._marked]

    def _shape(self, node: int) -> str:
        if node == self.instance.root or node in self._sources:
            return "root" if node == self.instance.root else "source"
        return "terminal" if node in self.instance.terminals else self.kinds[not self.wanted[node]]

    def _radius(self, shape: str) -> float:
        large = 8.5 if self.instance.geography is None and len(self._shown) < 150 else 6.5
        return 0.6 * large if shape == self.kinds[1] else large

    def _draw(self, painter: Painter) -> None:
        scale, shift, width, height = self._frame
        points, segments = (
            self._world[0][self._marked] * scale + shift,
            self._world[1] * scale + shift,
        )
        usual, owners = 3.0 if self.instance.geography else 1.5, self._world[2]
        widths = (np.round(4 * usual * self._look.widths) / 4).clip(0.75)[owners]
        colours = np.where(self._look.is_existing, _EXISTING, _QUIET)[owners]
        for colour, thickness in sorted(set(zip(colours.tolist(), widths.tolist(), strict=True))):
            alike = (colours == colour) & (widths == thickness)
            painter.lines(segments[alike].reshape(-1, 4), colour, thickness)
        shapes = [self._shape(node) for node in self._shown.tolist()]
        for point, shape, fill in zip(points, shapes, self._scale.fills, strict=True):
            self._node(painter, point, shape, fill)
        reach = np.array([self._radius(shape) for shape in shapes])
        space = LabelSpace(np.array([width, height]), points, reach, segments)
        for place in np.argsort(-self.instance.prizes[self._shown], kind="stable")[:_MOST_NAMES]:
            name = _shortened(str(self.instance.labels[self._shown[place]]))
            size = np.array([text_width(name, _TEXT) + 2, _TEXT + 1])
            spot = space.beside(painter, points[place], reach[place] - 1, size, True, "#b4bac3")
            if spot is not None:
                painter.text(spot[0], spot[1], name, _INK, _TEXT)
        for x, row, kind, text in self._legend:
            self._entry(painter, np.array([x, height + _ROW * row + 16]), kind, text)
        self._footnote(painter)

    def _node(self, painter: Painter, point: Floats, shape: str, fill: str) -> None:
        for radius, colour in ((self._radius(shape), _INK), (self._radius(shape) - 1.1, fill)):
            if shape in _OUTLINES:
                painter.polygon(point + radius * _OUTLINES[shape], colour)
            else:
                painter.discs(point[None], radius, colour)

    @cached_property
    def _legend(self) -> list[tuple[float, int, str, str]]:
        """Each entry's left edge, row, kind (a shape, a colour, or another sample) and text."""
        shapes = {self._shape(node) for node in self._shown.tolist()}
        entries = [(shape, shape) for shape in (*self.kinds, *_OUTLINES) if shape in shapes]
        entries += [("load", "wider with more load")] * self._look.shows_load
        entries += [("existing", EXISTING)] * bool(self._look.is_existing.any())
        entries += [("title", f"{_shortened(self.column)}:")] * bool(self.column)
        entries += [("bar", "")] * bool(self._scale.bar)
        entries += [(colour, _shortened(text)) for colour, text in self._scale.entries]
        placed, ends, x, row = [], {}, 20.0, 0
        for kind, text in entries:
            width = text_width(text, _TEXT) + {"bar": _BAR + 44, "title": 20}.get(kind, 46)
            if x + width + (_BAR + 44) * (kind == "title") > self._frame[2]:
                x, row = 20.0, row + 1
            placed.append((x, row, kind, text))
            x += width
            ends[row] = x - 20
        spare = {row: (self._frame[2] - 20 - end) / 2 for row, end in ends.items()}
        return [(x + spare[row], row, kind, text) for x, row, kind, text in placed]

    def _entry(self, painter: Painter, left: Floats, kind: str, text: str) -> None:
        (x, y), bar, ticks = left, self._scale.bar, self._scale.ticks
        if kind == "bar":
            for start, colour in zip(np.linspace(x, x + _BAR, len(bar), False), bar, strict=True):
                corners = [(start, y - 6), (x + _BAR, y - 6), (x + _BAR, y + 6), (start, y + 6)]
                painter.polygon(corners, colour)
            for at, tick in zip(np.linspace(x, x + _BAR, len(ticks)), ticks, strict=True):
                painter.text(at, y + 17, tick, _INK, _TEXT - 2)
            return
        if kind.startswith("#"):
            self._node(painter, np.array([x + 8, y]), "", kind)
        elif kind == "load":
            painter.polygon([(x, y - 0.5), (x + 16, y - 3), (x + 16, y + 3), (x, y + 0.5)], _QUIET)
        elif kind == "existing":
            painter.lines(np.array([[x, y, x + 16, y]]), _EXISTING, 3)
        elif kind != "title":
            alike = [node for node in self._shown.tolist() if self._shape(node) == kind]
            is_plain = self.column or not self.wanted[alike].any()
            self._node(painter, np.array([x + 8, y]), kind, _PAPER if is_plain else SERIES[0])
        indent = 0 if kind == "title" else 22
        painter.text(x + indent + text_width(text, _TEXT) / 2, y, text, _INK, _TEXT)

    def _footnote(self, painter: Painter) -> None:
        """A map has a scale; a computed layout says that it has none."""
        (width, height), place = self._size, self.instance.geography
        if self.instance.positions is None:
            text = "Computed layout: distances in the figure have no meaning."
            painter.text(width / 2, height - 18, text, _QUIET, _TEXT - 2)
        elif place is not None:
            per_pixel, start = place.system.scale / self._frame[0], np.array([20, height - 16])
            draw_scale_bar(painter, start, per_pixel, place.system.unit, _INK)
            if place.system.on_globe:
                painter.text(width - 60, height - 18, "north is up", _QUIET, _TEXT - 2)


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1] + "…"
