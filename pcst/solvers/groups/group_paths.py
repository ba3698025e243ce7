"""The lowest-weight paths from every node to each group, and trees joined from those paths."""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import kernel, loop
from pcst.model.arrays import Flags, Floats, Indices, Integers, StopFlag
from pcst.solvers.groups.exact.memory import FRONTS_LIMIT, check_memory
from pcst.solvers.groups.network import Network, spread
from pcst.solvers.groups.problem import THREADED_ARCS, GroupProblem, Tree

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


class Rule(NamedTuple):
    """How paths are joined to a root."""

    greedy: bool  # the lightest path from any node of the tree next, not all from the root
    counts_start: bool = True  # as in the paper, a path's weight includes the node it starts at


class Joined(NamedTuple):
    root: int
    nodes: Indices
    paths: list[tuple[int, int]]  # in order of joining: the row of the fronts, the starting node


class _Draft(NamedTuple):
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
    check_memory(_BYTES_PER_ENTRY * shape[0] * shape[1], FRONTS_LIMIT, subject, "choose fewer")
    group_paths = GroupPaths(groups, np.full(shape, np.inf), np.full(shape, -1, np.int32))
    network = problem.network

    def search(row: int) -> None:
        group_paths.distance[row, problem.members[groups[row]]] = 0.0
        spread(network, group_paths.distance[row], group_paths.via[row], flag, roots)

    if len(network.heads) < THREADED_ARCS:
        for row in range(len(groups)):
            search(row)
    else:
        with ThreadPoolExecutor(_MOST_THREADS) as pool:
            list(pool.map(search, range(len(groups))))
    return None if flag[0] else group_paths


def path_to_group(problem: GroupProblem, group_paths: GroupPaths, row: int, node: int) -> Tree:
    return problem.links.path(group_paths.via[row], node)


def join_best(
    problem: GroupProblem, group_paths: GroupPaths, roots: Indices, rule: Rule, flag: StopFlag
) -> Joined:
    """Join paths to each root in turn and keep the lightest result. Each must reach every group."""
    nodes, edges, rows = problem.node_count, len(problem.links.ends), len(group_paths.groups)
    draft = _Draft(
        np.empty(nodes, np.int32),
        np.empty(edges, np.int32),
        np.zeros(2, np.int64),
        np.zeros(nodes, np.bool_),
        np.zeros(edges, np.bool_),
        np.empty(rows, np.int32),
        np.empty(rows, np.int32),
        np.empty(rows),
    )
    links = _Links(problem.links.ends, problem.links.weights, group_paths.distance, group_paths.via)
    root = _join_best(problem.network, links, roots, rule, draft, flag)
    paths = [(row, int(draft.start[row])) for row in draft.order.tolist()]
    return Joined(root, draft.nodes[: draft.counts[0]].copy(), paths)


class _Links(NamedTuple):
    ends: Indices
    weights: Floats
    distance: Floats
    via: Indices


@kernel
def _join_best(
    network: Network, links: _Links, roots: Indices, rule: Rule, draft: _Draft, flag: StopFlag
) -> int:
    best, best_weight = roots[0], np.inf
    for root in roots:
        weight = _join(network, links, root, rule, best_weight, draft)
        if weight < best_weight:
            best, best_weight = root, weight
        if flag[0]:
            break
    _join(network, links, best, rule, np.inf, draft)
    return best


@loop
def _join(
    network: Network, links: _Links, root: int, rule: Rule, cutoff: float, draft: _Draft
) -> float:
    """Leave the root's tree in `draft` and return its weight, or give up at `cutoff`."""
    counts, rows = draft.counts, len(draft.order)
    weight = network.node_costs[root]
    for row in range(rows):
        if weight + links.distance[row, root] >= cutoff:
            return np.inf
        draft.lightest[row] = np.inf
    for place in range(counts[0]):
        draft.has_node[draft.nodes[place]] = False
    for place in range(counts[1]):
        draft.has_edge[draft.edges[place]] = False
    draft.nodes[0], draft.has_node[root], counts[0], counts[1] = root, True, 1, 0
    offered = 0
    for turn in range(rows):
        while offered < (counts[0] if rule.greedy else 1):
            node = draft.nodes[offered]
            offered += 1
            own = network.node_costs[node] if rule.counts_start else 0.0
            for row in range(rows):
                if own + links.distance[row, node] < draft.lightest[row]:
                    draft.lightest[row], draft.start[row] = own + links.distance[row, node], node
        chosen = -1
        for row in range(rows):
            if draft.lightest[row] >= 0 and (
                chosen < 0 or draft.lightest[row] < draft.lightest[chosen]
            ):
                chosen = row
        draft.order[turn], draft.lightest[chosen] = chosen, -1.0
        node = draft.start[chosen]
        while links.via[chosen, node] >= 0:
            edge = links.via[chosen, node]
            node = links.ends[edge, 1] if links.ends[edge, 0] == node else links.ends[edge, 0]
            if not draft.has_edge[edge]:
                draft.has_edge[edge], draft.edges[counts[1]] = True, edge
                counts[1] += 1
                weight += network.length_factor * links.weights[edge]
            if not draft.has_node[node]:
                draft.has_node[node], draft.nodes[counts[0]] = True, node
                counts[0] += 1
                weight += network.node_costs[node]
        if weight >= cutoff:
            return np.inf
    return weight
