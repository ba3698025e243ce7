"""Decide which column means what: by the user's word, else by its name, else by its place."""

from dataclasses import dataclass, field

import pyarrow as pa
import pyarrow.compute as pc

from pcst.formats.hints import EDGE_ROLES, NO_COLUMN, NODE_ROLES, Hints
from pcst.formats.simple_edges import examples
from pcst.formats.tables import column_names
from pcst.formats.tables.cells import as_numpy
from pcst.formats.tables.network import Network
from pcst.formats.tables.table import Table
from pcst.formats.text.decoding import quoted

_VALUE_ROLES = NODE_ROLES[1:]
_CLEAR_PRIZE_NAMES = ("prize", "score", "mwcsweight", "profit", "reward", "revenue", "penalty")


@dataclass(frozen=True)
class Place:
    """One column of one table."""

    table: Table
    column: int

    @property
    def title(self) -> str:
        return self.table.column_titles[self.column]

    @property
    def plain_title(self) -> str:
        return column_names.plain_name(self.title)


@dataclass
class Meaning:
    """The column of each role that has one, and the id column of each node table in use."""

    places: dict[str, Place] = field(default_factory=dict)
    ids: list[Place] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def id_column(self, table: Table) -> int | None:
        return next((place.column for place in self.ids if place.table is table), None)

    def free_columns(self, table: Table) -> list[int]:
        places = (*self.places.values(), *self.ids)
        taken = {place.column for place in places if place.table is table}
        return [column for column in range(len(table.columns)) if column not in taken]

    def spare_numbers(self, table: Table) -> list[int]:
        """The free columns that hold amounts."""
        return [
            column
            for column in self.free_columns(table)
            if table.is_numeric(column)
            if not table.header
            or not column_names.BOOKKEEPING.match(column_names.plain_name(table.header[column]))
        ]


def understand(network: Network, hints: Hints) -> Meaning:
    meaning = Meaning()
    if network.edges is not None:
        _place_stated(meaning, (network.edges,), EDGE_ROLES, hints)
        _place_ends(meaning, network.edges)
        if hints.cost is None and not hints.lengths:
            _place_cost(meaning, network.edges)
    # A table given beside a graph file overrides the file's own attributes.
    tables = network.node_tables[::-1] if network.listed is not None else network.node_tables
    _place_stated(meaning, tables, _VALUE_ROLES, hints)
    open_roles = [role for role in _VALUE_ROLES if getattr(hints, role) is None]
    for table in tables:
        _place_named(meaning, table, open_roles)
    _place_ids(meaning, network, hints)
    for table in tables:
        if table is not network.listed:
            _place_unnamed(meaning, table, open_roles, points=network.edges is None)
    _settle_prize(meaning, hints)
    if network.edges is not None and not network.node_tables:
        _refuse_prose(meaning, network.edges)
    for table in network.nodes:
        if not len(table) or all(place.table is not table for place in meaning.places.values()):
            meaning.notes.append(f"used nothing from {table.title}")
    return meaning


def _refuse_prose(meaning: Meaning, table: Table) -> None:
    """Any text has two words a line; without names or costs, nothing says that they are edges."""
    if not column_names.find_ends(table.header or ()) and "cost" not in meaning.places:
        table.fail(
            "this is no known graph format; if it lists edges, add a table of prizes",
            0 if len(table) else None,
        )


def _stated(tables: tuple[Table, ...], role: str, wanted: str | int) -> list[Place]:
    found = [Place(table, at) for table in tables if (at := table.find(wanted)) is not None]
    if not found and tables:
        titles = examples((title for table in tables for title in table.column_titles), 12)
        role = role.replace("_", " ")
        tables[0].fail(f"there is no column {quoted(wanted)} for the {role}; there are {titles}")
    return found


def _place_stated(
    meaning: Meaning, tables: tuple[Table, ...], roles: tuple[str, ...], hints: Hints
) -> None:
    for role in roles:
        wanted = getattr(hints, role)
        if wanted not in (None, NO_COLUMN):
            if found := _stated(tables, role, wanted):
                meaning.places[role] = found[0]
            else:
                meaning.notes.append(f"there is no node table to take {quoted(wanted)} from")


def _place_ends(meaning: Meaning, table: Table) -> None:
    named = column_names.find_ends(table.header or ()) or ()
    for role in ("source", "target"):
        if role not in meaning.places:
            free = meaning.free_columns(table)
            if table.header:  # an unnamed first column numbers the rows
                free = [column for column in free if table.header[column]] or free
            choices = [column for column in named if column in free] or free
            if not choices:
                table.fail("an edge table needs two columns for the ends of each edge")
            meaning.places[role] = Place(table, choices[0])
            if table.header and not named and role == "target":
                source, target = (quoted(meaning.places[end].title) for end in ("source", role))
                meaning.notes.append(f"took {source} and {target} as the ends of the edges")
    if meaning.places["source"].column == meaning.places["target"].column:
        table.fail("the source and the target are the same column")


def _place_cost(meaning: Meaning, table: Table) -> None:
    free, spare = meaning.free_columns(table), meaning.spare_numbers(table)
    if not table.header:
        # Text after the ends is a label, unless numbers show that the column is meant for costs.
        numbers = [i for i in free if any(cell[-1].isdigit() for cell in table.sample(i))]
        if found := spare or [i for i in numbers if _has_a_number(table, i)]:
            meaning.places["cost"] = Place(table, found[0])
            if len(spare) > 1:
                meaning.notes.append(f"took column {found[0] + 1} of {table.title} as the cost")
        return
    if named := [i for i in column_names.find_all(table.header, "cost") if i in free]:
        meaning.places["cost"] = Place(table, named[0])
        return
    costly = [i for i in spare if not column_names.STRENGTH.search(table.header[i])]
    loose = [i for i in column_names.find_all(table.header, "cost", loosely=True) if i in costly]
    if loose or len(costly) == 1:
        meaning.places["cost"] = place = Place(table, (loose or costly)[0])
        meaning.notes.append(f"took {quoted(place.title)} as the cost")
    elif spare:
        titles = examples(quoted(table.header[column]) for column in spare)
        meaning.notes.append(f"did not take {titles} as the cost; name the cost column to use one")


def _has_a_number(table: Table, column: int) -> bool:
    return any(cell.replace(".", "").isdigit() for cell in table.sample(column))


def _place_named(meaning: Meaning, table: Table, roles: list[str]) -> None:
    for role in roles:
        free = meaning.free_columns(table)
        found = [i for i in column_names.find_all(table.header or (), role) if i in free]
        if found and role not in meaning.places and (len(table.columns) > 1):
            meaning.places[role] = Place(table, found[0])


def _place_ids(meaning: Meaning, network: Network, hints: Hints) -> None:
    wanted = None if hints.id == NO_COLUMN else hints.id
    stated = [] if wanted is None else _stated(network.node_tables, "id", wanted)
    for table in network.node_tables:
        free = meaning.free_columns(table)
        named = [i for i in column_names.find_all(table.header or (), "id") if i in free]
        if own := [place.column for place in stated if place.table is table]:
            choices = own
        elif table is network.listed:
            choices = [table.find(network.naming) or 0 if network.naming else 0]
        elif network.edges is None:
            lone = table.header is None and len(table.columns) == 3
            texts = [i for i in free if table.header is None or not table.is_numeric(i)]
            choices = [] if lone or hints.id == NO_COLUMN else named[:1] or texts[:1]
        else:
            choices = list(dict.fromkeys(named + free[:2] if table.header else free[:1]))
        if len(choices) > 1:
            choices = [_best_match(table, choices, named, meaning)]
        meaning.ids += [Place(table, column) for column in choices]


def _best_match(table: Table, columns: list[int], named: list[int], meaning: Meaning) -> int:
    """Of several columns that may hold the ids, the one that the edges use."""
    columns = [i for i in columns if i in named or not table.is_numeric(i)] or columns[:1]
    if len(columns) == 1:
        return columns[0]
    places = [meaning.places["source"], meaning.places["target"], *meaning.ids]
    used = pa.concat_arrays([place.table.columns[place.column][:100_000] for place in places])
    return max(columns, key=lambda i: as_numpy(pc.is_in(table.columns[i].unique(), used)).sum())


def _place_unnamed(meaning: Meaning, table: Table, roles: list[str], points: bool) -> None:
    spare = meaning.spare_numbers(table)
    if not table.header and not spare and len(table.columns) == 2:
        spare = [i for i in meaning.free_columns(table) if _has_a_number(table, i)]
    placed = any(role in meaning.places for role in ("x", "y", "lat", "lon"))
    if len(table.columns) == 1 and not points and "terminal" in roles:
        meaning.places.setdefault("terminal", Place(table, 0))
        meaning.notes.append(f"took the names in {table.title} as terminals, having no prizes")
    elif len(spare) == 3 and not placed and (points or not table.header) and "x" in roles:
        for role, column in zip(("x", "y", "prize"), spare, strict=True):
            if role in roles:
                meaning.places.setdefault(role, Place(table, column))
        meaning.notes.append(f"took the numbers in {table.title} as x, y and prize")
    elif "prize" in roles and "prize" not in meaning.places:
        loose = column_names.find_all(table.header or (), "prize", loosely=True)
        found = [column for column in loose if column in spare]
        if found or len(spare) == 1 or (spare and not table.header):
            meaning.places["prize"] = Place(table, (found or spare)[0])
            if len(spare) > 1 and not table.header:
                meaning.notes.append(f"took column {spare[0] + 1} of {table.title} as the prize")
        elif spare and "terminal" not in meaning.places:
            titles = examples((table.column_titles[column] for column in spare), 12)
            table.fail(f"which column holds the prizes: {titles}? Say so (--prize-column)")


def _settle_prize(meaning: Meaning, hints: Hints) -> None:
    prize = meaning.places.get("prize")
    if prize is None or hints.prize is not None or not prize.table.header:
        return
    if prize.plain_title == "weight" and "terminal" in meaning.places and hints.node_cost is None:
        meaning.places.setdefault("node_cost", meaning.places.pop("prize"))
        meaning.notes.append(f"took the nodes' {quoted(prize.title)} as their cost")
    elif prize.plain_title.removesuffix("s") not in (*_CLEAR_PRIZE_NAMES, "weight"):
        meaning.notes.append(f"took {quoted(prize.title)} as the prize")
