"""Give the columns their roles: first those that say who, then those that say how much."""

import re

import pyarrow as pa
import pyarrow.compute as pc

from pcst.formats.hints import EDGE_ROLES, NO_COLUMN, NODE_ROLES, Hints
from pcst.formats.roles import edge_values, node_values
from pcst.formats.roles.ends import place_ends
from pcst.formats.roles.places import COMPARED_ROWS, Place, Roles, shared
from pcst.formats.simple_edges import examples
from pcst.formats.tables import column_names
from pcst.formats.tables.cells import strings
from pcst.formats.tables.network import Network
from pcst.formats.tables.table import Table
from pcst.formats.text.decoding import quoted
from pcst.model.errors import WarningNote

_PARTNERS = {"x": "y", "y": "x", "z": "x", "lat": "lon", "lon": "lat"}
_WKT = re.compile(r"(MULTI)?(LINESTRING|POINT|POLYGON) ?Z? ?\(")


def assign_roles(
    network: Network, hints: Hints, grouped: bool = False, roles: Roles | None = None
) -> Roles:
    """With `grouped`, the nodes have weights and groups in place of prizes.

    `roles` is filled as far as the work gets, for those who want to see that after an error.
    """
    roles = roles or Roles()
    if (edges := network.edges) is not None:
        _place_stated(roles, (edges,), EDGE_ROLES, hints)
        shapes = (cell for at in range(len(edges.columns)) for cell in edges.sample(at)[:1])
        if any(map(_WKT.match, shapes)) and hints.source is None:
            header = edges.header or ()
            if not column_names.find_ends(header) and not column_names.twin_titles(header):
                edges.fail("shapes in WKT are not read; export the layer as GeoJSON")
        place_ends(roles, edges, network.nodes if network.listed is None else (), hints)
    # A table given beside a graph file overrides the file's own attributes.
    tables = network.node_tables[::-1] if network.listed is not None else network.node_tables
    _place_stated(roles, tables, NODE_ROLES[1:], hints, network.site_tables)
    for table in tables:
        _place_named(roles, table, hints, is_layer=network.site(table) is not None)
    _place_ids(roles, network, hints)
    if grouped:
        node_values.place_groups(roles, network, tables, hints)
    else:
        node_values.place_prizes(roles, network, tables, hints)
    if edges is not None:
        edge_values.place_amounts(roles, network, edges, hints, grouped)
        if not network.node_tables and not hints.terminals and hints.prize_all is None:
            _refuse_prose(roles, edges, hints)
    return roles


def _place_stated(
    roles: Roles,
    tables: tuple[Table, ...],
    names: tuple[str, ...],
    hints: Hints,
    layers: tuple[Table, ...] = (),
) -> None:
    """The first table that has the column gives it. So does each of a map's `layers`."""
    for role in names:
        wanted = getattr(hints, role)
        if wanted not in (None, NO_COLUMN):
            if found := _stated(tables, role, wanted):
                in_layers = [it for it in found if any(it.table is each for each in layers)]
                for place in in_layers or found[:1]:
                    roles.add(role, place)
            else:
                roles.notes.append(
                    WarningNote(f"there is no node table to take {quoted(wanted)} from")
                )


def _stated(tables: tuple[Table, ...], role: str, wanted: str | int) -> list[Place]:
    found = [Place(table, at) for table in tables if (at := table.find(wanted)) is not None]
    if not found and tables:
        cause = f"there is no column {quoted(wanted)} for the {role.replace('_', ' ')}"
        # The longest table is the likeliest to be meant. A map's list of junctions is our own.
        given = [table for table in tables if table.place != "junction"] or tables
        first, *others = sorted(given, key=len, reverse=True)
        rest = "".join(f"; {it.title} has {examples(it.column_titles, 20)}" for it in others)
        first.fail(f"{cause}; there are {examples(first.column_titles, 20)}{rest}")
    return found


def _refuse_prose(roles: Roles, table: Table, hints: Hints) -> None:
    """Any text has two words a line. Edges have a header, costs, or ends that they share."""
    if column_names.find_ends(table.header or ()) or "cost" in roles.places or hints.source:
        return
    source, target = roles.places["source"], roles.places["target"]
    if source.is_key and not shared(source.cells, target.cells):
        table.fail(
            "this is no known graph format; if it lists edges, add a table of prizes, or give it "
            "the header 'source, target'",
            0 if len(table) else None,
        )


def _place_named(roles: Roles, table: Table, hints: Hints, is_layer: bool) -> None:
    """The roles that go by their names alone."""
    if len(table.columns) < 2:
        return
    for role in NODE_ROLES[2:]:
        if getattr(hints, role) is None and (is_layer or role not in roles.places):
            partner = _PARTNERS.get(role)  # R calls any lone column x
            paired = not partner or partner in roles.places or roles.named(table, partner)
            for place in roles.named(table, role)[:1] if paired else ():
                roles.add(role, place)


def _place_ids(roles: Roles, network: Network, hints: Hints) -> None:
    wanted = None if hints.id == NO_COLUMN else hints.id
    stated = [] if wanted is None else _stated(network.node_tables, "id", wanted)
    own = {id(place.table): place for place in stated}
    namings = _namings(roles, network)
    ends = [roles.places[end] for end in ("source", "target") if end in roles.places]
    for table in network.nodes:
        if site := network.site(table):
            roles.ids.append(Place(table, site.id_column))
        elif id(table) in own:
            roles.ids.append(own[id(table)])
        elif network.edges is None and table is network.nodes[0]:
            roles.ids += [] if hints.id == NO_COLUMN else _point_names(roles, table)
        else:
            known = [*namings, *roles.ids] if namings or not ends else ends
            roles.ids += _best_match(roles, table, known)
    if network.listed is not None:
        # The nodes go by whichever of their names the user's tables and terminals use.
        used = [place.cells for place in roles.ids if not place.table.positional]
        asked = pa.concat_arrays([*used, strings([*map(str, hints.terminals or ())])])
        if id(network.listed) in own or not len(asked):
            naming = own.get(id(network.listed), namings[0])
        else:
            naming = max(namings, key=lambda place: shared(place.cells, asked))
        roles.ids.insert(0, naming)


def _namings(roles: Roles, network: Network) -> list[Place]:
    """The attributes of a graph file that give each node a name of its own; its choice first."""
    table = network.listed
    if table is None:
        return []
    first = Place(table, table.find(network.naming) or 0 if network.naming else 0)
    if network.labels is not None:
        return [first]
    return [first, *(place for place in roles.named(table, "id") if place.is_key)]


def _point_names(roles: Roles, table: Table) -> list[Place]:
    free, named = roles.free(table), roles.named(table, "id")
    if table.header is None:
        return free[:1] if len(free) in (1, 4) or (free and "x" in roles.places) else []
    texts = [place for place in free if not place.is_numeric]
    codes = [place for place in free if place.plain_title.endswith("id")]
    # Without a column that tells them apart, the points are numbered.
    return named[:1] or [place for place in (*texts, *codes) if place.is_key][:1]


def _best_match(roles: Roles, table: Table, known: list[Place]) -> list[Place]:
    """Of the columns that may hold the ids, the one that the network uses."""
    free = roles.free(table)
    if not table.header or len(free) < 2:
        return free[:1]
    named = roles.named(table, "id")
    if not free[0].header and any(_is_made_unique(free[0], place) for place in named):
        free = free[1:]
    likely = list(dict.fromkeys([*named, *(place for place in free if not place.is_numeric)]))
    codes = [place for place in free if column_names.is_bookkeeping(place.header)] + free[:1]
    codes = sorted(dict.fromkeys(p for p in codes if p not in likely), key=lambda p: not p.header)
    used = pa.concat_arrays([strings([]), *(place.cells[:COMPARED_ROWS] for place in known)])
    best = (likely + codes)[0]
    for places in (likely, codes) if len(likely + codes) > 1 else ():
        if any(counts := [shared(place.cells, used) for place in places]):
            best = places[counts.index(max(counts))]
            break
    if not best.header and best.numbers_rows and len(roles.amounts(table)) > 1:
        # The row numbers of R and pandas are often among the nodes' numbers by chance.
        rivals = [
            place
            for place in free[1:2]
            if place.could_name_nodes and place.is_key and not place.cells.equals(best.cells)
            if shared(place.cells, used) >= shared(best.cells, used)
        ]
        if rivals:
            choices = rivals[0].choice("id"), best.choice("id", "the rows' numbers")
            table.fail("which column names the nodes?", None, *choices)
    return [best]


def _is_made_unique(row_names: Place, names: Place) -> bool:
    """R gives each row a name of its own by adding digits: CDK1, then CDK11 or CDK1.1."""
    plain = (
        pc.replace_substring_regex(p.cells[:1000], r"[._\d]+$", "") for p in (row_names, names)
    )
    return not names.is_numeric and next(plain).equals(next(plain))
