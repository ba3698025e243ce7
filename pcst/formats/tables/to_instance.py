"""Build an instance from tables whose columns are understood, counting all that is assumed."""

from collections.abc import Hashable, Sequence

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from pcst.formats import limits
from pcst.formats.hints import Hints
from pcst.formats.simple_edges import examples, simple_edges
from pcst.formats.tables import points
from pcst.formats.tables.cells import Strings, is_filled, strings, take
from pcst.formats.tables.column_roles import Meaning, Place
from pcst.formats.tables.network import Network
from pcst.formats.tables.numbering import index_in, number_names
from pcst.formats.tables.table import Table
from pcst.formats.text.decoding import quoted
from pcst.model.arrays import Floats
from pcst.model.instance import Instance
from pcst.model.words import counted

Nodes = NDArray[np.integer]


def number_nodes(network: Network, meaning: Meaning) -> tuple[Strings, Nodes]:
    """The nodes' names, and the rows of the edge table as pairs of places among them."""
    if network.edges is None:
        table = network.nodes[0]
        own = meaning.id_column(table)
        numbered = strings([str(row + 1) for row in range(len(table))] if own is None else [])
        names = numbered if own is None else _filled(Place(table, own), "a point has no id")
        return names.unique(), np.empty((0, 2), np.int32)
    columns = [
        _filled(meaning.places[end], f"the edge has no {end}") for end in ("source", "target")
    ]
    if network.listed is None:
        names, ends = number_names(pa.concat_arrays(columns))
        return names, ends.reshape(2, -1).T
    ids = _filled(Place(network.listed, 0), "a node has no id").unique()
    edges = np.column_stack([index_in(column, ids) for column in columns])
    if (edges < 0).any():
        row, end = np.argwhere(edges < 0)[0].tolist()
        network.edges.fail(f"the edge ends at the unknown node {quoted(columns[end][row])}", row)
    naming = Place(network.listed, meaning.id_column(network.listed) or 0)
    names = _filled(naming, f"a node has no {quoted(naming.title)}").unique()
    if len(names) != len(ids):
        network.listed.fail(f"the column {quoted(naming.title)} gives two nodes the same name")
    return names, edges


def _filled(place: Place, cause: str) -> Strings:
    cells = place.table.columns[place.column]
    if not (filled := is_filled(cells)).all():
        place.table.fail(cause, int(np.argmin(filled)))
    return cells


class Assembly:
    """One pass from tables to an instance."""

    def __init__(self, network: Network, meaning: Meaning, hints: Hints) -> None:
        self.network, self.meaning, self.hints = network, meaning, hints
        self.places = meaning.places
        self.main = network.tables[0]
        self.notes = [*network.notes, *(n for table in network.tables for n in table.notes)]
        self.notes += meaning.notes
        self.names, self.edges = number_nodes(network, meaning)
        limits.check_count(len(self.names), limits.NODES, "nodes", self.main.name)
        if not len(self.names):
            self.main.fail("the graph has no nodes" if network.listed else "the table has no rows")
        self._matches: dict[int, Nodes] = {}

    def instance(self, name: str) -> Instance:
        prizes, node_costs = self._amounts("prize"), self._amounts("node_cost")
        terminals, root = self._marked("terminal"), self._root()
        coordinates, on_globe = self._coordinates()
        positions = (
            points.project(coordinates) if on_globe and coordinates is not None else coordinates
        )
        maximise = self._is_mwcs(prizes)
        if maximise and (node_costs is not None or len(terminals)):
            self.main.fail("MWCS with node costs or terminals is not solved here")
        if self.network.edges is None:
            self._join(positions)
        directed = self._is_directed(maximise, root)
        costs = np.zeros(len(self.edges)) if maximise else self._costs(coordinates, on_globe)
        edges, costs, dropped = simple_edges(self.edges, costs, directed)
        self._note_prizes(prizes, maximise, len(terminals) > 0)
        return Instance(
            edges,
            costs,
            np.zeros(len(self.names)) if prizes is None else np.nan_to_num(prizes),
            root=root,
            terminals=terminals.astype(np.int32),
            node_costs=None if node_costs is None else np.nan_to_num(node_costs),
            directed=directed,
            maximise=maximise,
            labels=self._labels(),
            positions=positions,
            name=name,
            notes=tuple(dict.fromkeys(self.notes + dropped)),
        )

    def _labels(self) -> Sequence[Hashable]:
        if self.network.edges is None and not self.meaning.ids:
            return range(1, len(self.names) + 1)
        names, listed = self.names.to_pylist(), self.network.listed
        if self.network.whole_ids and listed is not None and not self.meaning.id_column(listed):
            return [int(name) for name in names]
        return names

    def _nodes_of(self, table: Table) -> Nodes:
        """The node of each row, or -1 where the network has none of that name."""
        if id(table) not in self._matches:
            self._matches[id(table)] = self._match(table)
        return self._matches[id(table)]

    def _match(self, table: Table) -> Nodes:
        column = self.meaning.id_column(table)
        if column is None:
            if table is not self.main:
                table.fail("no column names the nodes; say which does (--id-column)")
            return np.arange(len(table))
        ids = _filled(Place(table, column), "a node has no id")
        nodes = index_in(ids, self.names)
        unknown = take(ids, np.flatnonzero(nodes < 0)).unique()
        if len(unknown) and (nodes < 0).all():
            table.fail(
                f"{quoted(ids[0])} is not in the network, nor is any other name in "
                f"{quoted(table.column_titles[column])}; the network has names such as "
                f"{examples(map(quoted, self.names[:3]))}",
                0,
            )
        if len(unknown):
            self.notes.append(
                f"left out {counted(len(unknown), 'unknown name')} of {table.title}, not in the "
                f"network: {examples(unknown[:15].to_pylist(), 14)}"
            )
        repeats = np.count_nonzero(nodes >= 0) - np.count_nonzero(np.bincount(nodes[nodes >= 0]))
        if repeats and table is not self.network.listed:
            self.notes.append(f"{table.title} repeats a node in {counted(int(repeats), 'row')}")
        return nodes

    def _amounts(self, role: str) -> Floats | None:
        """A role's value for each node; NaN where the tables give none."""
        if role not in self.places:
            return None
        table, column = self.places[role].table, self.places[role].column
        nodes, values = self._nodes_of(table), table.numbers(column)
        blank = np.isnan(values)
        # In a graph file, most nodes simply lack the attribute.
        gaps = blank & is_filled(table.columns[column]) if table is self.network.listed else blank
        if role in ("prize", "node_cost") and gaps.any():
            self.notes.append(
                f"read {counted(int(gaps.sum()), 'missing ' + role.replace('_', ' '))} in "
                f"{table.title} as 0 (first in {table.where(int(np.argmax(gaps)))})"
            )
        rows = np.flatnonzero((nodes >= 0) & ~blank)
        amounts = np.full(len(self.names), np.nan)
        amounts[nodes[rows[::-1]]] = values[rows[::-1]]
        if (clash := amounts[nodes[rows]] != values[rows]).any():
            row = int(rows[np.argmax(clash)])
            first = int(rows[np.argmax(nodes[rows] == nodes[row])])
            name, title = quoted(self.names[int(nodes[row])]), quoted(self.places[role].title)
            table.fail(f"node {name} has another {title} in {table.where(first)}", row)
        return amounts

    def _marked(self, role: str) -> Nodes:
        if role not in self.places:
            return np.empty(0, np.int32)
        table, column = self.places[role].table, self.places[role].column
        ids = self.meaning.id_column(table)
        marked = np.ones(len(table), bool) if column == ids else table.flags(column)
        nodes = self._nodes_of(table)
        if (unknown := marked & (nodes < 0)).any():
            row = int(np.argmax(unknown))
            name = quoted(table.columns[ids or 0][row])
            table.fail(f"the {role.removeprefix('is_')} {name} is not in the network", row)
        return np.unique(nodes[marked])

    def _root(self) -> int | None:
        roots, listed = self._marked("is_root"), self.network.listed
        if len(roots) > 1:
            names = examples(take(self.names, roots[:6]).to_pylist())
            self.places["is_root"].table.fail(f"there can be one root only, not {names}")
        if len(roots) or self.network.root is None or listed is None:
            return int(roots[0]) if len(roots) else None
        for names in (self.names, listed.columns[0].unique()):
            if (root := int(index_in(strings([self.network.root]), names)[0])) >= 0:
                return root
        self.main.fail(f"the root {quoted(self.network.root)} is not a node of the graph")

    def _coordinates(self) -> tuple[Floats | None, bool]:
        """Each node's (x, y) or (longitude, latitude), and whether it is the latter."""
        needed = self.network.edges is None or self.hints.lengths
        pairs = [pair for pair in (("x", "y"), ("lon", "lat")) if set(pair) <= self.places.keys()]
        if not pairs:
            if needed:
                self.main.fail(
                    "edge lengths need coordinates: x and y, or lat and lon"
                    if self.network.edges is not None
                    else "there is neither an edge table (source, target) nor coordinates (x, y)"
                )
            return None, False
        pair = pairs[-1] if self.hints.lat else pairs[0]
        coordinates = np.column_stack([np.asarray(self._amounts(role)) for role in pair])
        missing = np.flatnonzero(np.isnan(coordinates).any(axis=1))
        if len(missing) and needed:
            self._fail_at(pair[0], int(missing[0]), "has no coordinates")
        if len(missing):
            self.notes.append(
                f"left out the coordinates: {counted(len(missing), 'node')} without any"
            )
            return None, False
        if pair[1] == "lat" and (beyond := (np.abs(coordinates) > (360, 90)).any(axis=1)).any():
            self._fail_at("lat", int(np.argmax(beyond)), "has an impossible latitude or longitude")
        return coordinates, pair[1] == "lat"

    def _fail_at(self, role: str, node: int, cause: str) -> None:
        table = self.places[role].table
        rows = np.flatnonzero(self._nodes_of(table) == node)
        table.fail(f"node {quoted(self.names[node])} {cause}", int(rows[0]) if len(rows) else None)

    def _is_mwcs(self, prizes: Floats | None) -> bool:
        if prizes is None:
            if self.hints.problem == "mwcs":
                self.main.fail("MWCS needs a column of node scores")
            return False
        place, negative = self.places["prize"], np.flatnonzero(prizes < 0)
        stated = self.hints.problem or self.network.problem
        stated = "mwcs" if place.plain_title == "mwcsweight" and not self.hints.problem else stated
        if stated is not None and stated != "mwcs":
            return False
        if stated is None and not len(negative):
            return False
        cost = self.places.get("cost")
        priced = cost is not None and np.nan_to_num(cost.table.numbers(cost.column)).any()
        if (
            self.network.edges is None
            or self.hints.lengths
            or (priced and self.hints.problem is None)
        ):
            if not len(negative):
                self.main.fail("MWCS with edge weights is not solved here")
            self._fail_at(
                "prize",
                int(negative[0]),
                f"has the negative {quoted(place.title)} {prizes[negative[0]]:g} and the edges "
                "have costs: MWCS with edge weights is not solved here. Choose MWCS without costs "
                "(--problem mwcs) or negative prizes (--problem pcst)",
            )
        if priced and cost is not None:
            self.notes.append(f"left out the edges' {quoted(cost.title)}, as MWCS has no costs")
        return True

    def _is_directed(self, maximise: bool, root: int | None) -> bool:
        if self.hints.directed is not None:
            if maximise and self.hints.directed:
                self.main.fail("MWCS on a directed graph is not solved here")
            return self.hints.directed
        # Cytoscape and Gephi call every graph directed; only a root shows that it is meant.
        meant = not maximise and (root is not None or self.network.problem is not None)
        if self.network.directed and not meant:
            reason = "" if maximise else ", having no root (--directed keeps the directions)"
            self.notes.append(f"read the directed graph as undirected{reason}")
        return self.network.directed and meant

    def _join(self, positions: Floats | None) -> None:
        assert positions is not None
        limits.check_count(len(positions), limits.POINTS, "points", self.main.name)
        self.edges, notes = points.join_points(positions)
        self.notes += notes
        if str(last := self.names[-1]).lower() in ("total", "sum", "grand total"):
            self.notes.append(f"took the last row, {quoted(last)}, as a point like the others")

    def _costs(self, coordinates: Floats | None, on_globe: bool) -> Floats:
        if coordinates is not None and (self.network.edges is None or self.hints.lengths):
            if on_globe:
                self.notes.append("edge costs are great-circle distances in km")
            return points.lengths(coordinates, self.edges, on_globe)
        place = self.places.get("cost")
        if place is None:
            if len(self.edges):
                offer = "" if coordinates is None else " (--lengths takes the distances instead)"
                what = counted(len(self.edges), "edge")
                self.notes.append(f"there are no costs, so {what} got the cost 1{offer}")
            return np.ones(len(self.edges))
        costs = place.table.numbers(place.column)
        if (missing := np.isnan(costs)).any():
            where = place.table.where(int(np.argmax(missing)))
            what = counted(int(missing.sum()), "missing cost")
            self.notes.append(f"read {what} in {place.table.title} as 1 (first in {where})")
            costs[missing] = 1
        return costs

    def _note_prizes(self, prizes: Floats | None, maximise: bool, has_terminals: bool) -> None:
        if prizes is None and not has_terminals:
            self.notes.append("there are no prizes and no terminals; add a node table")
        elif maximise and prizes is not None and (missing := int(np.isnan(prizes).sum())):
            self.notes.append(f"gave the score 0 to {counted(missing, 'node')} without one")
