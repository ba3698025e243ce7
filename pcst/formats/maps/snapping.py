"""Lines as one array of vertices, and where a point comes nearest to them.

Shapely has such a search too, but GeoJSON must be read without it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from pcst.model.arrays import Flags, Floats, Integers

DECIMALS = 7  # of a degree: a centimetre
_MOST_MARKS = 1_000_000


class Spots(NamedTuple):
    """Point `points[i]` is nearest to the segment after vertex `starts[i]`, at this share of it."""

    points: Integers
    starts: Integers
    shares: Floats
    distances: Floats

    @staticmethod
    def joined(parts: "list[Spots]") -> "Spots":
        return Spots(*map(np.concatenate, zip(*parts, strict=True)))

    def only(self, rows: Flags | Integers) -> "Spots":
        return Spots._make(values[rows] for values in self)


@dataclass(frozen=True, eq=False)
class Polylines:
    """The vertices of each line in turn."""

    vertices: Floats
    lines: Integers  # of each vertex

    @cached_property
    def segments(self) -> Integers:
        """Each by its first vertex."""
        return np.flatnonzero(self.lines[1:] == self.lines[:-1])

    @cached_property
    def ends(self) -> Integers:
        """The first and last vertex of each line."""
        firsts = np.flatnonzero(np.diff(self.lines, prepend=-1))
        return np.column_stack([firsts, np.append(firsts[1:], len(self.lines)) - 1])

    @cached_property
    def places(self) -> Integers:
        """By vertex: a number that it shares with those that coincide with it."""
        return np.unique(place_keys(self.vertices), return_inverse=True)[1]

    @cached_property
    def degrees(self) -> Integers:
        """By place: its neighbours. A street that is drawn both ways counts once."""
        size = self.places.max() + 1
        pairs = np.sort(self.places[np.column_stack([self.segments, self.segments + 1])], axis=1)
        keys = np.sort((pairs @ (size, 1))[pairs[:, 0] != pairs[:, 1]])
        distinct = keys[np.diff(keys, prepend=-1) > 0]
        return np.bincount(np.concatenate(np.divmod(distinct, size)), minlength=size)

    def at(self, spots: Spots) -> Floats:
        shares = spots.shares[:, None]
        return self.vertices[spots.starts] * (1 - shares) + self.vertices[spots.starts + 1] * shares

    def inserted(self, spots: Spots, vertices: Floats) -> tuple["Polylines", Integers]:
        """With new vertices at these spots, and the places of these among all."""
        if not len(vertices):
            return self, np.empty(0, np.int64)
        count = len(self.lines)
        shares = np.concatenate([np.full(count, -1.0), spots.shares])
        order = np.lexsort((shares, np.concatenate([np.arange(count), spots.starts])))
        lines = np.concatenate([self.lines, self.lines[spots.starts]])[order]
        shape = Polylines(np.vstack([self.vertices, vertices])[order], lines)
        return shape, np.argsort(order)[count:]


def place_keys(points: Floats) -> np.ndarray:
    return points.round(DECIMALS) @ np.array([1, 1j])


class NearestSpots:
    """A search among lines. `flatten` takes their coordinates to a plane in which it measures."""

    def __init__(self, shape: Polylines, flatten: Callable[[Floats], Floats] = np.asarray) -> None:
        self._flatten, self._segments, flat = flatten, shape.segments, flatten(shape.vertices)
        self._tails = flat[shape.segments]
        self._steps = flat[shape.segments + 1] - self._tails
        self.extent = float(np.ptp(flat, axis=0).max())
        lengths = np.hypot(*self._steps.T)
        # Every spot is within half a spacing of a mark, so the marks narrow the search exactly.
        self.spacing = max(float(np.median(lengths)), lengths.sum() / _MOST_MARKS) or 1.0
        counts = np.maximum(np.ceil(lengths / self.spacing), 1).astype(np.int64)
        self._owners = owners = np.repeat(np.arange(len(lengths)), counts)
        along = (np.arange(len(owners)) - (counts.cumsum() - counts)[owners] + 0.5) / counts[owners]
        marks = self._tails[owners] + self._steps[owners] * along[:, None]
        self._marks = KDTree(marks, balanced_tree=False, compact_nodes=False)

    def to(
        self,
        points: Floats,
        reach: Floats | float | None = None,
        fits: Callable[[Spots], Flags] | None = None,
    ) -> Spots:
        """For each point, the nearest spot; or the nearest within `reach` that `fits`, if any."""
        points = self._flatten(points)
        radii = self._marks.query(points)[0] if reach is None else np.full(len(points), reach)
        found = self._marks.query_ball_point(points, radii + 0.51 * self.spacing)
        asking = np.repeat(np.arange(len(points)), np.fromiter(map(len, found), np.int64))
        near = self._owners[np.fromiter(chain.from_iterable(found), np.int64)]
        offsets, steps = points[asking] - self._tails[near], self._steps[near]
        squares = np.maximum((steps**2).sum(axis=1), np.finfo(float).tiny)
        shares = np.clip((offsets * steps).sum(axis=1) / squares, 0, 1)
        shares = np.where(np.abs(shares - shares.round()) < 1e-6, shares.round(), shares)
        distances = np.hypot(*(offsets - steps * shares[:, None]).T)
        spots = Spots(asking, self._segments[near], shares, distances)
        if reach is not None:
            spots = spots.only(distances <= radii[asking])
        if fits is not None and len(spots.points):
            spots = spots.only(fits(spots))
        order = np.lexsort((spots.starts, spots.distances, spots.points))
        return spots.only(order[np.diff(spots.points[order], prepend=-1) > 0])
