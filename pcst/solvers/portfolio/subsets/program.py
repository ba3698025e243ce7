"""The dynamic program of Dreyfus and Wagner as a best-first search, steered by a dual ascent.

A label is the cheapest tree that joins a node to a set of terminals. Its key is its cost plus a
lower bound on the rest of the tree, which comes from the dual solution. So the least key in the
queue is a bound on the optimum at any time, and the first label that joins the root to all
terminals is an optimal tree.
"""

from collections.abc import Callable, Iterator

import numpy as np

from pcst.kernels.node_heap import SLOT
from pcst.model.arrays import Indices, Integers, Records, StopFlag
from pcst.solvers.ascent.dual_ascent import RAISE, dual_ascent
from pcst.solvers.ascent.heuristics.construction import grow_tree
from pcst.solvers.ascent.problem.distances import LONGEST_ARC, distances_to
from pcst.solvers.ascent.problem.graph import FIXED, INFINITE, Graph, rooted_at
from pcst.solvers.ascent.problem.tree import BEST_TREE_BIT, Tree
from pcst.solvers.ascent.reductions.voronoi import unshift
from pcst.solvers.portfolio.subsets.labels import LABEL, RUN, Labels, Tables, search

MOST_TERMINALS = 32  # with more, the labels run out before the proof
_LABEL_BITS = 22  # about 270 MB when all are in use
_ROOTS_TRIED = 4  # each costs an ascent, and the one with the best bound steers
_TURN, _TICKS_AN_ARC = 10_000_000, 100  # the latter for each search of the whole graph


class DynamicProgram:
    """`bound` holds for the trees below the cutoff, and `tree` is the best of them once known."""

    def __init__(self, graph: Graph, flag: StopFlag) -> None:
        self._graph, self._flag = graph.copy(), flag
        self.bound = -INFINITE
        self.tree: Tree | None = None

    def turns(self, cutoff: Callable[[], int]) -> Iterator[int]:
        """Yields ticks. Ends early if the graph is not of its kind, or the labels run out."""
        graph, flag = self._graph, self._flag
        fixed = graph.nodes["status"] == FIXED
        if not (2 <= fixed.sum() <= MOST_TERMINALS and unshift(graph)):
            return
        if graph.nodes["prize"][~fixed].any() or (tables := self._tables()) is None:
            return
        yield _TICKS_AN_ARC * len(graph.arcs) * (len(tables.terminals) + _ROOTS_TRIED)
        graph = graph._replace(root=int(tables.terminals[-1]))
        prizes, capacity = int(graph.nodes["prize"].sum()), 1 << _LABEL_BITS
        slots, settled = np.zeros(2 * capacity, np.int32), np.zeros(len(graph.nodes), np.int32)
        labels = Labels(
            np.empty(capacity, LABEL), slots, settled, np.empty(capacity, SLOT), np.zeros(1, RUN)
        )
        run = labels.runs[0]
        while self.bound < (limit := min(cutoff(), INFINITE // 2)) and not flag[0]:
            run["work"], run["cutoff"] = _TURN, limit + prizes
            search(graph, tables, labels, flag)
            if run["labels"] >= capacity - 2:
                return
            if run["answer"]:
                self.tree = self._tree(graph, labels.records, int(run["answer"]))
                self.bound = self.tree.value
                return
            lowest = int(labels.heap["key"][0]) - prizes if run["open"] else INFINITE
            self.bound = min(lowest, limit)
            yield _TURN

    def _tables(self) -> Tables | None:
        """An ascent shares each arc's cost among the terminals. A node's level for a terminal is
        what any path from the root to the node pays out of that terminal's share.
        """
        graph = self._graph
        terminals = np.flatnonzero(graph.nodes["status"] == FIXED).astype(np.int32)
        root, slack, raises = self._best_ascent(terminals)
        terminals = np.append(terminals[terminals != root], np.int32(root))
        opened, starts = np.where(slack <= 0, -slack, INFINITE), raises["amount"].cumsum()
        starts -= raises["amount"]
        costs, tails, heads = graph.arcs["cost"].copy(), graph.arcs["tail"], graph.heads
        leftover, total = costs.copy(), 0
        paid, distances = np.zeros((2, len(graph.nodes), len(terminals)), np.int64)
        for place, terminal in enumerate(terminals.tolist()):
            if self._flag[0]:
                return None
            distances[:, place] = distances_to(graph, costs, terminal)[0]
            own = raises["terminal"] == terminal
            joined = distances_to(graph, opened, terminal, LONGEST_ARC)[0]
            before = np.append(0, raises["amount"][own].cumsum())
            outside = before[np.searchsorted(starts[own], joined)]  # raised while it was outside
            paid[:, place], total = outside, total + int(outside[root])
            leftover -= np.maximum(outside[tails] - outside[heads], 0)
        # The bound rests on this check alone, not on how the shares came about.
        if leftover.min(initial=0) < 0 or distances[terminals].max() == INFINITE:
            return None
        floors = distances_to(graph, leftover[graph.arcs["twin"]], root)[0] + total
        return Tables(terminals, distances, floors, paid)

    def _best_ascent(self, terminals: Indices) -> tuple[int, Integers, Records]:
        graph, ascents = self._graph, []
        for root in terminals[:: -(-len(terminals) // _ROOTS_TRIED)].tolist():
            raises = np.empty(len(graph.arcs) + len(graph.nodes), RAISE)
            dual = dual_ascent(
                rooted_at(graph.copy(), root), self._flag, guiding_bit=BEST_TREE_BIT, raises=raises
            )
            ascents.append((dual.bound, root, dual.slack, raises[: dual.raises]))
        return max(ascents, key=lambda ascent: ascent[0])[1:]

    def _tree(self, graph: Graph, records: Records, answer: int) -> Tree:
        """Free edges may be in it twice, or close a cycle, so its edges are spanned anew."""
        lengths, waiting = np.full(len(graph.arcs), INFINITE), [answer]
        while waiting:
            one, other = (int(records[field][waiting[-1]]) for field in ("one", "other"))
            waiting[-1:] = [index for index in (one, other) if index > 0]
            if other < 0:
                lengths[-1 - other] = lengths[graph.arcs["twin"][-1 - other]] = 0
        return Tree.of(grow_tree(graph, lengths, graph.root, False, self._flag))
