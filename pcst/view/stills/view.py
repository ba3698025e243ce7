"""A scene as it lies on the picture: positions and sizes in pixels."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pcst.model.arrays import Flags, Floats, Indices, Integers
from pcst.model.geography import geography_of
from pcst.model.runs.trace import Marks
from pcst.view.palette import Palette
from pcst.view.scenes import framing
from pcst.view.scenes.framing import Frame, places_among
from pcst.view.scenes.scene import Scene
from pcst.view.style import STYLE


class Marked(NamedTuple):
    """What one layer of marks shows at one moment."""

    marks: Marks
    places: Indices  # among the shown nodes or edges
    rows: Indices  # in `marks`


class View:
    def __init__(
        self, scene: Scene, frame: Frame, palette: Palette, width: int, height: int
    ) -> None:
        layout, graph = scene.layout, scene.graph
        self.scene, self.palette, self.size = scene, palette, np.array([width, height])
        margin = min(frame.margin, height / 8, width / 14)
        self.scale = float(((self.size - 2 * margin) / [frame.width, frame.height]).min())
        self.origin = self.size / 2 - np.array([frame.x, frame.y]) * self.scale
        self.points = layout.positions * self.scale + self.origin
        self.edges = framing.shown_edges(scene)
        self.ends = np.searchsorted(layout.nodes, graph.edges[self.edges])
        self.prizes = np.asarray(getattr(graph, "prizes", np.zeros(graph.node_count)))[layout.nodes]
        self.seen = ((self.points >= 0) & (self.points <= self.size)).all(axis=1)
        # Of a raster, only the sites are drawn as nodes.
        self.seen_count = int(self.seen[: layout.raster and layout.raster.site_count].sum())
        root = getattr(graph, "root", None)
        roots = np.array([] if root is None else [root], np.int32)
        self.roots = places_among(layout.nodes, roots)[0]
        self.terminals = places_among(layout.nodes, framing.terminals_of(graph))[0]
        self.pair_tags = framing.pair_tags(graph)
        self.captioned = np.isin(layout.nodes, list(scene.captions))
        self.in_answer = np.isin(layout.nodes, scene.answer.nodes if scene.answer else ())
        is_map = geography_of(graph) or (graph.positions is not None and graph.problem == "group")
        most_dots = STYLE.MOST_DOTS_ON_MAPS if is_map else STYLE.MOST_DOTS
        self.has_dot: Flags = (self.prizes > 0) | (self.seen_count <= most_dots)
        if layout.raster:
            self.has_dot = np.isin(layout.nodes, framing.by_importance(scene))

        spacing = np.sqrt(width * height / max(1, self.seen_count))
        few = len(layout.nodes) <= STYLE.FEW_NODES and spacing > STYLE.LEAST_SPACING_FOR_NAMES
        self.named = few and all(len(self.name(node)) <= 2 for node in range(len(layout.nodes)))
        unit = framing.usual_gap(scene) * self.scale / STYLE.GAP_PER_UNIT
        if not self.named:
            unit = np.clip(unit, *(spacing / each for each in STYLE.SPACING_PER_UNIT))
        smallest, largest = STYLE.NAMED_UNIT_RANGE if self.named else STYLE.UNIT_RANGE
        self.unit = float(np.clip(unit, smallest, largest))
        self.line = float(np.clip(min(spacing / 20, 0.7 * self.unit), *STYLE.LINE_RANGE))
        if layout.raster:
            self.line = float(np.clip(self.scale / 4, *STYLE.LINE_RANGE_ON_CELLS))
            cells_a_site = len(layout.nodes) / layout.raster.site_count
            by_sites = self.scale * cells_a_site**0.5 / STYLE.SPACING_PER_UNIT[1]
            self.unit = min(self.unit, max(smallest, by_sites), STYLE.LARGEST_UNIT_ON_CELLS)
        elif layout.grid:
            self.line = float(np.clip(self.scale / 8, 1, 3))
        elif (
            scene.answer and len(scene.answer.nodes) < STYLE.SMALL_ANSWER_NODES and not scene.moats
        ):
            self.line = max(self.line, STYLE.SMALL_ANSWER_LINE)
        share = np.sqrt(self.prizes.clip(0) / max(self.prizes.max(), 1e-300))
        least, gain = STYLE.NAMED_RADIUS_BY_PRIZE if self.named else STYLE.RADIUS_BY_PRIZE
        self.radii = self.unit * (least + gain * share)
        least = 0 if layout.raster else 4
        self.radii[np.append(self.roots, self.terminals)] = max(least, 1.1 * self.unit)

    def name(self, place: int) -> str:
        return str(self.scene.graph.labels[self.scene.layout.nodes.item(place)])

    def lines(
        self, edges: Integers | Indices, start: ArrayLike = 0, stop: ArrayLike = 1
    ) -> tuple[Floats, Integers]:
        """Shown edges as straight lines (k, 2, 2), and for each line the place of its edge.

        `start` and `stop` are shares of an edge's length, counted from its tail.
        """
        lines, owners = self.points[self.ends[edges]], np.arange(len(edges))
        shares = np.tile([0.0, 1.0], (len(edges), 1))
        if bends := self.scene.layout.bends:
            counts = np.diff(bends.starts)[edges] + 1
            owners = np.repeat(owners, counts)
            ranks = np.arange(len(owners)) - (counts.cumsum() - counts)[owners]
            inner, lines = np.flatnonzero(ranks), lines[owners]
            points = bends.points[bends.starts[edges][owners[inner]] + ranks[inner] - 1]
            lines[inner, 0] = lines[inner - 1, 1] = points * self.scale + self.origin
            lengths = np.hypot(*(lines[:, 1] - lines[:, 0]).T) + 1e-6
            totals = np.bincount(owners, lengths)
            after = lengths.cumsum() - (totals.cumsum() - totals)[owners]
            shares = np.column_stack([after - lengths, after]) / totals[owners, None]
        wanted = np.column_stack(
            [np.broadcast_to(each, len(edges))[owners] for each in (start, stop)]
        )
        along = ((wanted - shares[:, :1]) / (shares[:, 1:] - shares[:, :1])).clip(0, 1)
        lines = lines[:, :1] + along[..., None] * (lines[:, 1:] - lines[:, :1])
        kept = along[:, 0] < along[:, 1]
        return lines[kept], owners[kept]

    def marked(self, at: float, nodes: bool) -> Iterator[Marked]:
        layout = self.scene.layout
        for marks in self.scene.narration.marks:
            if (marks.target == "nodes") == nodes:
                rows = np.flatnonzero((marks.start <= at) & (at < marks.end)).astype(np.int32)
                items = marks.items[rows] // (2 if marks.target == "arcs" else 1)
                places, present = places_among(layout.nodes if nodes else self.edges, items)
                yield Marked(marks, places, rows[present])

    def hidden(self, at: float, nodes: bool) -> Flags:
        hidden = np.zeros(len(self.points if nodes else self.ends), bool)
        for marks, places, _ in self.marked(at, nodes):
            hidden[places] |= marks.role == "hidden"
        return hidden

    def marked_radii(self, at: float) -> Floats:
        """By node; 0 where it has no mark."""
        radii = np.zeros(len(self.points))
        for marks, places, rows in self.marked(at, nodes=True):
            if marks.role != "hidden":
                plain = np.maximum(self.radii[places], 0.9 * self.line)
                marked = np.minimum(plain * marks.weight[rows], plain + 7)
                radii[places] = np.maximum(marked, 4.5 * self.captioned[places])
        return radii * self.has_dot if self.scene.layout.raster else radii

    def is_tint(self, marks: Marks) -> bool:
        """Whether marks lie on so many cells of a raster that lines would blot it from afar."""
        is_dense = len(marks.items) > STYLE.MOST_CELLS_AS_LINES * len(self.points)
        return self.scene.layout.raster is not None and marks.role != "tree" and is_dense
