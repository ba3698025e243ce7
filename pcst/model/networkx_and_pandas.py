"""A tree as the objects that a caller goes on with: a NetworkX graph, or two DataFrames."""

from collections.abc import Hashable
from typing import TYPE_CHECKING

import numpy as np

from pcst.model.arrays import Floats, Indices
from pcst.model.controls import Stability
from pcst.model.flows import oriented_ends, route_columns
from pcst.model.graph import Graph
from pcst.model.instance import Instance
from pcst.model.pairs import pair_column

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

Attributes = dict[Hashable, object]


def as_networkx(
    graph: Graph, nodes: Indices, edges: Indices, shares: Stability | None
) -> "nx.Graph":
    import networkx as nx

    labels, links = _labels(graph, nodes), _links(graph, edges)
    if isinstance(graph, Instance) and (origin := graph.origin):
        tree = origin.graph.__class__()
        tree.graph.update(origin.graph.graph)
        tree.add_nodes_from((label, origin.graph.nodes[label]) for label in labels)
        tree.add_edges_from((*link, origin.graph.edges[link]) for link in links)
        if shares:
            for label, node in zip(labels, nodes, strict=True):
                tree.nodes[label].update(_shares(shares.nodes, shares.shuffled_nodes, node))
            for link, edge in zip(links, edges, strict=True):
                tree.edges[link].update(_shares(shares.edges, shares.shuffled_edges, edge))
        return tree
    directed = isinstance(graph, Instance) and graph.directed
    tree = nx.DiGraph(name=graph.name) if directed else nx.Graph(name=graph.name)
    tree.add_nodes_from(zip(labels, _rows(_node_columns(graph, nodes, shares)), strict=True))
    amounts = _rows(_edge_columns(graph, edges, shares) | route_columns(graph, edges))
    tree.add_edges_from((*ends, data) for ends, data in zip(links, amounts, strict=True))
    return tree


def _shares(noisy: Floats, shuffled: Floats, index: int) -> dict[str, float]:
    return {"stability": float(noisy[index]), "shuffled": float(shuffled[index])}


def as_frames(
    graph: Graph, nodes: Indices, edges: Indices, shares: Stability | None
) -> tuple["pd.DataFrame", "pd.DataFrame"]:
    import pandas as pd

    labels, links = _labels(graph, nodes), _links(graph, edges)
    origin = graph.origin if isinstance(graph, Instance) else None
    keyed = origin is not None and origin.graph.is_multigraph()
    index = pd.Index(labels, name="node", tupleize_cols=False)
    node_frame = pd.DataFrame(_node_columns(graph, nodes, shares), index)
    pairs = (_labels(graph, pair) for pair in oriented_ends(graph, edges))
    oriented = [
        link if pair[0] == link[0] else (*pair, *link[2:])
        for pair, link in zip(pairs, links, strict=True)
    ]
    ends = pd.DataFrame(oriented, columns=["source", "target", "key"][: 2 + keyed])
    edge_frame = ends.assign(**_edge_columns(graph, edges, shares))
    if origin:
        own_nodes = pd.DataFrame([origin.graph.nodes[label] for label in labels], index)
        own_edges = pd.DataFrame([origin.graph.edges[link] for link in links], edge_frame.index)
        node_frame, edge_frame = (
            pd.concat([ours, own.loc[:, ~own.columns.isin(ours.columns)]], axis=1)
            for ours, own in ((node_frame, own_nodes), (edge_frame, own_edges))
        )
    routes = route_columns(graph, edges).items()  # a caller's own `length` or `load` stays
    return node_frame, edge_frame.assign(**{k: v for k, v in routes if k not in edge_frame})


def _labels(graph: Graph, nodes: Indices) -> list[Hashable]:
    return [graph.labels[node] for node in nodes.tolist()]


def _links(graph: Graph, edges: Indices) -> list[tuple[Hashable, ...]]:
    """The edges as the caller's graph names them, with their keys in a multigraph."""
    if isinstance(graph, Instance) and (origin := graph.origin):
        return [origin.links[row] for row in origin.rows[edges].tolist()]
    return [tuple(_labels(graph, ends)) for ends in graph.edges[edges]]


def _node_columns(graph: Graph, nodes: Indices, shares: Stability | None) -> dict[str, np.ndarray]:
    columns: dict[str, np.ndarray] = {}
    if isinstance(graph, Instance) and graph.pairs:
        columns["pairs"] = pair_column(graph.pairs, nodes)
    elif isinstance(graph, Instance):
        columns["score" if graph.maximise else "prize"] = graph.prizes[nodes]
        if len(graph.terminals):
            columns["terminal"] = np.isin(nodes, graph.terminals)
    if (node_costs := getattr(graph, "node_costs", None)) is not None:
        columns["node_cost"] = node_costs[nodes]
    if shares:
        columns |= {"stability": shares.nodes[nodes], "shuffled": shares.shuffled_nodes[nodes]}
    # A graph of the caller's has its own coordinates; ours may be projected.
    if graph.positions is not None and getattr(graph, "origin", None) is None:
        columns["x"], columns["y"] = graph.positions[nodes].T
    return columns


def _edge_columns(graph: Graph, edges: Indices, shares: Stability | None) -> dict[str, np.ndarray]:
    columns = {"cost": graph.costs[edges]}
    if isinstance(graph, Instance) and graph.edge_prizes is not None:
        columns["prize"] = graph.edge_prizes[edges]
    if isinstance(graph, Instance) and graph.controls.hub_costs is not None:
        columns["hub_cost"] = graph.controls.hub_costs[edges]
    if shares:
        columns |= {"stability": shares.edges[edges], "shuffled": shares.shuffled_edges[edges]}
    return columns


def _rows(columns: dict[str, np.ndarray]) -> list[Attributes]:
    rows = zip(*(values.tolist() for values in columns.values()), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in rows]
