"""NetworkX graphs as instances."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pcst.formats.objects.columns import Amounts, Columns
from pcst.formats.objects.keywords import HeldGraph, instance_of
from pcst.formats.objects.other_libraries import as_networkx
from pcst.model.errors import InputError
from pcst.model.instance import Instance, Origin

if TYPE_CHECKING:
    import networkx as nx


def from_networkx(
    graph: "nx.Graph",
    *,
    cost: Amounts | None = None,
    prize: Amounts | None = None,
    weight: Amounts | None = None,
    node_cost: Amounts | None = None,
    terminals: Iterable[Hashable] | None = None,
    root: Hashable | None = None,
    **hints: Any,
) -> Instance:
    """Make an instance of a NetworkX graph of any class, with any node labels.

    Without keywords, attributes mean what they mean in a file. An edge has a ``cost``, ``weight``
    or ``length``. A node has a ``prize`` or ``score``, a ``cost``, the flag ``terminal``, and
    ``pos`` or ``x`` and ``y``. The graph may have a ``root``. Node weights beside terminals are
    node costs, and scores of either sign ask for MWCS. A ``DiGraph`` keeps its directions.

    Parameters
    ----------
    graph : graph of NetworkX, igraph or rustworkx
        In the last two, nodes go by their indices, or in igraph by their names if all have one. A
        number on a rustworkx edge is its cost.
    cost : str, dict, Series, array or float, optional
        The costs of the edges: the name of an attribute, a dict or Series by edge, an array in the
        graph's order, or one number for all.
    prize : str, dict, Series, array or float, optional
        The prizes of the nodes, given in one of the same ways.
    node_cost : str, dict, Series, array or float, optional
        The costs of the nodes, given in one of the same ways.
    weight : str, dict, Series, array or float, optional
        The MWCS scores of the nodes. If it names an attribute of the edges, it is their cost, as in
        NetworkX.
    terminals : collection of nodes, optional
        Nodes that the tree must hold.
    root : node, optional
        The root of the tree.
    **hints
        Keywords of `read`, such as ``problem``, ``directed``, ``lengths``, ``cost_from``,
        ``prize_from``, ``p_threshold``, ``edge_prize`` and ``skip_unreachable``.

    Returns
    -------
    Instance
        Its `notes` say what was assumed. Those that may change the meaning are raised as
        `InputWarning` too.

    Examples
    --------
    >>> import networkx as nx, pcst
    >>> graph = nx.Graph([("a", "b", {"length": 2}), ("b", "c", {"length": 1})])
    >>> instance = pcst.from_networkx(graph, prize={"a": 5, "c": 4})
    >>> instance.problem, instance.costs.tolist(), instance.prizes.tolist()
    ('pcst', [2.0, 1.0], [5.0, 0.0, 4.0])
    """
    graph = as_networkx(graph) or graph
    if not hasattr(graph, "is_multigraph"):
        raise InputError(f"from_networkx takes a NetworkX graph, not a {type(graph).__name__}")
    links = list(graph.edges)  # with their keys in a multigraph
    nodes, edges = Columns("node", list(graph)), Columns("edge", links)
    nodes.add_attributes([data for _, data in graph.nodes(data=True)])
    edges.add_attributes([data for _, _, data in graph.edges(data=True)])
    _settle_positions(nodes, [given for given in (prize, weight, node_cost) if type(given) is str])
    index = {label: node for node, label in enumerate(graph)}
    ends = np.array([(index[link[0]], index[link[1]]) for link in links], np.int32)
    instance, rows = instance_of(
        HeldGraph(str(graph.name), nodes, edges, ends, graph.is_directed(), graph.graph.get("crs")),
        cost=cost,
        prize=prize,
        weight=weight,
        node_cost=node_cost,
        terminals=terminals,
        root=graph.graph.get("root") if root is None else root,
        **hints,
    )
    return replace(instance, origin=Origin(graph, links, rows))


def _settle_positions(nodes: Columns, named: list[str]) -> None:
    """Make `x` and `y` of `pos`. Only the picture needs them, so what is no position just goes:
    in machine learning, `x` holds a node's features and `y` its class.
    """
    cells = nodes.cells
    if {"x", "y"} & set(named):
        return
    flat = [cells.pop(axis) for axis in "xy"] if cells.keys() >= {"x", "y"} else []
    for points in (cells.pop("pos", []), list(zip(*flat, strict=True))):
        try:
            places = np.array(points, np.float64)
        except (TypeError, ValueError):
            continue
        if places.ndim == 2 and places.shape[1] in (2, 3) and np.isfinite(places).all():
            cells.update(zip("xyz", places.T.copy(), strict=False))
            return
