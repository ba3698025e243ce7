"""The dynamic program of DPBF as an A* search, with the bounds of `dual_ascent` as its estimate.

A label is a tree that hangs below a node and meets a set of groups. Its `excess` is what it costs
beyond the node's potentials for those groups. Any whole tree that contains it weighs at least the
node's `from_root` plus that excess, so a label at or above the cutoff can be dropped. Few stay
below it, and a hash table holds only those.

`branch-and-bound` has a search of the same shape, and the two stay apart. That one needs exact
64-bit integers and has one root. It also drops a label whose terminals can be joined to the others
for less, which is wrong here, since it is not known which members of the other groups the tree
holds.
"""

from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import as_int, helper, kernel, loop
from pcst.kernels.lazy_heap import LazyHeap, new_heap, pop, push
from pcst.model.arrays import Floats, Indices, Integers, Records, StopFlag
from pcst.solvers.groups.exact.dual_ascent import DualBounds
from pcst.solvers.groups.network import CostNetwork
from pcst.solvers.groups.problem import GroupProblem

_LABEL = np.dtype(
    [
        ("groups", np.int64),
        ("excess", np.float64),
        ("node", np.int32),
        ("first", np.int32),  # the labels that it was made from; -1 for none
        ("second", np.int32),
        ("next", np.int32),  # in its node's list of settled labels; _OPEN before that
    ]
)
BYTES_PER_LABEL = _LABEL.itemsize + 12 + 16  # with its room in the heap and the hash table
_OPEN = -2
_MERGES_PER_LABEL = 200  # trying this many takes about as long as making a label


class LabelResult(NamedTuple):
    nodes: Indices | None  # of a tree below the cutoff
    bound: float
    finished: bool
    labels: int


class _LabelSearch(NamedTuple):
    labels: Records
    slots: Indices  # 1 + a label, or 0
    settled: Indices  # by node, the head of its list
    heap: LazyHeap
    potentials: Floats  # (nodes, groups)
    from_root: Floats
    root_bounds: Floats  # by node; infinite for others
    bounds: Floats  # lower and upper
    counts: Integers  # of labels, of heap entries, of pushes; the best whole tree's label


def search_labels(
    problem: GroupProblem,
    roots: Indices,
    groups: list[int],
    dual: DualBounds,
    cutoff: float,
    budget: int,
    flag: StopFlag,
) -> LabelResult:
    """Look for the lightest tree below `cutoff`, and give up after `budget` labels."""
    root_bounds = np.full(problem.node_count, np.inf)
    root_bounds[roots] = dual.root_bounds
    search = _LabelSearch(
        np.empty(budget, _LABEL),
        np.zeros(2 << budget.bit_length(), np.int32),
        np.full(problem.node_count, -1, np.int32),
        new_heap(budget),
        np.ascontiguousarray(dual.potentials.T),
        dual.from_root,
        root_bounds,
        np.array([dual.root_bounds.min(), cutoff]),
        np.array([0, 0, 0, -1]),
    )
    members = [problem.members[group] for group in groups]
    rows = np.repeat(np.arange(len(groups)), [len(each) for each in members])
    finished = _search(problem.network, search, np.concatenate(members), rows, flag)
    nodes, pending = [], [int(search.counts[3])]
    while pending:
        if (label := pending.pop()) >= 0:
            node, first, second = search.labels[label].item()[2:5]
            nodes.append(node)
            pending += [first, second]
    tree = np.unique(nodes).astype(np.int32) if nodes else None
    return LabelResult(tree, float(search.bounds.min()), finished, int(search.counts[0]))


@loop
def _offer(
    search: _LabelSearch, node: int, groups: int, excess: float, first: int, second: int
) -> None:
    labels, slots, counts = search.labels, search.slots, search.counts
    mixed = (groups + node * 0x2545F4914F6CDD1D) * 0x61C8864680B583EB
    slot = (mixed ^ mixed >> 32) & (len(slots) - 1)
    while slots[slot] and (
        labels[slots[slot] - 1].groups != groups or labels[slots[slot] - 1].node != node
    ):
        slot = (slot + 1) & (len(slots) - 1)
    label = slots[slot] - 1
    if label >= 0 and (labels[label].next != _OPEN or labels[label].excess <= excess):
        return
    counts[2] += 1
    if counts[2] > len(labels):
        return
    if label < 0:
        label = counts[0]
        slots[slot] = counts[0] = label + 1
    entry = labels[label]
    entry.groups, entry.excess, entry.node = groups, excess, node
    entry.first, entry.second, entry.next = first, second, _OPEN
    counts[1] = push(search.heap, counts[1], search.from_root[node] + excess, label)


@helper
def _potential_drop(potentials: Floats, groups: int, tail: int, head: int) -> float:
    drop = 0.0
    for row in range(potentials.shape[1]):
        drop += (groups >> row & 1) * (potentials[tail, row] - potentials[head, row])
    return drop


@kernel
def _search(
    network: CostNetwork, search: _LabelSearch, seeds: Indices, rows: Integers, flag: StopFlag
) -> bool:
    labels, _, settled, heap, potentials, from_root, root_bounds, bounds, counts = search
    everything, none = ~(as_int(-1) << potentials.shape[1]), as_int(-1)
    for place in range(len(seeds)):
        if from_root[seeds[place]] < bounds[1]:
            _offer(search, as_int(seeds[place]), 1 << rows[place], 0.0, none, none)
    merges = 0
    while counts[2] <= len(labels) and merges <= _MERGES_PER_LABEL * len(labels) and not flag[0]:
        bounds[0] = heap.keys[0] if counts[1] else np.inf
        if bounds[0] >= bounds[1]:
            return True
        label = as_int(heap.items[0])
        counts[1] = pop(heap, counts[1])
        if labels[label].next != _OPEN:
            continue
        node, groups, excess = (
            as_int(labels[label].node),
            labels[label].groups,
            labels[label].excess,
        )
        partner = as_int(settled[node])
        labels[label].next, settled[node] = partner, label
        if groups == everything and root_bounds[node] + excess < bounds[1]:
            bounds[1], counts[3] = root_bounds[node] + excess, label
        while partner >= 0:
            other = labels[partner]
            if not other.groups & groups and from_root[node] + excess + other.excess < bounds[1]:
                _offer(search, node, groups | other.groups, excess + other.excess, label, partner)
            partner = as_int(other.next)
            merges += 1
        for arc in range(network.starts[node], network.starts[node + 1]):
            tail = as_int(network.heads[arc])
            if from_root[tail] + excess < bounds[1]:
                cost = network.node_costs[node] + network.length_factor * network.lengths[arc]
                grown = excess + max(0.0, cost - _potential_drop(potentials, groups, tail, node))
                if from_root[tail] + grown < bounds[1]:
                    _offer(search, tail, groups, grown, label, none)
    return False
