"""The lowest-weight paths from every node to each group, and trees joined from those paths.

One Dijkstra search from all members of a group at once gives every node its path to that group.
This is how Sun et al. make FastAPP and ImprovAPP fast: once the tables are filled, trying a root
takes no further search. An optimal tree holds a path from its root to each group, so it weighs at
least the heaviest of that root's paths. With k groups, the k − 1 paths from the best root therefore
weigh at most k − 1 times the optimum.
"""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import kernel, loop
from pcst.model.arrays import Flags, Floats, Indices, Integers, StopFlag
from pcst.solvers.groups.memory import PATH_TABLE_LIMIT, check_memory
from pcst.solvers.groups.network import CostNetwork, lowest_weight_paths
from pcst.solvers.groups.problem import THREADED_ARCS, GroupProblem, GroupTree

_BYTES_PER_ENTRY = 12
_MOST_THREADS = 8  # even on fewer cores, where no core then idles while the last search ends


class GroupPaths(NamedTuple):
    """A row for each of `groups`. A distance leaves out the cost of the node that it is from."""

    groups: list[int]
    distance: Floats
    via: Indices

    def farthest(self, problem: GroupProblem, nodes: Indices) -> Floats:
        """The heaviest of each node's paths: no tree through the node weighs less."""
        return problem.node_costs[nodes] + self.distance[:, nodes].max(axis=0, initial=0.0)


class JoinRule(NamedTuple):
    """How paths are joined to a root."""

    greedy: bool  # the lightest path from any node of the tree next, not all from the root
    counts_start: bool = True  # as in the paper, a path's weight includes the node it starts at


class JoinedPaths(NamedTuple):
    root: int
    nodes: Indices
    paths: list[tuple[int, int]]  # in order of joining: the group's row, the starting node


class _PartialTree(NamedTuple):
    """The tree being joined, and scratch space."""

    nodes: Indices
    edges: Indices
    counts: Integers  # of nodes and of edges
    has_node: Flags
    has_edge: Flags
    order: Indices  # the rows, as they were joined
    start: Indices  # by row
    lightest: Floats  # by row; negative once joined


def find_group_paths(
    problem: GroupProblem, groups: list[int], flag: StopFlag, roots: Indices | None = None
) -> GroupPaths | None:
    """Search from each group, as far as trees from `roots` can need. None if it was stopped."""
    shape = len(groups), problem.node_count
    subject = f"the paths from {shape[1]:,} nodes to {shape[0]:,} groups"
    check_memory(_BYTES_PER_ENTRY * shape[0] * shape[1], PATH_TABLE_LIMIT, subject, "choose fewer")
    group_paths = GroupPaths(groups, np.full(shape, np.inf), np.full(shape, -1, np.int32))
    network = problem.network

    def search(row: int) -> None:
        group_paths.distance[row, problem.members[groups[row]]] = 0.0
        lowest_weight_paths(network, group_paths.distance[row], group_paths.via[row], flag, roots)

    if len(network.heads) < THREADED_ARCS:
        for row in range(len(groups)):
            search(row)
    else:
        with ThreadPoolExecutor(_MOST_THREADS) as pool:
            list(pool.map(search, range(len(groups))))
    return None if flag[0] else group_paths


def path_to_group(problem: GroupProblem, group_paths: GroupPaths, row: int, node: int) -> GroupTree:
    return problem.graph.path(group_paths.via[row], node)


def join_best(
    problem: GroupProblem, group_paths: GroupPaths, roots: Indices, rule: JoinRule, flag: StopFlag
) -> JoinedPaths:
    """Join paths to each root in turn and keep the lightest result. Each must reach every group."""
    nodes, edges, rows = problem.node_count, len(problem.graph.ends), len(group_paths.groups)
    tree = _PartialTree(
        np.empty(nodes, np.int32),
        np.empty(edges, np.int32),
        np.zeros(2, np.int64),
        np.zeros(nodes, np.bool_),
        np.zeros(edges, np.bool_),
        np.empty(rows, np.int32),
        np.empty(rows, np.int32),
        np.empty(rows),
    )
    arrays = _PathArrays(
        problem.graph.ends, problem.graph.weights, group_paths.distance, group_paths.via
    )
    root = _join_best(problem.network, arrays, roots, rule, tree, flag)
    paths = [(row, int(tree.start[row])) for row in tree.order.tolist()]
    return JoinedPaths(root, tree.nodes[: tree.counts[0]].copy(), paths)


class _PathArrays(NamedTuple):
    ends: Indices
    weights: Floats
    distance: Floats
    via: Indices


@kernel
def _join_best(
    network: CostNetwork,
    paths: _PathArrays,
    roots: Indices,
    rule: JoinRule,
    tree: _PartialTree,
    flag: StopFlag,
) -> int:
    best, best_weight = roots[0], np.inf
    for root in roots:
        weight = _join(network, paths, root, rule, best_weight, tree)
        if weight < best_weight:
            best, best_weight = root, weight
        if flag[0]:
            break
    _join(network, paths, best, rule, np.inf, tree)
    return best


@loop
def _join(
    network: CostNetwork,
    paths: _PathArrays,
    root: int,
    rule: JoinRule,
    cutoff: float,
    tree: _PartialTree,
) -> float:
    """Leave the root's tree in `tree` and return its weight, or give up at `cutoff`."""
    counts, rows = tree.counts, len(tree.order)
    weight = network.node_costs[root]
    for row in range(rows):
        if weight + paths.distance[row, root] >= cutoff:
            return np.inf
        tree.lightest[row] = np.inf
    for place in range(counts[0]):
        tree.has_node[tree.nodes[place]] = False
    for place in range(counts[1]):
        tree.has_edge[tree.edges[place]] = False
    tree.nodes[0], tree.has_node[root], counts[0], counts[1] = root, True, 1, 0
    offered = 0
    for turn in range(rows):
        while offered < (counts[0] if rule.greedy else 1):
            node = tree.nodes[offered]
            offered += 1
            own = network.node_costs[node] if rule.counts_start else 0.0
            for row in range(rows):
                if own + paths.distance[row, node] < tree.lightest[row]:
                    tree.lightest[row], tree.start[row] = own + paths.distance[row, node], node
        chosen = -1
        for row in range(rows):
            if tree.lightest[row] >= 0 and (
                chosen < 0 or tree.lightest[row] < tree.lightest[chosen]
            ):
                chosen = row
        tree.order[turn], tree.lightest[chosen] = chosen, -1.0
        node = tree.start[chosen]
        while paths.via[chosen, node] >= 0:
            edge = paths.via[chosen, node]
            node = paths.ends[edge, 1] if paths.ends[edge, 0] == node else paths.ends[edge, 0]
            if not tree.has_edge[edge]:
                tree.has_edge[edge], tree.edges[counts[1]] = True, edge
                counts[1] += 1
                weight += network.length_factor * paths.weights[edge]
            if not tree.has_node[node]:
                tree.has_node[node], tree.nodes[counts[0]] = True, node
                counts[0] += 1
                weight += network.node_costs[node]
        if weight >= cutoff:
            return np.inf
    return weight
