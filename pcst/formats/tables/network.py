"""What a set of files holds, as an edge table and node tables whose columns have no meaning yet."""

import os
import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pcst.formats.tables.column_names import find_all
from pcst.formats.tables.table import Table
from pcst.formats.text.sources import Source
from pcst.model.arrays import Flags, Floats, Integers
from pcst.model.coordinate_system import CoordinateSystem
from pcst.model.instance import Instance

_PART_OF_PAIR = re.compile(r"[\W_]*(edges?|links?|nodes?)([\W_]*(list|table))?$", re.IGNORECASE)


class SiteTable(NamedTuple):
    """A layer whose rows are nodes, each where it lies."""

    table: Table
    id_column: int
    are_sources: bool


class LayerRole(NamedTuple):
    """What a layer was taken for. The roles are names of hints."""

    title: str
    name: str  # as a hint gives it
    role: str
    possible: tuple[str, ...]


def _no_edges() -> Integers:
    return np.empty(0, np.int64)


@dataclass(frozen=True)
class Streets:
    """What a map adds to its tables. An edge is a line, a part of one, or a site's drop to one."""

    coordinates: Floats  # of each listed node
    system: CoordinateSystem
    sites: tuple[SiteTable, ...]
    lengths: Floats  # of each edge
    shares: Floats  # each edge's part of its line's length
    paths: Mapping[int, Floats] = field(default_factory=dict)  # of the bent edges
    existing: Integers = field(default_factory=_no_edges)
    drops: Integers = field(default_factory=_no_edges)
    near_misses: Floats = field(default_factory=lambda: np.empty((0, 3)))
    crossings: Floats = field(default_factory=lambda: np.empty((0, 2)))
    barriers: Floats = field(default_factory=lambda: np.empty((0, 2, 2)))
    layers: tuple[LayerRole, ...] = ()
    routes: Sequence[str] = ()  # by edge: the name of its line, if that is a route
    route_titles: frozenset[str] = frozenset()  # the attributes that gave those names


@dataclass(frozen=True)
class Network:
    """`listed` is a graph file's own list of nodes, ids first; edges may use no others."""

    edges: Table | None  # None for a table of points
    nodes: tuple[Table, ...] = ()
    listed: Table | None = None
    naming: str | None = None  # the column of `listed` with better names than the ids
    whole_ids: bool = False  # the file's ids are integers, not text
    counted: bool = False  # the file has no ids, and its nodes were counted from 1
    labels: Sequence[Hashable] | None = None  # the caller's own objects for the listed nodes
    directed: bool = False  # says the file, as many programs do by default
    arcs: Flags | None = None  # the rows of `edges` that are one-way beyond doubt
    pairs_are_edges: bool = False  # the format can write an edge only as two arcs
    root: str | None = None
    problem: str | None = None  # stated by the files that we write
    crs: str | None = None  # the coordinate system of x and y
    streets: Streets | None = None
    # Where these are the sites of a cost raster: it adds the cells to their instance, and is told
    # whether a forest is asked for.
    onto_raster: Callable[[Instance, bool], Instance] | None = None
    notes: tuple[str, ...] = ()

    @property
    def site_tables(self) -> tuple[Table, ...]:
        """The layers of a map that hold sites, but for those of sources."""
        sites = self.streets.sites if self.streets else ()
        return tuple(each.table for each in sites if not each.are_sources)

    def site(self, table: Table) -> SiteTable | None:
        sites = self.streets.sites if self.streets else ()
        return next((each for each in sites if each.table is table), None)

    @property
    def node_tables(self) -> tuple[Table, ...]:
        return self.nodes if self.listed is None else (self.listed, *self.nodes)

    @property
    def tables(self) -> tuple[Table, ...]:
        return self.node_tables if self.edges is None else (self.edges, *self.node_tables)

    @property
    def name(self) -> str:
        """`roads` for roads_edges.csv, and for edges.csv in roads.zip."""
        if self.labels is not None:
            return self.tables[0].name
        path = re.sub(r" \[[^\[\]]*\]$", "", self.tables[0].name)
        stem = Source(path, b"").stem
        return _PART_OF_PAIR.sub("", stem) or Source(os.path.dirname(path), b"").stem or stem


def has_coordinates(table: Table) -> bool:
    pairs = (("x", "y"), ("lat", "lon"))
    return any(all(find_all(table.header or (), axis) for axis in pair) for pair in pairs)
