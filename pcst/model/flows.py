"""A tree seen from its root or its sources: which way each edge runs, and what it carries."""

from typing import NamedTuple

import numpy as np

from pcst.model.arrays import Floats, Indices
from pcst.model.geography import geography_of
from pcst.model.graph import Graph
from pcst.model.instance import Instance


class Flows(NamedTuple):
    """By edge of the answer. In a tree without a source, the amounts are NaN."""

    ends: Indices  # the one that is nearer to the source comes first
    load: Floats  # the prizes that are served through the edge, or without any, the terminals
    distance: Floats  # from the source to the far end: in length on a map, and else in cost


def flows_of(graph: Graph, edges: Indices) -> Flows | None:
    """None without a root or sources. Each node is served by the nearest source in its tree."""
    if not isinstance(graph, Instance) or (graph.root is None and graph.controls.sources is None):
        return None
    from scipy.sparse import csgraph, csr_array  # slow to import

    ends, place = graph.edges[edges], geography_of(graph)
    nodes, pairs = np.unique(ends, return_inverse=True)
    pairs, sources = pairs.reshape(-1, 2).astype(np.int32), graph.controls.sources
    starts = np.flatnonzero(
        (nodes == graph.root) | np.isin(nodes, () if sources is None else sources)
    )
    if not len(starts):
        return Flows(ends, np.full(len(ends), np.nan), np.full(len(ends), np.nan))
    lengths = place.lengths(ends) if place and place.measured else graph.costs[edges]
    links = csr_array((np.abs(lengths) + 1e-300, tuple(pairs.T)), (len(nodes), len(nodes)))
    ways, parents, _ = csgraph.dijkstra(links, graph.directed, starts, True, min_only=True)

    is_reversed = np.where(
        parents[pairs[:, 0]] == pairs[:, 1], True, ways[pairs[:, 0]] > ways[pairs[:, 1]]
    ) & (not graph.directed)
    tails, heads = np.where(is_reversed[:, None], pairs[:, ::-1], pairs).T
    # An edge that closes a cycle, or lies between two sources' shares of a tree, carries nothing.
    feeding = np.flatnonzero(parents[heads] == tails)
    feeding = feeding[np.unique(heads[feeding], return_index=True)[1]]
    children: list[list[int]] = [[] for _ in nodes]
    for edge, tail in zip(feeding.tolist(), tails[feeding].tolist(), strict=True):
        children[tail].append(edge)
    order = [edge for start in starts for edge in children[start]]
    reached = np.where(np.isinf(ways), np.nan, 0)
    served = graph.prizes[nodes] if graph.prizes.any() else np.isin(nodes, graph.terminals) * 1.0
    for edge in order:  # which grows on the way, outwards
        reached[heads[edge]] = reached[tails[edge]] + lengths[edge]
        order += children[heads[edge]]
    load = np.where(np.isnan(reached[tails]), np.nan, 0)
    for edge in reversed(order):
        load[edge] = served[heads[edge]]
        served[tails[edge]] += load[edge]
    return Flows(nodes[np.column_stack([tails, heads])], load, reached[heads])


def oriented_ends(graph: Graph, edges: Indices) -> Indices:
    """The ends of an answer's edges, pointing away from any root or sources."""
    flows = flows_of(graph, edges)
    return graph.edges[edges] if flows is None else flows.ends


def route_columns(graph: Graph, edges: Indices) -> dict[str, np.ndarray]:
    """What every export adds to the edges of a tree on a map, or of one with a source."""
    columns: dict[str, np.ndarray] = {}
    if (place := geography_of(graph)) and place.measured:
        columns["length"] = place.lengths(graph.edges[edges])
    if place and place.kinds:
        columns["kind"] = np.array(
            [place.kind(*ends) for ends in graph.edges[edges].tolist()], object
        )
    if flows := flows_of(graph, edges):
        columns["load"] = flows.load
        if graph.problem != "mwcs":  # whose edges have scores, and no lengths
            columns["distance"] = flows.distance
    if place and place.routes:
        names = [place.route(*ends) for ends in graph.edges[edges].tolist()]
        columns["route"] = np.array(names, object)
    return columns


def plain_values(values: np.ndarray) -> list[object]:
    """With None for NaN, as JSON and CSV need it."""
    return [None if value != value else value for value in values.tolist()]
