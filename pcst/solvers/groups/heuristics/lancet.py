"""LANCET: grow a node-weighted Steiner tree by the lowest-weight path to the nearest terminal.

Sun et al. extend the heuristic of Takahashi and Matsuyama to node weights, and store a search from
every terminal. One search from the tree, resumed after each path, picks the same paths in memory
that does not grow with the number of terminals. Its nodes are settled anew whenever a path brings
the tree nearer, which is why it is not `lowest_weight_paths`.
"""

from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import kernel
from pcst.kernels.lazy_heap import LazyHeap, doubled, new_heap, pop, push
from pcst.model.arrays import Flags, Floats, Indices, Integers, StopFlag
from pcst.model.runs.monitor import Monitor
from pcst.solvers.groups.method import STOPPED, GroupMethod, GroupResult
from pcst.solvers.groups.narration import GroupNarration
from pcst.solvers.groups.network import CostNetwork
from pcst.solvers.groups.problem import GroupProblem, GroupTree


class _Growth(NamedTuple):
    weight: Floats  # by node, of its lightest path from the tree, with both ends
    via: Indices
    missing: Flags  # terminals that are not yet in the tree
    in_tree: Flags
    nodes: Indices  # as they joined; each path runs from its terminal towards the tree
    counts: Integers  # of the heap's entries, the tree's nodes and missing terminals


def _search(
    problem: GroupProblem, monitor: Monitor, narration: GroupNarration | None
) -> GroupResult:
    size, network = problem.node_count, problem.network
    terminals = np.concatenate(problem.members)
    growth = _Growth(
        np.full(size, np.inf),
        np.full(size, -1, np.int32),
        np.isin(np.arange(size), terminals),
        np.zeros(size, np.bool_),
        np.empty(size, np.int32),
        np.array([1, 0, len(terminals)]),
    )
    heap = new_heap(2 * (len(network.heads) + size))
    heap.keys[0] = growth.weight[terminals[0]] = 0.0
    heap.items[0] = terminals[0]
    while growth.counts[2]:
        if monitor.flag[0]:
            return STOPPED
        if _grow(network, problem.graph.ends, growth, heap, monitor.flag):
            heap = doubled(heap, growth.counts[0])
    nodes = growth.nodes[: growth.counts[1]]
    if narration:
        _narrate(problem, narration, nodes, growth.via)
    return GroupResult(nodes, edges=growth.via[nodes[1:]])


def _narrate(
    problem: GroupProblem, narration: GroupNarration, nodes: Indices, via: Indices
) -> None:
    narration.add(
        GroupTree(nodes[:1], via[:0]), f"The tree starts at {narration.title(nodes[0])}.", 0
    )
    outside, place = via.copy(), 1
    while place < len(nodes):
        path = problem.graph.path(outside, int(nodes[place]))
        outside[path.nodes] = -1
        sentence = (
            f"The nearest terminal, {narration.title(nodes[place])}, joins at "
            f"{narration.title(path.nodes[-1])} by a path of weight {problem.weight(path):.4g}."
        )
        narration.add(GroupTree(path.nodes[::-1], path.edges[::-1]), sentence, 1)
        place += len(path.edges)


@kernel
def _grow(
    network: CostNetwork, ends: Indices, growth: _Growth, heap: LazyHeap, flag: StopFlag
) -> bool:
    """Join terminals until none is missing, and say whether it paused for a larger heap."""
    weight, via, missing, in_tree, nodes, counts = growth
    capacity = len(heap.keys) - len(network.heads) - len(weight)
    size = counts[0]
    while counts[2] and size <= capacity and not flag[0]:
        key, node = heap.keys[0], heap.items[0]
        size = pop(heap, size)
        if key > weight[node]:
            continue
        if not missing[node]:
            for arc in range(network.starts[node], network.starts[node + 1]):
                head = network.heads[arc]
                reach = key + network.length_factor * network.lengths[arc]
                reach += network.node_costs[head]
                if reach < weight[head] and not in_tree[head]:
                    weight[head], via[head] = reach, network.edges[arc]
                    size = push(heap, size, reach, head)
            continue
        while not in_tree[node]:
            counts[2] -= missing[node]
            in_tree[node], missing[node], nodes[counts[1]] = True, False, node
            counts[1] += 1
            weight[node] = network.node_costs[node]
            size = push(heap, size, weight[node], node)
            if via[node] >= 0:
                node = ends[via[node], 1] if ends[via[node], 0] == node else ends[via[node], 0]
    counts[0] = size
    return size > capacity


_METHOD = GroupMethod(
    _search,
    (
        "start the tree at the first terminal",
        "repeat: join the nearest terminal",
    ),
)
solve = _METHOD.solve
warm_up = _METHOD.warm_up
