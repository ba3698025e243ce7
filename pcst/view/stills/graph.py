"""A scene whose nodes are points: moats, edges, marks and nodes, from the bottom up."""

import numpy as np

from pcst.model.arrays import Flags, Floats
from pcst.view.palette import Colours, colours_of, mix
from pcst.view.scenes import framing
from pcst.view.scenes.rings import rings_of
from pcst.view.stills.labels import draw_labels
from pcst.view.stills.moats import MoatMoment
from pcst.view.stills.shapes import Painter, ring
from pcst.view.stills.view import View
from pcst.view.style import STYLE

_SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
_DIAMOND = STYLE.DIAMOND_STRETCH * np.array([(0, -1), (1, 0), (0, 1), (-1, 0)])


def draw_graph(painter: Painter, view: View, at: float, moats: MoatMoment | None) -> None:
    discs, hidden = framing.has_discs(view.scene), view.hidden(at, nodes=True)
    growing = moats if moats and moats.growing else None
    if moats and discs:
        moats.draw_discs(painter, view)
    edges = ~view.hidden(at, nodes=False) & ~hidden[view.ends].any(axis=1)
    _draw_edges(painter, view, edges & (view.ends[:, 0] != view.ends[:, 1]))
    if growing and not discs:
        growing.draw_payments(painter, view)
    draw_marked_edges(painter, view, at)
    draw_named_nodes(painter, view, at, growing, edges)


def draw_named_nodes(
    painter: Painter, view: View, at: float, growing: MoatMoment | None, edges: Flags
) -> None:
    """The nodes with their rings and labels. `edges` are those that may have labels too."""
    hidden = view.hidden(at, nodes=True)
    if view.scene.layout.raster:
        hidden |= ~view.has_dot
    fills = _draw_nodes(painter, view, at, hidden, growing)
    if growing and not view.scene.layout.raster:
        growing.draw_gauges(painter, view)
    _draw_rings(painter, view, at)
    _draw_forced(painter, view)
    draw_labels(painter, view, at, fills, hidden, edges)


def _draw_edges(painter: Painter, view: View, shown: Flags) -> None:
    points, owners = view.lines(np.flatnonzero(shown))
    outside = ((points.max(axis=1) < 0) | (points.min(axis=1) > view.size)).any(axis=1)
    ends, points = view.ends[shown][owners[~outside]], points[~outside]
    is_last = (np.diff(owners, append=-1) != 0)[~outside]
    # The more ink the edges would take, the paler each of them.
    ink = np.minimum(view.size[0], np.hypot(*(points[:, 0] - points[:, 1]).T)).sum()
    opacity = float(
        np.clip(0.13 * (view.size.prod() / (ink + 1)) ** 0.6, *STYLE.EDGE_OPACITY_RANGE)
    )
    colour = mix(view.palette["muted"], view.palette["background"], opacity)
    painter.lines(points.reshape(-1, 4), colour, 1.5 if view.named else 1)
    if (
        getattr(view.scene.graph, "directed", False)
        and view.seen_count < STYLE.MOST_NODES_WITH_ARROWS
    ):
        for (tail, head), radius in zip(points[is_last], view.radii[ends[is_last, 1]], strict=True):
            painter.polygon(
                _arrowhead(tail, head, radius, 4 + view.unit / 2), view.palette["muted"]
            )


def _arrowhead(tail: Floats, head: Floats, radius: float, size: float) -> Floats:
    length = float(np.hypot(*(head - tail))) or 1.0
    way, back = (head - tail) / length, min(size, length / 3)
    tip, wing = head - way * (radius + 1), way[::-1] * [-1, 1] * back / 2.2
    return np.array([tip, tip - way * back + wing, tip - way * back - wing])


def draw_marked_edges(painter: Painter, view: View, at: float) -> None:
    directed, thinning = (
        getattr(view.scene.graph, "directed", False),
        framing.edge_thinning(view.scene),
    )
    for marks, places, rows in view.marked(at, nodes=False):
        is_far = view.scale < STYLE.LEAST_PIXEL_SIZE_FOR_EDGES
        if marks.role == "hidden" or (is_far and view.is_tint(marks)):
            continue
        arcs, ends = marks.target == "arcs", view.ends[places]
        normal = view.line * dict(STYLE.WIDTH_BY_ROLE).get(marks.role, 1) * (0.8 if arcs else 1)
        widths = np.maximum(0.5, np.round(4 * normal * marks.weight[rows] * thinning[places]) / 4)
        colours = colours_of(view.palette, marks.role, marks.series[rows])
        points, owners = view.lines(places)
        backwards = ((marks.items[rows] % 2 == 1) & arcs)[owners]
        points[backwards] = points[backwards, ::-1]
        heads, widths, colours = ends[owners, 1 - backwards], widths[owners], colours[owners]
        is_last = np.where(backwards, np.diff(owners, prepend=-1), np.diff(owners, append=-1)) != 0
        if (arcs or directed) and view.seen_count <= STYLE.MOST_NODES_WITH_MARKED_ARROWS:
            way = points[:, 1] - points[:, 0]
            aside = way[:, ::-1] * [-1, 1] / (np.hypot(*way.T)[:, None] + 1e-9)
            points += (not directed) * (0.5 + view.line) * aside[:, None]  # arcs run side by side
            for (tail, head), node, width, colour in zip(
                *(each[is_last] for each in (points, heads, widths, colours)), strict=True
            ):
                painter.polygon(_arrowhead(tail, head, view.radii[node], 3 + 3.5 * width), colour)
        for colour, width in sorted(set(zip(colours.tolist(), widths.tolist(), strict=True))):
            lines = points[(colours == colour) & (widths == width)].reshape(-1, 4)
            painter.lines(
                _dashes(lines, width) if marks.role == "removed" else lines, colour, width
            )


def _dashes(lines: Floats, width: float) -> Floats:
    dash, period, pieces = 2 * width + 1, 3 * width + 2, [lines[:0]]
    for start, end in lines.reshape(-1, 2, 2):
        length = float(np.hypot(*(end - start))) or 1.0
        froms = np.arange(0, min(length, 5_000), period)[:, None]
        shares = np.hstack([froms, np.minimum(froms + dash, length)]) / length
        pieces.append((start + shares[..., None] * (end - start)).reshape(-1, 4))
    return np.vstack(pieces)


def _draw_nodes(
    painter: Painter, view: View, at: float, hidden: Flags, growing: MoatMoment | None
) -> Colours:
    palette, points, marked = view.palette, view.points, view.marked_radii(at)
    tint = STYLE.NAMED_NODE_TINT if view.named else STYLE.NODE_TINT
    pale = mix(palette["muted"], palette["background"], tint)
    fills = np.where(view.prizes > 0, palette["muted"], pale)
    if growing:
        top = growing.node_top[view.scene.layout.nodes]
        fills = np.where(growing.dead[top], fills, growing.colours(top))
    for marks, places, rows in view.marked(at, nodes=True):
        if marks.role != "hidden":
            fills[places] = colours_of(palette, marks.role, marks.series[rows])
    near = ((points >= -20) & (points <= view.size + 20)).all(axis=1)
    plain = ~hidden & (view.has_dot | (growing is not None))
    radii = np.where(marked > 0, marked, view.radii * plain) * near
    radii[view.roots] = radii[view.terminals] = 0
    painter.discs(points, (radii + 1) * (radii > 3.5), palette["background"])
    for layer in (marked == 0, marked > 0):
        for colour in np.unique(fills[layer]).tolist():
            painter.discs(points, radii * (layer & (fills == colour)), colour)
    for nodes, shape in (
        (np.setdiff1d(view.terminals, view.roots), _DIAMOND),
        (view.roots, _SQUARE),
    ):
        for node in nodes.tolist():
            painter.polygon(points[node] + shape * (view.radii[node] + 1.5), palette["ink"])
            painter.polygon(points[node] + shape * view.radii[node], fills[node])
    return fills


def _draw_rings(painter: Painter, view: View, at: float) -> None:
    for rings in rings_of(view.scene):
        for node in rings.places[(rings.start <= at) & (at < rings.end)].tolist():
            radius = (
                rings.radius * view.scale
                or max(view.radii[node], 0.9 * view.line) + 4.5 + 3 * rings.dashed
            )
            # A circle of short lines, of which every other is left out for dashes.
            turns = np.linspace(0, 2 * np.pi, 2 * int(np.clip(radius / 2, 8, 60)) + 1)
            points = view.points[node] + radius * np.column_stack([np.cos(turns), np.sin(turns)])
            lines = np.hstack([points[:-1], points[1:]])[:: 1 + rings.dashed]
            colour = colours_of(view.palette, rings.role, np.zeros(1, np.int32))[0]
            painter.lines(lines, colour, STYLE.RING_WIDTH)


def _draw_forced(painter: Painter, view: View) -> None:
    for node, inside in view.scene.forced.items():
        for place in framing.places_among(view.scene.layout.nodes, np.array([node]))[0]:
            point, reach = view.points[place], max(view.radii[place], 0.9 * view.line) + 4
            if inside:
                painter.polygon(
                    ring(point, reach + 1, 1, STYLE.FORCED_WIDTH), view.palette["added"]
                )
            else:
                cross = (point + reach * _SQUARE[[0, 2, 1, 3]]).reshape(2, 4)
                painter.lines(cross, view.palette["removed"], STYLE.FORCED_WIDTH)
