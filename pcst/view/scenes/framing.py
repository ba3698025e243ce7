"""What a picture opens on and what it stresses. The player and the stills both go by this."""

from typing import NamedTuple

import numpy as np

from pcst.model.arrays import Flags, Floats, Indices
from pcst.model.geography import geography_of
from pcst.model.graph import Graph
from pcst.model.instance import Instance
from pcst.model.pairs import pairs_by_node
from pcst.model.runs.trace import sums_outwards
from pcst.view.scenes.scene import Scene
from pcst.view.style import STYLE

_FEW_NODES = 60  # are seen whole, however small the answer
_SMALL = 0.35  # of the whole picture's side
_LEAST_NODES_IN_VIEW = 25
_LEAST_PIXELS_IN_VIEW = 36


class Frame(NamedTuple):
    """A box of the plane, by its middle, and the room around it in pixels of the screen."""

    x: float
    y: float
    width: float
    height: float
    margin: float


def places_among(shown: Indices, items: Indices) -> tuple[Indices, Flags]:
    """Where the items stand in the sorted list `shown`, and which of them are in it at all."""
    places = np.searchsorted(shown, items)
    present = np.append(shown, -1)[places] == items
    return places[present].astype(np.int32), present


def shown_edges(scene: Scene) -> Indices:
    """The layout's edges. Pixels have none of their own, so there it is the marked ones."""
    if scene.layout.grid is None:
        return scene.layout.edges
    marked = np.zeros(len(scene.graph.costs), bool)
    for marks in scene.narration.marks:
        if marks.target != "nodes":
            marked[marks.items // (2 if marks.target == "arcs" else 1)] = True
    if scene.answer:
        marked[scene.answer.edges] = True
    return np.flatnonzero(marked).astype(np.int32)


def has_discs(scene: Scene) -> bool:
    layout = scene.layout
    return bool(layout.length_per_cost) and len(layout.nodes) <= STYLE.MOST_NODES_WITH_DISCS


def whole_frame(scene: Scene) -> Frame:
    layout, points = scene.layout, scene.layout.positions
    if layout.grid:
        width, height = layout.grid[1], layout.grid[0] * layout.pixel_height
        return Frame(width / 2, height / 2, width, height, 16 if layout.raster else 4)
    if layout.bends and not (scene.moats and layout.length_per_cost):
        points = np.vstack([points, layout.bends.points])
    side = float(np.ptp(points, axis=0).max()) or 10.0
    if not (scene.moats and layout.length_per_cost):
        return _around(points, side / 4, 42 if len(points) <= _FEW_NODES else 26)
    # Leave room for the moats, unless they would dwarf the graph.
    trace = scene.moats.trace
    reach = sums_outwards(trace.parent, trace.stopped - trace.born)[layout.nodes, None]
    room = np.minimum(reach * layout.length_per_cost, side * (0.55 if len(points) <= 12 else 1 / 3))
    return _around(np.vstack([points - room, points + room]), side / 4, 26)


def close_frame(scene: Scene) -> Frame | None:
    """The frame around the scene's focus, or around an answer that would be a speck."""
    layout, points, whole = scene.layout, scene.layout.positions, whole_frame(scene)
    side = max(whole.width, whole.height)
    if scene.focus is not None and len(scene.focus):
        return _around(
            points[places_among(layout.nodes, np.asarray(scene.focus))[0]], side / 400, 60
        )
    if scene.answer is None or len(points) <= _FEW_NODES or len(scene.answer.nodes) == 0:
        return None
    wanted = [scene.answer.nodes, np.fromiter(scene.forced, np.int32)]
    if not scene.narration.steps:
        wanted += [marks.items for marks in scene.narration.marks if marks.target == "nodes"]
    inside = points[places_among(layout.nodes, np.concatenate(wanted))[0]]
    if layout.grid:
        frame = _around(inside, _LEAST_PIXELS_IN_VIEW, 40)
    else:
        distances = np.abs(points - inside.mean(axis=0)).max(axis=1)
        frame = _around(inside, 2 * np.sort(distances)[_LEAST_NODES_IN_VIEW] or side / 25, 60)
    return frame if max(frame.width, frame.height) < _SMALL * side else None


def close_from(scene: Scene) -> float:
    """The place of the playhead from which the close frame holds: a run needs all of the graph."""
    return scene.narration.ends_at if scene.focus is None else 0.0


def _around(points: Floats, least: float, margin: float) -> Frame:
    low, high = points.min(axis=0), points.max(axis=0)
    (x, y), (width, height) = ((low + high) / 2).tolist(), np.maximum(high - low, least).tolist()
    return Frame(x, y, width, height, margin)


def usual_gap(scene: Scene) -> float:
    """How near nodes come to each other: the least distance among few, else a small one."""
    layout = scene.layout
    if layout.grid and not layout.raster:
        return 1.0
    points = layout.positions[: layout.raster and layout.raster.site_count] @ np.array([1, 1j])
    if len(points) < 2:
        return 1e9
    gaps = [np.partition(np.abs(points - each), 1)[1] for each in points[:: len(points) // 40 + 1]]
    return float(min(gaps) if len(points) <= 30 else np.quantile(gaps, 0.25))


def _degrees(scene: Scene) -> Floats:
    """By shown node: its edges in the answer, or without one, in the picture."""
    nodes, edges = scene.layout.nodes, (scene.answer or scene.layout).edges
    ends = places_among(nodes, scene.graph.edges[edges].ravel())[0]
    return np.bincount(ends, minlength=len(nodes)).astype(float)


def terminals_of(graph: Graph) -> Indices:
    """The nodes that are drawn as terminals, which paired nodes are too."""
    if not isinstance(graph, Instance):
        return np.empty(0, np.int32)
    return graph.required if graph.pairs else graph.terminals


def pair_tags(graph: Graph) -> dict[int, str]:
    """What is written beside each paired node, where another node would have its prize."""
    pairs = graph.pairs if isinstance(graph, Instance) else ()
    if len(pairs) == 1:  # the diamonds say it all
        return {}
    return {
        node: ", ".join(names) if len(names) <= 2 else f"in {len(names):,} pairs"
        for node, names in pairs_by_node(pairs).items()
    }


def by_importance(scene: Scene) -> Indices:
    """The shown nodes' places, in the order in which they get labels.

    Captions and what the user chose come first, then the answer, then the rest. Within each, hubs
    and large prizes lead. On a raster, only the sites and what the user chose are listed.
    """
    nodes, graph, degrees = scene.layout.nodes, scene.graph, _degrees(scene)
    prizes = np.asarray(getattr(graph, "prizes", np.zeros(graph.node_count)))[nodes].clip(0)
    score = prizes / (prizes.max() or 1) + np.isin(nodes, terminals_of(graph))
    if not (
        (place := geography_of(graph)) and place.kinds
    ):  # among streets, a hub is a mere junction
        score += (degrees - 2).clip(0) / 6 if scene.answer else degrees / (degrees.max() or 1)
    chosen = [*scene.forced, *([] if (root := getattr(graph, "root", None)) is None else [root])]
    caption_rank = np.zeros(len(nodes))
    captioned = places_among(nodes, np.fromiter(scene.captions, np.int32))[0]
    caption_rank[captioned] = np.arange(len(captioned), 0, -1)
    answer = np.isin(nodes, scene.answer.nodes if scene.answer else ())
    keys = np.array([-score, ~answer, ~np.isin(nodes, chosen), -caption_rank])
    if raster := scene.layout.raster:
        nodes = np.union1d(nodes[: raster.site_count], [*chosen, *terminals_of(graph)]).astype(int)
        return nodes[np.lexsort(keys[:, nodes])].astype(np.int32)
    return np.lexsort(keys).astype(np.int32)


def edge_thinning(scene: Scene) -> Floats:
    """By shown edge: a factor on its width, without which a hub's edges would melt into a blot."""
    layout = scene.layout
    if scene.answer is None or layout.grid:
        return np.ones(len(shown_edges(scene)))
    ends = np.searchsorted(layout.nodes, scene.graph.edges[layout.edges])
    return np.sqrt(12 / _degrees(scene)[ends].max(axis=1, initial=12)).clip(0.2)
