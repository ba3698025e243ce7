"""Number the nodes, and give them what the node tables say."""

import re
from collections.abc import Hashable, Sequence
from functools import reduce
from typing import NoReturn

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from pcst.formats import limits
from pcst.formats.hints import NO_COLUMN, Hints
from pcst.formats.roles.places import NO_NAMES, Place, Roles, columns_of
from pcst.formats.simple_edges import examples
from pcst.formats.tables import column_names
from pcst.formats.tables.cells import (
    SHEET_ERRORS,
    Strings,
    as_numpy,
    is_filled,
    strings,
    take,
    written,
)
from pcst.formats.tables.network import Network, has_coordinates
from pcst.formats.tables.numbering import index_in, number_names
from pcst.formats.tables.numerals import without_zero_decimals
from pcst.formats.tables.table import Table
from pcst.formats.text.decoding import quoted
from pcst.model.arrays import Floats
from pcst.model.errors import InputError, WarningNote
from pcst.model.questions import Choice
from pcst.model.words import counted

Numbers = NDArray[np.integer]


class Nodes:
    """`names` in their order, and `ends`: the rows of the edge table as places among them.

    A `roster` is a column that lists all nodes, so that those without edges count too.
    """

    def __init__(
        self, network: Network, roles: Roles, hints: Hints, roster: Place | None = None
    ) -> None:
        self.network, self.roles, self.hints = network, roles, hints
        self.main = network.tables[0]
        self.notes = [*network.notes, *(note for each in network.tables for note in each.notes)]
        self.notes += roles.notes
        self.roster = roster if network.listed is None else Place(network.listed, 0)
        self.loose_rows = np.empty(0, np.intp)  # of the edge table, which lack an end
        self.names, self.ends = self._number()
        limits.check_count(len(self), limits.NODES, "nodes", self.main.name)
        if not len(self):
            self.main.fail("the graph has no nodes" if network.listed else "the table has no rows")
        self.added = 0  # the last nodes, which only a node table has
        self.absent: list[str] = []  # the terminals of tables that are no nodes
        self.absent_at: tuple[str | None, int | None] = None, None  # the first one's file and line
        self._matches: dict[int, tuple[Table, Numbers]] = {}
        self._naming_tables: set[int] = set()

    def __len__(self) -> int:
        return len(self.names)

    def _number(self) -> tuple[Strings, Numbers]:
        if self.network.edges is None:
            own, no_ends = self.roles.id_column(self.main), np.empty((0, 2), np.int32)
            if own is None:
                return written(np.arange(1, len(self.main) + 1)), no_ends
            return _names_in(Place(self.main, own), "a point has no id"), no_ends
        places = [self.roles.places["source"], self.roles.places["target"]]
        for place, end in zip(places, ("source", "target"), strict=True):
            if "" not in self.roles.no_names:
                _refuse_gaps(place, f"the edge has no {end}")
        if self.roster is None:
            cells = [place.cells for place in places]
            # pandas makes floats of a column with a gap, and NumPy writes 1.000e+00.
            if not all(cell.endswith(".0") for each in cells for cell in each[:1].to_pylist()):
                cells = list(map(without_zero_decimals, cells))
            names, ends = number_names(pa.concat_arrays(cells))
            _refuse_errors(names, places)
            return self._without_stand_ins(names, ends.reshape(2, -1).T)
        ids = _names_in(self.roster, "a node has no id")
        ends = np.column_stack([index_in(place.cells, ids) for place in places])
        if (ends < 0).any():
            row, end = np.argwhere(ends < 0)[0].tolist()
            name = quoted(places[end].cells[row])
            self.main.fail(f"the edge ends at the unknown node {name}", row)
        naming = Place(self.roster.table, self.roles.id_column(self.roster.table) or 0)
        if naming.column == self.roster.column:
            return ids, ends
        names = _names_in(naming, f"a node has no {naming.shown}")
        if len(names) != len(ids):
            naming.table.fail(f"the column {naming.shown} gives two nodes the same name")
        return names, ends

    def _without_stand_ins(self, names: Strings, ends: Numbers) -> tuple[Strings, Numbers]:
        """What stands for a missing end would otherwise be a hub."""
        doubtful = np.flatnonzero(
            as_numpy(pc.is_in(names, strings([*NO_NAMES, *self.roles.no_names])))
        )
        void = np.zeros(len(names), bool)
        for node, name in zip(doubtful, take(names, doubtful).to_pylist(), strict=True):
            void[node] = name in self.roles.no_names
            if not void[node] and (count := np.count_nonzero((ends == node).sum(axis=1) == 1)) > 2:
                self.notes.append(WarningNote(f"took {name!r} as a node, with {count:,} edges"))
        if not void.any():
            return names, ends
        self.loose_rows = rows = np.flatnonzero(void[ends].any(axis=1))
        what = f"{counted(len(rows), 'row')} of {self.main.title} without a second node"
        self.notes.append(
            WarningNote(f"made no edge of {what} (first in {self.main.where(rows[0])})")
        )
        return take(names, np.flatnonzero(~void)), np.maximum(np.cumsum(~void) - 1, 0)[ends]

    def labels(self) -> Sequence[Hashable]:
        network = self.network
        if network.labels is not None:
            return network.labels
        if network.edges is None and self.roles.id_column(self.main) is None:
            return range(1, len(self) + 1)
        names = self.names.to_pylist()
        renamed = network.listed is not None and self.roles.id_column(network.listed)
        ends = {self.roles.places[end].title for end in ("source", "target") if network.edges}
        if (network.whole_ids or (ends and ends <= self.main.integers)) and not renamed:
            own = len(names) - self.added
            added = [int(n) if re.fullmatch("[1-9][0-9]{0,17}|0", n) else n for n in names[own:]]
            return [*map(int, names[:own]), *added]
        return names

    def of_rows(self, table: Table) -> Numbers:
        """The node of each row, or -1 where the network has none of that name."""
        if id(table) not in self._matches:
            self._matches[id(table)] = table, self._match(table)
        return self._matches[id(table)][1]

    def add(self, table: Table, rows: Numbers) -> None:
        """Make nodes of rows whose names the network lacks. Unless told how to combine the rows
        of a name, the first counts."""
        names, places = number_names(take(table.columns[self.roles.id_column(table) or 0], rows))
        used = slice(None) if self.hints.repeats else np.unique(places, return_index=True)[1]
        self.of_rows(table)[rows[used]] = len(self) + places[used]
        self.names, self.added = pa.concat_arrays([self.names, names]), self.added + len(names)

    def _match(self, table: Table) -> Numbers:
        column = self.roles.id_column(table)
        if column is None:
            if table is not self.main:
                table.fail("no column names the nodes", None, Choice("name one", needs="id"))
            return np.arange(len(table))
        if table.positional and self.network.listed is not None:
            if len(table) != len(self):
                table.fail(f"there are {len(table):,} values for {len(self):,} nodes")
            return np.arange(len(table))
        place = Place(table, column)
        nodes = index_in(place.cells, self.names)
        if (nodes < 0).all():
            nodes = index_in(without_zero_decimals(place.cells), self.names)
        if (nodes < 0).all() or ((nodes < 0).any() and len(table.columns) == 1):
            known = self.by_other_names(cells := place.cells.to_pylist(), table)
            nodes = np.where(nodes < 0, [known.get(cell, -1) for cell in cells], nodes).astype(int)
        if len(nodes) and (nodes < 0).all():
            self._refuse_strangers(place)
        _refuse_errors(take(place.cells, np.flatnonzero(nodes < 0)), [place])
        return nodes

    def by_other_names(self, names: Sequence[str], asker: Table | None = None) -> dict[str, int]:
        """The nodes that other columns of the node tables call so. A name must be one node's."""
        wanted, found = strings([name for name in names if name]), dict[str, set[int]]()
        if len(wanted):
            wanted = take(wanted, np.flatnonzero(index_in(wanted, self.names) < 0))
        for table in self.network.node_tables if len(wanted) else ():
            own = self.roles.id_column(table)
            for place in columns_of(table) if table is not asker else ():
                if place.column == own or (place.is_amount and place.plain_title != "name"):
                    continue
                rows = np.flatnonzero(as_numpy(pc.is_in(place.cells, wanted)))
                nodes = (
                    rows if own is None else index_in(take(table.columns[own], rows), self.names)
                )
                for name, node in zip(take(place.cells, rows).to_pylist(), nodes, strict=True):
                    if node >= 0:
                        found.setdefault(name, set()).add(int(node))
                        self._naming_tables.add(id(table))
        for name, several in found.items():
            if len(several) > 1 and (asker is None or len(asker.columns) == 1):
                ids = examples(self.names[node] for node in sorted(several))
                raise InputError(f"{quoted(name)} names several nodes; give one of the ids {ids}")
        return {name: min(nodes) for name, nodes in found.items() if len(nodes) == 1}

    def _refuse_strangers(self, place: Place) -> NoReturn:
        if self._differing_in_case(place.cells):
            advice = "they differ in case, so write them alike"
        elif has_coordinates(place.table):
            advice = "points are matched by their position only to the lines of a map"
        else:
            advice = "do the two tables name their nodes in different ways?"
        place.table.fail(
            f"{quoted(place.cells[0])} is not in the network, nor is any other name in "
            f"{quoted(place.title)}; the network has names such as "
            f"{examples(map(quoted, self.names[:3]))}; {advice}",
            0,
        )

    def _differing_in_case(self, unknown: Strings) -> list[str]:
        lower, own = _lower(unknown), _lower(self.names)
        if lower.equals(unknown) and own.equals(self.names):
            return []
        alike = pc.is_in(lower, own.filter(pc.is_in(own, lower)))
        names: list[str] = unknown.filter(alike)[:6].to_pylist()
        return names

    def all_notes(self, more: Sequence[str]) -> tuple[str, ...]:
        """What was noted so far, the rows that found no node, `more`, and the columns."""
        notes = list(self.notes)
        for table in self.network.nodes:
            is_used = self.roles.is_used(table) or self.network.site(table)
            if not len(table) or not (is_used or id(table) in self._naming_tables):
                notes.append(WarningNote(f"used nothing from {table.title}"))
        lists_edges = self.network.edges is not None and not self.network.onto_raster
        if lists_edges and not len(self.ends) and len(self) > 1:
            notes.append(WarningNote(f"{self.main.title} has no edges"))
        for table, nodes in self._matches.values():
            notes += self._match_notes(table, nodes) if len(table.columns) > 1 else []
        if self.network.labels is None:
            notes += _case_notes(self.names)
            if is_total(last := self.names[len(self) - self.added - 1].as_py()):
                notes.append(WarningNote(f"took {quoted(last)} as a node like the others"))
        return tuple(dict.fromkeys([*notes, *more, self.roles.summary(self.network)]))

    def _match_notes(self, table: Table, nodes: Numbers) -> list[str]:
        notes: list[str] = []
        cells = take(table.columns[self.roles.id_column(table) or 0], np.flatnonzero(nodes < 0))
        unknown = take(cells, np.flatnonzero(is_filled(cells)))
        if nameless := len(cells) - len(unknown):
            notes.append(
                WarningNote(f"left out {counted(nameless, 'row')} of {table.title} without a name")
            )
        added = self.names[len(self) - self.added :]
        if len(unknown := unknown.filter(pc.invert(pc.is_in(unknown, added))).unique()):
            own = len(self) - self.added
            matched = np.count_nonzero(np.bincount(nodes[nodes >= 0])[:own])
            note = (
                f"matched {matched:,} of the network's {counted(own, 'node')}, and "
                f"left out {counted(len(unknown), 'unknown name')} of {table.title}, not in the "
                f"network: {examples(unknown[:15].to_pylist(), 14)}"
            )
            if alike := self._differing_in_case(unknown):
                note += f"; but for their case, it has {examples(alike)}"
            notes.append(WarningNote(note))
        known = nodes[nodes >= 0]
        repeats = len(known) - np.count_nonzero(np.bincount(known))
        if repeats and table is not self.network.listed:
            how = f", and it gets the {self.hints.repeats} value" * bool(self.hints.repeats)
            notes.append(f"{table.title} repeats a node in {counted(int(repeats), 'row')}{how}")
        return notes

    def amounts(self, role: str, values: Sequence[Floats] = ()) -> Floats | None:
        """A role's value for each node; NaN where the tables give none.

        `values` stand in for those of the role's columns, by row.
        """
        places = self.roles.all(role)
        pairs = zip(places, values or [place.numbers() for place in places], strict=True)
        return reduce(np.fmax, [self._amounts(role, *pair) for pair in pairs]) if places else None

    def _amounts(self, role: str, place: Place, values: Floats) -> Floats:
        table, nodes = place.table, self.of_rows(place.table)
        blank = np.isnan(values)
        # In a graph file, most nodes simply lack the attribute.
        gaps = blank & (is_filled(place.cells) if table is self.network.listed else nodes >= 0)
        if role in ("prize", "node_cost") and gaps.any():
            what = counted(int(gaps.sum()), "missing " + role.replace("_", " "))
            given = "p = 1" if role == "prize" and self.hints.prize_from == "p-values" else "0"
            first = table.where(int(np.argmax(gaps)))
            self.notes.append(
                WarningNote(f"read {what} in {table.title} as {given} (first in {first})")
            )
        rows = np.flatnonzero((nodes >= 0) & ~blank)
        owners, values, how = nodes[rows], values[rows], self.hints.repeats
        amounts = np.full(len(self), np.nan)
        amounts[owners[::-1]] = values[::-1]
        combines = role in ("prize", "node_cost")
        if combines and how == "best":
            (np.maximum if role == "prize" else np.minimum).at(amounts, owners, values)
        elif combines and how:
            counts = np.bincount(owners)[owners] if how == "mean" else 1
            amounts[owners] = np.bincount(owners, values)[owners] / counts
        elif (clash := amounts[owners] != values).any():
            row, node = int(rows[np.argmax(clash)]), int(owners[np.argmax(clash)])
            first = table.where(int(rows[np.argmax(owners == node)]))
            own = tuple(take(place.cells, rows[owners == node][:3]).to_pylist())
            ways = {"best": "the best value", "sum": "the sum", "mean": "the mean"}
            choices = [Choice(f"take {text}", {"repeats": way}, own) for way, text in ways.items()]
            points = [Choice("number the points", {"id": NO_COLUMN})] * (table is self.main)
            text = f"node {quoted(self.names[node])} has another {quoted(place.title)} in {first}"
            table.fail(text, row, *(choices if combines else points))
        return amounts

    def marked(self, role: str) -> Numbers:
        """The nodes that are marked as terminals or as the root. Names of no node are `absent`."""
        found = (self._marked(role, place) for place in self.roles.all(role))
        return np.unique(np.concatenate([np.empty(0, np.int32), *found]))

    def _marked(self, role: str, place: Place) -> Numbers:
        table, ids = place.table, self.roles.id_column(place.table)
        nodes = self.of_rows(table)
        marked = np.ones(len(table), bool) if place.column == ids else table.flags(place.column)
        if place.column == ids and not table.header and nodes[0] < 0 and _is_heading(place):
            self.notes.append(f"took {quoted(place.cells[0])} as the header of {table.title}")
            marked[0] = False
        if len(rows := np.flatnonzero(marked & (nodes < 0))):
            names = take(table.columns[ids or 0], rows).to_pylist()
            if role != "terminal":
                table.fail(f"the root {quoted(names[0])} is not in the network", int(rows[0]))
            self.absent += names
            self.absent_at = (
                table.name,
                int(table.lines[rows[0]]) if table.place == "line" else None,
            )
        return nodes[marked & (nodes >= 0)]

    def root(self) -> int | None:
        roots, listed = self.marked("is_root"), self.network.listed
        if len(roots) > 1:
            names = examples(take(self.names, roots[:6]).to_pylist())
            self.roles.places["is_root"].table.fail(f"there can be one root only, not {names}")
        if len(roots) or self.network.root is None or listed is None:
            return int(roots[0]) if len(roots) else None
        for names in (self.names, listed.columns[0].unique()):
            if (root := int(index_in(strings([self.network.root]), names)[0])) >= 0:
                return root
        self.main.fail(f"the root {quoted(self.network.root)} is not a node of the graph")


def is_total(name: str) -> bool:
    """Whether this is what people call a last row that adds up the others."""
    return name.lower().rstrip(":") in ("total", "totals", "sum", "grand total", "summe", "gesamt")


def _refuse_gaps(place: Place, cause: str) -> None:
    if not (filled := is_filled(place.cells)).all():
        place.table.fail(cause, int(np.argmin(filled)))


def _refuse_errors(names: Strings, places: list[Place]) -> None:
    if pc.starts_with(names, "#").true_count and pc.is_in(names, strings(SHEET_ERRORS)).true_count:
        for place in places:
            place.table.refuse_error_cells(place.column)


def _names_in(place: Place, cause: str) -> Strings:
    _refuse_gaps(place, cause)
    names = place.cells.unique()
    _refuse_errors(names, [place])
    return names


def _is_heading(place: Place) -> bool:
    """Whether a list's first line, which is no node, is a usual title of such a list."""
    first = place.cells[0].as_py()
    usual = column_names.is_known(first) or column_names.is_bookkeeping(first)
    return usual or bool(re.search("^(V1|0)$|gene|protein|symbol|name|node|terminal", first, re.I))


def _lower(names: Strings) -> Strings:
    plain = (names.buffers()[2] or pa.py_buffer(b"")).to_pybytes().isascii()
    return pc.ascii_lower(names) if plain else pc.utf8_lower(names)


def _case_notes(names: Strings) -> list[str]:
    lower = _lower(names)
    if lower.equals(names):
        return []
    distinct, places = number_names(lower)
    if len(distinct) == len(names):
        return []
    twins = np.flatnonzero(np.bincount(places) > 1)
    pairs = (" and ".join(take(names, np.flatnonzero(places == i)).to_pylist()) for i in twins)
    return [
        WarningNote(f"names that differ only in case are different nodes: {examples(pairs, 3)}")
    ]
