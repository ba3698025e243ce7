"""Lines as one array of vertices, and where a point comes nearest to them."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from pcst.model.arrays import Floats, Integers

_MOST_MARKS = 1_000_000


@dataclass(frozen=True)
class Spots:
    """Point `points[i]` is nearest to the segment after vertex `starts[i]`, at this share of it."""

    points: Integers
    starts: Integers
    shares: Floats
    distances: Floats


@dataclass(frozen=True)
class Polylines:
    """The vertices of each line in turn."""

    vertices: Floats
    lines: Integers  # of each vertex

    @property
    def segments(self) -> Integers:
        """Each by its first vertex."""
        return np.flatnonzero(self.lines[1:] == self.lines[:-1])

    def at(self, spots: Spots) -> Floats:
        shares = spots.shares[:, None]
        return self.vertices[spots.starts] * (1 - shares) + self.vertices[spots.starts + 1] * shares

    def inserted(self, spots: Spots, vertices: Floats) -> tuple["Polylines", Integers]:
        """With new vertices at these spots, and the places of these among all."""
        count = len(self.lines)
        shares = np.concatenate([np.full(count, -1.0), spots.shares])
        order = np.lexsort((shares, np.concatenate([np.arange(count), spots.starts])))
        lines = np.concatenate([self.lines, self.lines[spots.starts]])[order]
        return Polylines(np.vstack([self.vertices, vertices])[order], lines), np.argsort(order)[
            count:
        ]


def nearest_spots(
    flat: Polylines, points: Floats, reach: float | None = None, own_lines: Integers | None = None
) -> Spots:
    """For each point that is within `reach` of a line other than its own. All lie in a plane."""
    segments = flat.segments
    tails, steps = flat.vertices[segments], flat.vertices[segments + 1] - flat.vertices[segments]
    lengths = np.hypot(*steps.T)
    # Every spot is within half a spacing of a mark, so the marks narrow the search down exactly.
    spacing = max(float(np.median(lengths)), lengths.sum() / _MOST_MARKS) or 1.0
    counts = np.maximum(np.ceil(lengths / spacing), 1).astype(np.int64)
    owners = np.repeat(np.arange(len(segments)), counts)
    along = (np.arange(len(owners)) - np.repeat(counts.cumsum() - counts, counts) + 0.5) / counts[
        owners
    ]
    marks = KDTree(tails[owners] + steps[owners] * along[:, None])
    radii = marks.query(points)[0] if reach is None else reach
    found = marks.query_ball_point(points, radii + 0.51 * spacing)
    asking = np.repeat(np.arange(len(points)), [len(each) for each in found])
    near = owners[np.array([mark for each in found for mark in each], np.int64)]
    offsets = points[asking] - tails[near]
    squares = np.maximum(lengths[near] ** 2, np.finfo(float).tiny)
    shares = np.clip((offsets * steps[near]).sum(axis=1) / squares, 0, 1)
    shares = np.where(np.abs(shares - shares.round()) < 1e-6, shares.round(), shares)
    distances = np.hypot(*(offsets - steps[near] * shares[:, None]).T)
    fits = np.full(len(near), True) if reach is None else distances <= reach
    if own_lines is not None:
        fits &= flat.lines[segments[near]] != own_lines[asking]
    order = np.lexsort((near, distances, asking))
    order = order[fits[order]]
    best = order[np.diff(asking[order], prepend=-1) > 0]
    return Spots(asking[best], segments[near[best]], shares[best], distances[best])
