"""A layer: features of one kind of geometry, with a table of their attributes."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from pcst.formats.hints import NO_COLUMN, Hints
from pcst.formats.tables import column_names
from pcst.formats.tables.cells import written
from pcst.formats.tables.table import Table
from pcst.formats.text.decoding import short_name
from pcst.formats.text.sources import Source
from pcst.model.arrays import Flags, Floats, Integers
from pcst.model.coordinate_system import UNNAMED, are_degrees
from pcst.model.errors import InputError, WarningNote
from pcst.model.words import counted

Geometry = Literal["lines", "points", "polygons"]
_INNER_NAME = re.compile(r"(.*?)(?: \[([^\[\]]*)\])?", re.DOTALL)
_SPLIT = "; split multipoints into single points (in QGIS: Multipart to Singleparts)"


class Shapes(NamedTuple):
    """The parts of some features: single points, lines, or the rings of polygons."""

    vertices: Floats
    sizes: Integers  # by part
    rows: Integers  # by part: its feature
    is_hole: Flags  # by part; a hole follows the ring around it

    @property
    def parts(self) -> Integers:
        """By vertex."""
        return np.repeat(np.arange(len(self.sizes)), self.sizes)

    @property
    def segments(self) -> Floats:
        firsts = np.flatnonzero(np.diff(self.parts) == 0)
        return np.stack([self.vertices[firsts], self.vertices[firsts + 1]], axis=1)


@dataclass(frozen=True, eq=False)
class Layer:
    table: Table
    geometry: Geometry
    shapes: Shapes
    crs: str | None  # None for WGS 84
    is_frame: bool = False

    @property
    def file(self) -> str:
        return self._names[0]

    @property
    def name(self) -> str:
        """Its name within a GeoPackage, or else its file's stem."""
        inner = self._names[1]
        return inner if inner not in ("", self.geometry) else Source(self.file, b"").stem

    @property
    def _names(self) -> tuple[str, str]:
        found = _INNER_NAME.fullmatch(self.table.name)
        assert found
        return found[1], found[2] or ""

    @cached_property
    def positions(self) -> Floats:
        """By feature: its point, or the centroid of its polygon."""
        if self.geometry == "points":
            return self.shapes.vertices
        vertices, parts, rows = self.shapes.vertices, self.shapes.parts, self.shapes.rows
        owners = rows[parts]
        middles = _sums(owners, vertices) / np.bincount(owners)[:, None]
        # The triangles between each side and the middle, by the shoelace formula.
        following, lasts = np.arange(1, len(parts) + 1), self.shapes.sizes.cumsum() - 1
        following[lasts] -= self.shapes.sizes
        one, other = vertices - middles[owners], vertices[following] - middles[owners]
        areas = one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0]
        areas *= (np.sign(np.bincount(parts, areas)) * np.where(self.shapes.is_hole, -1, 1))[parts]
        totals = 3 * np.bincount(owners, areas)[:, None]
        moments = _sums(owners, (one + other) * areas[:, None])
        return middles + moments / np.where(totals > 0, totals, np.inf)

    def moved(self, vertices: Floats, crs: str | None) -> "Layer":
        return replace(self, shapes=self.shapes._replace(vertices=vertices), crs=crs)

    def as_table(self) -> Table:
        """The features with their positions as columns, where there is no map to put them on."""
        axes = ("lon", "lat") if self.crs is None else ("x", "y")
        columns = (*self.table.columns, *map(written, self.positions.T))
        return replace(self.table, header=(*(self.table.header or ()), *axes), columns=columns)


def _sums(owners: Integers, points: Floats) -> Floats:
    return np.column_stack([np.bincount(owners, axis) for axis in points.T])


def layers_of(
    name: str,
    found: Mapping[Geometry, Shapes],
    attributes: Callable[[Integers], Table],
    crs: str | None,
    skipped: Counter[str],
) -> list[Layer]:
    """A layer for each kind of geometry among some features. `attributes` takes their numbers."""
    found = {geometry: shapes for geometry, shapes in found.items() if len(shapes.sizes)}
    left_out = " and ".join(counted(count, kind) for kind, count in skipped.items() if count)
    advice = _SPLIT if skipped["multipoint"] else ""
    if not found:
        cause = f"there are no lines, points or polygons, only {left_out or 'an empty list'}"
        raise InputError(cause + advice, name)
    notes = (WarningNote(f"left out {left_out} of {short_name(name)}{advice}"),) if left_out else ()
    vertices = np.vstack([shapes.vertices for shapes in found.values()])
    # GeoJSON allows only degrees, but GIS programs also write other systems, named or not.
    if crs is None and (np.abs(vertices) > (360, 90)).any():
        crs = UNNAMED
    elif crs == UNNAMED and are_degrees(vertices, crs):
        crs = None
    layers: list[Layer] = []
    for geometry, shapes in found.items():
        features, rows = np.unique(shapes.rows, return_inverse=True)
        table = attributes(features)
        table = table if geometry == "lines" else _without_axes(table)
        own = f"{name} [{geometry}]" if layers else name
        table = replace(table, name=own, place="feature", notes=notes + table.notes)
        if not (is_sound := np.abs(shapes.vertices).max(axis=1) < 1e15).all():
            table.fail("a coordinate is no finite number", int(rows[shapes.parts[~is_sound][0]]))
        layers.append(Layer(table, geometry, shapes._replace(rows=rows), crs))
    return layers


def _without_axes(table: Table) -> Table:
    """Attributes that repeat the position would pass for amounts."""
    header = table.header or ()
    axes = {
        at for axis in ("x", "y", "z", "lat", "lon") for at in column_names.find_all(header, axis)
    }
    return table.only_columns([at for at in range(len(header)) if at not in axes])


def layer_of_table(table: Table, hints: Hints, on_globe: bool) -> Layer | None:
    """A table's rows as points, if it has coordinates. Of two pairs, that of the map is taken."""

    def column(role: str) -> int | None:
        if (stated := getattr(hints, role)) is not None:
            return None if stated == NO_COLUMN else table.find(stated)
        return next(iter(column_names.find_all(table.header or (), role)), None)

    for pair in [("lon", "lat"), ("x", "y")][:: 1 if on_globe else -1] if len(table) else ():
        columns = [at for at in map(column, pair) if at is not None]
        if len(columns) < 2:
            continue
        positions = np.column_stack([table.numbers(at) for at in columns])
        if (missing := ~(np.abs(positions) < 1e15).all(axis=1)).any():
            table.fail("the point has no coordinates", int(np.argmax(missing)))
        if pair[0] == "lon" and (beyond := (np.abs(positions) > (360, 90)).any(axis=1)).any():
            table.fail("the point has an impossible latitude or longitude", int(np.argmax(beyond)))
        rows = np.arange(len(table))
        shapes = Shapes(positions, np.ones_like(rows), rows, np.zeros(len(rows), bool))
        return Layer(table, "points", shapes, None if pair[0] == "lon" else UNNAMED)
    return None
