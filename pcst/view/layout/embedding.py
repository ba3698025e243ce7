"""Positions for a graph that has none, such that distances follow the costs.

Classical multidimensional scaling of the shortest-path distances gives a first drawing. Stress
majorisation then moves each node towards the place that best keeps its distances to the others. A
large graph measures distances only to a sample of nodes, the pivots, as in Pivot MDS.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from pcst.model.arrays import Floats, Indices, Integers

_ALL_PAIRS_UP_TO = 450  # All pairs give a truer drawing than pivots, in quadratic time.
_FEW = 20
_PIVOTS = 48  # More keep the distances better, and each costs a search.
ASPECT = 1.45


def embed(size: int, edges: Indices, costs: Floats) -> Floats:
    """Pivot MDS, refined by stress majorisation (on the pivots alone for a large graph)."""
    if size < 3 or len(edges) == 0:
        columns = int(np.ceil(np.sqrt(size * ASPECT)))
        return np.column_stack(np.divmod(np.arange(size), columns)[::-1]).astype(float)
    edges, lengths = _lengths(edges, costs)
    graph = csr_array((lengths, (edges[:, 0], edges[:, 1])), shape=(size, size))
    pivots, distances = _distances(graph, size)
    if size <= _FEW:
        # True distances put a shortest path's nodes on one line, where edges hide each other.
        distances, lengths = distances**0.65, lengths**0.65
    points = _majorise(_classical_scaling(distances, pivots), pivots, distances, edges, lengths)
    return _spread(lay_flat(points))


def _lengths(edges: Indices, costs: Floats) -> tuple[Indices, Floats]:
    """One length for each pair of nodes. A few extreme costs must not shrink the rest to a dot."""
    order = np.argsort(costs, kind="stable")
    pairs, first = np.unique(np.sort(edges[order], axis=1), axis=0, return_index=True)
    lengths = np.abs(costs[order][first])
    if not lengths.any():
        return pairs, np.ones(len(pairs))
    return pairs, np.clip(lengths / np.median(lengths[lengths > 0]), 0.1, 6.0)


def _distances(graph: csr_array, size: int) -> tuple[Integers, Floats]:
    if size <= _ALL_PAIRS_UP_TO:
        pivots = np.arange(size)
    else:
        pivots = np.random.default_rng(0).choice(size, _PIVOTS, replace=False)
    distances = dijkstra(graph, directed=False, indices=pivots).T
    apart = np.isinf(distances)
    distances[apart] = 0.6 * distances[~apart].max() + 1
    return pivots, distances


def _classical_scaling(distances: Floats, pivots: Integers) -> Floats:
    squares = distances**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    directions = np.linalg.eigh(centred.T @ centred)[1][:, -2:]
    points = centred @ directions
    points += np.random.default_rng(0).normal(0, 1e-2 * points.std() + 1e-9, points.shape)
    drawn = np.linalg.norm(points[:, None] - points[pivots], axis=2)
    return points * (distances.sum() / drawn.sum())


def _majorise(
    points: Floats, pivots: Integers, distances: Floats, edges: Indices, lengths: Floats
) -> Floats:
    size = len(points)
    place = (points @ [1, 1j]).astype(np.complex64)
    # Each pivot stands in for its share of the nodes.
    pull = (size / len(pivots)) * np.divide(
        1, distances**2, np.zeros_like(distances), where=distances > 0
    )
    push, pull = (pull * distances).astype(np.float32), pull.astype(np.float32)
    tails, heads = np.concatenate([edges, edges[:, ::-1]]).T
    wanted = np.tile(lengths, 2)
    weight = 1 / wanted**2
    total = pull.sum(axis=1) + np.bincount(tails, weight, size)
    for _ in range(int(np.clip(1.2e7 / (distances.size + 4 * len(tails)), 12, 200))):
        away = place[:, None] - place[pivots]
        target = (pull * place[pivots] + away * (push / (np.abs(away) + 1e-9))).sum(axis=1)
        along = place[tails] - place[heads]
        aim = weight * (place[heads] + wanted * along / (np.abs(along) + 1e-9))
        target = (
            target + np.bincount(tails, aim.real, size) + 1j * np.bincount(tails, aim.imag, size)
        )
        # A shortened step damps the swinging that comes from moving all nodes at once.
        place = (0.25 * place + 0.75 * target / total).astype(np.complex64)
    return np.column_stack([place.real, place.imag]).astype(float)


def lay_flat(points: Floats) -> Floats:
    """Turn the long side along the screen, and widen a round drawing a little."""
    points = points - points.mean(axis=0)
    points = points @ np.linalg.eigh(points.T @ points)[1][:, ::-1]
    width, height = np.ptp(points, axis=0)
    return points * [np.clip(ASPECT * height / (width + 1e-12), 1, ASPECT), 1]


def _spread(points: Floats) -> Floats:
    """Push apart nodes that hide each other."""
    clearance = 0.4 * np.sqrt(np.prod(np.ptp(points, axis=0)) / len(points))
    for _ in range(12 if len(points) < 10_000 else 3):
        gaps, nearest = (
            found[:, 1:] for found in KDTree(points).query(points, min(4, len(points)))
        )
        overlap = np.clip(clearance - gaps, 0, None) / (gaps + 1e-12)
        points = points + 0.45 * ((points[:, None] - points[nearest]) * overlap[..., None]).sum(
            axis=1
        )
    return points
