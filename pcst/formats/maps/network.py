"""From layers to a network: their roles, one coordinate system, then tables of edges and nodes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from pcst.formats import limits
from pcst.formats.hints import Hints
from pcst.formats.maps.barriers import Barriers
from pcst.formats.maps.layer_roles import POSSIBLE, SKIP, assign_layers, hint_for, is_stated
from pcst.formats.maps.layers import Layer, layer_of_table
from pcst.formats.maps.sites import Sites, gather_sites
from pcst.formats.maps.streets import StreetGraph, street_graph
from pcst.formats.tables import column_names, points
from pcst.formats.tables.cells import Stored, Strings, strings, take
from pcst.formats.tables.network import LayerRole, Network, Streets
from pcst.formats.tables.table import Table
from pcst.model.arrays import Integers
from pcst.model.coordinate_system import (
    UNNAMED,
    CoordinateSystem,
    are_degrees,
    coordinate_system,
    known_crs,
    transformed,
)
from pcst.model.errors import InputError, TwoGraphsError
from pcst.model.words import counted

_ELSEWHERE_METRES = 50_000


class _Map(NamedTuple):
    """The layers in use, in one system, and the tables that go by names instead of positions."""

    roles: dict[Layer, str]
    system: CoordinateSystem
    tables: list[Table]
    listing: tuple[LayerRole, ...]
    notes: list[str]

    def having(self, role: str) -> list[Layer]:
        return [layer for layer, own in self.roles.items() if own == role]


def map_network(parts: Sequence[Layer | Table], hints: Hints) -> Network:
    """Streets with the sites on them. Without any lines, the sites are joined straight."""
    found = _laid_together(parts, hints, None)
    routes, existing = found.having("routes"), found.having("existing")
    sites, fences = gather_sites(found.roles, hints), found.having("barriers")
    barriers = Barriers(fences) if fences else None
    if routes or existing:
        graph = street_graph(routes, existing, sites, barriers, found.system, hints)
    else:
        graph = _straight_graph(sites, barriers, found.system)
    return _network(found, graph)


def site_network(
    parts: Sequence[Layer | Table], hints: Hints, system: CoordinateSystem
) -> tuple[Network, dict[Layer, str]]:
    """The sites alone, without edges, and the role of each layer. All are in the given system."""
    found = _laid_together(parts, hints, system)
    sites = gather_sites(found.roles, hints)
    return _network(found, _joined(sites, np.empty((0, 2), np.int64), system, [])), found.roles


def _laid_together(
    parts: Sequence[Layer | Table], hints: Hints, system: CoordinateSystem | None
) -> _Map:
    own = [part for part in parts if isinstance(part, Layer)]
    first = min(own, key=lambda layer: layer.geometry != "lines", default=None)
    on_globe = system.on_globe if system else first is None or _in_degrees(first)
    placed = [
        it if isinstance(it, Layer) else layer_of_table(it, hints, on_globe) or it for it in parts
    ]
    placed = _with_repeats_by_name(placed, hints)
    layers = [part for part in placed if isinstance(part, Layer)]
    _refuse_two_maps([layer for layer in layers if layer.geometry == "lines"], hints)
    tables = [part for part in placed if isinstance(part, Table)]
    roles, notes = assign_layers(layers, tables, hints, needs_routes=system is None)
    listing = tuple(
        LayerRole(layer.table.title, hint_for(layer, layers), role, POSSIBLE[layer.geometry])
        for layer, role in roles.items()
    )
    used = {layer: role for layer, role in roles.items() if role != SKIP}
    leading = sorted(used, key=lambda layer: (used[layer] != "routes", used[layer] != "existing"))
    if not set(used.values()) - {"barriers"}:
        raise InputError("no layer holds routes or sites")
    name = system.name if system else next((it.crs for it in leading if it.crs != UNNAMED), UNNAMED)
    moved = {
        _in_system(layer, name, leading[0], system, notes): role for layer, role in used.items()
    }
    if system is None:
        vertices = np.vstack([layer.shapes.vertices for layer in moved])
        main = next(layer for layer in moved if layer.table is leading[0].table)
        system = coordinate_system(name, main.shapes.vertices, hints.unit)
        if system.on_globe and np.ptp(vertices[:, 0] % 360) < np.ptp(vertices[:, 0]) - 180:
            moved = {_eastward(layer): role for layer, role in moved.items()}
    notes += [note for layer in roles for note in layer.table.notes]
    return _Map(moved, system, tables, listing, notes)


def _with_repeats_by_name(parts: list[Layer | Table], hints: Hints) -> list[Layer | Table]:
    """Sites that an earlier layer has, by the same names, are no new ones. Their values count."""
    known: set[str] = set()
    result: list[Layer | Table] = []
    for part in parts:
        names = set()
        if isinstance(part, Layer) and part.geometry != "lines" and not is_stated(part, hints):
            table = part.table
            columns = [
                at
                for at in column_names.find_all(table.header or (), "id")
                if not table.is_numeric(at)
            ]
            names = {name for at in columns[:1] for name in table.columns[at].to_pylist()}
        is_repeat = isinstance(part, Layer) and len(names) == len(part.table) and names <= known
        result.append(part.table if isinstance(part, Layer) and is_repeat else part)
        known |= names - {""}
    return result


def _in_degrees(layer: Layer) -> bool:
    return layer.crs is None or are_degrees(layer.shapes.vertices, layer.crs)


def _eastward(layer: Layer) -> Layer:
    """Longitudes from 0 to 360, so that a map across the antimeridian is in one piece."""
    vertices = layer.shapes.vertices
    return layer.moved(vertices + np.outer(vertices[:, 0] < 0, (360, 0)), layer.crs)


def _in_system(
    layer: Layer, name: str | None, first: Layer, system: CoordinateSystem | None, notes: list[str]
) -> Layer:
    """A layer that names no system is taken to be in that of the others."""
    vertices, is_wide = layer.shapes.vertices, (np.abs(layer.shapes.vertices) > (360, 90)).any()
    if layer.crs == name:
        return layer
    if layer.crs == UNNAMED or name == UNNAMED:
        to_degrees = (
            system.on_globe if system else name is None or are_degrees(np.zeros((1, 2)), name)
        )
        if (to_degrees and is_wide) if layer.crs == UNNAMED else _in_degrees(layer):
            unnamed = layer.table.title if layer.crs == UNNAMED else "the other"
            layer.table.fail(
                f"the files are in different coordinate systems, and {unnamed} does not name its "
                "own; add its .prj, or export all in one system"
            )
        return layer.moved(vertices, name)
    if _in_degrees(layer) and _in_degrees(first) and system is None and not known_crs(name):
        return layer.moved(vertices, name)  # without PROJ; such systems differ by metres
    try:
        vertices = transformed(vertices, layer.crs, name)
    except InputError as error:
        layer.table.fail(f"this is in another coordinate system than the map; {error.cause}")
    notes.append(f"took {layer.table.title} into the coordinate system of the map")
    return layer.moved(vertices, name)


def _refuse_two_maps(lines: Sequence[Layer], hints: Hints) -> None:
    """Lines that have nothing to do with each other are two graphs, whatever their roles."""
    if len(lines) < 2 or hints.skip_layers or hints.routes:
        return
    system = coordinate_system(lines[0].crs, lines[0].shapes.vertices)
    for layer in lines[1:]:
        if layer.crs == lines[0].crs and layer.file != lines[0].file:
            one, other = (
                system.flat(it.shapes.vertices, lines[0].shapes.vertices)
                for it in (lines[0], layer)
            )
            apart = np.maximum(
                one.min(axis=0) - other.max(axis=0), other.min(axis=0) - one.max(axis=0)
            )
            if apart.max() * system.scale * system.metres > _ELSEWHERE_METRES:
                cause = f"these lines lie far from those of {lines[0].table.title}; give only one"
                raise TwoGraphsError(cause, layer.table.name)


def _straight_graph(
    sites: Sites, barriers: Barriers | None, system: CoordinateSystem
) -> StreetGraph:
    limits.check_count(len(sites.names), limits.POINTS, "points")
    ends, notes = points.join_points(system.flat(sites.positions))
    if barriers is not None and len(ends):
        barred = barriers.bar_straight(*sites.positions[ends.T])
        ends, what = ends[~barred], counted(int(barred.sum()), "straight edge")
        notes.append(f"left out {what} at barriers; with no routes, edges bend only at sites")
    return _joined(sites, ends.astype(np.int64), system, notes)


def _joined(
    sites: Sites, ends: Integers, system: CoordinateSystem, notes: list[str]
) -> StreetGraph:
    lengths = system.lengths(*sites.positions[ends.T])
    streets = Streets(sites.positions, system, sites.tables, lengths, np.ones(len(ends)))
    return StreetGraph(sites.names, ends, np.full(len(ends), -1), streets, notes)


def _network(found: _Map, graph: StreetGraph) -> Network:
    routes = [layer.table for layer in found.having("routes")]
    name = (routes or [next(iter(found.roles)).table])[0].name
    ids = strings(graph.names)
    outlines = [np.empty((0, 2, 2)), *(layer.shapes.segments for layer in found.having("barriers"))]
    return Network(
        _edge_table(name, routes, graph, ids),
        (*(each.table for each in graph.streets.sites), *found.tables),
        Table.of_columns(name, {"id": ids}, place="junction"),
        crs=found.system.name,
        streets=replace(graph.streets, layers=found.listing, barriers=np.vstack(outlines)),
        notes=(*found.notes, *graph.notes),
    )


def _edge_table(name: str, routes: Sequence[Table], graph: StreetGraph, ids: Strings) -> Table:
    """Each edge has the attributes of its line. An edge that is no route has a blank row."""
    titles: dict[str, str] = {}
    layers = []
    for table in routes:
        own = column_names.find_ends(table.header or ()) or ()
        kept = [(at, title) for at, title in enumerate(table.header or ()) if at not in own]
        titles = {title.casefold(): title for _, title in kept} | titles
        layers.append({title.casefold(): table.columns[at] for at, title in kept[::-1]})
    sizes = [*map(len, routes), 1]
    rows = np.where(graph.rows < 0, sum(sizes) - 1, graph.rows)

    def column(key: str) -> Strings:
        pairs = zip([*layers, {}], sizes, strict=True)
        cells = [own[key] if key in own else strings([""] * size) for own, size in pairs]
        return take(pa.concat_arrays(cells), rows)

    def feature(row: int) -> str:
        for table in routes:
            if row < len(table):
                return table.where(row) + f" of {table.title}" * (table is not routes[0])
            row -= len(table)
        return "an edge that is no route"

    header = ("source", "target", *titles.values())
    columns = (*(take(ids, end) for end in graph.ends.T), *map(column, titles))
    texts = frozenset(text for table in routes if table.stored for text in table.stored.texts)
    return Table(
        name, header, columns, rows, place="feature", stored=Stored(texts), describe=feature
    )
