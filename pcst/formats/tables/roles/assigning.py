"""Give the columns their roles: first those that say who, then those that say how much."""

import re

import pyarrow as pa
import pyarrow.compute as pc

from pcst.formats.hints import EDGE_ROLES, NO_COLUMN, NODE_ROLES, Hints
from pcst.formats.simple_edges import examples
from pcst.formats.tables import column_names
from pcst.formats.tables.cells import Strings, is_filled, strings
from pcst.formats.tables.network import Network, ends_of, measures
from pcst.formats.tables.roles import edge_values, node_values
from pcst.formats.tables.roles.places import Place, Roles
from pcst.formats.tables.table import Table
from pcst.formats.text.decoding import quoted
from pcst.model.errors import WarningNote

_PARTNERS = {"x": "y", "y": "x", "z": "x", "lat": "lon", "lon": "lat"}
_WKT = re.compile(r"(MULTI)?(LINESTRING|POINT|POLYGON) ?Z? ?\(")
_COMPARED_ROWS = 100_000


def assign_roles(network: Network, hints: Hints, grouped: bool = False) -> Roles:
    """With `grouped`, the nodes have weights and groups in place of prizes."""
    roles = Roles()
    if network.edges is not None:
        _place_stated(roles, (network.edges,), EDGE_ROLES, hints)
        _place_ends(roles, network, network.edges, hints)
    # A table given beside a graph file overrides the file's own attributes.
    tables = network.node_tables[::-1] if network.listed is not None else network.node_tables
    _place_stated(roles, tables, NODE_ROLES[1:], hints)
    for table in tables:
        _place_named(roles, table, hints)
    _place_ids(roles, network, hints)
    if grouped:
        node_values.place_groups(roles, network, tables, hints)
    else:
        node_values.place_prizes(roles, network, tables, hints)
    if network.edges is not None:
        edge_values.place_amounts(roles, network, network.edges, hints, grouped)
        if not network.node_tables and not hints.terminals and hints.prize_all is None:
            _refuse_prose(roles, network.edges)
    for table in network.nodes:
        if not len(table) or not roles.is_used(table):
            roles.notes.append(WarningNote(f"used nothing from {table.title}"))
    return roles


def _place_stated(
    roles: Roles, tables: tuple[Table, ...], names: tuple[str, ...], hints: Hints
) -> None:
    for role in names:
        wanted = getattr(hints, role)
        if wanted not in (None, NO_COLUMN):
            if found := _stated(tables, role, wanted):
                roles.places[role] = found[0]
            else:
                roles.notes.append(
                    WarningNote(f"there is no node table to take {quoted(wanted)} from")
                )


def _stated(tables: tuple[Table, ...], role: str, wanted: str | int) -> list[Place]:
    found = [Place(table, at) for table in tables if (at := table.find(wanted)) is not None]
    if not found and tables:
        titles = examples((title for table in tables for title in table.column_titles), 20)
        role = role.replace("_", " ")
        tables[0].fail(f"there is no column {quoted(wanted)} for the {role}; there are {titles}")
    return found


def _place_ends(roles: Roles, network: Network, table: Table, hints: Hints) -> None:
    ends = ends_of(table, hints)
    if len(ends) < 2:
        table.fail("an edge table needs two columns for the ends of each edge")
    if ends[0] == ends[1]:
        table.fail("the source and the target are the same column")
    source, target = roles.places["source"], roles.places["target"] = [
        Place(table, i) for i in ends
    ]
    if hints.target is not None or column_names.find_ends(table.header or ()):
        return
    if any(_WKT.match(cell) for end in ends for cell in table.sample(end)[:1]):
        table.fail("shapes in WKT are not read; export the layer as GeoJSON")
    if hints.edge_table is None and measures(table, target.column) > measures(table, source.column):
        table.fail(
            f"{target.shown} holds amounts, so these are values of nodes; give an edge table too. "
            "If they are edges, name their ends (--source-column, --target-column)"
        )
    for third in roles.free(table)[:1]:
        words = not any(table.is_numeric(place.column) for place in (target, third))
        if words and _shared(third.cells, source.cells) and not _shared(target.cells, source.cells):
            table.fail(
                f"the edges may end in {target.title} (--target-column {target.argument}), or that "
                f"is a relation and they end in {third.title} (--target-column {third.argument}); "
                "say which"
            )
    if table.header:
        roles.notes.append(
            WarningNote(f"took {source.shown} and {target.shown} as the ends of the edges")
        )


def _refuse_prose(roles: Roles, table: Table) -> None:
    """Any text has two words a line. Edges have a header, costs, or ends that they share."""
    if column_names.find_ends(table.header or ()) or "cost" in roles.places:
        return
    source, target = roles.places["source"].cells, roles.places["target"].cells
    joined = _shared(source, target) or len(source.unique()) < len(source)
    if not joined or len(table.columns) > 3:
        table.fail(
            "this is no known graph format; if it lists edges, add a table of prizes, or give it "
            "the header 'source, target'",
            0 if len(table) else None,
        )


def _place_named(roles: Roles, table: Table, hints: Hints) -> None:
    """The roles that go by their names alone."""
    if len(table.columns) < 2:
        return
    for role in NODE_ROLES[2:]:
        if getattr(hints, role) is None and role not in roles.places:
            partner = _PARTNERS.get(role)  # R calls any lone column x
            paired = not partner or partner in roles.places or roles.named(table, partner)
            for place in roles.named(table, role)[:1] if paired else ():
                roles.places[role] = place


def _place_ids(roles: Roles, network: Network, hints: Hints) -> None:
    wanted = None if hints.id == NO_COLUMN else hints.id
    stated = [] if wanted is None else _stated(network.node_tables, "id", wanted)
    own = {id(place.table): place for place in stated}
    namings = _namings(roles, network)
    for table in network.nodes:
        if network.streets and network.streets.sites is table:
            roles.ids.append(Place(table, network.streets.site_id))
        elif id(table) in own:
            roles.ids.append(own[id(table)])
        elif network.edges is None and table is network.nodes[0]:
            roles.ids += [] if hints.id == NO_COLUMN else _point_names(roles, table)
        else:
            known = [*namings, *roles.ids] if namings or network.edges is None else _ends(roles)
            roles.ids += _best_match(roles, table, known)
    if network.listed is not None:
        # The nodes go by whichever of their names the user's tables and terminals use.
        used = [place.cells for place in roles.ids] + [strings([*map(str, hints.terminals or ())])]
        asked = pa.concat_arrays(used)
        if id(network.listed) in own or not len(asked):
            naming = own.get(id(network.listed), namings[0])
        else:
            naming = max(namings, key=lambda place: _shared(place.cells, asked))
        roles.ids.insert(0, naming)


def _ends(roles: Roles) -> list[Place]:
    return [roles.places["source"], roles.places["target"]]


def _namings(roles: Roles, network: Network) -> list[Place]:
    """The attributes of a graph file that give each node a name of its own; its choice first."""
    table = network.listed
    if table is None:
        return []
    first = Place(table, table.find(network.naming) or 0 if network.naming else 0)
    if network.labels is not None:
        return [first]
    others = [
        place
        for place in roles.named(table, "id")
        if is_filled(place.cells).all() and len(place.cells.unique()) == len(table)
    ]
    return [first, *others]


def _point_names(roles: Roles, table: Table) -> list[Place]:
    if table.header is None and len(table.columns) == 3:
        return []
    free = roles.free(table)
    texts = [place for place in free if not table.header or not table.is_numeric(place.column)]
    return (roles.named(table, "id") or texts)[:1]


def _best_match(roles: Roles, table: Table, known: list[Place]) -> list[Place]:
    """Of the columns that may hold the ids, the one that the network uses."""
    free = roles.free(table)
    if not table.header or len(free) < 2:
        return free[:1]
    texts = [place for place in free if not table.is_numeric(place.column)]
    likely = {place.column: place for place in roles.named(table, "id") + texts}
    codes = [place for place in free if column_names.is_bookkeeping(place.header)] + free[:1]
    codes = [place for place in codes if place.column not in likely]
    if not known or len({place.column for place in (*likely.values(), *codes)}) == 1:
        return [*likely.values(), *codes][:1]
    used = pa.concat_arrays([place.cells[:_COMPARED_ROWS] for place in known])
    for places in (list(likely.values()), sorted(codes, key=lambda place: not place.header)):
        counts = [_shared(place.cells, used) for place in places]
        if any(counts):
            return [places[counts.index(max(counts))]]
    return [*likely.values(), *codes][:1]


def _shared(cells: Strings, others: Strings) -> int:
    """How many of the first names occur among the others too."""
    few, many = sorted((cells[:_COMPARED_ROWS], others[: 2 * _COMPARED_ROWS]), key=len)
    return len(many.filter(pc.is_in(many, few)).unique())
