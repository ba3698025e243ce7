"""Which nodes and edges a picture shows, and where."""

import hashlib
import threading
from collections import OrderedDict
from dataclasses import dataclass
from typing import Any

import numpy as np

from pcst.model.arrays import Floats, Indices
from pcst.model.grid import grid_shape
from pcst.model.solution import Graph

_MOST_EDGES_EMBEDDED = 26_000
_MOST_NODES_EMBEDDED = 6_000
_MOST_EDGES_AT_A_GLANCE = 3_000
_MOST_EDGES_MAPPED = 300_000
_SURROUNDING_NODES = 250
_CACHED_EMBEDDINGS = 24


@dataclass(frozen=True, eq=False)
class Layout:
    nodes: Indices  # those shown, in ascending order
    edges: Indices
    positions: Floats  # of the shown nodes, y pointing down
    grid: tuple[int, int] | None = None  # rows and columns, where nodes are pixels
    length_per_cost: float | None = None  # set where costs are the drawn lengths
    note: str = ""  # says what is left out


def fits_whole(graph: Graph) -> bool:
    """Whether all of the graph can be laid out in about a second."""
    if graph.positions is not None:
        return len(graph.costs) <= _MOST_EDGES_MAPPED
    return len(graph.costs) <= _MOST_EDGES_EMBEDDED and graph.node_count <= _MOST_NODES_EMBEDDED


def is_tangle(graph: Graph) -> bool:
    """Whether a tree would be lost in a drawing of the whole graph."""
    crowded = graph.positions is None and len(graph.costs) > _MOST_EDGES_AT_A_GLANCE
    return crowded and grid_shape(graph) is None


def lay_out(graph: Graph, around: Any = (), along: Any = (), whole: bool = False) -> Layout:
    """Draw the whole graph where that is useful, or possible and asked for; else the nodes
    `around`, the edges `along` (a tree, typically), and their surroundings."""
    if shape := grid_shape(graph):
        return pixel_layout(shape)
    edge_count = len(graph.costs)
    if not fits_whole(graph) or (len(around) and not whole and is_tangle(graph)):
        return surroundings(graph, around, along)
    nodes, edges = (
        np.arange(graph.node_count, dtype=np.int32),
        np.arange(edge_count, dtype=np.int32),
    )
    return _placed(graph, nodes, edges, "")


def pixel_layout(shape: tuple[int, int]) -> Layout:
    nodes = np.arange(shape[0] * shape[1], dtype=np.int32)
    positions = np.column_stack(np.divmod(nodes, shape[0])) + 0.5
    return Layout(nodes, np.empty(0, np.int32), positions, grid=shape)


def surroundings(graph: Graph, around: Any, along: Any, most: int = _SURROUNDING_NODES) -> Layout:
    """Some nodes and edges, and up to `most` neighbours, each by its cheapest edges to them."""
    along = np.asarray(along, np.int64)
    core = np.zeros(graph.node_count, bool)
    core[np.asarray(around, np.int64)] = core[graph.edges[along]] = True
    if not core.any():
        core[np.bincount(graph.edges.ravel(), minlength=1).argmax()] = True
    first_in, second_in = core[graph.edges[:, 0]], core[graph.edges[:, 1]]
    leaving = np.flatnonzero(first_in != second_in)
    leaving = leaving[np.argsort(graph.costs[leaving], kind="stable")]
    outer = graph.edges[leaving, first_in[leaving].astype(int)]
    inner = graph.edges[leaving, second_in[leaving].astype(int)]
    # Every core node gets a neighbour before a hub gets its second; those with prizes go first.
    by_inner = np.argsort(inner, kind="stable")
    turn = np.empty(len(inner), np.int64)
    turn[by_inner] = np.arange(len(inner)) - np.searchsorted(inner[by_inner], inner[by_inner])
    if (prizes := getattr(graph, "prizes", None)) is not None:
        turn[prizes[outer] > 0] -= len(turn)
    order = np.argsort(turn, kind="stable")
    most = min(most, max(40, 2 * int(core.sum())), max(60, 400 - int(core.sum())))
    picked = order[np.sort(np.unique(outer[order], return_index=True)[1])[:most]]
    inside = np.flatnonzero(first_in & second_in)
    inside = inside[np.argsort(graph.costs[inside], kind="stable")[: 20 if len(along) else 2_000]]
    nodes = np.union1d(np.flatnonzero(core), outer[picked]).astype(np.int32)
    edges = np.unique(np.concatenate([along, inside, leaving[picked]])).astype(np.int32)
    note = (
        f"The tree and its surroundings: {len(nodes):,} of {graph.node_count:,} nodes, "
        f"{len(edges):,} of {len(graph.costs):,} edges"
    )
    if graph.positions is not None or len(along) == 0:
        return _placed(graph, nodes, edges, note)
    # Other edges among the core would pull the tree into a knot, so they are only drawn. Here
    # legibility counts for more than costs, and a hub needs room for its many edges.
    shaping = np.union1d(along, leaving[picked])
    ends = np.searchsorted(nodes, graph.edges[shaping]).astype(np.int32)
    crowding = np.bincount(ends.ravel())[ends].max(axis=1).clip(6)
    lengths = np.abs(graph.costs[shaping]) ** 0.25 if graph.costs[shaping].any() else 1.0
    return Layout(nodes, edges, _embedding(len(nodes), ends, lengths * crowding**0.4), note=note)


def _placed(graph: Graph, nodes: Indices, edges: Indices, note: str) -> Layout:
    ends, costs = np.searchsorted(nodes, graph.edges[edges]).astype(np.int32), graph.costs[edges]
    if graph.positions is None:
        return Layout(nodes, edges, _embedding(len(nodes), ends, costs), note=note)
    positions = graph.positions[nodes] * [1, -1]
    return Layout(nodes, edges, positions, None, _length_per_cost(positions, ends, costs), note)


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


_embeddings: OrderedDict[bytes, Floats] = OrderedDict()
_embeddings_lock = threading.Lock()


def _embedding(size: int, ends: Indices, costs: Floats) -> Floats:
    """Cached by content, so that another root or prize multiplier leaves the drawing alone."""
    from pcst.view.layout.embedding import (
        embed,  # SciPy is slow to import, and samples have positions
    )

    key = hashlib.sha256(b"%d:" % size + ends.tobytes() + costs.tobytes()).digest()
    with _embeddings_lock:
        positions = _embeddings.pop(key, None)
    if positions is None:
        positions = embed(size, ends, costs)
    with _embeddings_lock:
        _embeddings[key] = positions
        while len(_embeddings) > _CACHED_EMBEDDINGS:
            _embeddings.popitem(last=False)
    return positions
