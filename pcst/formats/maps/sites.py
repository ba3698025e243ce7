"""The sites of all layers: their names, and the way from each to the nearest line."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from pcst.formats.hints import NO_COLUMN, Hints
from pcst.formats.maps.barriers import Barriers
from pcst.formats.maps.layers import Layer
from pcst.formats.maps.snapping import NearestSpots, Polylines, Spots
from pcst.formats.simple_edges import examples
from pcst.formats.tables import column_names
from pcst.formats.tables.cells import is_filled, strings
from pcst.formats.tables.network import SiteTable
from pcst.formats.text.decoding import quoted
from pcst.model.arrays import Floats
from pcst.model.coordinate_system import CoordinateSystem
from pcst.model.errors import WarningNote
from pcst.model.questions import Choice
from pcst.model.words import counted, number

_LONG_DROP, _ELSEWHERE = 250.0, 10_000.0  # metres


@dataclass(frozen=True, eq=False)
class Sites:
    tables: tuple[SiteTable, ...]
    names: list[str]
    positions: Floats


def gather_sites(roles: Mapping[Layer, str], hints: Hints) -> Sites:
    tables, names, positions = [], list[str](), [np.empty((0, 2))]
    for layer, role in roles.items():
        if role in ("sites", "source_sites"):
            tables.append(own := _named(layer, set(names), hints, role == "source_sites"))
            names += own.table.columns[own.id_column].to_pylist()
            positions.append(layer.positions)
    return Sites(tuple(tables), names, np.vstack(positions))


def _named(layer: Layer, taken: set[str], hints: Hints, are_sources: bool) -> SiteTable:
    """With a column that gives each site a name which no other has."""
    table = layer.table
    stated = None if hints.id in (None, NO_COLUMN) else table.find(hints.id or "")
    named = column_names.find_all(table.header or (), "id") if hints.id != NO_COLUMN else []
    keys = [
        column
        for column in (named if stated is None else [stated])
        if is_filled(cells := table.columns[column]).all() and len(cells.unique()) == len(cells)
    ]
    if stated is not None and not keys:
        table.fail(f"{quoted(table.column_titles[stated])} does not give each point its own name")
    for column in keys:
        if taken.isdisjoint(table.columns[column].to_pylist()):
            return SiteTable(table, column, are_sources)
    names = table.columns[keys[0]].to_pylist() if keys else list(map(str, range(1, len(table) + 1)))
    names = [f"{layer.name if taken else 'point'} {name}" for name in names]
    while not taken.isdisjoint(names):
        names = [f"{name}'" for name in names]
    header = (*(table.header or [""] * len(table.columns)), "point")
    table = replace(table, header=header, columns=(*table.columns, strings(names)))
    return SiteTable(table, len(table.columns) - 1, are_sources)


def find_drops(
    sites: Sites, shape: Polylines, search: NearestSpots, barriers: Barriers | None
) -> Spots:
    """Each site's nearest spot. Behind a barrier, it is the nearest around that is in reach."""
    spots = search.to(sites.positions)
    if barriers is None:
        return spots
    barred = barriers.bar_straight(sites.positions, shape.at(spots))
    found, waiting = [spots.only(~barred)], np.flatnonzero(barred)
    for factor in (2, 8):
        points = sites.positions[waiting]

        def is_free(near: Spots, points: Floats = points) -> np.ndarray:
            return ~barriers.bar_straight(points[near.points], shape.at(near))

        more = search.to(points, factor * (spots.distances[waiting] + search.spacing), is_free)
        found.append(more._replace(points=waiting[more.points]))
        waiting = np.delete(waiting, more.points)
    return Spots.joined(found)


def drop_notes(
    sites: Sites, spots: Spots, extent: float, system: CoordinateSystem, hints: Hints
) -> list[str]:
    """The spots' distances and the lines' extent are in metres."""

    def length(metres: float) -> str:
        return f"{number(metres / system.metres)} {system.unit}".strip()

    distances = np.full(len(sites.names), np.nan)
    distances[spots.points] = spots.distances
    sizes = np.cumsum([len(each.table) for each in sites.tables])
    for each, own in zip(sites.tables, np.split(distances, sizes), strict=False):
        if own.min() > max(3 * extent, _ELSEWHERE) and hints.drop_cost is None:
            each.table.fail(
                f"the nearest of these points is {length(own.min())} from the lines; are the two "
                "coordinates swapped, or in another system?"
            )
    notes: list[str] = []
    if len(cut_off := np.flatnonzero(np.isnan(distances))):
        names = examples(sites.names[site] for site in cut_off)
        notes.append(
            WarningNote(f"barriers keep {counted(len(cut_off), 'site')} from the lines: {names}")
        )
    if not (longest := spots.distances.max(initial=0)):
        return notes
    name = sites.names[spots.points[spots.distances.argmax()]]
    price = (
        f"costs {hints.drop_cost:g} for each {system.unit or 'unit'}"
        if hints.drop_cost
        else "is free"
    )
    note = f"the way from a site to the nearest line {price}"
    note += f"; the longest is {length(longest)} ({name[:40]})"
    if hints.drop_cost is None and longest > min(extent / 10, _LONG_DROP):
        note = WarningNote(note, Choice("charge its length", {"drop_cost": 1.0}))
    return [*notes, note]
