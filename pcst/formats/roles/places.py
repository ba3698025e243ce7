"""The columns that have a role, and what the values of the others look like."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from statistics import median

import pyarrow.compute as pc

from pcst.formats.hints import EDGE_ROLES, NODE_ROLES
from pcst.formats.simple_edges import examples
from pcst.formats.tables import column_names
from pcst.formats.tables.cells import Strings, is_filled
from pcst.formats.tables.network import Network
from pcst.formats.tables.numerals import plain_value
from pcst.formats.tables.table import Table
from pcst.formats.text.decoding import quoted
from pcst.model.arrays import Floats
from pcst.model.questions import Choice

NO_NAMES = ("", "NA", "<NA>", "N/A", "nan", "NaN", "None", "null", "NULL", "-", "---")
COMPARED_ROWS = 100_000
_ROLE_WORDS = {"is_root": "root", "node_name": "name", "edge_name": "name"}
_DATE_OR_SHAPE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[/.]\d\d?[/.]\d{4}|\d\d?:\d\d\b|[A-Z]{5,} ?\(")


@dataclass(frozen=True, eq=False)
class Place:
    """One column of one table."""

    table: Table
    column: int

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Place) and other.table is self.table and other.column == self.column
        )

    def __hash__(self) -> int:
        return self.column

    @property
    def title(self) -> str:
        return self.table.column_titles[self.column]

    @property
    def shown(self) -> str:
        """As a message names it."""
        return quoted(self.title) if self.header else f"{self.title} of {self.table.title}"

    @property
    def hint(self) -> str | int:
        """As a hint names it."""
        by_title = self.table.header and self.table.find(self.title) == self.column
        return self.title if by_title else self.column + 1

    def choice(self, role: str, label: str | None = None, **more: object) -> Choice:
        """The answer that gives this column a role."""
        samples = tuple(cell[:40] for cell in self.table.sample(self.column)[:3])
        return Choice(label or self.title, {role: self.hint, **more}, samples)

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
    def is_numeric(self) -> bool:
        return self.table.is_numeric(self.column)

    @property
    def is_amount(self) -> bool:
        """Whether it holds numbers that neither name nor count the rows."""
        if self.table.header:
            is_bookkeeping = column_names.is_bookkeeping(self.header) or self._is_of_a_gis
            return self.is_numeric and not is_bookkeeping
        # Text is a label, unless some number shows that the column is meant for numbers.
        sample = self.table.sample(self.column)
        return self.is_numeric or any(cell.replace(".", "").isdigit() for cell in sample)

    @property
    def _is_of_a_gis(self) -> bool:
        """Whether a GIS added it to number, measure or place the features, as `POLYID` does."""
        if re.fullmatch(r"shape(area|len(g|gth)?)|point[xyz]", self.plain_title):
            return True
        is_id = re.search(r"(?<![ab])id\d*$", self.plain_title)
        return bool(is_id) and not self.measures and self.is_key

    @property
    def measures(self) -> bool:
        """Whether it holds fractions or negative numbers, which ids rarely are."""
        values = self.sample_values() if self.is_numeric else ()
        least = -1 if self.table.is_numeric(0) else 0  # among numbered nodes, -1 stands for none
        return any(value % 1 > 0 or value < least for value in values)

    @property
    def could_name_nodes(self) -> bool:
        sample, title = self.table.sample(self.column), [self.header]
        if not sample or self.measures or all(map(_DATE_OR_SHAPE.match, sample[:5])):
            return False
        amount = self.is_strength or any(
            column_names.find_all(title, role, loosely=True) for role in ("cost", "prize")
        )
        return not (amount and self.is_numeric) and self.plain_title != "year"

    @property
    def is_key(self) -> bool:
        """Whether it gives each row a name of its own."""
        return bool(is_filled(self.cells).all()) and len(self.cells.unique()) == len(self.table)

    @property
    def numbers_rows(self) -> bool:
        """Whether it is there only to tell the rows apart, by its title or by counting them."""
        if self.table.header:
            return column_names.is_bookkeeping(self.header) and self.is_key
        return self.counts_rows

    @property
    def counts_rows(self) -> bool:
        sample = self.table.sample(self.column)
        counts = ([str(row + first) for row in range(len(sample))] for first in (0, 1))
        return len(sample) > 2 and sample in counts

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
        round_ones = sum(value % 10 == 0 for value in values)
        return median(values) >= least and 2 * round_ones < len(values)


def columns_of(table: Table) -> list[Place]:
    return [Place(table, column) for column in range(len(table.columns))]


def shared(cells: Strings, others: Strings) -> int:
    """How many of the first names occur among the others too."""
    few, many = sorted((cells[:COMPARED_ROWS], others[: 2 * COMPARED_ROWS]), key=len)
    return len(many.filter(pc.is_in(many, few)).unique())


def listed(places: Iterable[Place]) -> str:
    return examples((place.title for place in places), 12)


@dataclass
class Roles:
    """The column of each role that has one, and the id column of each node table in use."""

    places: dict[str, Place] = field(default_factory=dict)
    ids: list[Place] = field(default_factory=list)
    groups: list[Place] = field(default_factory=list)
    # More columns of a role: those of a map's other layers, and more marks of terminals.
    further: list[tuple[str, Place]] = field(default_factory=list)
    namings: list[Place] = field(default_factory=list)  # columns that name the edges' ends
    no_names: tuple[str, ...] = ("-", "---")  # these stand where an edge lacks an end
    maximise: bool = False  # the nodes' values are MWCS scores
    notes: list[str] = field(default_factory=list)

    def id_column(self, table: Table) -> int | None:
        return next((place.column for place in self.ids if place.table is table), None)

    def is_used(self, table: Table) -> bool:
        return any(place.table is table for role, place in self.pairs() if role != "id")

    def add(self, role: str, place: Place) -> None:
        if self.places.setdefault(role, place) != place:
            self.further.append((role, place))

    def all(self, role: str) -> list[Place]:
        return [place for own, place in self.pairs() if own == role]

    def has(self, table: Table, role: str) -> bool:
        return any(place.table is table for place in self.all(role))

    def free(self, table: Table) -> list[Place]:
        taken = {place for _, place in self.pairs()}
        return [place for place in columns_of(table) if place not in taken]

    def named(self, table: Table, role: str, loosely: bool = False) -> list[Place]:
        """The free columns that are named for a role, best first."""
        found = column_names.find_all(table.header or (), role, loosely)
        free = {place.column: place for place in self.free(table)} if found else {}
        return [free[column] for column in found if column in free]

    def amounts(self, table: Table) -> list[Place]:
        found = [each for each in self.free(table) if each.is_amount and each not in self.namings]
        if "source" not in self.places or self.places["source"].table is not table:
            return found
        # Among edges, `start_lat` only places an end.
        axes = [column_names.find_all(table.header or (), axis, True) for axis in ("lat", "lon")]
        return [each for each in found if each.column not in axes[0] + axes[1]]

    def is_all_that_is_left(self, place: Place) -> bool:
        """Whether the table has just the form in which this column can mean only one thing."""
        table = place.table
        if not table.header:  # words may follow
            rest = [each for each in self.free(table) if each not in self.namings]
            return [place] == rest[:1] == self.amounts(table) and (
                place.column > 0 or place.measures
            )
        names = (*self.named(table, "id"), *self.namings)
        others = [each for each in self.free(table) if each.header and table.sample(each.column)]
        return all(each in (place, *names) for each in others)

    def pairs(self) -> list[tuple[str, Place]]:
        """Each column in use, after its role."""
        order = {role: rank for rank, role in enumerate((*EDGE_ROLES, *NODE_ROLES))}
        pairs = [*self.places.items(), *(("id", place) for place in self.ids)]
        pairs += [("groups", place) for place in self.groups]
        pairs += self.further
        return sorted(pairs, key=lambda pair: order.get(pair[0], len(order)))

    def summary(self, network: Network) -> str:
        """The note that says which columns were used, and which passed over."""
        used, others, pairs = [], [], self.pairs()
        if network.streets:  # the ends and junctions are ours, and so are the marks of terminals
            ours = {Place(network.tables[1], 0), self.places["source"], self.places["target"]}
            ours |= {place for place in self.ids if place.header == "point"}
            pairs = [
                (role, it)
                for role, it in pairs
                if it not in ours and (role == "id" or it not in self.ids)
            ]
            naming = network.streets.route_titles
            of_lines = self.free(network.tables[0])
            pairs += [("route", it) for it in of_lines if it.title.casefold() in naming]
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
            # A DataFrame's own row numbers are no column of the user's.
            numbered = (
                table.header and not table.header[0] and Place(table, 0).title in table.integers
            )
            if numbered or table is network.listed:
                free = [place for place in free if place.column]
            others += [each.title + where for each in free]
        if network.streets:  # several layers may have names under one title
            titles = {place.title for role, place in pairs if role in ("id", "route")}
            others = [title for title in others if title not in titles]
        note = f"columns used: {', '.join(dict.fromkeys(used)) or 'none'}"
        return f"{note}; passed over: {examples(dict.fromkeys(others), 20)}" if others else note
