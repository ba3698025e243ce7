"""Group data in plain tables: edges, and nodes with a weight, groups and perhaps a position."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pcst.formats.graphs.stp import is_stp
from pcst.formats.groups.published import split_lists
from pcst.formats.groups.weights import Numbers, gather_groups, tidy_edges
from pcst.formats.hints import NO_COLUMN, Hints
from pcst.formats.reading import _name
from pcst.formats.recognition import gather
from pcst.formats.simple_edges import examples
from pcst.formats.tables import column_names
from pcst.formats.tables.cells import Strings, is_filled, take
from pcst.formats.tables.column_roles import Place, understand
from pcst.formats.tables.network import Network
from pcst.formats.tables.numbering import number_names
from pcst.formats.tables.table import Table
from pcst.formats.tables.to_instance import Assembly
from pcst.formats.text.decoding import quoted
from pcst.formats.text.sources import Source
from pcst.model.arrays import Floats, Indices
from pcst.model.errors import InputError
from pcst.model.groups import GroupGraph
from pcst.model.words import counted

# Best first; `group1`, `group2` and so on are all taken.
_GROUP_TITLES = (
    "groups?",
    "skills?",
    "facilit(y|ies)",
    "genres?",
    "categor(y|ies)",
    "tags?",
    "topics?",
    "keywords?",
    "types?",
    "labels?",
)
_WEIGHT_TITLES = ("(node|vertex)?weights?", "(node|vertex)?costs?", "w")
_NAME_TITLES = ("(full|street)?name", "title", "street", "label")
_LIST_SEPARATORS = "|;,"


def read_group_tables(sources: list[Source], groups: str | int | None, hints: Hints) -> GroupGraph:
    """`groups` is the user's word on which column lists a node's groups."""
    for source in filter(is_stp, sources):
        raise InputError("an STP file has no groups; use `pcst solve` for it", source.name)
    network = gather(sources, hints)
    if network.edges is None:
        network.tables[0].fail("there is no edge table (source, target, weight); give one too")
    if not network.node_tables:
        network.edges.fail("there is no node table (id, weight, groups); give one too")
    network = replace(network, nodes=tuple(map(_with_header, network.nodes)))
    weight = hints.node_cost or _weight_title(network)
    unused = {"prize": NO_COLUMN, "terminal": NO_COLUMN, "is_root": NO_COLUMN}
    hints = replace(hints, node_cost=weight, **unused)  # type: ignore[arg-type]
    network = _with_listed_nodes(network, hints)
    return _GroupAssembly(network, understand(network, hints), hints).graph(groups)


def _titled(table: Table, patterns: tuple[str, ...]) -> list[int]:
    """The columns that fit the first pattern that any fits."""
    titles = [column_names.plain_name(title) for title in table.header or ()]
    for pattern in patterns:
        if found := [i for i, title in enumerate(titles) if re.fullmatch(pattern + r"\d*", title)]:
            return found
    return []


def _with_header(table: Table) -> Table:
    """Without a header, the columns are id, weight, groups, x and y, or id and groups."""
    if table.header or len(table.columns) < 2:
        return table
    numbers = iter(("weight", "x", "y"))
    header = ["id"]
    for column in range(1, len(table.columns)):
        numeric = column != 2 and table.is_numeric(column)  # groups may have numbers for names
        header.append(next(numbers, "") if numeric else "groups")
    note = f"took the columns of {table.title} as {', '.join(filter(None, header))}"
    return replace(table, header=tuple(header), notes=(*table.notes, note))


def _weight_title(network: Network) -> str:
    """The column named as a weight, or else the only one with amounts."""
    spare = []
    for table in network.node_tables:
        if named := _titled(table, _WEIGHT_TITLES):
            return table.column_titles[named[0]]
        grouping = _titled(table, _GROUP_TITLES)
        for column, title in enumerate(table.column_titles[1:], 1):
            plain = column_names.plain_name(title)
            known = column_names.is_known(title) or column_names.BOOKKEEPING.match(plain)
            if table.is_numeric(column) and not known and column not in grouping:
                spare.append(title)
    return spare[0] if len(spare) == 1 else NO_COLUMN


def _with_listed_nodes(network: Network, hints: Hints) -> Network:
    """Make the table of weights the list of all nodes, so that nodes without edges count too."""
    meaning = understand(network, hints)
    weights = meaning.places.get("node_cost")
    if network.listed is not None or weights is None:
        return network
    table, ids = weights.table, meaning.id_column(weights.table) or 0
    return replace(network, listed=replace(table.only_columns([ids]), notes=()))


class _GroupAssembly(Assembly):
    def graph(self, groups: str | int | None) -> GroupGraph:
        for role in ("cost", "node_cost"):
            self._refuse_negative(role)
        coordinates, on_globe = self._coordinates()
        edge_weights = self._costs(coordinates, on_globe)
        kept, dropped = tidy_edges(self.edges, edge_weights)
        columns = self._group_columns(groups)
        node_weights, members = self._node_weights(), self._groups(columns)
        node_names = self._node_names(columns)
        used = {f"used nothing from {place.table.title}" for place in columns}
        if self.network.directed:
            self.notes.append("read the directed graph as undirected")
        return GroupGraph(
            self.edges[kept].astype(np.int32),
            edge_weights[kept],
            node_weights,
            members,
            labels=self._labels(),
            positions=coordinates,
            geographic=on_globe,
            node_names=node_names,
            edge_names=self._edge_names(np.arange(len(self.edges))[kept]),
            name=_name(self.network),
            notes=tuple(note for note in dict.fromkeys(self.notes + dropped) if note not in used),
        )

    def _refuse_negative(self, role: str) -> None:
        place = self.places.get(role)
        if place and (negative := place.table.numbers(place.column) < 0).any():
            row = int(np.argmax(negative))
            cell = quoted(place.table.columns[place.column][row])
            place.table.fail(
                f"{cell} is negative (in {quoted(place.title)}); no weight may be", row
            )

    def _node_weights(self) -> Floats:
        weights = self._amounts("node_cost")
        if weights is None:
            self.notes.append("there is no column of node weights, so all are 0")
            return np.zeros(len(self.names))
        place = self.places["node_cost"]
        if place.column not in _titled(place.table, _WEIGHT_TITLES):
            self.notes.append(f"took {quoted(place.title)} as the node weight")
        if place.table is self.network.listed and (missing := int(np.isnan(weights).sum())):
            self.notes.append(f"gave the weight 0 to {counted(missing, 'node')} without one")
        return np.nan_to_num(weights)

    def _group_columns(self, wanted: str | int | None) -> list[Place]:
        tables = [table for table in self.network.node_tables if len(table.columns) > 1]
        found = []
        for table in tables:
            named = _titled(table, _GROUP_TITLES) if wanted is None else [table.find(wanted)]
            ids = self.meaning.id_column(table)
            found += [Place(table, column) for column in named if column not in (None, ids)]
        if not found:
            titles = examples((title for table in tables for title in table.column_titles), 12)
            what = "of groups" if wanted is None else quoted(wanted)
            self.network.node_tables[-1].fail(
                f"there is no column {what}{f' among {titles}' if titles else ''}; "
                "call it 'groups', or say which it is (--groups-column)"
            )
        return found

    def _groups(self, columns: list[Place]) -> dict[str, Indices]:
        members, entries = [], []
        for place in columns:
            cells = place.table.columns[place.column]
            separator = _list_separator(cells)
            if separator == ",":
                self.notes.append(f"split {quoted(place.title)} at commas")
            rows, names = split_lists(cells, separator)
            nodes = self._nodes_of(place.table)[rows]
            members.append(nodes[nodes >= 0])
            entries.append(take(names, np.flatnonzero(nodes >= 0)))
        names, groups = number_names(pa.concat_arrays(entries))
        if not len(names):
            columns[0].table.fail(f"the column {quoted(columns[0].title)} names no group")
        return gather_groups(names.to_pylist(), groups, np.concatenate(members))

    def _node_names(self, taken: list[Place]) -> list[str]:
        for table in self.network.node_tables:
            used = [place.column for place in taken if place.table is table]
            for column in _titled(table, _NAME_TITLES):
                if column in self.meaning.free_columns(table) and column not in used:
                    names, cells = [""] * len(self.names), table.columns[column].to_pylist()
                    for node, cell in zip(self._nodes_of(table).tolist(), cells, strict=True):
                        if node >= 0 and cell:
                            names[node] = cell
                    return names
        return []

    def _edge_names(self, rows: Numbers) -> list[str]:
        for column in _titled(self.main, _NAME_TITLES):
            cells = self.main.columns[column]
            if column in self.meaning.free_columns(self.main) and is_filled(cells).any():
                return take(cells, rows).to_pylist()
        return []


def _list_separator(cells: Strings) -> str:
    """The first of | ; and , that occurs, so that names may hold the later ones."""
    used = (mark for mark in _LIST_SEPARATORS if pc.match_substring(cells, mark).true_count)
    return next(used, _LIST_SEPARATORS[0])
