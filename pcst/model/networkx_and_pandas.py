"""A tree as the objects that a caller goes on with: a NetworkX graph, or two DataFrames."""

from collections.abc import Hashable
from typing import TYPE_CHECKING

import numpy as np

from pcst.model.arrays import Floats
from pcst.model.instance import Instance

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

    from pcst.model.solution import Solution

Attributes = dict[Hashable, object]


def as_networkx(solution: "Solution") -> "nx.Graph":
    import networkx as nx

    instance = solution.instance
    if isinstance(instance, Instance) and (origin := instance.origin):
        tree = origin.graph.__class__()
        tree.graph.update(origin.graph.graph)
        tree.add_nodes_from((node, origin.graph.nodes[node]) for node in solution.nodes)
        tree.add_edges_from((*link, origin.graph.edges[link]) for link in _links(solution))
        if shares := solution.stability:
            for node, index in zip(solution.nodes, solution.node_indices, strict=True):
                tree.nodes[node].update(_shares(shares.nodes, shares.shuffled_nodes, index))
            for link, index in zip(_links(solution), solution.edge_indices, strict=True):
                tree.edges[link].update(_shares(shares.edges, shares.shuffled_edges, index))
        return tree
    directed = isinstance(instance, Instance) and instance.directed
    tree = nx.DiGraph(name=instance.name) if directed else nx.Graph(name=instance.name)
    tree.add_nodes_from(zip(solution.nodes, _rows(_node_columns(solution)), strict=True))
    amounts = _rows(_edge_columns(solution))
    tree.add_edges_from((*ends, data) for ends, data in zip(solution.edges, amounts, strict=True))
    return tree


def _shares(noisy: Floats, shuffled: Floats, index: int) -> dict[str, float]:
    return {"stability": float(noisy[index]), "shuffled": float(shuffled[index])}


def as_frames(solution: "Solution") -> tuple["pd.DataFrame", "pd.DataFrame"]:
    import pandas as pd

    instance, links = solution.instance, _links(solution)
    origin = instance.origin if isinstance(instance, Instance) else None
    keyed = origin is not None and origin.graph.is_multigraph()
    index = pd.Index(solution.nodes, name="node", tupleize_cols=False)
    nodes = pd.DataFrame(_node_columns(solution), index)
    ends = pd.DataFrame(links, columns=["source", "target", "key"][: 2 + keyed])
    edges = ends.assign(**_edge_columns(solution))
    if origin:
        own_nodes = pd.DataFrame([origin.graph.nodes[node] for node in solution.nodes], index)
        own_edges = pd.DataFrame([origin.graph.edges[link] for link in links], edges.index)
        nodes, edges = (
            pd.concat([ours, own.loc[:, ~own.columns.isin(ours.columns)]], axis=1)
            for ours, own in ((nodes, own_nodes), (edges, own_edges))
        )
    return nodes, edges


def _links(solution: "Solution") -> list[tuple[Hashable, ...]]:
    """The tree's edges as the caller's graph names them, with their keys in a multigraph."""
    instance = solution.instance
    if isinstance(instance, Instance) and (origin := instance.origin):
        return [origin.links[row] for row in origin.rows[solution.edge_indices].tolist()]
    return list(solution.edges)


def _node_columns(solution: "Solution") -> dict[str, np.ndarray]:
    instance, nodes = solution.instance, solution.node_indices
    columns: dict[str, np.ndarray] = {}
    if isinstance(instance, Instance):
        columns["score" if instance.maximise else "prize"] = instance.prizes[nodes]
        if len(instance.terminals):
            columns["terminal"] = np.isin(nodes, instance.terminals)
    if (node_costs := getattr(instance, "node_costs", None)) is not None:
        columns["node_cost"] = node_costs[nodes]
    if shares := solution.stability:
        columns |= {"stability": shares.nodes[nodes], "shuffled": shares.shuffled_nodes[nodes]}
    # A graph of the caller's has its own coordinates; ours may be projected.
    if instance.positions is not None and getattr(instance, "origin", None) is None:
        columns["x"], columns["y"] = instance.positions[nodes].T
    return columns


def _edge_columns(solution: "Solution") -> dict[str, np.ndarray]:
    instance, edges = solution.instance, solution.edge_indices
    columns = {"cost": instance.costs[edges]}
    if isinstance(instance, Instance) and instance.edge_prizes is not None:
        columns["prize"] = instance.edge_prizes[edges]
    if isinstance(instance, Instance) and instance.controls.hub_costs is not None:
        columns["hub_cost"] = instance.controls.hub_costs[edges]
    if shares := solution.stability:
        columns |= {"stability": shares.edges[edges], "shuffled": shares.shuffled_edges[edges]}
    return columns


def _rows(columns: dict[str, np.ndarray]) -> list[Attributes]:
    rows = zip(*(values.tolist() for values in columns.values()), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in rows]
