"""The dynamic program of Dreyfus and Wagner as a best-first search, steered by a dual ascent."""

from collections.abc import Callable, Iterator

import numpy as np

from pcst.kernels.node_heap import SLOT
from pcst.model.arrays import Indices, Integers, Records, StopFlag
from pcst.solvers.ascent.ascent import RAISE, ascend
from pcst.solvers.ascent.problem.distances import distances_to
from pcst.solvers.ascent.problem.graph import FIXED, INFINITE, Graph, rooted_at
from pcst.solvers.ascent.problem.pieces import Found
from pcst.solvers.ascent.reductions.regions import unshift
from pcst.solvers.ascent.subsets.labels import LABEL, RUN, Labels, Tables, search
from pcst.solvers.ascent.trees.primal import grow

MOST_TERMINALS = 32
_LABEL_BITS = 22  # about 270 MB when all are in use
_ROOTS_TRIED = 4
_TURN, _STEPS_AN_ARC = 10_000_000, 100  # the latter for each search of the whole graph


class Program:
    """`bound` holds for the trees below the cutoff, and `tree` is the best of them once known."""

    def __init__(self, graph: Graph, flag: StopFlag) -> None:
        self._graph, self._flag = graph.copy(), flag
        self.bound = -INFINITE
        self.tree: Found | None = None

    def turns(self, cutoff: Callable[[], int]) -> Iterator[int]:
        """Yields steps. Ends early if the graph is not of its kind, or the room runs out."""
        graph, flag = self._graph, self._flag
        fixed = graph.nodes["status"] == FIXED
        if not (2 <= fixed.sum() <= MOST_TERMINALS and unshift(graph)):
            return
        if graph.nodes["prize"][~fixed].any() or (tables := self._tables()) is None:
            return
        yield _STEPS_AN_ARC * len(graph.arcs) * (len(tables.terminals) + _ROOTS_TRIED)
        graph = graph._replace(root=int(tables.terminals[-1]))
        prizes, room = int(graph.nodes["prize"].sum()), 1 << _LABEL_BITS
        slots, settled = np.zeros(2 * room, np.int32), np.zeros(len(graph.nodes), np.int32)
        labels = Labels(
            np.empty(room, LABEL), slots, settled, np.empty(room, SLOT), np.zeros(1, RUN)
        )
        run = labels.runs[0]
        while self.bound < (limit := min(cutoff(), INFINITE // 2)) and not flag[0]:
            run["work"], run["cutoff"] = _TURN, limit + prizes
            search(graph, tables, labels, flag)
            if run["labels"] >= room - 2:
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
            joined = distances_to(graph, opened, terminal, widest=True)[0]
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
            log = np.empty(len(graph.arcs) + len(graph.nodes), RAISE)
            dual = ascend(rooted_at(graph.copy(), root), 0.0, 1, INFINITE, log, self._flag)
            ascents.append((dual.bound, root, dual.slack, log[: dual.raises]))
        return max(ascents, key=lambda ascent: ascent[0])[1:]

    def _tree(self, graph: Graph, records: Records, answer: int) -> Found:
        """Free edges may be in it twice, or close a cycle, so its edges are spanned anew."""
        lengths, waiting = np.full(len(graph.arcs), INFINITE), [answer]
        while waiting:
            one, other = (int(records[field][waiting[-1]]) for field in ("one", "other"))
            waiting[-1:] = [index for index in (one, other) if index > 0]
            if other < 0:
                lengths[-1 - other] = lengths[graph.arcs["twin"][-1 - other]] = 0
        return Found.of(grow(graph, lengths, graph.root, False, self._flag))
