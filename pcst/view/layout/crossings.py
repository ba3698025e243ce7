"""Which straight edges cross, and small moves of nodes that undo it."""

import numpy as np

from pcst.model.arrays import Flags, Floats, Indices

# Each of these trades time against quality: a truer count, or more crossings undone.
_SAMPLED_EDGES = 200
_MOST_REPAIRS = 60
_TRIED_PLACES = 96


def crossing(points: Floats, some: Indices, others: Indices) -> Flags:
    """For each of `some` edges, which of the `others` it crosses. A shared end is no crossing."""
    crosses = _straddled(points, some, others) & _straddled(points, others, some).T
    rows, columns = np.nonzero(crosses)
    crosses[rows, columns] = (some[rows, :, None] != others[columns, None]).all(axis=(1, 2))
    return crosses


def _straddled(points: Floats, lines: Indices, edges: Indices) -> Flags:
    """For each line, which edges have one end on each side of it."""
    start = points[lines[:, 0]]
    normal = (points[lines[:, 1]] - start)[:, ::-1] * [1, -1]
    # By node and line. The margin keeps rounding from making edges along one line cross.
    left = points @ normal.T > (normal * start).sum(axis=1) + 1e-9 * (normal**2).sum(axis=1)
    straddled: Flags = (left[edges[:, 0]] != left[edges[:, 1]]).T
    return straddled


def crossings_per_edge(points: Floats, edges: Indices) -> float:
    """Estimated from a sample."""
    sample = edges[:: max(1, len(edges) // _SAMPLED_EDGES)]
    return float(crossing(points, sample, edges).sum() / max(1, len(sample)))


def untangled(points: Floats, edges: Indices) -> Floats | None:
    """The drawing with a few nodes moved so that none of `edges` cross, or None if that fails."""
    points, random = points.copy(), np.random.default_rng(0)
    for _ in range(_MOST_REPAIRS):
        crossed = edges[crossing(points, edges, edges).any(axis=1)]
        if len(crossed) == 0:
            return points
        if len(crossed) > _MOST_REPAIRS:
            return None
        moved = [_step_aside(points, edges, node, random) for node in np.unique(crossed).tolist()]
        if not any(moved):
            return None
    return None


def _step_aside(points: Floats, edges: Indices, node: int, random: np.random.Generator) -> bool:
    """Move a node to the nearest free place where its edges cross fewer others, if there is one."""
    own = (edges == node).any(axis=1)
    neighbours, others = edges[own].sum(axis=1, dtype=np.int32) - node, edges[~own]
    reach = 1.5 * np.hypot(*(points[neighbours] - points[node]).T).max()
    turns = np.exp(2j * np.pi * random.random(_TRIED_PLACES)) * np.linspace(0, reach, _TRIED_PLACES)
    places = points[node] + np.column_stack([turns.real, turns.imag])  # the first is its own
    tried = len(points) + np.arange(_TRIED_PLACES, dtype=np.int32)
    spokes = np.column_stack([tried.repeat(len(neighbours)), np.tile(neighbours, _TRIED_PLACES)])
    counts = crossing(np.vstack([points, places]), spokes, others).reshape(_TRIED_PLACES, -1).sum(1)
    clearance = 0.3 * np.sqrt(np.prod(np.ptp(points, axis=0)) / len(points))
    gaps = np.linalg.norm(places[:, None] - np.delete(points, node, axis=0), axis=2).min(axis=1)
    best = int(np.where(gaps > clearance, counts, counts[0]).argmin())
    points[node] = places[best]
    return bool(counts[best] < counts[0])
