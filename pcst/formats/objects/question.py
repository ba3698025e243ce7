"""Put a caller's keywords to a graph in memory, and read it as its file would be read."""

import re
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np

from pcst.formats.hints import NO_COLUMN, Hints
from pcst.formats.objects.columns import Amounts, Columns
from pcst.formats.reading import interpret_with_rows
from pcst.formats.tables import column_names
from pcst.formats.tables.objects import network_of
from pcst.model.arrays import Indices, Integers
from pcst.model.coercion import find_nodes
from pcst.model.errors import InputError, WarningNote, warn_of
from pcst.model.instance import NO_QUESTION, Instance

# A flag, and the next word if that ends the phrase and so is its value.
_FLAG = re.compile(
    r"(?<![\w'-])--([a-z]+(?:-[a-z]+)*?)(?:-column)?(?![\w-])"
    r"(?: '?([\w.-]+)'?(?=[),;]|$| --| counts))?"
)
_SWITCHES = {"undirected": "directed=False", "directed": "directed=True", "lengths": "lengths=True"}


@dataclass(frozen=True)
class HeldGraph:
    name: str
    nodes: Columns
    edges: Columns
    ends: Indices
    directed: bool
    crs: str | None = None


def ask(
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
    required = find_nodes(terminals, labels, "terminal")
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
    network = network_of(
        graph.name or "the graph",
        labels,
        graph.ends,
        nodes.cells,
        edges.cells,
        root=None if root is None else int(find_nodes([root], labels, "root")[0]),
        crs=graph.crs,
    )
    if graph.directed:  # unlike a file's, this is never a tool's habit
        network = replace(network, arcs=np.ones(len(graph.ends), bool))
    try:
        instance, rows = interpret_with_rows(network, Hints.of(hints))
    except InputError as error:
        cause = _with_keywords(error.cause)
        raise type(error)(cause, graph.name or None, None, error.questions) from None
    notes = [type(note)(_with_keywords(note)) if "--" in note else note for note in instance.notes]
    if len(required):
        notes = [note for note in notes if not note.startswith(NO_QUESTION)]
    instance = replace(
        instance,
        name=graph.name,
        terminals=np.append(instance.terminals, required),
        notes=(*nodes.notes, *edges.notes, *notes),
    )
    warn_of(instance.notes)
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


def _with_keywords(text: str) -> str:
    """The readers name the flags of the command line; `--problem mwcs` is `problem="mwcs"` here."""

    def keyword(flag: re.Match[str]) -> str:
        name, value = flag[1].replace("-", "_"), flag[2]
        return _SWITCHES.get(name, f"{name}=") + (f'"{value}"' if value else "")

    return _FLAG.sub(keyword, text)
