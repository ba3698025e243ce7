"""Which nodes and edges a picture shows, and where."""

import hashlib
import threading
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pcst.model.arrays import Flags, Floats, Indices
from pcst.model.claims import answer_noun
from pcst.model.geography import geography_of
from pcst.model.pixels.grid import grid_shape
from pcst.model.raster import Raster, raster_of
from pcst.model.solution import Graph
from pcst.model.words import counted
from pcst.view.layout.crossings import crossings_per_edge, untangled

# `embedding` and `tree` are imported where they are used: SciPy is slow to import, and the
# samples have positions.

# Up to these sizes an embedding takes about a second. A larger graph is shown around its tree.
_MOST_EDGES_EMBEDDED = 26_000
_MOST_NODES_EMBEDDED = 6_000
_MOST_EDGES_AT_A_GLANCE = 3_000
_FEW_EDGES = 120  # can be told apart however they cross
_MOST_CROSSINGS_PER_EDGE = 7
_MOST_EDGES_MAPPED = 300_000
_SURROUNDING_NODES = 100
_CACHED_DRAWINGS = 24


class Bends(NamedTuple):
    """The vertices of the shown edges between their ends, from tail to head."""

    points: Floats
    starts: Indices  # by edge: its first point; and last, the number of points


@dataclass(frozen=True, eq=False)
class Layout:
    nodes: Indices  # those shown, in ascending order
    edges: Indices
    positions: Floats  # of the shown nodes, y pointing down
    grid: tuple[int, int] | None = None  # rows and columns, where nodes are pixels
    length_per_cost: float | None = None  # set where costs are the drawn lengths
    note: str = ""  # says what is left out
    raster: Raster | None = None  # where the pixels are the cells of a cost raster
    bends: Bends | None = None  # of a map's streets

    @property
    def pixel_height(self) -> float:
        """A pixel is 1 wide. The cells of a raster need not be square."""
        return self.raster.cell_size[1] / self.raster.cell_size[0] if self.raster else 1.0


def charged_costs(graph: Graph) -> Floats:
    """What the edges cost in the objective, with any hub penalty."""
    costs: Floats = getattr(graph, "charged_costs", graph.costs)
    return costs


def fits_whole(graph: Graph) -> bool:
    """Whether all of the graph can be laid out in about a second."""
    if graph.positions is not None:
        return len(graph.costs) <= _MOST_EDGES_MAPPED
    return len(graph.costs) <= _MOST_EDGES_EMBEDDED and graph.node_count <= _MOST_NODES_EMBEDDED


def has_many_crossings(graph: Graph) -> bool:
    """Whether a tree would be lost in a drawing of the whole graph."""
    if graph.positions is not None or len(graph.costs) <= _FEW_EDGES or grid_shape(graph):
        return False
    if len(graph.costs) > _MOST_EDGES_AT_A_GLANCE or not fits_whole(graph):
        return True
    points = _embedding(graph.node_count, graph.edges, graph.costs)
    return crossings_per_edge(points, graph.edges) > _MOST_CROSSINGS_PER_EDGE


def lay_out(
    graph: Graph, around: ArrayLike = (), along: ArrayLike = (), whole: bool = False
) -> Layout:
    """Draw the whole graph where that is readable, or possible and asked for; else the nodes
    `around`, the edges `along` (a tree, typically), and their surroundings.

    The first tree in `along` has no crossings, unless the graph has positions or is wanted whole.
    """
    if shape := grid_shape(graph):
        return pixel_layout(shape)
    if raster := raster_of(graph):
        return _raster_layout(raster)
    along = np.asarray(along, np.int32)
    if not fits_whole(graph) or (np.size(around) and not whole and has_many_crossings(graph)):
        return surroundings(graph, around, along)
    nodes = np.arange(graph.node_count, dtype=np.int32)
    edges = np.arange(len(graph.costs), dtype=np.int32)
    layout = _placed(graph, nodes, edges, "")
    if graph.positions is not None or len(along) < 3 or (whole and has_many_crossings(graph)):
        return layout
    from pcst.model.spanning import first_forest

    tree = graph.edges[along]
    points = untangled(layout.positions, tree[first_forest(len(nodes), tree)])
    if points is not None:
        return Layout(nodes, edges, points)
    if len(edges) <= max(_FEW_EDGES, 1.1 * len(nodes)):
        cheapest_first = np.argsort(graph.costs, kind="stable").astype(np.int32)
        return _as_tree(graph, nodes, np.concatenate([along, cheapest_first]), "")
    return layout if whole else surroundings(graph, around, along)


def pixel_layout(shape: tuple[int, int]) -> Layout:
    nodes = np.arange(shape[0] * shape[1], dtype=np.int32)
    positions = np.column_stack(np.divmod(nodes, shape[0])) + 0.5
    return Layout(nodes, np.empty(0, np.int32), positions, grid=shape)


def _raster_layout(raster: Raster) -> Layout:
    nodes, (width, height) = np.arange(len(raster.cells), dtype=np.int32), raster.cell_size
    places = np.column_stack(np.divmod(raster.cells, raster.shape[0])) + 0.5
    return Layout(nodes, nodes[:0], places * [1, height / width], raster.shape, raster=raster)


def surroundings(
    graph: Graph, around: ArrayLike, along: ArrayLike, most: int = _SURROUNDING_NODES
) -> Layout:
    """Some nodes and edges, and up to `most` neighbours, each by its cheapest edge to them."""
    along = np.asarray(along, np.int32)
    core = np.zeros(graph.node_count, bool)
    core[np.asarray(around, np.int64)] = core[graph.edges[along]] = True
    answer = f"The {answer_noun(graph)} and its surroundings"
    subject = answer if core.any() else "Around the busiest node"
    if core.any():
        most = min(most, max(24, int(core.sum()) // 2))
    else:
        core[np.bincount(graph.edges.ravel(), minlength=1).argmax()] = True
    leaving = _to_neighbours(graph, core, most)
    nodes = np.union1d(np.flatnonzero(core), graph.edges[leaving]).astype(np.int32)
    edges = np.concatenate([along, leaving])
    note = (
        f"{subject}: {len(nodes):,} of {counted(graph.node_count, 'node')}, "
        f"{len(np.unique(edges)):,} of {counted(len(graph.costs), 'edge')}"
    )
    if graph.positions is None:
        return _as_tree(graph, nodes, edges, note)
    return _placed(graph, nodes, np.unique(edges), note)


def _to_neighbours(graph: Graph, core: Flags, most: int) -> Indices:
    """The cheapest edge to each of the neighbours that are most worth seeing."""
    first_in, second_in = core[graph.edges[:, 0]], core[graph.edges[:, 1]]
    leaving = np.flatnonzero(first_in != second_in)
    leaving = leaving[np.argsort(graph.costs[leaving], kind="stable")]
    outer = graph.edges[leaving, first_in[leaving].astype(int)]
    cheapest = np.sort(np.unique(outer, return_index=True)[1])
    leaving, outer = leaving[cheapest], outer[cheapest]
    inner = graph.edges[leaving, second_in[leaving].astype(int)]
    # Every core node gets a neighbour before a hub gets its second; those with prizes go first.
    by_inner = np.argsort(inner, kind="stable")
    turn = np.empty(len(inner), np.int64)
    turn[by_inner] = np.arange(len(inner)) - np.searchsorted(inner[by_inner], inner[by_inner])
    prizes = getattr(graph, "prizes", None)
    worth = np.zeros(len(outer)) if prizes is None else prizes[outer].clip(0)
    return leaving[np.lexsort((turn, -worth))[:most]].astype(np.int32)


def _as_tree(graph: Graph, nodes: Indices, edges: Indices, note: str) -> Layout:
    """Edges that close a cycle with earlier ones would pull the tree into a knot: they are only
    drawn. Legibility counts for more than costs here, so costs change the lengths only a little."""
    from pcst.model.spanning import first_forest
    from pcst.view.layout.tree import draw_forest

    ends = np.searchsorted(nodes, graph.edges[edges]).astype(np.int32)
    shaping = np.flatnonzero(first_forest(len(nodes), ends))
    lengths = np.abs(graph.costs[edges[shaping]]) ** 0.25
    lengths = (lengths / lengths.mean()).clip(0.8, 1.4) if lengths.any() else lengths + 1
    points = _remembered(draw_forest, len(nodes), ends[shaping], lengths)
    return Layout(nodes, np.unique(edges).astype(np.int32), points, note=note)


def _placed(graph: Graph, nodes: Indices, edges: Indices, note: str) -> Layout:
    ends, costs = np.searchsorted(nodes, graph.edges[edges]).astype(np.int32), graph.costs[edges]
    if graph.positions is None:
        return Layout(nodes, edges, _embedding(len(nodes), ends, costs), note=note)
    positions, bends = graph.positions[nodes] * [1, -1], _bends(graph, edges)
    if getattr(graph, "edge_prizes", None) is not None:  # moats would not pay the drawn lengths
        return Layout(nodes, edges, positions, note=note, bends=bends)
    length_per_cost = _length_per_cost(positions, ends, charged_costs(graph)[edges])
    return Layout(nodes, edges, positions, None, length_per_cost, note, bends=bends)


def _bends(graph: Graph, edges: Indices) -> Bends | None:
    if (place := geography_of(graph)) is None or not place.paths:
        return None
    segments, owners = place.segments(graph.edges[edges])
    inner = np.diff(owners, prepend=-1) == 0
    starts = np.searchsorted(owners[inner], np.arange(len(edges) + 1)).astype(np.int32)
    return Bends(place.flat(segments[inner, 0]) * [1, -1], starts)


def _length_per_cost(positions: Floats, ends: Indices, costs: Floats) -> float | None:
    """The one factor that turns every cost into its edge's length, to within a pixel."""
    lengths = np.hypot(*(positions[ends[:, 0]] - positions[ends[:, 1]]).T)
    if len(costs) == 0:
        return 1.0
    if costs.sum() <= 0 or lengths.sum() == 0:
        return None
    factor = float(lengths.sum() / costs.sum())
    allowed = min(1e-3 * np.ptp(positions, axis=0).max(), 0.03 * lengths.mean())
    return factor if np.abs(costs * factor - lengths).max() <= allowed else None


def _embedding(size: int, ends: Indices, costs: Floats) -> Floats:
    from pcst.view.layout.embedding import embed

    return _remembered(embed, size, ends, costs)


_drawings: OrderedDict[tuple[str, int, bytes], Floats] = OrderedDict()
_drawings_lock = threading.Lock()


def _remembered(
    draw: Callable[[int, Indices, Floats], Floats], size: int, ends: Indices, costs: Floats
) -> Floats:
    """Cached by content, so that another root or prize multiplier leaves the drawing alone."""
    key = draw.__name__, size, hashlib.sha256(ends.tobytes() + costs.tobytes()).digest()
    with _drawings_lock:
        positions = _drawings.pop(key, None)
    if positions is None:
        positions = draw(size, ends, costs)
    with _drawings_lock:
        _drawings[key] = positions
        while len(_drawings) > _CACHED_DRAWINGS:
            _drawings.popitem(last=False)
    return positions
