"""The nodes' positions, from the columns that have that role, and what else a map keeps."""

from collections.abc import Iterable
from typing import NamedTuple, NoReturn

import numpy as np

from pcst.formats.building.line_ends import places_from_lines
from pcst.formats.building.nodes import Nodes
from pcst.formats.hints import FOR_LINES, LAYER_ROLES
from pcst.formats.simple_edges import Rows
from pcst.formats.tables import points
from pcst.formats.text.decoding import quoted
from pcst.model.arrays import Floats
from pcst.model.coordinate_system import (
    PLANE,
    UNNAMED,
    CoordinateSystem,
    are_degrees,
    coordinate_system,
    resemble_degrees,
)
from pcst.model.errors import WarningNote
from pcst.model.geography import Ends, Geography, Kind
from pcst.model.words import counted


class Coordinates(NamedTuple):
    values: Floats  # x, y and perhaps z; or longitude and latitude
    system: CoordinateSystem
    on_map: bool = True  # or else they only place the nodes in a drawing

    @property
    def flat(self) -> Floats:
        return self.system.flat(self.values)


def coordinates_of(nodes: Nodes) -> Coordinates | None:
    if streets := nodes.network.streets:
        return Coordinates(_with_added(nodes, streets.coordinates), streets.system)
    needed, places = nodes.network.edges is None or nodes.hints.lengths, nodes.roles.places
    pairs = [pair for pair in (("x", "y"), ("lon", "lat")) if set(pair) <= places.keys()]
    if not pairs:
        if needed:
            nodes.main.fail(
                "edge lengths need coordinates: x and y, or lat and lon"
                if nodes.network.edges is not None
                else "there is neither an edge table (source, target) nor coordinates (x, y)"
            )
        return _from_lines(nodes) if "cost" in places else None
    pair = pairs[-1] if nodes.hints.lat else pairs[0]
    axes = [*pair, "z"] if "z" in places and pair[1] == "y" else pair
    values = np.column_stack([np.asarray(nodes.amounts(role)) for role in axes])
    values[:, 2:] = np.nan_to_num(values[:, 2:])
    values = values[: len(nodes) - nodes.added]
    missing = np.flatnonzero(np.isnan(values).any(axis=1))
    if len(missing) and needed:
        _fail_at(nodes, pair[0], int(missing[0]), "has no coordinates")
    if len(missing):
        nodes.notes.append(f"left out the coordinates: {counted(len(missing), 'node')} without any")
        return None
    on_globe = pair[1] == "lat" or are_degrees(values[:, :2], nodes.network.crs)
    values = values[:, :2] if on_globe else values
    if on_globe and (beyond := (np.abs(values) > (360, 90)).any(axis=1)).any():
        _fail_at(nodes, pair[1], int(np.argmax(beyond)), "has an impossible latitude or longitude")
    if needed and not on_globe and not values[:, 2:].any() and resemble_degrees(values[:, :2]):
        x, y = (places[role] for role in pair)
        choices = (
            lon.choice("lon", f"take {lon.title} as the longitude", lat=lat.hint)
            for lon, lat in ((x, y), (y, x))
            if max(map(abs, lat.sample_values())) <= 90
        )
        note = "measured lengths in the plane of x and y, though they resemble degrees"
        nodes.notes.append(WarningNote(note, *choices))
    if not needed and len(values) > 1 and (values == values[0]).all():
        return None  # as a program writes them before any layout
    return _in_system(
        nodes, values, None if pair[1] == "lat" else nodes.network.crs or UNNAMED, on_globe
    )


def build_geography(
    nodes: Nodes, coordinates: Coordinates | None, rows: Rows | None
) -> Geography | None:
    """For a graph on a map, whose edges are these rows of the edge table."""
    if coordinates is None or not coordinates.on_map or rows is None:
        return None
    network, values = nodes.network, coordinates.values[:, :2]

    def ends_among(wanted: Iterable[int]) -> dict[int, Ends]:
        kept = rows[np.isin(rows, np.fromiter(wanted, np.int64), kind="table")]
        return dict(zip(kept.tolist(), zip(*nodes.ends[kept].T.tolist(), strict=True), strict=True))

    if streets := network.streets:
        paths = {ends: streets.paths[row] for row, ends in ends_among(streets.paths).items()}
        kinds: dict[Ends, Kind] = dict.fromkeys(ends_among(streets.existing).values(), "existing")
        kinds.update(dict.fromkeys(ends_among(streets.drops).values(), "drop"))
        named = zip(rows.tolist(), zip(*nodes.ends[rows].T.tolist(), strict=True), strict=True)
        routes = {ends: streets.routes[row] for row, ends in named} if streets.routes else {}
        return Geography(
            values,
            paths,
            streets.system,
            True,
            kinds,
            streets.near_misses,
            streets.crossings,
            streets.barriers,
            routes,
        )
    paths = {}
    if network.edges is not None and (column := nodes.main.find("geometry")) is not None:
        for row, ends in ends_among(rows).items():
            if len(path := points.line_of_wkt(nodes.main.columns[column][row].as_py())) > 2:
                paths[ends] = path
    return Geography(
        values, paths, coordinates.system, network.edges is None or bool(nodes.hints.lengths)
    )


def idle_map_hints(nodes: Nodes, coordinates: Coordinates | None) -> list[str]:
    """A note on what was said of a map, where there is none."""
    if nodes.network.streets:
        return []
    is_measured = (
        coordinates and coordinates.on_map and (nodes.network.edges is None or nodes.hints.lengths)
    )
    names = (*FOR_LINES, *LAYER_ROLES, *["unit"] * (not is_measured))
    idle = ", ".join(name for name in names if getattr(nodes.hints, name) is not None)
    return [WarningNote(f"there are no lines on a map, so these did nothing: {idle}")] * bool(idle)


def _from_lines(nodes: Nodes) -> Coordinates | None:
    """Some of these places are estimates, so they serve the picture and never the costs."""
    if (column := nodes.main.find("geometry")) is None:
        return None
    lines = [points.line_of_wkt(text) for text in nodes.main.columns[column].to_pylist()]
    if (found := places_from_lines(lines, nodes.ends, len(nodes) - nodes.added)) is None:
        return None
    values, estimated = found
    rest = f", and {estimated:,} without any among their neighbours"
    nodes.notes.append("placed the nodes at the ends of the edges' shapes" + rest * (estimated > 0))
    crs = nodes.network.crs
    return _in_system(nodes, values, crs or UNNAMED, are_degrees(values, crs or UNNAMED))


def _in_system(nodes: Nodes, values: Floats, name: str | None, on_globe: bool) -> Coordinates:
    if not on_globe and not nodes.network.crs:
        return Coordinates(_with_added(nodes, values), PLANE, on_map=False)
    system = coordinate_system(name, values[:, :2], nodes.hints.unit)
    return Coordinates(_with_added(nodes, values), system)


def _with_added(nodes: Nodes, values: Floats) -> Floats:
    """A node that the graph lacks is drawn in a corner."""
    return np.vstack([values, np.tile(values.min(axis=0), (nodes.added, 1))])


def _fail_at(nodes: Nodes, role: str, node: int, cause: str) -> NoReturn:
    table = nodes.roles.places[role].table
    rows = np.flatnonzero(nodes.of_rows(table) == node)
    table.fail(f"node {quoted(nodes.names[node])} {cause}", int(rows[0]) if len(rows) else None)
