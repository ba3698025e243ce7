"""NetworkX graphs as instances. GraphML, GML, GEXF and JSON files come this way too."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from pcst.formats import limits
from pcst.formats.simple_edges import simple_edges
from pcst.formats.text.decoding import quoted
from pcst.model.arrays import Floats
from pcst.model.errors import InputError
from pcst.model.instance import Instance
from pcst.model.words import counted

Attributes = Sequence[Mapping[Any, Any]]


def from_networkx(
    graph: Any,
    *,
    cost: str | None = None,
    prize: str | None = None,
    weight: str | None = None,
    node_cost: str | None = None,
    terminals: Iterable[Hashable] | None = None,
    root: Hashable | None = None,
) -> Instance:
    """Make an instance of a NetworkX graph of any class, with any node labels.

    The keywords `cost`, `prize`, `weight` and `node_cost` name attributes. By default an edge's
    cost is `cost`, else `weight`; a node has `prize`, `cost`, `terminal`, and `pos` or `x` and
    `y`; the graph has `root`. With no prizes and no edge costs, the nodes' `weight` or `score`
    poses the maximum-weight connected subgraph problem.

    >>> import networkx as nx
    >>> graph = nx.Graph([("a", "b", {"cost": 2}), ("b", "c", {"cost": 1})])
    >>> nx.set_node_attributes(graph, {"a": 5, "c": 4}, "prize")
    >>> instance = from_networkx(graph)
    >>> instance.problem, instance.prizes.tolist()
    ('pcst', [5.0, 0.0, 4.0])
    """
    limits.check_count(len(graph), limits.NODES, "nodes")
    labels, nodes = list(graph), [data for _, data in graph.nodes(data=True)]
    index = {label: node for node, label in enumerate(labels)}
    triples = list(graph.edges(data=True))
    links = [data for _, _, data in triples]
    edges = np.array([(index[u], index[v]) for u, v, _ in triples], np.int32).reshape(-1, 2)
    notes = []

    cost = _attribute(links, "edge", cost, "cost", "weight") if links else None
    prize = _attribute(nodes, "node", prize, *(() if weight else ("prize",)))
    weight = _attribute(nodes, "node", weight, *(() if prize else ("weight", "score")))
    node_cost = _attribute(nodes, "node", node_cost, "cost")
    if terminals is None:
        terminals = [label for label in labels if graph.nodes[label].get("terminal")]
    required = [_find(index, label, "terminal") for label in terminals]
    root = graph.graph.get("root") if root is None else root

    values = _values(nodes, prize or weight, labels, "node")
    costs = _values(links, cost, [triple[:2] for triple in triples], "edge", 1.0)
    maximise = bool(weight and not prize and (not cost or (values < 0).any() or not costs.any()))
    if maximise and cost and costs.any():
        raise InputError(
            f"the nodes' {quoted(weight)} has negative values and the edges have {quoted(cost)}: "
            "MWCS with edge weights is not solved here"
        )
    if maximise:
        costs = np.zeros(len(links))
    elif missing := sum(data.get(cost) is None for data in links):
        notes.append(f"gave the cost 1 to {counted(missing, 'edge')} without one")
    if weight and not prize and not maximise:
        notes.append(f"took the nodes' {quoted(weight)} as their prizes")
    simple, costs, dropped = simple_edges(edges, costs, graph.is_directed())
    return Instance(
        simple,
        costs,
        values,
        root=None if root is None else _find(index, root, "root"),
        terminals=np.array(required, np.int32),
        node_costs=_values(nodes, node_cost, labels, "node") if node_cost else None,
        directed=graph.is_directed(),
        maximise=maximise,
        labels=labels,
        positions=_positions(nodes),
        name=str(graph.name),
        notes=(*notes, *dropped),
    )


def _attribute(items: Attributes, kind: str, named: str | None, *usual: str) -> str | None:
    """The attribute that the caller named, else the first usual one that occurs."""
    for name in usual if named is None else (named,):
        if any(name in data for data in items):
            return name
    if named:
        raise InputError(f"no {kind} has the attribute {quoted(named)}")
    return None


def _values(
    items: Attributes, name: str | None, owners: Sequence[Any], kind: str, default: float = 0.0
) -> Floats:
    values = np.full(len(items), default)
    for row, data in enumerate(items if name else ()):
        if (value := data.get(name)) is not None:
            try:
                values[row] = float(value)
            except (TypeError, ValueError, OverflowError):
                cause = f"the {name} of {kind} {owners[row]} is {quoted(value)}, not a number"
                raise InputError(cause) from None
            if not np.isfinite(values[row]):
                shown = "NaN" if np.isnan(values[row]) else "infinite"
                raise InputError(f"the {name} of {kind} {owners[row]} is {shown}")
    return values


def _find(index: Mapping[Hashable, int], label: Any, role: str) -> int:
    if not isinstance(label, Hashable) or label not in index:
        raise InputError(f"the {role} {label!r} is not a node of the graph")
    return index[label]


def _positions(nodes: Attributes) -> Floats | None:
    try:
        pairs = [data["pos"][:2] if "pos" in data else (data["x"], data["y"]) for data in nodes]
        positions = np.array(pairs, np.float64)
    except (KeyError, TypeError, ValueError, IndexError):
        return None  # only the picture needs them, and it has layouts of its own
    usable = positions.shape == (len(nodes), 2) and np.isfinite(positions).all()
    return positions if usable else None
