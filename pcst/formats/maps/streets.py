"""Join lines where they meet, and put points on them. A street between junctions is one edge."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from pcst.formats.hints import NO_COLUMN, Hints
from pcst.formats.maps.geojson import Lines
from pcst.formats.maps.snapping import Polylines, Spots, nearest_spots
from pcst.formats.tables import column_names
from pcst.formats.tables.cells import Strings, is_filled, strings, take
from pcst.formats.tables.network import Network, Streets
from pcst.formats.tables.table import Table
from pcst.formats.text.decoding import quoted
from pcst.model.arrays import Flags, Floats, Integers
from pcst.model.coordinate_system import coordinate_system, project
from pcst.model.errors import WarningNote
from pcst.model.words import counted, number

_DECIMALS = 7  # of a degree: a centimetre
_TOUCHING_KM = 1e-4


def street_network(lines: Lines, tables: Sequence[Table], hints: Hints) -> Network:
    """The first table with coordinates is snapped to the lines; others go by the nodes' names."""
    system = coordinate_system(lines.crs, np.vstack(lines.paths), hints.unit)
    on_globe, notes = system.on_globe, list[str]()
    owners = np.repeat(np.arange(len(lines.paths)), [len(path) for path in lines.paths])
    shape = _with_touching_ends(Polylines(np.vstack(lines.paths), owners), on_globe)
    found = ((table, at) for table in tables if (at := _positions(table, lines, hints)) is not None)
    given, positions = next(found, (None, np.empty((0, 2))))
    sites, site_id, site_vertices = None, 0, np.empty(0, np.int64)
    if given is not None and len(given):
        sites, site_id = _with_names(given, hints)
        spots = _nearest(shape, positions, on_globe)
        notes.append(_snapping_note(sites, spots, shape, on_globe))
        shape, site_vertices = shape.inserted(spots, shape.at(spots))

    places = _places(shape.vertices)
    is_node = _degrees(shape, places) != 2
    is_node[places[_line_ends(shape)]] = is_node[places[site_vertices]] = True
    node_of = (np.cumsum(is_node) - 1)[places]
    starts, stops = _pieces(shape, places, is_node)
    coordinates = np.empty((int(is_node.sum()), 2))
    coordinates[node_of[is_node[places]]] = shape.vertices[is_node[places]]
    steps = np.column_stack([np.arange(len(places) - 1), np.arange(1, len(places))])
    travelled = np.append(
        0, system.lengths(*shape.vertices[steps.T]) * (np.diff(shape.lines) == 0)
    ).cumsum()
    ends, lengths = node_of[np.column_stack([starts, stops])], travelled[stops] - travelled[starts]
    rows = lines.rows[shape.lines[starts]]
    paths = [
        shape.vertices[a : b + 1] for a, b in zip(starts.tolist(), stops.tolist(), strict=True)
    ]
    totals = np.bincount(rows, lengths)[rows]
    shares = np.divide(lengths, totals, out=np.ones(len(rows)), where=totals > 0)
    notes += _piece_notes(ends, len(coordinates))

    site_names = sites.columns[site_id].to_pylist() if sites else []
    names = _junction_names(lines, shape, node_of, coordinates, set(site_names))
    # A point names its spot. Others at the same spot hang on it by edges of no length.
    taken, extra = set(), []
    for name, vertex in zip(site_names, site_vertices.tolist(), strict=True):
        if (node := int(node_of[vertex])) in taken:
            extra.append((node, len(names), lines.rows[shape.lines[vertex]]))
            names.append(name)
        else:
            names[node] = name
            taken.add(node)
    hung, nothing = np.array(extra, np.int64).reshape(-1, 3), np.zeros(len(extra))
    streets = Streets(
        np.vstack([coordinates, coordinates[hung[:, 0]]]),
        system,
        np.append(lengths, nothing),
        np.append(shares, nothing),
        paths + [coordinates[[node, node]] for node in hung[:, 0]],
        sites,
        site_id,
    )
    ids = strings(names)
    return Network(
        _edge_table(lines.table, np.append(rows, hung[:, 2]), ids, np.vstack([ends, hung[:, :2]])),
        tuple(sites if sites and table is given else table for table in tables),
        Table.of_columns(lines.table.name, {"id": ids}, place="junction"),
        crs=lines.crs,
        streets=streets,
        notes=tuple(notes),
    )


def _flat(vertices: Floats, on_globe: bool, like: Floats) -> Floats:
    return project(vertices, like) if on_globe else vertices


def _nearest(
    shape: Polylines, positions: Floats, on_globe: bool, own_lines: Integers | None = None
) -> Spots:
    flat = replace(shape, vertices=_flat(shape.vertices, on_globe, shape.vertices))
    reach = None
    if own_lines is not None:
        reach = _TOUCHING_KM if on_globe else 1e-6 * float(np.ptp(flat.vertices, axis=0).max())
    return nearest_spots(flat, _flat(positions, on_globe, shape.vertices), reach, own_lines)


def _places(vertices: Floats) -> Integers:
    """The same number for vertices that coincide."""
    rounded = vertices.round(_DECIMALS)
    return np.unique(rounded[:, 0] + 1j * rounded[:, 1], return_inverse=True)[1]


def _line_ends(shape: Polylines) -> Integers:
    """The first and last vertex of each line."""
    firsts = np.flatnonzero(np.diff(shape.lines, prepend=-1))
    return np.column_stack([firsts, np.append(firsts[1:], len(shape.lines)) - 1])


def _degrees(shape: Polylines, places: Integers) -> Integers:
    """The neighbours of each place. A street that is drawn both ways counts once."""
    size, tails, heads = places.max() + 1, places[shape.segments], places[shape.segments + 1]
    pairs = np.unique((np.minimum(tails, heads) * size + np.maximum(tails, heads))[tails != heads])
    return np.bincount(np.concatenate(np.divmod(pairs, size)), minlength=size)


def _with_touching_ends(shape: Polylines, on_globe: bool) -> Polylines:
    """A line that was drawn up to another meets it, though the other has no vertex there."""
    places, ends = _places(shape.vertices), _line_ends(shape).ravel()
    loose = ends[np.bincount(places)[places[ends]] == 1]
    if not len(loose):
        return shape
    spots = _nearest(shape, shape.vertices[loose], on_globe, shape.lines[loose])
    return shape.inserted(spots, shape.vertices[loose[spots.points]])[0]


def _pieces(shape: Polylines, places: Integers, is_node: Flags) -> tuple[Integers, Integers]:
    """The first and last vertex of each stretch from one node to the next."""
    cuts = np.flatnonzero(is_node[places])
    starts, stops = cuts[:-1], cuts[1:]
    moves = (places[starts] != places[stops]) | (stops > starts + 1)
    real = (shape.lines[starts] == shape.lines[stops]) & moves
    return starts[real], stops[real]


def _positions(table: Table, lines: Lines, hints: Hints) -> Floats | None:
    """Where a table's rows lie, in the system of the lines."""

    def column(role: str) -> int | None:
        if (stated := getattr(hints, role)) is not None:
            return None if stated == NO_COLUMN else table.find(stated)
        return next(iter(column_names.find_all(table.header or (), role)), None)

    pairs = [("lon", "lat"), ("x", "y")][:: 1 if lines.crs is None else -1]
    for pair in pairs:
        columns = [at for at in map(column, pair) if at is not None]
        if len(columns) < 2:
            continue
        positions = np.column_stack([table.numbers(at) for at in columns])
        if (missing := np.isnan(positions).any(axis=1)).any():
            table.fail("the point has no coordinates", int(np.argmax(missing)))
        beyond = (np.abs(positions) > (360, 90)).any(axis=1)
        if pair[0] == "lon" and beyond.any():
            table.fail("the point has an impossible latitude or longitude", int(np.argmax(beyond)))
        if beyond.any() if lines.crs is None else pair[0] == "lon":
            table.fail(
                f"the points are in another coordinate system than the lines of "
                f"{lines.table.title}; export both in WGS 84 (EPSG:4326)"
            )
        return positions
    return None


def _with_names(table: Table, hints: Hints) -> tuple[Table, int]:
    """The points, and a column that gives each a name of its own."""
    stated = None if hints.id in (None, NO_COLUMN) else table.find(hints.id or "")
    named = column_names.find_all(table.header or (), "id") if hints.id is None else []
    for column in named if stated is None else [stated]:
        cells = table.columns[column]
        if is_filled(cells).all() and len(cells.unique()) == len(cells):
            return table, column
    if stated is not None:
        table.fail(f"{quoted(table.column_titles[stated])} does not give each point its own name")
    names = strings([f"point {row + 1}" for row in range(len(table))])
    header = (*(table.header or [""] * len(table.columns)), "point")
    return replace(table, header=header, columns=(*table.columns, names)), len(table.columns)


def _junction_names(
    lines: Lines, shape: Polylines, node_of: Integers, coordinates: Floats, taken: set[str]
) -> list[str]:
    """As the lines call their ends, or else by their coordinates."""
    names = [f"{x:.15g} {y:.15g}" for x, y in coordinates.round(_DECIMALS).tolist()]
    columns = column_names.find_ends(lines.table.header or ())
    if columns and len(lines.rows) == len(lines.table):
        cells = (lines.table.columns[column].to_pylist() for column in columns)
        given = _agreed_names(node_of[_line_ends(shape)].tolist(), list(zip(*cells, strict=True)))
        for node, name in given.items():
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


def _edge_table(features: Table, rows: Integers, ids: Strings, ends: Integers) -> Table:
    """Each edge has the properties of its line."""
    own = column_names.find_ends(features.header or ()) or ()
    rest = features.only_columns([at for at in range(len(features.columns)) if at not in own])
    rest = rest.only_rows(rows)
    columns = (take(ids, ends[:, 0]), take(ids, ends[:, 1]), *rest.columns)
    return replace(rest, header=("source", "target", *(rest.header or ())), columns=columns)


def _snapping_note(sites: Table, spots: Spots, shape: Polylines, on_globe: bool) -> str:
    extent = np.ptp(_flat(shape.vertices, on_globe, shape.vertices), axis=0).max()
    unit, farthest = " km" * on_globe, int(spots.distances.argmax())
    if spots.distances.min() > max(3 * extent, 10 * on_globe):
        sites.fail(
            f"the nearest of these points is {number(spots.distances.min())}{unit} from the lines; "
            "are the two coordinates swapped?"
        )
    note = (
        f"moved {counted(len(sites), 'point')} of {sites.title} onto the nearest line, by at most "
        f"{number(spots.distances[farthest])}{unit} ({sites.where(farthest)}), at no cost"
    )
    return WarningNote(note) if spots.distances[farthest] > extent / 10 else note


def _piece_notes(ends: Integers, size: int) -> list[str]:
    links = coo_array((np.ones(len(ends), bool), tuple(ends.T)), (size, size))
    pieces = connected_components(links, directed=False)[0]
    note = f"the lines form {pieces:,} separate networks; lines that only cross are not joined"
    return [WarningNote(note)] if pieces > 1 else []
