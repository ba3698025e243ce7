"""An optimal Steiner forest for a few pairs, from optimal Steiner trees.

Each tree of a forest connects some of the pairs. So the optimum is the cheapest partition of the
pairs into blocks, where a block costs what a Steiner tree on its nodes does. Every block starts
with a lower bound on that cost. The cheapest partition by these bounds is found, and one of its
blocks is solved, until it consists of solved blocks. A block's cost is a bound for all that hold
it, so most are never solved.
"""

from dataclasses import replace

import numpy as np

from pcst.kernels.jit import kernel
from pcst.kernels.union_find import components
from pcst.model.arrays import Floats, Indices
from pcst.model.errors import InfeasibleError
from pcst.model.instance import Instance
from pcst.model.pairs import pair_ends
from pcst.model.runs.monitor import Monitor
from pcst.model.solution import Outcome
from pcst.solvers.moats import gw
from pcst.solvers.moats.forest.finish import needed_edges
from pcst.solvers.moats.scaled import ROUNDING, as_scaled
from pcst.solvers.portfolio import solver as branch_and_bound

MOST_PAIRS = 14  # finding a partition takes 3 to this power in steps


def solve(instance: Instance, monitor: Monitor, *, trace: bool, threads: int) -> Outcome:
    """The forest of `gw`, improved and proven as far as the monitor's time allows."""
    first = gw.solve(instance, monitor, trace=trace)
    sets = _connected_sets(instance)
    if first.proven:
        return replace(first, stats={**first.stats, "ran": ["gw"]})
    if len(sets) > MOST_PAIRS:
        reason = f"the exact search takes up to {MOST_PAIRS} pairs that share no node"
        return replace(first, stats={**first.stats, "ran": ["gw"], "not_run": reason})
    search = _Search(instance, sets, monitor, threads, first)
    proven = search.run()
    stats = {"ran": ["gw", "branch-and-bound"], "steiner_trees": len(search.trees)}
    nodes, kept_trace = np.unique(instance.edges[search.best]), None
    if search.best is first.edges:  # otherwise the moats would end in another forest
        kept_trace = first.trace
    return Outcome(nodes, search.best, search.bound, proven, not proven, stats, kept_trace)


def _connected_sets(instance: Instance) -> list[Indices]:
    """Pairs that share a node lie in one tree, and so count as one set."""
    nodes = instance.required
    leaders = components(instance.node_count, pair_ends(instance.pairs))[0][nodes]
    order = np.argsort(leaders, kind="stable")
    return np.split(nodes[order], np.flatnonzero(np.diff(leaders[order])) + 1)


class _Search:
    """A block is a number whose bits say which of the sets it holds."""

    def __init__(
        self,
        instance: Instance,
        sets: list[Indices],
        monitor: Monitor,
        threads: int,
        first: Outcome,
    ) -> None:
        self._instance, self._sets, self._monitor, self._threads = instance, sets, monitor, threads
        self._scaled = as_scaled(instance)
        self._blocks = np.arange(1 << len(sets))
        self._bounds = np.zeros(len(self._blocks))
        self.trees: dict[int, Indices] = {}  # the edges of an optimal tree, by block
        self.best, self.bound = first.edges, first.bound or 0.0

    def run(self) -> bool:
        """Whether `best` was proven optimal before the monitor said stop."""
        while not self._monitor.should_stop:
            bound, partition = _cheapest_partition(self._bounds)
            self.bound = max(self.bound, bound * (1 - ROUNDING))
            unsolved = [block for block in partition.tolist() if block not in self.trees]
            if not unsolved:
                self._offer(np.concatenate([self.trees[block] for block in partition.tolist()]))
                return True
            if self._cost(self.best) <= bound:
                return True
            self._solve_block(min(unsolved, key=int.bit_count))
        return False

    def _solve_block(self, block: int) -> None:
        terminals = np.concatenate([each for i, each in enumerate(self._sets) if block >> i & 1])
        steiner = replace(self._instance, pairs=(), terminals=terminals)
        try:
            with self._monitor.relaying(lambda _: None):
                tree = branch_and_bound.solve(steiner, self._monitor, threads=self._threads)
        except InfeasibleError:  # these sets lie in different components of the graph
            self._raise_bounds(block, np.inf)
            return
        if tree.proven:
            self.trees[block] = tree.edges
        self._raise_bounds(block, self._cost(tree.edges) if tree.proven else tree.bound or 0.0)
        rest = self.trees.get(int(self._blocks[-1]) ^ block)
        if block == self._blocks[-1] or rest is not None:
            self._offer(tree.edges if rest is None else np.append(tree.edges, rest))

    def _raise_bounds(self, block: int, cost: float) -> None:
        holding = self._blocks & block == block
        self._bounds[holding] = np.maximum(self._bounds[holding], cost)

    def _offer(self, edges: Indices) -> None:
        """Trees of different blocks may overlap, so their union is first made a forest."""
        ends = self._instance.edges
        edges = np.unique(edges).astype(np.int32)
        while (closing := components(self._instance.node_count, ends[edges])[1]) >= 0:
            edges = np.delete(edges, closing)
        edges = needed_edges(self._scaled, edges)
        if self._cost(edges) < self._cost(self.best):
            self.best = edges
            self._monitor.report("Searching", objective=self._cost(edges), bound=self.bound)

    def _cost(self, edges: Indices) -> float:
        return float(self._instance.costs[edges].sum())


@kernel
def _cheapest_partition(costs: Floats) -> tuple[float, Indices]:
    """The least total cost of blocks that share out all the sets, and those blocks."""
    least, first = costs.copy(), np.arange(len(costs)).astype(np.int32)
    for block in range(1, len(costs)):
        lowest = block & -block  # the part that holds this set is chosen first
        others = block ^ lowest
        rest = others
        while rest:
            total = costs[block ^ rest] + least[rest]
            if total < least[block]:
                least[block], first[block] = total, block ^ rest
            rest = (rest - 1) & others
    partition, count, left = np.empty(32, np.int32), 0, len(costs) - 1
    while left:
        partition[count] = first[left]
        left ^= first[left]
        count += 1
    return least[-1], partition[:count]


def warm_up() -> None:
    _cheapest_partition(np.zeros(2))
