"""Put an instance together from tables whose columns have their roles."""

from typing import NoReturn

import numpy as np
import pyarrow.compute as pc

from pcst.formats.conversions import missing_prize, prizes_from
from pcst.formats.hints import Hints
from pcst.formats.simple_edges import Rows, prized_rows, simple_edges, simple_rows
from pcst.formats.tables import points
from pcst.formats.tables.building.edges import join_points, row_costs, row_directions, row_prizes
from pcst.formats.tables.building.nodes import Coordinates, Nodes, Numbers, is_total
from pcst.formats.tables.cells import as_numpy, strings, take
from pcst.formats.tables.network import Network
from pcst.formats.tables.roles.places import Place, Roles
from pcst.formats.text.decoding import quoted
from pcst.model.arrays import Flags, Floats
from pcst.model.errors import WarningNote
from pcst.model.geography import Geography
from pcst.model.instance import Instance
from pcst.model.words import counted

_NO_NAMES = ("", "NA", "<NA>", "N/A", "nan", "NaN", "None", "null", "NULL", "-", "---")


def build_instance(
    network: Network, roles: Roles, hints: Hints, name: str, with_rows: bool = False
) -> tuple[Instance, Rows | None]:
    """The instance and, `with_rows`, the row of the edge table that each edge came from."""
    nodes = Nodes(network, roles, hints)
    terminals, root = nodes.marked("terminal"), nodes.root()
    anchored = len(terminals) > 0 or root is not None or bool(hints.terminals)
    prizes, node_costs = _prizes(nodes, anchored), nodes.amounts("node_cost")
    if roles.maximise and node_costs is not None:
        nodes.main.fail(
            "MWCS has no node costs; read the scores as prizes (--problem pcst), or leave the "
            "costs out (--node-cost-column none)"
        )
    coordinates = nodes.coordinates()
    if network.edges is None:
        join_points(nodes, coordinates)
    costs, gains = _net(row_costs(nodes, coordinates), row_prizes(nodes), roles.maximise)
    rows, edges, directed = _arcs(nodes, np.isfinite(costs), root)
    costs, gains = costs[rows], None if gains is None else gains[rows]
    mapped = coordinates is not None and bool(
        coordinates.on_globe or network.crs or network.streets
    )
    sources = None
    if gains is None and not with_rows and not mapped:
        edges, costs, dropped = simple_edges(edges, costs, directed)
    else:
        kept, dropped = (
            simple_rows(edges, costs, directed)
            if gains is None
            else prized_rows(edges, costs, gains, directed)
        )
        edges, costs, gains = edges[kept], costs[kept], None if gains is None else gains[kept]
        sources = np.arange(len(nodes.ends))[rows][kept]
    instance = Instance(
        edges.astype(np.int32, copy=False),
        costs,
        prizes,
        root=root,
        terminals=terminals.astype(np.int32),
        node_costs=None if node_costs is None else np.nan_to_num(node_costs),
        directed=directed,
        maximise=roles.maximise,
        labels=nodes.labels(),
        positions=None if coordinates is None else coordinates.flat[:, :2],
        name=name,
        notes=nodes.all_notes(dropped),
        edge_prizes=gains,
        geography=_geography(nodes, coordinates, sources) if mapped else None,
    )
    return instance, sources


def _prizes(nodes: Nodes, anchored: bool) -> Floats:
    hints, streets, place = nodes.hints, nodes.network.streets, nodes.roles.places.get("prize")
    if place is None:
        prizes = np.zeros(len(nodes))
        sites = nodes.of_rows(streets.sites) if streets and streets.sites else slice(None)
        prizes[sites] = hints.prize_all or 0
        return prizes

    def fail(cause: str, row: int) -> NoReturn:
        place.table.fail(cause, row)

    values = place.numbers()
    if hints.prize_from:
        values = prizes_from(values, hints, place.shown, fail, nodes.notes)
    if hints.lone_nodes is not False and (hints.lone_nodes or not anchored):
        _keep_lone_nodes(nodes, place, values)
    prizes = np.asarray(nodes.amounts("prize", values))
    missing, given = np.isnan(prizes), missing_prize(hints)
    if missing.any() and (nodes.roles.maximise or given):
        what = counted(int(missing.sum()), "node")
        nodes.notes.append(WarningNote(f"gave the score {given:.3g} to {what} without one"))
    prizes[missing] = given
    return prizes


def _keep_lone_nodes(nodes: Nodes, place: Place, values: Floats) -> None:
    """A name that no edge has is a tree on its own, and the best of them may beat all others.

    It cannot where a node of the network is worth as much, whatever the prizes are multiplied by.
    """
    table, worth = place.table, np.nan_to_num(values)
    known, names = nodes.of_rows(table) >= 0, table.columns[nodes.roles.id_column(table) or 0]
    lone = np.flatnonzero(~known & (worth > 0))
    lone = lone[~as_numpy(pc.is_in(take(names, lone), strings(_NO_NAMES)))]
    if len(lone) and is_total(names[lone[-1]].as_py()):
        lone = lone[:-1]
    if not len(lone) or nodes.network.edges is None:
        return
    best = lone[np.argmax(worth[lone])]
    # With costs on the nodes, no one of them is sure to be worth its prize.
    best_connected = 0 if "node_cost" in nodes.roles.places else worth[known].max(initial=0)
    if nodes.hints.lone_nodes:
        nodes.add(table, lone)
        nodes.notes.append(f"kept {counted(nodes.added, 'node')} of {table.title} without edges")
    elif worth[best] > best_connected:
        nodes.add(table, np.array([best]))
        note = (
            f"kept {quoted(names[best])} of {table.title}, which has no edge: it is worth the "
            "most, so it may be the best tree alone (--no-lone-nodes leaves it out)"
        )
        nodes.notes.append(WarningNote(note))


def _net(costs: Floats, gains: Floats | None, maximise: bool) -> tuple[Floats, Floats | None]:
    """A negative prize is a cost. In MWCS an edge has one score, so it has only one of the two."""
    if maximise and (gains is not None or (costs < 0).any()):
        costs, gains = np.zeros(len(costs)), (0 if gains is None else gains) - costs
    if gains is None:
        return costs, None
    return costs + np.maximum(-gains, 0), np.maximum(gains, 0)


def _arcs(nodes: Nodes, usable: Flags, root: int | None) -> tuple[Rows | slice, Numbers, bool]:
    """The rows to use, their ends, and whether these are arcs. Among arcs, an edge is two."""
    arcs, ends = _one_way_rows(nodes, root), nodes.ends
    rows: Rows | slice = slice(None) if usable.all() else np.flatnonzero(usable)
    if arcs is None:
        return rows, ends[rows], False
    one_way, backward = arcs
    forth, back = np.flatnonzero(usable & ~backward), np.flatnonzero(usable & (~one_way | backward))
    return np.concatenate([forth, back]), np.concatenate([ends[forth], ends[back, ::-1]]), True


def _one_way_rows(nodes: Nodes, root: int | None) -> tuple[Flags, Flags] | None:
    """As `row_directions` gives them, or None for an undirected graph."""
    network, hints, maximise = nodes.network, nodes.hints, nodes.roles.maximise
    if hints.directed is False:
        return None
    if hints.directed and maximise:
        nodes.main.fail("MWCS on a directed graph is not solved here")
    none, place = np.zeros(len(nodes.ends), bool), nodes.roles.places.get("direction")
    one_way, backward = none if network.arcs is None else network.arcs, none
    if place is not None:
        one_way, backward = row_directions(place)
    # Cytoscape, Gephi and yEd call every edge directed; only a root shows that it is meant.
    by_habit = place and hints.direction is None and place.plain_title == "type" and one_way.all()
    marked = one_way.any() and not by_habit
    if not marked and not (network.directed or by_habit or hints.directed):
        return None
    if maximise:
        nodes.notes.append(WarningNote("read the arcs as edges, as MWCS has no directions"))
        return None
    if marked:
        if not hints.directed and network.problem is None:
            what = counted(int(one_way.sum()), "arc")
            nodes.notes.append(f"kept the direction of {what} (--undirected drops it)")
        return one_way, backward
    if hints.directed or root is not None or network.problem is not None:
        return ~none, none
    nodes.notes.append(
        WarningNote("read the directed graph as undirected (--directed keeps the directions)")
    )
    return None


def _geography(
    nodes: Nodes, coordinates: Coordinates | None, rows: Rows | None
) -> Geography | None:
    assert coordinates is not None and rows is not None
    network, paths = nodes.network, {}
    crs = None if coordinates.on_globe else network.crs or points.UNNAMED_CRS
    column = nodes.main.find("geometry") if network.crs and network.edges else None
    if network.streets or column is not None:
        for row, (tail, head) in zip(rows.tolist(), nodes.ends[rows].tolist(), strict=True):
            if network.streets:
                path = network.streets.paths[row]
            else:
                path = points.line_of_wkt(nodes.main.columns[column or 0][row].as_py())
            if len(path) > 2:
                paths[tail, head] = path
    return Geography(coordinates.values[:, :2], paths, crs)
