"""Put a caller's keywords to a graph in memory, and read it as its file would be read."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np

from pcst.formats.asking import read_or_ask
from pcst.formats.hints import NO_COLUMN, NODE_ROLES, Hints
from pcst.formats.objects.columns import Amounts, Cells, Columns
from pcst.formats.simple_edges import simple_rows
from pcst.formats.tables import column_names
from pcst.model.arrays import Floats, Indices, Integers
from pcst.model.coercion import find_nodes
from pcst.model.errors import InputError, WarningNote, warn_of
from pcst.model.instance import LARGEST_NUMBER, NO_QUESTION, Instance
from pcst.model.terminals import settle_terminals

_SMALL_EDGES = 100_000
_PLAIN_NUMBERS = {int, float, np.int32, np.int64, np.float32, np.float64, type(None)}


@dataclass(frozen=True)
class HeldGraph:
    name: str
    nodes: Columns
    edges: Columns
    ends: Indices
    directed: bool
    crs: str | None = None


def instance_of(
    graph: HeldGraph,
    *,
    weight: Amounts | None = None,
    terminals: Iterable[Hashable] | None = None,
    root: Hashable | None = None,
    **hints: Any,
) -> tuple[Instance, Integers]:
    """The instance, and which of the graph's edges each of its own is. Doubts are warned of."""
    nodes, edges, labels = graph.nodes, graph.edges, graph.nodes.owners
    if not len(labels):
        raise InputError("the graph has no nodes")
    absent: list[Hashable] = []
    required, skip = (
        find_nodes(terminals, labels, "terminal", absent),
        hints.pop("skip_unreachable", None),
    )
    if terminals is not None:
        hints["terminal"] = NO_COLUMN
    for columns, roles in ((nodes, ("prize", "node_cost")), (edges, ("cost", "edge_prize"))):
        hints |= {role: columns.title_of(hints.get(role), role) for role in roles}
    if weight is not None:
        hints |= _meaning_of_weight(graph, weight, len(required) > 0, hints)
    elif (hints["prize"] or "prize" in nodes.cells) and _is_priced(edges, hints):
        hints |= _unless_stated("pcst", hints)  # what is called a prize stays one, even if negative
    if not hints["prize"] and column_names.plain_name(_usual(nodes, "prize")) == "weight":
        # One terminal tells the reader that the weights are costs; the rest are added below.
        hints["terminals"] = [labels[node] for node in required[:1]]
    start = None if root is None else int(find_nodes([root], labels, "root")[0])
    stated = Hints.of(hints)
    instance, rows = _as_stated(graph, stated, start) or _as_its_file(graph, stated, start)
    notes = [
        note for note in instance.notes if not (len(required) and note.startswith(NO_QUESTION))
    ]
    instance = replace(
        instance,
        name=graph.name,
        terminals=np.append(instance.terminals, required),
        notes=(*nodes.notes, *edges.notes, *notes),
    )
    instance = settle_terminals(instance, absent, skip)
    warn_of(instance.notes)
    return instance, rows


def _as_stated(
    graph: HeldGraph, hints: Hints, root: int | None
) -> tuple[Instance, Integers] | None:
    """The short way, where the keywords leave nothing to guess and the values nothing to doubt."""
    nodes, given = graph.nodes.cells, {name for name, value in vars(hints).items() if value}
    others = [key for key in nodes if key not in (hints.prize, "x", "y")]
    on_edges = [key for key in graph.edges.cells if key != hints.cost]
    if (
        not given <= {"cost", "prize", "terminal", "problem"}
        or (hints.terminal or hints.prize) is None
        or hints.terminal not in (None, NO_COLUMN)
        or hints.problem == "mwcs"
        or graph.crs
        or ("x" in nodes) != ("y" in nodes)
        or {hints.prize} & {"x", "y"}
        or any(column_names.find_all(others, role) for role in NODE_ROLES[1:])
        or any(column_names.find_all(on_edges, role) for role in ("edge_prize", "direction"))
        or any(key.lower().startswith(("reverse", "score", "type")) for key in on_edges)
    ):
        return None
    costs = _amounts(graph.edges.cells.get(str(hints.cost)), np.nan)
    prizes = (
        _amounts(nodes.get(str(hints.prize)), 0)
        if hints.prize
        else np.zeros(len(graph.nodes.owners))
    )
    if costs is None or prizes is None:
        return None
    rows, notes = simple_rows(graph.ends, costs, graph.directed)
    flat = np.array([nodes["x"], nodes["y"]]).T if "x" in nodes else None
    instance = Instance(
        graph.ends[rows],
        costs[rows],
        prizes,
        root,
        directed=graph.directed,
        labels=graph.nodes.owners,
        positions=flat if flat is not None and np.ptp(flat, axis=0).any() else None,
        notes=tuple(notes),
    )
    return instance, np.arange(len(costs))[rows]


def _amounts(cells: Cells | None, missing: float) -> Floats | None:
    """The cells as numbers, if all are plain ones of 0 or more."""
    if cells is None or not set(map(type, cells)) <= _PLAIN_NUMBERS:
        return None
    values = np.array([missing if cell is None else cell for cell in cells])
    return values.astype(float) if ((values >= 0) & (values <= LARGEST_NUMBER)).all() else None


def _as_its_file(graph: HeldGraph, hints: Hints, root: int | None) -> tuple[Instance, Integers]:
    from pcst.formats.building.instance import build_instance  # Arrow is slow to import
    from pcst.formats.tables.objects import network_of

    nodes, edges = graph.nodes, graph.edges
    network = network_of(
        graph.name or "the graph",
        nodes.owners,
        graph.ends,
        nodes.cells,
        edges.cells,
        root,
        graph.crs,
    )
    if graph.directed:  # unlike a file's, this is never a tool's habit
        network = replace(network, arcs=np.ones(len(graph.ends), bool))
    try:
        instance, rows = read_or_ask(
            lambda it: build_instance(network, it, with_rows=True),
            hints,
            len(graph.ends) < _SMALL_EDGES,
        )
    except InputError as error:
        raise type(error)(error.cause, graph.name or None, None, error.questions) from None
    assert rows is not None
    return instance, rows


def _meaning_of_weight(
    graph: HeldGraph, weight: Amounts, joining: bool, hints: dict[str, Any]
) -> dict[str, Any]:
    """To NetworkX, `weight=` names the edges' costs. Here it also names the nodes' MWCS scores."""
    nodes, edges = graph.nodes, graph.edges
    if isinstance(weight, str) and not hints["cost"]:
        either = weight in edges.cells and (joining or hints["prize"])
        if either or weight not in nodes.cells:
            return {"cost": edges.title_of(weight, "cost")}
    title = nodes.title_of(weight, "weight")
    if title is None or hints["prize"]:
        return {}
    signed = any(isinstance(cell, Real) and cell < 0 for cell in nodes.cells[title])
    if joining and not signed and not hints["node_cost"] and not hints.get("problem"):
        nodes.notes.append(WarningNote(f"took the nodes' {title!r} as their cost"))
        return {"node_cost": title}
    return {"prize": title} | ({} if _is_priced(edges, hints) else _unless_stated("mwcs", hints))


def _usual(columns: Columns, role: str) -> str:
    """The title that a reader would take for a role by its name, or an empty one."""
    titles = list(columns.cells)
    return next((titles[at] for at in column_names.find_all(titles, role)), "")


def _is_priced(edges: Columns, hints: dict[str, Any]) -> bool:
    cells = edges.cells.get(hints["cost"] or _usual(edges, "cost"), ())
    return any(isinstance(cell, Real | str) and cell != 0 for cell in cells)


def _unless_stated(problem: str, hints: dict[str, Any]) -> dict[str, Any]:
    stated = any(hints.get(name) for name in ("problem", "prize_from", "p_threshold"))
    return {} if stated else {"problem": problem}
