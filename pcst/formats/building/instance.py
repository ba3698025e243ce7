"""Put an instance together from tables whose columns have their roles."""

import numpy as np
import pyarrow.compute as pc

from pcst.formats.building import edges as edge_rows
from pcst.formats.building.coordinates import build_geography, coordinates_of, idle_map_hints
from pcst.formats.building.nodes import Nodes, Numbers, is_total
from pcst.formats.conversions import missing_prize, prizes_from, with_node_hints
from pcst.formats.hints import NO_COLUMN, ONE_TREE, Goal, Hints
from pcst.formats.roles.assigning import assign_roles
from pcst.formats.roles.places import NO_NAMES, Place
from pcst.formats.simple_edges import Rows, prized_rows, simple_edges, simple_rows
from pcst.formats.tables.cells import as_numpy, strings, take
from pcst.formats.tables.network import Network
from pcst.formats.text.decoding import quoted
from pcst.model.arrays import Flags, Floats, Indices
from pcst.model.controls import NO_CONTROLS, Controls
from pcst.model.errors import InputError, Note, WarningNote
from pcst.model.instance import Instance
from pcst.model.questions import Choice
from pcst.model.words import counted

_UNDIRECTED = Choice("drop the directions", {"directed": False})


def build_instance(
    network: Network, hints: Hints, goal: Goal = ONE_TREE, with_rows: bool = False
) -> tuple[Instance, Rows | None]:
    """The instance and, `with_rows`, the row of the edge table that each edge came from."""
    roles = assign_roles(network, hints)
    nodes = Nodes(network, roles, hints)
    terminals, root = nodes.marked("terminal"), nodes.root()
    starts, controls = _source_sites(nodes), NO_CONTROLS
    if len(starts) == 1 and root is None and goal.root is None:
        root = int(starts[0])
    elif len(starts):
        controls = Controls(tree_cost=0.0, sources=starts)
    anchored = len(terminals) + len(starts) > 0 or root is not None or bool(hints.terminals)
    prizes, node_costs = _prizes(nodes, anchored, goal.lone_trees), nodes.amounts("node_cost")
    if roles.maximise and node_costs is not None:
        nodes.main.fail(
            "MWCS has no node costs",
            None,
            Choice("read the scores as prizes", {"problem": "pcst"}),
            Choice("leave the costs out", {"node_cost": NO_COLUMN}),
        )
    other_names = nodes.by_other_names([*map(str, hints.terminals or ()), str(goal.root or "")])
    coordinates = coordinates_of(nodes)
    if network.edges is None:
        edge_rows.join_points(nodes, coordinates)
    costs = edge_rows.row_costs(nodes, coordinates)
    costs, gains = _net(costs, edge_rows.row_prizes(nodes), roles.maximise)
    rows, edges, costs, directed = _arcs(nodes, costs, root)
    gains = None if gains is None else gains[rows]
    mapped = coordinates is not None and coordinates.on_map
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
        name=network.name,
        notes=nodes.all_notes([*dropped, *idle_map_hints(nodes, coordinates)]),
        edge_prizes=gains,
        geography=build_geography(nodes, coordinates, sources),
        controls=controls,
    )
    try:
        return with_node_hints(instance, hints, goal, other_names, nodes.absent), sources
    except InputError as error:
        raise InputError(error.cause, *nodes.absent_at, error.questions) from None


def _source_sites(nodes: Nodes) -> Indices:
    layers = nodes.network.streets.sites if nodes.network.streets else ()
    found = (nodes.of_rows(each.table) for each in layers if each.are_sources)
    return np.unique(np.concatenate([np.empty(0, np.int32), *found])).astype(np.int32)


def _prizes(nodes: Nodes, anchored: bool, lone_trees: bool) -> Floats:
    hints, network, places = nodes.hints, nodes.network, nodes.roles.all("prize")
    if not places:
        prizes = np.zeros(len(nodes))
        sites = [nodes.of_rows(table) for table in network.site_tables]
        prizes[np.concatenate(sites) if sites else slice(None)] = hints.prize_all or 0
        return prizes
    values = [place.numbers() for place in places]
    if hints.prize_from:
        values = [
            prizes_from(own, hints, place.shown, place.table.fail, nodes.notes)
            for place, own in zip(places, values, strict=True)
        ]
    if hints.lone_nodes is not False and (hints.lone_nodes or lone_trees or not anchored):
        _keep_lone_nodes(nodes, places[0], values[0], lone_trees)
    prizes = np.asarray(nodes.amounts("prize", values))
    missing, given = np.isnan(prizes), missing_prize(hints)
    if missing.any() and (nodes.roles.maximise or given):
        what = counted(int(missing.sum()), "node")
        nodes.notes.append(WarningNote(f"gave the score {given:.3g} to {what} without one"))
    prizes[missing] = given
    return prizes


def _keep_lone_nodes(nodes: Nodes, place: Place, values: Floats, lone_trees: bool) -> None:
    """A name that no edge has is a tree on its own, and the best of them may beat all others.

    It cannot where a node of the network is worth as much, whatever the prizes are multiplied by.
    """
    table, worth = place.table, np.nan_to_num(values)
    known, names = nodes.of_rows(table) >= 0, table.columns[nodes.roles.id_column(table) or 0]
    lone = np.flatnonzero(~known & (worth > 0))
    lone = lone[~as_numpy(pc.is_in(take(names, lone), strings(NO_NAMES)))]
    if len(lone) and is_total(names[lone[-1]].as_py()):
        lone = lone[:-1]
    if not len(lone) or nodes.network.edges is None:
        return
    best = lone[np.argmax(worth[lone])]
    # With costs on the nodes, no one of them is sure to be worth its prize.
    best_connected = 0 if "node_cost" in nodes.roles.places else worth[known].max(initial=0)
    matters = lone_trees or worth[best] > best_connected
    if not nodes.hints.lone_nodes and 2 * np.count_nonzero(known) < len(known):
        note = f"most of {table.title} is outside the network, so it serves only to look values up"
        keep = Choice("make nodes of the other names", {"lone_nodes": True})
        nodes.notes += [Note(note, keep)] if matters else []
    elif nodes.hints.lone_nodes or lone_trees:
        nodes.add(table, lone)
        nodes.notes.append(f"kept {counted(nodes.added, 'node')} of {table.title} without edges")
    elif matters:
        nodes.add(table, np.array([best]))
        note = (
            f"kept {quoted(names[best])} of {table.title}, which has no edge: it is worth the "
            "most, so it may be the best tree alone"
        )
        nodes.notes.append(WarningNote(note, Choice("leave it out", {"lone_nodes": False})))


def _net(costs: Floats, gains: Floats | None, maximise: bool) -> tuple[Floats, Floats | None]:
    """A negative prize is a cost. In MWCS an edge has one score, so it has only one of the two."""
    if maximise and (gains is not None or (costs < 0).any()):
        costs, gains = np.zeros(len(costs)), (0 if gains is None else gains) - costs
    if gains is None:
        return costs, None
    return costs + np.maximum(-gains, 0), np.maximum(gains, 0)


def _arcs(
    nodes: Nodes, costs: Floats, root: int | None
) -> tuple[Rows | slice, Numbers, Floats, bool]:
    """The rows to use, their ends and costs, and whether these are arcs, two for an edge."""
    ends, hints, usable = nodes.ends, nodes.hints, np.isfinite(costs)
    back_costs = edge_rows.reverse_costs(nodes)
    if back_costs is None:
        if not hints.directed and edge_rows.arcs_are_edges(nodes, costs):
            mirrored = (ends[:, 0] > ends[:, 1]) & np.asarray(nodes.network.arcs)
            usable, arcs = usable & ~mirrored, None
        else:
            arcs = _one_way_rows(nodes, root)
        back_costs = costs
    elif hints.directed is False or nodes.roles.maximise or (costs == back_costs).all():
        costs, arcs = np.minimum(costs, back_costs), None
        usable = np.isfinite(costs)
    else:
        arcs = np.zeros(len(ends), bool), np.zeros(len(ends), bool)
        note = "each direction has its own cost, and a negative one bars it"
        nodes.notes.append(Note(note, _UNDIRECTED))
    if arcs is None:
        rows: Rows | slice = slice(None) if usable.all() else np.flatnonzero(usable)
        return rows, ends[rows], costs[rows], False
    one_way, backward = arcs
    forth = np.flatnonzero(usable & ~backward)
    back = np.flatnonzero(np.isfinite(back_costs) & (~one_way | backward))
    both = np.concatenate([ends[forth], ends[back, ::-1]])
    return np.append(forth, back), both, np.append(costs[forth], back_costs[back]), True


def _one_way_rows(nodes: Nodes, root: int | None) -> tuple[Flags, Flags] | None:
    """As `row_directions` gives them, or None for an undirected graph."""
    network, hints, maximise = nodes.network, nodes.hints, nodes.roles.maximise
    if hints.directed is False:
        return None
    if hints.directed and maximise:
        nodes.main.fail("MWCS on a directed graph is not solved here", None, _UNDIRECTED)
    none, place = np.zeros(len(nodes.ends), bool), nodes.roles.places.get("direction")
    one_way, backward = none if network.arcs is None else network.arcs, none
    if place is not None:
        one_way, backward = edge_rows.row_directions(place)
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
            nodes.notes.append(Note(f"kept the direction of {what}", _UNDIRECTED))
        return one_way, backward
    if hints.directed or root is not None or network.problem is not None:
        return ~none, none
    keep = Choice("keep the directions", {"directed": True})
    nodes.notes.append(WarningNote("read the directed graph as undirected", keep))
    return None
