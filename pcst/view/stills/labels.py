"""Names, prizes and costs, in order of importance, where they touch no node and no label."""

import re
import textwrap
from collections.abc import Sequence

import numpy as np

from pcst.model.arrays import Flags, Floats, Integers
from pcst.model.geography import geography_of
from pcst.model.words import number
from pcst.view.layout.placement import charged_costs
from pcst.view.palette import Colours, mix
from pcst.view.scenes.framing import by_importance, has_discs, places_among
from pcst.view.stills.shapes import Painter, text_width
from pcst.view.stills.view import View
from pcst.view.style import STYLE

_SIZE, _CELL, _LONGEST_LINE = STYLE.TEXT_SIZE, STYLE.LABEL_CELL, STYLE.LONGEST_LINE
_LINE_HEIGHT, _TAG_SIZE = STYLE.LINE_HEIGHT * _SIZE, STYLE.TAG_SIZE * _SIZE
_COORDINATES = re.compile(r"-?[\d.]+ -?[\d.]+")  # such a name says nothing that the map does not
_DIRECTIONS = np.array(
    [(0, -1), (0, 1), (1, 0), (-1, 0), (0.75, -1), (-0.75, -1), (0.75, 1), (-0.75, 1)]
)
_CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) / 2


class LabelSpace:
    """By cell of the picture: 1 on an edge, infinite where a node or a label is."""

    def __init__(self, size: Integers, points: Floats, reach: Floats, lines: Floats) -> None:
        self.cells, self.most_covered = np.zeros(size // _CELL), STYLE.MOST_COVERED
        for start, end in lines:
            steps = min(1_000, int(np.hypot(*(end - start)) / _CELL) + 1)
            cells = (np.linspace(start, end, steps, endpoint=False) // _CELL).astype(int)
            self.cells[*cells[((cells >= 0) & (cells < self.cells.shape)).all(axis=1)].T] = 1
        for node in np.flatnonzero(reach > 0).tolist():
            self._under(points[node], np.full(2, 2 * reach[node]))[:] = np.inf

    def _under(self, middle: Floats, size: Floats) -> Floats:
        left, top = (max(0, int(edge // _CELL)) for edge in middle - size / 2)
        right, bottom = (int(edge // _CELL) + 1 for edge in middle + size / 2)
        return self.cells[left:right, top:bottom]

    def claim(self, middles: Floats, size: Floats, most_covered: float = 2) -> Floats | None:
        limit = np.multiply(self.cells.shape, _CELL)
        middles = middles[((middles >= size / 2) & (middles + size / 2 < limit)).all(axis=1)]
        costs = [self._under(middle, size).sum() for middle in middles]
        if min(costs, default=np.inf) * _CELL**2 > most_covered * size.prod():
            return None
        best: Floats = middles[np.argmin(costs)]
        self._under(best, size)[:] = np.inf
        return best

    def beside(
        self, painter: Painter, point: Floats, reach: float, size: Floats, insist: bool, colour: str
    ) -> Floats | None:
        """The middle of a label at a node. With `insist` it may lie further off, on a line."""
        for far in STYLE.LEADER_LENGTHS if insist else (0,):
            around = point + _DIRECTIONS * (reach + 3.5 + far + size / 2)
            if (spot := self.claim(around, size, 2 if insist else self.most_covered)) is not None:
                break
        else:
            return None
        if far:
            way = spot - point
            shares = [reach / np.hypot(*way), 1 - (size / 2 / (np.abs(way) + 1e-9)).min()]
            painter.lines((point + np.outer(shares, way)).reshape(1, 4), colour, 1)
        return spot


def draw_labels(
    painter: Painter, view: View, at: float, fills: Colours, hidden: Flags, edges: Flags
) -> None:
    scene, palette = view.scene, view.palette
    for node in np.flatnonzero(~hidden).tolist() if view.named else ():
        red, green, blue = bytes.fromhex(fills[node][1:])
        bright = 0.3 * red + 0.6 * green + 0.1 * blue > STYLE.LEAST_BRIGHTNESS_FOR_DARK_TEXT
        colour = STYLE.DARK_TEXT if bright else STYLE.LIGHT_TEXT
        x, y = view.points[node]
        painter.text(x, y, view.name(node), colour, min(_SIZE, 1.15 * view.unit))
    reach = np.maximum(view.radii * view.has_dot, view.marked_radii(1.0)) + 3 * view.named
    avoided = np.isin(view.edges, scene.answer.edges if scene.answer else ())
    lines = view.lines(np.flatnonzero(avoided | (len(edges) <= STYLE.MOST_EDGES_AVOIDED)))[0]
    space = LabelSpace(view.size, view.points, reach * ~hidden * view.seen, lines)
    if geography_of(scene.graph):
        space.most_covered = STYLE.MOST_COVERED_ON_MAPS
    _label_nodes(painter, view, at, space, reach, hidden)
    for edge, text in scene.edge_captions.items():
        for place in places_among(scene.layout.edges, np.array([edge]))[0].tolist():
            if (spot := _along(view, space, place, text_width(text, _SIZE) + 5)) is not None:
                painter.text(spot[0], spot[1], text, palette["quiet"], _SIZE)
    if len(edges) > STYLE.FEW_EDGES or scene.captions or scene.graph.problem == "mwcs":
        return
    edge_prizes = getattr(scene.graph, "edge_prizes", None)
    for place in np.flatnonzero(edges).tolist():
        edge = scene.layout.edges[place]
        text = number(charged_costs(scene.graph)[edge])
        if edge_prizes is not None and edge_prizes[edge]:
            text += f" +{number(edge_prizes[edge])}"
        size = np.array([text_width(text, _TAG_SIZE) + 5, _LINE_HEIGHT])
        if (spot := _along(view, space, place, size[0])) is not None:
            painter.polygon(
                spot + size * _CORNERS, mix(palette["faint"], palette["background"], STYLE.TAG_TINT)
            )
            painter.text(spot[0], spot[1], text, palette["ink"], _TAG_SIZE)


def _label_nodes(
    painter: Painter, view: View, at: float, space: LabelSpace, reach: Floats, hidden: Flags
) -> None:
    scene, area, numbered = view.scene, view.size.prod(), view.name(0).isdigit()
    ended = scene.answer is not None and at >= scene.narration.ends_at
    names = not numbered or ended or view.seen_count <= STYLE.MOST_NODES_ALL_NAMED
    every = view.seen_count <= max(
        STYLE.FEW_NODES, min(STYLE.MOST_NODES_ALL_NAMED, area / STYLE.AREA_PER_NODE_ALL_NAMED)
    )
    labels_left, tries = area * (0.4 if numbered else 1) / STYLE.AREA_PER_LABEL, 0
    order = by_importance(scene)
    for node in order[(view.seen & ~hidden)[order]].tolist():
        caption, prize = scene.captions.get(scene.layout.nodes.item(node)), view.prizes[node]
        if tries >= STYLE.MOST_LABEL_TRIES or (not every and labels_left <= 0 and not caption):
            return
        chosen = scene.answer is None or view.in_answer[node]
        wanted = (
            (every or chosen) and not scene.captions if numbered else every or chosen or prize > 0
        )
        written = (
            names and wanted and not view.named and not _COORDINATES.fullmatch(view.name(node))
        )
        lines = [view.name(node) if written else ""]
        if caption:
            lines = textwrap.wrap(caption, _LONGEST_LINE, break_long_words=False) or [""]
            lines[2:] = [" ".join(lines[2:])] * (len(lines) > 2)
        lines = [
            each if len(each) <= _LONGEST_LINE else each[: _LONGEST_LINE - 1] + "…"
            for each in lines
        ]
        after = (
            "−+"[int(prize > 0)] + number(abs(prize))
            if prize and len(reach) <= STYLE.FEW_NODES
            else view.pair_tags.get(scene.layout.nodes.item(node), "")
        )
        if lines[0] or after:
            insist = bool(caption) or (chosen and tries < STYLE.LEADING_NODES) or view.named
            colour = view.palette["ink" if chosen or caption else "quiet"]
            labels_left -= _beside(
                painter, view, space, (node, reach[node]), (lines, after, colour), insist
            )
            tries += 1


def _beside(
    painter: Painter,
    view: View,
    space: LabelSpace,
    node_and_reach: tuple[int, float],
    label: tuple[Sequence[str], str, str],
    insist: bool,
) -> bool:
    """`label` holds the lines, a prize to follow the last of them, and their colour."""
    (node, reach), (lines, prize, colour) = node_and_reach, label
    point, after = view.points[node], text_width(prize, _SIZE) + 3 * bool(prize and lines[-1])
    widths = [text_width(line, _SIZE) for line in lines]
    size = np.array([max(*widths, widths[-1] + after) + 2, _LINE_HEIGHT * len(lines)])
    if (spot := space.beside(painter, point, reach, size, insist, view.palette["quiet"])) is None:
        return False
    if not (view.named or has_discs(view.scene)):  # in place of a halo, which painters lack
        painter.polygon(spot + size * _CORNERS, view.palette["background"])
    for row, line in enumerate(lines):
        x, y = spot[0], spot[1] + (row - (len(lines) - 1) / 2) * _LINE_HEIGHT
        last = row == len(lines) - 1
        if line:
            painter.text(x - last * after / 2, y, line, colour, _SIZE)
        if prize and last:
            painter.text(
                x + (widths[-1] + 3 * bool(line)) / 2, y, prize, view.palette["prize"], _SIZE
            )
    return True


def _along(view: View, space: LabelSpace, edge: int, width: float) -> Floats | None:
    lines = view.lines(np.array([edge]))[0]
    start, end = lines[np.hypot(*(lines[:, 1] - lines[:, 0]).T).argmax()]
    way, length = end - start, float(np.hypot(*(end - start)))
    if not length:
        return None
    aside = (abs(way[1]) * width + abs(way[0]) * _SIZE) / length / 2 + view.line + 2
    step = way[::-1] * [-1, 1] * aside / length
    spots = [
        start + share * way + side * step for share in STYLE.PLACES_ALONG_EDGE for side in (1, -1)
    ]
    return space.claim(np.array(spots), np.array([width, _LINE_HEIGHT]))
