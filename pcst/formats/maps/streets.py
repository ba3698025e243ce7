"""Cut lines into edges at their junctions, and hang the sites on them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from pcst.formats.hints import Hints
from pcst.formats.maps.barriers import Barriers
from pcst.formats.maps.junctions import join_lines, touching_distance
from pcst.formats.maps.layers import Layer
from pcst.formats.maps.sites import Sites, drop_notes, find_drops
from pcst.formats.maps.snapping import DECIMALS, NearestSpots, Polylines, Spots
from pcst.formats.tables import column_names
from pcst.formats.tables.network import Streets
from pcst.formats.tables.numerals import without_zero_decimals
from pcst.model.arrays import Flags, Floats, Integers
from pcst.model.coordinate_system import CoordinateSystem, wrapped
from pcst.model.errors import WarningNote
from pcst.model.words import counted

# The attributes that tell a line from the others, best first: its name, and then its id.
_ROUTE_TITLES = (
    *("route", "name", "streetname", "roadname", "fullname", "stname", "street", "road", "ref"),
    *("id", "osmid", "fid", "objectid", "gid"),
)


@dataclass(frozen=True, eq=False)
class StreetGraph:
    names: list[str]
    ends: Integers
    rows: Integers  # by edge: its feature, counted through the layers of routes; -1 for none
    streets: Streets
    notes: list[str]


def street_graph(
    routes: Sequence[Layer],
    existing: Sequence[Layer],
    sites: Sites,
    barriers: Barriers | None,
    system: CoordinateSystem,
    hints: Hints,
) -> StreetGraph:
    shape, features = _merged([*routes, *existing])
    around, given_lines = shape.vertices[:: len(shape.lines) // 1000 + 1], len(features)

    def in_metres(points: Floats) -> Floats:
        return system.flat(points, around) * (system.scale * system.metres)

    shape, origins, near_misses, crossings, notes = join_lines(shape, system, in_metres, hints)
    is_existing = features[origins] >= sum(len(layer.table) for layer in routes)  # by line
    hung, feet, is_on_line = np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0, bool)
    if sites.names:
        search = NearestSpots(shape, in_metres)
        spots = find_drops(sites, shape, search, barriers)
        touching = touching_distance(system, search.extent)
        hung, is_on_line = spots.points, spots.distances <= touching
        spots = spots._replace(distances=spots.distances * ~is_on_line)
        notes += drop_notes(sites, spots, search.extent, system, hints)
        shape, feet = _with_feet(shape, spots, search, is_existing, touching)

    places, is_node = shape.places, shape.degrees != 2
    is_node[places[shape.ends]] = is_node[places[feet]] = True
    node_of = (np.cumsum(is_node) - 1)[places]
    coordinates = np.empty((int(is_node.sum()), 2))
    coordinates[node_of[is_node[places]]] = shape.vertices[is_node[places]]
    starts, stops = _pieces(shape, is_node)
    steps = np.zeros(len(places))
    steps[shape.segments] = system.lengths(*shape.vertices[[shape.segments, shape.segments + 1]])
    lengths = np.add.reduceat(steps, np.column_stack([starts, stops]).ravel())[::2]
    rows = features[origins[shape.lines[starts]]]
    totals = np.bincount(rows, lengths * (shape.lines[starts] < given_lines))[rows]
    shares = np.divide(lengths, totals, out=np.ones(len(rows)), where=totals > 0)
    rows[is_existing[shape.lines[starts]]] = -1
    if barriers is not None:
        barred = barriers.bar(_stretches(shape, starts, stops)) & (rows >= 0)
        starts, stops, lengths, rows, shares = (
            each[~barred] for each in (starts, stops, lengths, rows, shares)
        )
        notes.append(f"left out {counted(int(barred.sum()), 'stretch', 'stretches')} at barriers")
    ends = node_of[np.column_stack([starts, stops])]
    notes += _piece_notes(ends, len(coordinates))

    # A site on a line is the node there. All others are nodes of their own, at the end of a drop.
    names = _junction_names(routes, shape, node_of, coordinates, set(sites.names), system)
    nodes, firsts = np.unique(node_of[feet[is_on_line]], return_index=True)
    on_line = hung[is_on_line][firsts]
    for node, site in zip(nodes.tolist(), on_line.tolist(), strict=True):
        names[node] = sites.names[site]
    beside = np.delete(np.arange(len(sites.names)), on_line)
    drops = np.column_stack([node_of[feet], len(names) + np.searchsorted(beside, hung)])
    drops = drops[~np.isin(hung, on_line)]
    names += [sites.names[site] for site in beside.tolist()]
    coordinates = np.vstack([coordinates, sites.positions[beside]])

    bent = np.flatnonzero(stops > starts + 1)
    paths = zip(bent.tolist(), starts[bent].tolist(), stops[bent].tolist(), strict=True)
    edges = np.arange(len(ends) + len(drops))
    streets = Streets(
        coordinates,
        system,
        sites.tables,
        lengths=np.append(lengths, system.lengths(*coordinates[drops.T])),
        shares=np.append(shares, np.zeros(len(drops))),
        paths={edge: shape.vertices[start : stop + 1] for edge, start, stop in paths},
        existing=np.flatnonzero(rows < 0),
        drops=edges[len(ends) :],
    )
    streets = replace(streets, near_misses=near_misses, crossings=crossings)
    rows = np.append(rows, np.full(len(drops), -1))
    if routes:
        by_feature, titles = _route_names(routes)
        by_edge = np.array([*by_feature, ""], object)[rows].tolist()
        streets = replace(streets, routes=by_edge, route_titles=titles)
    return StreetGraph(names, np.vstack([ends, drops]), rows, streets, notes)


def _merged(layers: Sequence[Layer]) -> tuple[Polylines, Integers]:
    """All lines, and the feature of each, counted through the layers."""
    sizes = np.concatenate([layer.shapes.sizes for layer in layers])
    vertices = np.vstack([layer.shapes.vertices for layer in layers])
    firsts = np.cumsum([0, *(len(layer.table) for layer in layers)])
    rows = [layer.shapes.rows + first for layer, first in zip(layers, firsts, strict=False)]
    return Polylines(vertices, np.repeat(np.arange(len(sizes)), sizes)), np.concatenate(rows)


def _route_names(routes: Sequence[Layer]) -> tuple[list[str], frozenset[str]]:
    """By feature: its name, else its id, else its number. Also the attributes that gave any."""
    names, titles = list[str](), set[str]()
    for table in (layer.table for layer in routes):
        own = [""] * len(table)
        for column in (at for at in map(table.find, _ROUTE_TITLES) if at is not None):
            cells = without_zero_decimals(table.columns[column]).to_pylist()
            if (filled := [name or cell for name, cell in zip(own, cells, strict=True)]) != own:
                own = filled
                titles.add(table.column_titles[column].casefold())
        where = f" of {table.title}" * (len(routes) > 1)
        names += [name or table.where(row) + where for row, name in enumerate(own)]
    return names, frozenset(titles)


def _with_feet(
    shape: Polylines, spots: Spots, search: NearestSpots, is_existing: Flags, touching: float
) -> tuple[Polylines, Integers]:
    """With a vertex where each drop begins. A pipe that runs under the street there gets it too."""
    feet, kinds = shape.at(spots), is_existing[shape.lines[spots.starts]]
    if is_existing.any():
        others = search.to(
            feet, touching, lambda it: is_existing[shape.lines[it.starts]] != kinds[it.points]
        )
        spots = Spots.joined([spots, others])
        feet = np.vstack([feet, feet[others.points]])
    shape, vertices = shape.inserted(spots, feet)
    return shape, vertices[: len(kinds)]


def _pieces(shape: Polylines, is_node: Flags) -> tuple[Integers, Integers]:
    """The first and last vertex of each stretch from one node to the next."""
    places = shape.places
    cuts = np.flatnonzero(is_node[places])
    starts, stops = cuts[:-1], cuts[1:]
    moves = (places[starts] != places[stops]) | (stops > starts + 1)
    real = (shape.lines[starts] == shape.lines[stops]) & moves
    return starts[real], stops[real]


def _stretches(shape: Polylines, starts: Integers, stops: Integers) -> Polylines:
    sizes = stops - starts + 1
    owners = np.repeat(np.arange(len(sizes)), sizes)
    vertices = np.arange(len(owners)) + (starts - sizes.cumsum() + sizes)[owners]
    return Polylines(shape.vertices[vertices], owners)


def _junction_names(
    routes: Sequence[Layer],
    shape: Polylines,
    node_of: Integers,
    coordinates: Floats,
    taken: set[str],
    system: CoordinateSystem,
) -> list[str]:
    """As the first layer's lines call their ends, or else by their coordinates."""
    shown = wrapped(coordinates) if system.on_globe else coordinates
    names = [f"{x:.15g} {y:.15g}" for x, y in shown.round(DECIMALS).tolist()]
    for table, count in ((layer.table, len(layer.shapes.rows)) for layer in routes[:1]):
        columns = column_names.find_ends(table.header or ())
        if columns and count == len(table):
            pairs = list(zip(*(table.columns[at].to_pylist() for at in columns), strict=True))
            for node, name in _agreed_names(node_of[shape.ends[:count]].tolist(), pairs).items():
                names[node] = names[node] if name in taken else name
    return [f"junction {name}" if name in taken else name for name in names]


def _agreed_names(ends: list[list[int]], names: list[tuple[str, ...]]) -> dict[int, str]:
    """A junction has the name that all its lines have. A line may be drawn from either end."""
    common: dict[int, list[str]] = {}
    for nodes, pair in zip(ends, names, strict=True):
        for node, own in zip(nodes, (pair, pair[::-1]), strict=True):
            common[node] = [name for name in common.get(node, own) if name and name in pair]
    owners: dict[str, int] = {}
    for node in sorted(common, key=lambda node: len(common[node])):  # dead ends take what is left
        if free := [name for name in common[node] if name not in owners]:
            owners[free[0]] = node
    return {node: name for name, node in owners.items()}


def _piece_notes(ends: Integers, size: int) -> list[str]:
    links = coo_array((np.ones(len(ends), bool), tuple(ends.T)), (size, size))
    pieces = len(np.unique(connected_components(links, directed=False)[1][ends]))
    note = f"the lines form {pieces:,} separate networks; lines that only cross are not joined"
    return [WarningNote(note)] if pieces > 1 else []
