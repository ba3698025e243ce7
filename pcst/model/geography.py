"""What is kept of a map, so that a tree can be measured and go back onto it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, get_args

import numpy as np

from pcst.model.arrays import Floats, Indices, Integers
from pcst.model.coordinate_system import DEGREES, CoordinateSystem, wrapped

# A drop is the way from a site to its line.
Kind = Literal["route", "existing", "drop"]
Ends = tuple[int, int]


@dataclass(frozen=True, eq=False)
class Geography:
    """Where a graph lies on a map, in the file's own coordinates.

    The graph's positions are `flat(coordinates)`. Edges go by their ends, which outlast a change
    of their order.
    """

    coordinates: Floats  # (n, 2)
    paths: Mapping[Ends, Floats] = field(default_factory=dict)  # of bent edges
    system: CoordinateSystem = DEGREES
    measured: bool = True  # edges are as long as they are drawn; if not, only costs are known
    kinds: Mapping[Ends, Kind] = field(default_factory=dict)  # of all edges but routes
    # Loose ends of lines that almost meet another: x, y and the gap in metres.
    near_misses: Floats = field(default_factory=lambda: np.empty((0, 3)))
    crossings: Floats = field(default_factory=lambda: np.empty((0, 2)))  # without a junction
    barriers: Floats = field(default_factory=lambda: np.empty((0, 2, 2)))  # straight pieces
    routes: Mapping[Ends, str] = field(default_factory=dict)  # the name of the line an edge is on

    @property
    def unit(self) -> str:
        """Of the edges' lengths; empty where it is not known."""
        return self.system.unit if self.measured else ""

    def flat(self, points: Floats) -> Floats:
        return self.system.flat(points, self.coordinates)

    def kind(self, tail: int, head: int) -> Kind:
        return self.kinds.get((tail, head)) or self.kinds.get((head, tail), "route")

    def route(self, tail: int, head: int) -> str:
        return self.routes.get((tail, head)) or self.routes.get((head, tail), "")

    def path(self, tail: int, head: int) -> Floats:
        """An edge's vertices, from `tail` to `head`."""
        path = self.paths.get((tail, head), self.paths.get((head, tail)))
        if path is None:
            return self.coordinates[[tail, head]]
        start, end = np.abs(path[[0, -1]] - self.coordinates[tail]).sum(axis=1)
        return path if start <= end else path[::-1]

    def segments(self, ends: Indices) -> tuple[Floats, Integers]:
        """The straight pieces (k, 2, 2) of these edges in order, and the edge of each."""
        if not self.paths or not len(ends):
            return self.coordinates[ends], np.arange(len(ends))
        found = [self.paths.get((u, v), self.paths.get((v, u))) for u, v in ends.tolist()]
        paths = [
            own if path is None else path
            for path, own in zip(found, self.coordinates[ends], strict=True)
        ]
        vertices, sizes = np.concatenate(paths), np.array([*map(len, paths)])
        owners, lasts = np.repeat(np.arange(len(paths)), sizes), sizes.cumsum() - 1
        tips = np.array([lasts - sizes + 1, lasts])
        start, end = np.abs(vertices[tips] - self.coordinates[ends[:, 0]]).sum(axis=2)
        places = np.arange(len(owners))
        vertices = vertices[
            np.where((start > end)[owners], tips.sum(axis=0)[owners] - places, places)
        ]
        firsts = np.flatnonzero(owners[1:] == owners[:-1])
        return np.stack([vertices[firsts], vertices[firsts + 1]], axis=1), owners[firsts]

    def lengths(self, ends: Indices) -> Floats:
        """Of these edges along their bends, in the system's unit."""
        segments, owners = self.segments(ends)
        lengths = self.system.lengths(segments[:, 0], segments[:, 1])
        return np.bincount(owners, lengths, len(ends)).astype(float)

    def total_lengths(self, ends: Indices) -> dict[Kind, float]:
        """Of these edges, for each kind that is among them."""
        lengths, kinds = self.lengths(ends), [self.kind(*pair) for pair in ends.tolist()]
        present = [kind for kind in get_args(Kind) if kind in kinds]
        return {kind: float(lengths[np.equal(kinds, kind)].sum()) for kind in present}

    def induced(self, nodes: Indices) -> "Geography":
        """For the subgraph on these nodes, numbered in their order."""
        new = {node: place for place, node in enumerate(nodes.tolist())}

        def kept(values: Mapping[Ends, Any]) -> dict[Ends, Any]:
            return {(new[u], new[v]): x for (u, v), x in values.items() if u in new and v in new}

        paths, kinds, routes = kept(self.paths), kept(self.kinds), kept(self.routes)
        return replace(
            self, coordinates=self.coordinates[nodes], paths=paths, kinds=kinds, routes=routes
        )

    def as_json(self, ends: Indices) -> dict[str, object]:
        """The unit, the lengths of a tree with these edges, and where the lines fail to meet."""
        figures: dict[str, object] = {"unit": self.unit or None}
        if self.measured:
            figures["lengths"] = self.total_lengths(ends)
        for name, rows in (("near_misses", self.near_misses), ("crossings", self.crossings)):
            if len(rows):
                figures[name] = (wrapped(rows) if self.system.on_globe else rows).tolist()
        return figures


def geography_of(graph: object) -> Geography | None:
    """Of an instance or a group query."""
    place: Geography | None = getattr(graph, "geography", None)
    return place
