"""The best-first dynamic program over (node, set of groups) behind DPBF, Basic and PartialOPT.

This is the DPBF of Ding et al., with node weights as in Sun et al. A state stands for the lightest
tree that holds a node and meets a set of groups. Such a tree arises by growing another along an
edge, or by merging two at the node. Neither step lowers the weight, so as in Dijkstra's algorithm a
state is final when it leaves the heap. Its cost leaves out the node's own, so that two trees merge
by plain addition.

The states lie in a dense table, since these algorithms reach a large share of them. `labels`
reaches few, and hashes them.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcst.kernels.jit import as_int, helper, kernel, loop
from pcst.kernels.lazy_heap import LazyHeap, doubled, new_heap, pop, push
from pcst.model.arrays import Floats, Indices, Integers, StopFlag
from pcst.model.runs.monitor import Monitor
from pcst.solvers.groups.memory import GIGABYTE, check_memory
from pcst.solvers.groups.network import POLL_MASK, CostNetwork
from pcst.solvers.groups.problem import GroupProblem, GroupTree

_TABLE_BYTES, _HEAP_BYTES = 13, 12
_USUAL_BYTES = _TABLE_BYTES + _HEAP_BYTES // 3  # a state, with its usual share of the heap
_MOST_STATES = 2**31 - 1
_STATES_BETWEEN_REPORTS = 1 << 19
_UNSEEN, _OPEN, _SETTLED = 0, 1, 2
_ADVICE = "choose fewer groups, use group-exact or improvapp, or raise the memory limit"


class SubsetOptions(NamedTuple):
    """`distance` is (nodes, groups), or has no columns where the paths to groups are not used."""

    distance: Floats = np.empty((0, 0))
    guided: bool = False  # order states by their cost plus the farthest missing group
    ratio: float = 1.0
    exhaustive: bool = False  # settle every state, whatever has been found


class _Table(NamedTuple):
    """State `node << width | groups`."""

    width: int
    cost: Floats
    origin: Indices  # 1 + the edge that it grew by, or minus one of the merged sets, or 0
    status: NDArray[np.uint8]
    bounds: Floats  # lower and upper
    counts: Integers  # the heap's size, the states settled, the upper bound's state


class GrownPath(NamedTuple):
    """A path along which the tree for `groups` (a bit each) grew, to weigh `weight` at its end."""

    path: GroupTree
    groups: int
    weight: float


def check_table(problem: GroupProblem, width: int, memory_limit: float) -> None:
    states = problem.node_count * 2.0 ** min(width, 900)
    limit = min(memory_limit, _MOST_STATES * _USUAL_BYTES // GIGABYTE)
    subject = f"a table of {problem.node_count:,} nodes × 2^{width} sets of groups"
    check_memory(states * _USUAL_BYTES, limit, subject, _ADVICE)


class SubsetSearch:
    """One run over the given groups of a problem."""

    def __init__(
        self, problem: GroupProblem, groups: list[int], options: SubsetOptions, memory_limit: float
    ) -> None:
        check_table(problem, len(groups), memory_limit)
        self._problem, self._options, self._memory_limit = problem, options, memory_limit
        self.everything = (1 << len(groups)) - 1
        states = problem.node_count << len(groups)
        # Zeroed pages cost nothing until a state on them is reached.
        self._table = table = _Table(
            len(groups),
            np.zeros(states),
            np.zeros(states, np.int32),
            np.zeros(states, np.uint8),
            np.array([0.0, np.inf]),
            np.array([0, 0, -1]),
        )
        seeds = [
            (problem.members[group] << table.width) | 1 << bit for bit, group in enumerate(groups)
        ]
        self._seeds = np.concatenate(seeds)

    @property
    def bound(self) -> float:
        return float(self._table.bounds.min())

    @property
    def settled(self) -> int:
        return int(self._table.counts[1])

    @property
    def best(self) -> tuple[int, int] | None:
        """The node and the groups of the state from which the best tree so far is completed."""
        state = int(self._table.counts[2])
        return None if state < 0 else (state >> self._table.width, state & self.everything)

    def run(self, monitor: Monitor) -> bool:
        """Say whether the search came to its end."""
        table, network, seeds = self._table, self._problem.network, self._seeds
        burst = int(np.diff(network.starts).max()) + self.everything  # pushes after one pop
        heap = new_heap(2 * burst + len(seeds) + (1 << 16))
        while not _advance(network, table, self._options, seeds, heap, burst, monitor.flag):
            if monitor.flag[0]:
                return False
            seeds, size = seeds[:0], int(table.counts[0])
            if size + burst > len(heap.keys):
                needed = _TABLE_BYTES * len(table.cost) + 2 * _HEAP_BYTES * size
                check_memory(needed, self._memory_limit, "the search", _ADVICE)
                heap = doubled(heap, size)
            elif not self._options.exhaustive:
                monitor.report(f"{self.settled:,} trees settled", bound=self.bound)
        return True

    def weights(self, nodes: Indices) -> Floats:
        """After an exhaustive run, the optimal weight from each node to all the groups."""
        costs = self._table.cost[nodes << self._table.width | self.everything]
        return costs + self._problem.node_costs[nodes]

    def grown_paths(self, node: int, groups: int) -> list[GrownPath]:
        """How a settled state was built, the parts before the wholes."""
        table, ends = self._table, self._problem.graph.ends
        grown_paths, pending = [], [(node, groups)]
        while pending:
            node, groups = pending.pop()
            weight = table.cost[node << table.width | groups] + self._problem.node_costs[node]
            nodes, edges = [node], []
            while (origin := int(table.origin[nodes[-1] << table.width | groups])) > 0:
                edges.append(origin - 1)
                nodes.append(int(ends[origin - 1].sum()) - nodes[-1])
            path = GroupTree(np.array(nodes[::-1], np.int32), np.array(edges[::-1], np.int32))
            grown_paths.append(GrownPath(path, groups, float(weight)))
            if origin:
                pending += [(nodes[-1], -origin), (nodes[-1], groups + origin)]
        return grown_paths[::-1]


@helper
def _offer(
    network: CostNetwork,
    table: _Table,
    options: SubsetOptions,
    heap: LazyHeap,
    size: int,
    state: int,
    cost: float,
    origin: int,
) -> int:
    if table.status[state] == _SETTLED or (table.status[state] and table.cost[state] <= cost):
        return size
    node, ahead = state >> table.width, 0.0
    if options.guided:
        for group in range(table.width):
            if not state >> group & 1:
                ahead = max(ahead, options.distance[node, group])
    key = cost + network.node_costs[node] + ahead
    if key >= table.bounds[1]:
        return size
    table.status[state], table.cost[state], table.origin[state] = _OPEN, cost, origin
    return push(heap, size, key, state)


@kernel
def _advance(*arguments: Any) -> bool:
    return _settle(*arguments)  # without reference counting


@loop
def _settle(
    network: CostNetwork,
    table: _Table,
    options: SubsetOptions,
    seeds: Indices,
    heap: LazyHeap,
    burst: int,
    flag: StopFlag,
) -> bool:
    """Settle states in order of weight. Returns whether it is done, or has only paused."""
    width, costs, _, status, bounds, counts = table
    everything, size = (1 << width) - 1, counts[0]
    for seed in seeds:
        size = _offer(network, table, options, heap, size, as_int(seed), 0.0, as_int(0))
    pause = counts[1] + _STATES_BETWEEN_REPORTS
    while size:
        key, state = heap.keys[0], as_int(heap.items[0])
        bounds[0] = key
        if bounds[1] <= options.ratio * key:
            return True
        if counts[1] == pause or size + burst > len(heap.keys):
            break
        if (width > 10 or not counts[1] & POLL_MASK) and flag[0]:
            break
        size = pop(heap, size)
        if status[state] == _SETTLED:
            continue
        status[state] = _SETTLED
        counts[1] += 1
        node, groups, cost = state >> width, state & everything, costs[state]
        whole = cost + network.node_costs[node]
        if not options.exhaustive and (groups == everything or options.distance.shape[1]):
            completed = whole
            for group in range(width):
                if not groups >> group & 1:
                    completed += options.distance[node, group]
            if completed < bounds[1]:
                bounds[1], counts[2] = completed, state
        for arc in range(network.starts[node], network.starts[node + 1]):
            grown = as_int(network.heads[arc]) << width | groups
            reach = whole + network.length_factor * network.lengths[arc]
            size = _offer(network, table, options, heap, size, grown, reach, network.edges[arc] + 1)
        other = missing = everything ^ groups
        while other:
            partner = node << width | other
            if status[partner] == _SETTLED:
                merged = cost + costs[partner]
                size = _offer(network, table, options, heap, size, state | other, merged, -other)
            other = (other - 1) & missing
    counts[0] = size
    if size == 0:
        bounds[0] = np.inf
    return size == 0
