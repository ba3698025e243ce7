"""What the edge table says of each row: its cost, its prize and its direction."""

import numpy as np
import pyarrow.compute as pc

from pcst.formats import limits
from pcst.formats.building.coordinates import Coordinates
from pcst.formats.building.nodes import Nodes
from pcst.formats.conversions import costs_from
from pcst.formats.hints import NO_COLUMN
from pcst.formats.roles.places import Place
from pcst.formats.simple_edges import are_paired
from pcst.formats.tables import points
from pcst.formats.tables.cells import as_numpy, strings
from pcst.formats.tables.table import NO, YES
from pcst.formats.text.decoding import quoted
from pcst.model.arrays import Flags, Floats
from pcst.model.errors import Note, WarningNote
from pcst.model.questions import Choice
from pcst.model.words import counted

_FORWARD = ("d", "directed", "arc", "forward", *YES)
_BACKWARD = ("-1", "reverse", "backward")  # as OpenStreetMap marks some one-way streets
_BOTH = ("u", "undirected", "edge", "mutual", "both", *NO)
_MOSTLY_ZERO = 0.8


def join_points(nodes: Nodes, coordinates: Coordinates | None) -> None:
    """Give a table of points the edges that it lacks."""
    assert coordinates is not None
    limits.check_count(len(nodes), limits.POINTS, "points", nodes.main.name)
    nodes.ends, notes = points.join_points(coordinates.flat)
    nodes.notes += notes


def row_costs(nodes: Nodes, coordinates: Coordinates | None) -> Floats:
    """The cost of each row of `nodes.ends`. One that is infinite is no edge."""
    costs = _off_the_routes(nodes, _given_costs(nodes, coordinates))
    if len(nodes.loose_rows):
        costs[nodes.loose_rows] = np.inf
    return costs


def reverse_costs(nodes: Nodes) -> Floats | None:
    """The cost of each row from its target to its source, if that has a column of its own."""
    place = nodes.roles.places.get("reverse_cost")
    return None if place is None else _off_the_routes(nodes, _column_costs(nodes, place))


def arcs_are_edges(nodes: Nodes, costs: Floats) -> bool:
    """Whether the format writes an edge as two arcs, and the file has no other arcs."""
    arcs = nodes.network.arcs
    if arcs is None or not nodes.network.pairs_are_edges:
        return False
    return are_paired(nodes.ends[arcs], costs[arcs])


def _given_costs(nodes: Nodes, coordinates: Coordinates | None) -> Floats:
    network, hints, place = nodes.network, nodes.hints, nodes.roles.places.get("cost")
    count = len(nodes.ends)
    if hints.cost_from == "unit" or network.onto_raster:  # whose edges come later
        return np.ones(count)
    if coordinates and (network.edges is None or hints.lengths or (network.streets and not place)):
        if hints.cost_from:
            nodes.main.fail(f"the {hints.cost_from} needs a column of the edges")
        system = coordinates.system
        nodes.notes += system.notes
        if system.unit:
            kind = "great-circle distances" if system.on_globe else "distances"
            kind = "lengths on the map" if network.streets else kind
            nodes.notes.append(f"edge costs are {kind} in {system.unit}")
        if network.streets:
            return network.streets.lengths.copy()
        return system.lengths(*coordinates.values[nodes.ends.T])
    if place is None:
        if nodes.roles.maximise:
            return np.zeros(count)
        if count:
            offer = [Choice("take the distances", {"lengths": True})] * (coordinates is not None)
            note = f"there are no costs, so {counted(count, 'edge')} got the cost 1"
            nodes.notes.append(Note(note, *offer))
        return np.ones(count)
    return _column_costs(nodes, place)


def _off_the_routes(nodes: Nodes, costs: Floats) -> Floats:
    """An existing network is free, and a site's drop to its line has a price of its own."""
    if streets := nodes.network.streets:
        costs[streets.existing] = 0
        costs[streets.drops] = (nodes.hints.drop_cost or 0) * streets.lengths[streets.drops]
    return costs


def _column_costs(nodes: Nodes, place: Place) -> Floats:
    table, notes = place.table, nodes.notes
    if table.stored and table.stored.errors:
        table.refuse_error_cells(place.column)
    costs = place.numbers()
    if how := nodes.hints.cost_from:
        costs = costs_from(costs, how, place.shown, table.fail, notes)
    costs[nodes.loose_rows] = np.inf
    if "reverse_cost" in nodes.roles.places:
        costs[costs < 0] = np.inf
    if streets := nodes.network.streets:
        missing = np.isnan(costs)
        np.multiply(costs, streets.shares, out=costs, where=np.isfinite(costs))
        costs[missing] = streets.lengths[missing]
        missing[streets.existing] = missing[streets.drops] = False
        if count := len(np.unique(table.lines[missing])):
            what = f"the length in {streets.system.unit}" if streets.system.unit else "the length"
            notes += [
                *streets.system.notes,
                f"took {what} as the cost of {counted(count, 'line')} without one",
            ]
    elif (missing := np.isnan(costs)).any():
        what, first = counted(int(missing.sum()), "missing cost"), int(np.argmax(missing))
        notes.append(
            WarningNote(f"read {what} in {table.title} as 1 (first in {table.where(first)})")
        )
        costs[missing] = 1
    zeros = np.count_nonzero(costs == 0)
    if zeros > _MOSTLY_ZERO * len(costs) and not nodes.roles.maximise:
        note = f"{zeros:,} of {counted(len(costs), 'edge')} cost nothing"
        notes.append(WarningNote(f"{note} in {place.shown}", Choice("name another", needs="cost")))
    if (negative := np.count_nonzero(costs < 0)) and not nodes.roles.maximise:
        note = f"{place.shown} is negative for {counted(int(negative), 'edge')}"
        notes.append(WarningNote(f"{note}, so taking such an edge pays"))
    return costs


def row_prizes(nodes: Nodes) -> Floats | None:
    """What each row gains; where that is negative, it is a cost."""
    place = nodes.roles.places.get("edge_prize")
    if place is None:
        return None
    prizes = np.nan_to_num(place.numbers())
    return prizes * nodes.network.streets.shares if nodes.network.streets else prizes


def row_directions(place: Place) -> tuple[Flags, Flags]:
    """Which rows are arcs, and which of these run from their target to their source."""
    cells = pc.utf8_lower(place.cells)
    forward, backward, both = (
        as_numpy(pc.is_in(cells, strings(words))) for words in (_FORWARD, _BACKWARD, _BOTH)
    )
    if not (known := forward | backward | both).all():
        row = int(np.argmin(known))
        place.table.fail(
            f"{quoted(place.cells[row])} marks neither an edge (U, no) nor an arc (D, yes) in "
            f"{place.shown}",
            row,
            Choice("do without that column", {"direction": NO_COLUMN}),
        )
    return forward | backward, backward
