"""Group data in tables: edges, and nodes with a weight, groups and perhaps a position."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pcst.formats.building.coordinates import build_geography, coordinates_of, idle_map_hints
from pcst.formats.building.edges import arcs_are_edges, join_points, row_costs, row_directions
from pcst.formats.building.nodes import Nodes
from pcst.formats.groups.published import split_lists
from pcst.formats.groups.weights import gather_groups
from pcst.formats.hints import Hints
from pcst.formats.roles.assigning import assign_roles
from pcst.formats.roles.places import Place
from pcst.formats.simple_edges import simple_rows
from pcst.formats.tables.cells import Strings, take
from pcst.formats.tables.network import Network, has_coordinates
from pcst.formats.tables.numbering import number_names
from pcst.formats.tables.table import Table
from pcst.formats.text.decoding import quoted
from pcst.model.arrays import Floats, Indices
from pcst.model.errors import WarningNote
from pcst.model.groups import GroupGraph
from pcst.model.questions import Choice
from pcst.model.words import counted

_LIST_SEPARATORS = "|;,"


def with_headers(network: Network) -> Network:
    """Without a header, the node columns are id, weight, groups, x and y, or id and groups."""
    return replace(network, nodes=tuple(map(_with_header, network.nodes)))


def _with_header(table: Table) -> Table:
    if table.header or len(table.columns) < 2:
        return table
    numbers = iter(("weight", "x", "y"))
    header = ["id"]
    for column in range(1, len(table.columns)):
        numeric = column != 2 and table.is_numeric(column)  # groups may have numbers for names
        header.append(next(numbers, "") if numeric else "groups")
    note = f"took the columns of {table.title} as {', '.join(filter(None, header))}"
    return replace(table, header=tuple(header), notes=(*table.notes, note))


def build_group_graph(network: Network, hints: Hints) -> GroupGraph:
    if network.edges is None and not hints.lengths:
        offer = [Choice("join the points", {"lengths": True})] * has_coordinates(network.tables[0])
        network.tables[0].fail("there is no edge table (source, target, weight)", None, *offer)
    if not network.node_tables:
        network.tables[0].fail("there is no node table (id, weight, groups); give one too")
    roles = assign_roles(network, hints, grouped=True)
    for role in ("cost", "node_cost"):
        _refuse_negative(roles.places.get(role))
    # The table of weights lists all nodes, so that nodes without edges count too.
    weights = roles.places.get("node_cost")
    roster = weights and Place(weights.table, roles.id_column(weights.table) or 0)
    nodes = Nodes(network, roles, hints, roster)
    coordinates = coordinates_of(nodes)
    if network.edges is None:
        join_points(nodes, coordinates)
    costs = row_costs(nodes, coordinates)
    usable = np.flatnonzero(np.isfinite(costs))
    kept, dropped = simple_rows(nodes.ends[usable], costs[usable])
    rows, streets = usable[kept], roles.places.get("edge_name")
    marks = roles.places.pop("direction", None)  # so that no note calls it used
    has_arcs = network.arcs is not None and not arcs_are_edges(nodes, costs)
    if network.directed or has_arcs or (marks and row_directions(marks)[0].any()):
        nodes.notes.append(
            WarningNote(
                "read the directed graph as undirected, as group Steiner trees have no directions"
            )
        )
    return GroupGraph(
        nodes.ends[rows].astype(np.int32),
        costs[rows],
        _node_weights(nodes),
        _groups(nodes),
        labels=nodes.labels(),
        positions=None if coordinates is None else coordinates.values[:, :2],
        geographic=coordinates is not None and coordinates.system.on_globe,
        node_names=_node_names(nodes),
        edge_names=take(streets.cells, rows).to_pylist() if streets else [],
        name=network.name,
        notes=nodes.all_notes([*dropped, *idle_map_hints(nodes, coordinates)]),
        geography=build_geography(nodes, coordinates, rows),
    )


def _refuse_negative(place: Place | None) -> None:
    if place and (negative := place.numbers() < 0).any():
        row = int(np.argmax(negative))
        cause = f"{quoted(place.cells[row])} is negative (in {place.shown}); no weight may be"
        place.table.fail(cause, row)


def _node_weights(nodes: Nodes) -> Floats:
    weights = nodes.amounts("node_cost")
    if weights is None:
        nodes.notes.append("there is no column of node weights, so all are 0")
        return np.zeros(len(nodes))
    if nodes.network.listed is not None and (missing := int(np.isnan(weights).sum())):
        nodes.notes.append(
            WarningNote(f"gave the weight 0 to {counted(missing, 'node')} without one")
        )
    return np.nan_to_num(weights)


def _groups(nodes: Nodes) -> dict[str, Indices]:
    members, entries = [], []
    for place in nodes.roles.groups:
        separator = _list_separator(place.cells)
        if separator == ",":
            nodes.notes.append(f"split {place.shown} at commas")
        rows, names = split_lists(place.cells, separator)
        found = nodes.of_rows(place.table)[rows]
        members.append(found[found >= 0])
        entries.append(take(names, np.flatnonzero(found >= 0)))
    names, groups = number_names(pa.concat_arrays(entries))
    if not len(names):
        first = nodes.roles.groups[0]
        first.table.fail(f"the column {first.shown} names no group")
    return gather_groups(names.to_pylist(), groups, np.concatenate(members))


def _node_names(nodes: Nodes) -> list[str]:
    place = nodes.roles.places.get("node_name")
    if place is None:
        return []
    names = [""] * len(nodes)
    for node, cell in zip(
        nodes.of_rows(place.table).tolist(), place.cells.to_pylist(), strict=True
    ):
        if node >= 0 and cell:
            names[node] = cell
    return names


def _list_separator(cells: Strings) -> str:
    """The first of | ; and , that occurs, so that names may hold the later ones."""
    used = (mark for mark in _LIST_SEPARATORS if pc.match_substring(cells, mark).true_count)
    return next(used, _LIST_SEPARATORS[0])
