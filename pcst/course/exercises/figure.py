"""An exercise's graph as SVG that reads in black and white.

This is no picture of the player. It shows the states that a student works out by hand, some of them
wrong on purpose, and `web/course.css` styles it so that it prints and follows the page's theme.
Only the colours of the moats are shared, through `view/palette.py`.
"""

import cmath
import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from pcst.course.exercises.by_hand import Cluster, ExerciseGraph, Moment, Widths
from pcst.view.palette import SERIES

_WIDTH, _MOST_HEIGHT = 350, 220
_SIDE_MARGIN, _MARGIN = 42, 29  # for the prizes
_RADIUS = 10
_MOAT_MARGIN = 5.0  # In edge lengths. Wider moats are cropped, so the graph stays large.


@dataclass(frozen=True)
class Emphasis:
    """Edges that are drawn bold, dashed or on a coloured band, and nodes that are paled."""

    taken: Collection[int] = ()
    pruned: Collection[int] = ()
    marked: Collection[int] = ()
    lost: Collection[int] = ()


def moment_figure(moment: Moment, marked: Collection[int] = ()) -> str:
    dead = [cluster for cluster in moment.clusters if cluster in moment.died]
    return figure(moment.graph, Emphasis(moment.taken, marked=marked), moment.widths, dead)


def figure(
    graph: ExerciseGraph,
    emphasis: Emphasis | None = None,
    widths: Widths | None = None,
    dead: Collection[Cluster] = (),
) -> str:
    emphasis, nodes = emphasis or Emphasis(), graph.sketch.nodes
    xs, ys = [node.x for node in nodes], [-node.y for node in nodes]
    moat_margin = _MOAT_MARGIN if widths else 0.0
    across, down = max(xs) - min(xs), max(ys) - min(ys)
    scale = min(
        (_WIDTH - 2 * _SIDE_MARGIN) / (across + moat_margin),
        (_MOST_HEIGHT - 2 * _MARGIN) / (down + moat_margin or 1),
    )
    height = round((down + moat_margin) * scale + 2 * _MARGIN)
    middle = complex(max(xs) + min(xs), max(ys) + min(ys)) / 2
    points = [
        (complex(x, y) - middle) * scale + complex(_WIDTH, height) / 2
        for x, y in zip(xs, ys, strict=True)
    ]
    shapes = [
        *_moats(points, widths or {}, dead, scale),
        *_edges(graph, points, emphasis),
        *_nodes(graph, points, emphasis),
    ]
    return (
        f'<svg class="graph" viewBox="0 0 {_WIDTH} {height}" role="img" '
        f'aria-label="{_in_words(graph)}">{"".join(shapes)}</svg>'
    )


def _in_words(graph: ExerciseGraph) -> str:
    prizes = ", ".join(f"{node.label} {node.prize:g}" for node in graph.sketch.nodes)
    costs = ", ".join(f"{graph.edge_name(edge)} {graph.costs[edge]:g}" for edge in graph.edges)
    if graph.sketch.pairs:
        return f"Pairs: {', '.join(map(graph.name, graph.sketch.pairs))}. Costs: {costs}."
    return f"Prizes: {prizes}. Costs: {costs}."


def _at(point: complex, x: str = "x", y: str = "y") -> str:
    return f'{x}="{point.real:.1f}" {y}="{point.imag:.1f}"'


def _moats(
    points: list[complex], widths: Widths, dead: Collection[Cluster], scale: float
) -> Iterator[str]:
    """Outermost first. Filling the discs again hides the strokes inside their union."""
    for cluster in sorted(widths, key=len, reverse=True):
        inside = {each: width for each, width in widths.items() if each <= cluster}
        discs = "".join(
            f"<circle {_at(points[node], 'cx', 'cy')} "
            f'r="{scale * sum(w for each, w in inside.items() if node in each):.1f}"/>'
            for node in sorted(cluster)
        )
        look = "moat dead" if any(cluster <= each for each in dead) else "moat"
        colour = SERIES[(min(cluster) + 2 * len(cluster)) % len(SERIES)]
        yield f'<g class="{look}" style="--hue:{colour}"><g class="rim">{discs}</g>{discs}</g>'


def _edges(graph: ExerciseGraph, points: list[complex], emphasis: Emphasis) -> Iterator[str]:
    for edge, (u, v) in enumerate(graph.ends):
        line = f"{_at(points[u], 'x1', 'y1')} {_at(points[v], 'x2', 'y2')}"
        if edge in emphasis.marked:
            yield f'<line class="marked" {line}/>'
        look = (
            "pruned" if edge in emphasis.pruned else "taken" if edge in emphasis.taken else "edge"
        )
        yield f'<line class="{look}" {line}/>'
    for cost, (u, v) in zip(graph.costs, graph.ends, strict=True):
        middle = (points[u] + points[v]) / 2
        yield f'<circle class="ground" {_at(middle, "cx", "cy")} r="8.5"/>'
        yield f"<text {_at(middle)}>{cost:g}</text>"


def _nodes(graph: ExerciseGraph, points: list[complex], emphasis: Emphasis) -> Iterator[str]:
    for place, (node, point) in enumerate(zip(graph.sketch.nodes, points, strict=True)):
        corner, side = point - complex(_RADIUS, _RADIUS), 2 * _RADIUS
        rounding = 0 if place == graph.root else _RADIUS
        yield (
            f'<g class="{"node lost" if place in emphasis.lost else "node"}">'
            f'<rect {_at(corner)} width="{side}" height="{side}" rx="{rounding}"/>'
            f"<text {_at(point)}>{node.label}</text></g>"
        )
        note = f"+{node.prize:g}" if node.prize else ""
        for pair in (pair for pair in graph.sketch.pairs if place in pair):
            note = f"to {graph.sketch.nodes[sum(pair) - place].label}"
        if note:
            others = [points[u + v - place] for u, v in graph.ends if place in (u, v)]
            away = _clearest([cmath.phase(other - point) for other in others])
            beside = point + complex(27 * math.cos(away), 21 * math.sin(away))
            yield f'<text class="prize" {_at(beside)}>{note}</text>'


def _clearest(angles: list[float]) -> float:
    """The middle of the widest gap between these directions."""
    around = sorted(angles)
    gaps = zip(around, [*around[1:], around[0] + math.tau], strict=True)
    return sum(max(gaps, key=lambda gap: gap[1] - gap[0])) / 2
