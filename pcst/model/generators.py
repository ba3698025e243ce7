"""Seeded random instances: maps with positions, and two hard families without."""

import math
from collections.abc import Callable

import numpy as np
from scipy.spatial import Delaunay, KDTree

from pcst.model.arrays import Floats, Indices
from pcst.model.errors import InputError
from pcst.model.instance import Instance
from pcst.model.pixels.grid import grid_edges

_SPACING = 10.0  # the typical distance between neighbours, whatever the size
_ASPECT = 1.6  # of a screen


def generate(family: str, nodes: int, seed: int = 0) -> Instance:
    """An instance of one of the `FAMILIES` with about this many nodes."""
    if family not in FAMILIES:
        raise InputError(f"there is no family {family!r}; choose from {', '.join(FAMILIES)}")
    if nodes < 4 or seed < 0:
        raise InputError("a generated graph needs at least 4 nodes and a seed of 0 or more")
    edges, costs, prizes, positions = FAMILIES[family](nodes, np.random.default_rng(seed))
    name = f"{family}-{nodes}-seed-{seed}"
    labels = range(1, len(prizes) + 1)
    return Instance(edges, costs, prizes.round(1), labels=labels, positions=positions, name=name)


Parts = tuple[Indices, Floats, Floats, Floats | None]  # edges, costs, prizes, positions


def _field(nodes: int) -> Floats:
    return _SPACING * np.sqrt([nodes * _ASPECT, nodes / _ASPECT])


def _geometric(nodes: int, rng: np.random.Generator) -> Parts:
    prizes = rng.gamma(2.0, 0.6 * _SPACING, nodes) * (rng.random(nodes) < 0.6)
    return _euclidean(_apart(rng.random((nodes, 2)) * _field(nodes)), prizes)


def _clustered(nodes: int, rng: np.random.Generator) -> Parts:
    field, towns = _field(nodes), max(2, round(math.sqrt(nodes) / 2))
    centres = (0.1 + 0.8 * rng.random((towns, 2))) * field
    spread = 0.25 * _SPACING * math.sqrt(nodes / towns)
    in_town = rng.random(nodes) < 0.7
    near = centres[rng.integers(towns, size=nodes)] + rng.normal(0, spread, (nodes, 2))
    points = np.where(in_town[:, None], near, rng.random((nodes, 2)) * field)
    prizes = rng.gamma(2.0, 0.38 * _SPACING, nodes) * (in_town | (rng.random(nodes) < 0.4))
    return _euclidean(_apart(points), prizes)


def _grid(nodes: int, rng: np.random.Generator) -> Parts:
    rows = max(2, round(math.sqrt(nodes / _ASPECT)))
    size = rows * max(2, round(nodes / rows))
    edges = grid_edges(rows, size // rows)
    positions = _SPACING * np.column_stack(np.divmod(np.arange(size), rows))
    prizes = rng.gamma(2.0, _SPACING, size) * (rng.random(size) < 0.35)
    return (
        edges,
        rng.uniform(0.4 * _SPACING, 1.6 * _SPACING, len(edges)).round(1),
        prizes,
        positions,
    )


def _hypercube(nodes: int, rng: np.random.Generator) -> Parts:
    """After the PUC instances: nearly equal costs, and a prize on every corner of even parity."""
    bits = 1 << np.arange(round(math.log2(nodes)))
    corners = np.arange(2 * bits[-1])
    lower, axis = np.nonzero(corners[:, None] & bits == 0)
    edges = np.column_stack([lower, lower + bits[axis]]).astype(np.int32)
    prizes = rng.integers(100, 301, len(corners)) * (np.bitwise_count(corners) % 2 == 0)
    return edges, rng.integers(100, 111, len(edges)).astype(float), prizes.astype(float), None


def _incidence(nodes: int, rng: np.random.Generator) -> Parts:
    """After the i640 instances: an edge costs about 100 more for each end that has a prize, which
    defeats the reduction tests."""
    later = np.arange(1, nodes)
    tree = rng.permutation(nodes)[np.column_stack([rng.integers(later), later])]
    pairs = np.sort(np.vstack([tree, rng.integers(nodes, size=(5 * nodes, 2))]), axis=1)
    edges = np.unique(pairs[pairs[:, 0] != pairs[:, 1]], axis=0).astype(np.int32)
    prizes = rng.integers(150, 601, nodes) * (rng.permutation(nodes) < 2 * math.sqrt(nodes))
    costs = rng.normal(100 + 100 * (prizes[edges] > 0).sum(axis=1), 5).round()
    return edges, costs, prizes.astype(float), None


def _apart(points: Floats) -> Floats:
    """Nudge points off their nearest neighbours, so that none hides another."""
    for _ in range(12):
        gaps, nearest = (found[:, 1] for found in KDTree(points).query(points, 2))
        overlap = np.clip(0.42 * _SPACING - gaps, 0, None) / gaps
        points = points + 0.6 * overlap[:, None] * (points - points[nearest])
    return points


def _euclidean(points: Floats, prizes: Floats) -> Parts:
    """Join Delaunay and nearest neighbours, so that moats rarely meet where there is no edge."""
    points = points.round(3)
    triangles = Delaunay(points, qhull_options="QJ").simplices
    nearest = KDTree(points).query(points, min(6, len(points)))[1][:, 1:]
    sides = np.stack([triangles, np.roll(triangles, 1, axis=1)], axis=2)
    spans = np.linalg.norm(points[sides[..., 0]] - points[sides[..., 1]], axis=2)
    # The long side of a nearly flat triangle is clutter, and no spanning tree needs it.
    flat = sides[spans > 0.47 * spans.sum(axis=1, keepdims=True)]
    clutter = np.sort(flat, axis=1) @ [len(points), 1]
    sides = sides.reshape(-1, 2)
    pairs = np.concatenate(
        [
            sides[~np.isin(np.sort(sides, axis=1) @ [len(points), 1], clutter)],
            np.column_stack([np.arange(len(points)).repeat(nearest.shape[1]), nearest.ravel()]),
        ]
    )
    edges = np.unique(np.sort(pairs, axis=1), axis=0).astype(np.int32)
    lengths = np.hypot(*(points[edges[:, 0]] - points[edges[:, 1]]).T)
    return edges, lengths.round(4), prizes, points


FAMILIES: dict[str, Callable[[int, np.random.Generator], Parts]] = {
    "geometric": _geometric,
    "clustered": _clustered,
    "grid": _grid,
    "hypercube": _hypercube,
    "incidence": _incidence,
}
