"""The columns that have a role, and what the values of the others look like."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from statistics import median

from pcst.formats.hints import EDGE_ROLES, NODE_ROLES
from pcst.formats.simple_edges import examples
from pcst.formats.tables import column_names
from pcst.formats.tables.cells import Strings
from pcst.formats.tables.network import Network
from pcst.formats.tables.table import Table
from pcst.formats.text.decoding import quoted
from pcst.formats.text.numerals import plain_value
from pcst.model.arrays import Floats

_ROLE_WORDS = {"is_root": "root", "node_name": "name", "edge_name": "name"}


@dataclass(frozen=True, eq=False)
class Place:
    """One column of one table."""

    table: Table
    column: int

    @property
    def title(self) -> str:
        return self.table.column_titles[self.column]

    @property
    def shown(self) -> str:
        """As a message names it."""
        return quoted(self.title) if self.header else f"{self.title} of {self.table.title}"

    @property
    def argument(self) -> str:
        """As a flag names it."""
        plain = self.header.replace("_", "").replace(".", "").isalnum()
        return (
            self.header if plain else quoted(self.header) if self.header else str(self.column + 1)
        )

    @property
    def header(self) -> str:
        return self.table.header[self.column] if self.table.header else ""

    @property
    def plain_title(self) -> str:
        return column_names.plain_name(self.header)

    @property
    def cells(self) -> Strings:
        return self.table.columns[self.column]

    def numbers(self) -> Floats:
        return self.table.numbers(self.column)

    def sample_values(self) -> list[float]:
        values = map(plain_value, self.table.sample(self.column))
        return [value for value in values if value is not None]

    @property
    def is_strength(self) -> bool:
        return bool(column_names.STRENGTH.search(self.plain_title)) or self.holds_p_values

    @property
    def holds_p_values(self) -> bool:
        return column_names.is_p_value(self.header)

    def resembles_p_values(self) -> bool:
        """From 0 to 1, with far more near 0 than chance or a scale of prizes would give."""
        values = self.sample_values()
        tiny = sum(0 < value < 1e-4 for value in values)
        return 20 * tiny > len(values) > 1 and min(values) >= 0 and 0.01 < max(values) <= 1

    def resembles_ids(self, least: float) -> bool:
        """Large whole numbers that are not round, as those of a database or a clock."""
        values = self.sample_values()
        if len(values) < 3 or any(value % 1 or value < 0 for value in values):
            return False
        return median(values) >= least and 2 * sum(value % 10 == 0 for value in values) < len(
            values
        )


def listed(places: Iterable[Place]) -> str:
    return examples((place.title for place in places), 12)


@dataclass
class Roles:
    """The column of each role that has one, and the id column of each node table in use."""

    places: dict[str, Place] = field(default_factory=dict)
    ids: list[Place] = field(default_factory=list)
    groups: list[Place] = field(default_factory=list)
    maximise: bool = False  # the nodes' values are MWCS scores
    notes: list[str] = field(default_factory=list)

    def id_column(self, table: Table) -> int | None:
        return next((place.column for place in self.ids if place.table is table), None)

    def is_used(self, table: Table) -> bool:
        return any(place.table is table for place in (*self.places.values(), *self.groups))

    def free(self, table: Table) -> list[Place]:
        places = (*self.places.values(), *self.ids, *self.groups)
        taken = {place.column for place in places if place.table is table}
        return [Place(table, at) for at in range(len(table.columns)) if at not in taken]

    def named(self, table: Table, role: str, loosely: bool = False) -> list[Place]:
        """The free columns that are named for a role, best first."""
        found = column_names.find_all(table.header or (), role, loosely)
        free = {place.column: place for place in self.free(table)} if found else {}
        return [free[column] for column in found if column in free]

    def amounts(self, table: Table) -> list[Place]:
        """The free columns of numbers that neither name nor count the rows."""
        return [
            place
            for place in self.free(table)
            if not table.header or not column_names.is_bookkeeping(place.header)
            if table.is_numeric(place.column) or (not table.header and _has_a_number(place))
        ]

    def is_all_that_is_left(self, place: Place) -> bool:
        """Whether the table has just the form in which this column can mean only one thing."""
        table = place.table
        if not table.header:  # words may follow
            return place.column == self.free(table)[0].column and len(self.amounts(table)) == 1
        names = {each.column for each in self.named(table, "id")}
        others = [each for each in self.free(table) if each.header and table.sample(each.column)]
        return all(each.column in (place.column, *names) for each in others)

    def summary(self, network: Network) -> str:
        """The note that says which columns were used, and which passed over."""
        order = {role: rank for rank, role in enumerate((*EDGE_ROLES, *NODE_ROLES))}
        pairs = [*self.places.items(), *(("id", place) for place in self.ids)]
        pairs += [("groups", place) for place in self.groups]
        pairs.sort(key=lambda pair: order.get(pair[0], len(order)))
        used, others = [], []
        for table in network.tables:
            # Without a header, only the file tells its columns from those of the other.
            bare = not table.header and len(network.tables) > 1
            where = f" of {table.title}" if bare else ""
            for role, place in pairs:
                if place.table is table:
                    word, title = _ROLE_WORDS.get(role, role.replace("_", " ")), place.title[:40]
                    used.append(title if title.casefold() == word else f"{title} ({word})")
            if bare and self.is_used(table):
                used[-1] += where
            free = [place for place in self.free(table) if table.sample(place.column)]
            others += [
                each.title + where for each in free if each.column or table is not network.listed
            ]
        note = f"columns used: {', '.join(dict.fromkeys(used))}"
        return f"{note}; passed over: {examples(dict.fromkeys(others), 20)}" if others else note


def _has_a_number(place: Place) -> bool:
    """Text is a label, unless some number shows that the column is meant for numbers."""
    return any(cell.replace(".", "").isdigit() for cell in place.table.sample(place.column))
