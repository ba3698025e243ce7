"""Separation: the search for the cuts that a fractional tree violates.

A cut is violated if the arcs' values, taken as capacities, let less flow through it from the root
than its target's value. The search is heuristic, and gives up on a target after a limited effort.
That can only miss cuts, since every set of nodes without the root gives a true row.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import depth_first_order

from pcst.kernels.jit import as_int, bare_kernel, helper
from pcst.model.arrays import Floats, Indices, Records, StopFlag
from pcst.solvers.ascent.problem.graph import INFINITE, Graph
from pcst.solvers.portfolio.cut_lp.cuts import MARK, add_cut
from pcst.solvers.portfolio.cut_lp.rows import Rows, append, empty_like_free_part, has_space

# The least violation worth a row, and the creep flow: a small capacity added to the arcs that the
# LP may use next, so that of about equal cuts the one with fewest of them is found. Large values
# give few and strong cuts but miss some, so both are halved whenever few cuts are found.
_VIOLATION, _CREEP_FLOW = 0.03, 0.015
_IN_USE = 0.01
_SCANS = 1000  # of the whole graph, shared among the targets; more as the precision gets finer
_MOST_SCANS = 24_000_000  # arcs; a large LP gains more from another round than from a longer one
_NOTHING = 1e-9
_NESTED = 50  # cuts around one target in one round; more mean fewer rounds of a larger LP
# A cut that lets less than this share of the deficit through is taken, though a smaller may exist.
_DEEP_ENOUGH = 0.9
_TICKS_AN_ARC = 12


class _Flow(NamedTuple):
    residual: Floats  # by arc, what it can still take
    wanted: Floats  # by node
    marks: Records
    effort: int  # the arcs that may be scanned for one target


class Separator:
    """Looks at a running mean of the LP's values, whose cuts last longer than those of the last."""

    def __init__(self, graph: Graph, flag: StopFlag) -> None:
        self._graph, self._heads, self._flag = graph, graph.heads, flag
        self._random = np.random.default_rng(len(graph.arcs))
        self._mean: Floats | None = None
        self._precision = 1.0  # the share of the first violation and creep flow that is left
        self._target_count = 0
        self.ticks = 100 * _TICKS_AN_ARC * len(graph.arcs)  # of the last round

    def jobs(
        self, arc_values: Floats, nearness: Floats, demands: Floats, store: Rows, count: int
    ) -> list[Callable[[], tuple[Rows, int]]]:
        """Searches that can run side by side, and only read the store. `nearness` is 1 for an arc
        without reduced cost and falls to 0; `demands` is the flow that each node should get.
        """
        mean = arc_values if self._mean is None else (arc_values + self._mean) / 2
        self._mean = mean.copy()
        residual = mean + _CREEP_FLOW * self._precision * nearness
        residual[self._graph.arcs["cost"] == INFINITE] = 0
        targets, wanted = self._in_order(mean, demands), demands - _VIOLATION * self._precision
        self._target_count, done = len(targets), 0
        jobs: list[Callable[[], tuple[Rows, int]]] = []
        for share in np.array_split(targets, count):
            marks = np.zeros(len(demands), MARK)
            marks["excess"][targets[:done]] = marks["excess"][self._graph.root] = np.inf
            done += len(share)
            jobs.append(
                partial(
                    self._search, residual.copy(), share, wanted, marks, empty_like_free_part(store)
                )
            )
        return jobs

    def _search(
        self, residual: Floats, targets: Indices, wanted: Floats, marks: Records, found: Rows
    ) -> tuple[Rows, int]:
        scans = min(_SCANS * len(residual), _MOST_SCANS)
        effort = int(scans / max(self._target_count, 1) / self._precision**0.5)
        flow = _Flow(residual, wanted, marks, effort)
        return found, _add_violated(self._graph, flow, targets, found, self._flag)

    def collect(self, results: list[tuple[Rows, int]], store: Rows) -> None:
        self.ticks = _TICKS_AN_ARC * sum(scanned for _, scanned in results)
        for found, _ in results:
            append(store, found)
        if sum(found.used[0] for found, _ in results) <= self._target_count // 2:
            self._precision = max(self._precision / 2, 1e-5)

    def _in_order(self, values: Floats, demands: Floats) -> Indices:
        """The highest demands first, and those along the used arcs: a flow then starts nearby."""
        graph, size = self._graph, len(demands)
        used = np.flatnonzero(values > _IN_USE)
        ends = graph.arcs["tail"][used], self._heads[used]
        adjacency = csr_array((values[used], ends), (size, size))
        reached = depth_first_order(adjacency, graph.root, False, return_predecessors=False)
        places = size + self._random.permutation(size)
        places[reached] = np.arange(len(reached))
        targets = np.flatnonzero(demands > _IN_USE).astype(np.int32)
        return targets[np.lexsort((places[targets], -demands[targets].round(2)))]


@bare_kernel
def _add_violated(graph: Graph, flow: _Flow, targets: Indices, store: Rows, flag: StopFlag) -> int:
    """Add the cuts that keep a flow of `wanted` from each target. Returns the arcs scanned.

    One preflow serves all targets, and each then joins the root as a source, as in Hao and Orlin's
    algorithm; so most searches stay near their target. A cut that is found is widened by twice
    its deficit, which shows the next one, even if that shares arcs with it.
    """
    residual, wanted, marks, effort = flow
    nodes, arcs, stamp, work = graph.nodes, graph.arcs, 0, 0
    for target in targets:
        cuts, limit = 0, work + effort
        while marks[target].excess < wanted[target] and cuts < _NESTED and work < limit:
            if flag[0] or not has_space(store, len(arcs)):
                return work
            stamp += 1
            marks[0].member, marks[target].stamp = target, stamp
            # Search backwards for enough excess, over wide arcs first.
            deficit = wanted[target] - marks[target].excess
            size, scanned, seen, thin = as_int(1), 0, 0.0, max(deficit / 3, _NOTHING)
            is_cut = False
            while seen < deficit:
                if scanned == size:
                    if seen > thin or thin == _NOTHING:
                        is_cut = seen < _NOTHING
                        break
                    if seen + _residual_into(graph, residual, marks, size) < _DEEP_ENOUGH * deficit:
                        is_cut = True
                        break
                    scanned, thin = 0, thin / 16 if thin > 1e-4 else _NOTHING
                node = marks[scanned].member
                scanned += 1
                work += nodes[node].last - nodes[node].first
                for arc in range(nodes[node].first, nodes[node].last):
                    tail = marks[arcs[arc].tail]
                    if residual[arc] > thin and tail.stamp != stamp:
                        seen += min(tail.excess, residual[arc])
                        if tail.excess == np.inf:
                            marks[node].excess += residual[arc]
                            residual[arc] = 0.0
                        else:
                            tail.stamp, marks[size].member = stamp, arcs[arc].tail
                            size += 1
            if is_cut:
                first, cuts = store.used[1], cuts + 1
                add_cut(graph, marks, size, store, 0.0)
                for term in range(first, store.used[1]):
                    residual[store.terms[term]] += 2 * deficit / (store.used[1] - first)
            else:
                _push_inwards(graph, residual, marks, size)
        marks[target].excess = np.inf
    return work


@helper
def _residual_into(graph: Graph, residual: Floats, marks: Records, size: int) -> float:
    stamp, total = marks[marks[0].member].stamp, 0.0
    for place in range(size):
        record = graph.nodes[marks[place].member]
        for arc in range(record.first, record.middle):
            total += residual[arc] * (marks[graph.arcs[arc].tail].stamp != stamp)
    return total


@helper
def _push_inwards(graph: Graph, residual: Floats, marks: Records, size: int) -> None:
    """From the last member to the second, each passes what it can to those before it."""
    stamp = marks[marks[0].member].stamp
    for place in range(size - 1, 0, -1):
        mark, record = marks[marks[place].member], graph.nodes[marks[place].member]
        mark.stamp = 0
        for slot in range(record.first, record.last if mark.excess > 0 else record.first):
            head, arc = marks[graph.arcs[slot].tail], graph.arcs[slot].twin
            if head.stamp == stamp:
                amount = min(mark.excess, residual[arc])
                residual[arc] -= amount
                residual[slot] += amount
                mark.excess -= amount
                head.excess += amount
