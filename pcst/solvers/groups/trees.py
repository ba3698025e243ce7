"""What the algorithms end with: a minimum spanning tree, and the removal of needless leaves."""

import heapq
from collections import Counter
from typing import NamedTuple

import numpy as np

from pcst.model.arrays import Indices
from pcst.solvers.groups.network import arcs_from
from pcst.solvers.groups.problem import GroupProblem, GroupTree


class Leaf(NamedTuple):
    node: int
    edge: int
    saving: float


def span(problem: GroupProblem, nodes: Indices) -> GroupTree:
    """The minimum spanning tree of the subgraph on these nodes, by Kruskal's rule.

    PartialOPT calls this once for each root, on a small tree. There, SciPy's overhead in
    `model.spanning.first_forest` would take longer than all of this function.
    """
    nodes = np.unique(nodes).astype(np.int32)
    network = problem.network
    arcs, tails = arcs_from(network, nodes)
    heads = network.heads[arcs]
    edges = network.edges[arcs[(tails < heads) & np.isin(heads, nodes)]]
    edges = edges[np.argsort(problem.graph.weights[edges], kind="stable")]
    ends = np.searchsorted(nodes, problem.graph.ends[edges])
    leader, chosen = list(range(len(nodes))), []
    for edge, (first, second) in zip(edges.tolist(), ends.tolist(), strict=True):
        while leader[first] != first:
            leader[first] = leader[leader[first]]
            first = leader[first]
        while leader[second] != second:
            leader[second] = leader[leader[second]]
            second = leader[second]
        if first != second:
            leader[first] = second
            chosen.append(edge)
    return GroupTree(nodes, np.array(chosen, np.int32))


def refined(problem: GroupProblem, tree: GroupTree) -> tuple[GroupTree, list[Leaf]]:
    """Remove, heaviest first, each leaf whose groups all have another member in the tree."""
    groups = {node: problem.groups_at(node) for node in tree.nodes.tolist()}
    members = Counter(group for held in groups.values() for group in held)
    adjacent: dict[int, dict[int, int]] = {node: {} for node in groups}
    for edge, (u, v) in zip(
        tree.edges.tolist(), problem.graph.ends[tree.edges].tolist(), strict=True
    ):
        adjacent[u][v] = adjacent[v][u] = edge
    queue: list[tuple[float, int]] = []

    def offer(node: int) -> None:
        if len(adjacent[node]) == 1:
            (edge,) = adjacent[node].values()
            saving = problem.node_costs[node] + problem.length_factor * problem.graph.weights[edge]
            heapq.heappush(queue, (-float(saving), node))

    for node in groups:
        offer(node)
    removed = []
    while queue:
        loss, node = heapq.heappop(queue)
        if adjacent[node] and all(members[group] > 1 for group in groups[node]):
            ((neighbour, edge),) = adjacent.pop(node).items()
            del adjacent[neighbour][node]
            members.subtract(groups[node])
            removed.append(Leaf(node, edge, -loss))
            offer(neighbour)
    edges = {edge for held in adjacent.values() for edge in held.values()}
    return GroupTree(np.array(list(adjacent), np.int32), np.array(sorted(edges), np.int32)), removed


def span_and_refine(problem: GroupProblem, nodes: Indices) -> GroupTree:
    """Lines 16 to 29 of ImprovAPP."""
    return refined(problem, span(problem, nodes))[0]
