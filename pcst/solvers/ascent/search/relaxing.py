"""The LP's part in the work on one subproblem: rounds while the gap closes, and what they give."""

from collections.abc import Callable

import numpy as np

from pcst.model.arrays import Flags, Floats, Integers
from pcst.solvers.ascent.ascent import Dual
from pcst.solvers.ascent.problem.graph import FREE, INFINITE, Graph
from pcst.solvers.ascent.problem.pieces import Found
from pcst.solvers.ascent.reductions.reducer import Rules
from pcst.solvers.ascent.relaxation.lp import Memory, Relaxation
from pcst.solvers.ascent.search.pool import Subproblem
from pcst.solvers.ascent.trees.primal import find_tree, grow

_ROUNDS_A_HARVEST = 3  # between looking for trees and deleting
_SHRUNK = 0.6  # the share of the arcs at which the other reductions get their turn
_STEPS_AN_ARC = 150  # of a round, beside the LP's own


class Relaxing:
    """Raises the subproblem's bound, offers trees of the search's graph, and deletes."""

    def __init__(
        self,
        subproblem: Subproblem,
        rules: Rules,
        cutoff: Integers,
        offer: Callable[[Found], None],
        explore: Callable[[Flags], None],
        spend: Callable[[int], None],
    ) -> None:
        self._subproblem, self._rules, self._cutoff = subproblem, rules, cutoff
        self._offer, self._explore, self._spend = offer, explore, spend
        self._next_exploration = 9.0  # in rounds
        is_cold = subproblem.memory is None
        self._patience, self._worthwhile = (15, 0.03) if is_cold else (5, 0.15)
        self._bounds: list[int] = []  # the best after each round

    @property
    def rounds(self) -> int:
        return len(self._bounds)

    def run(self) -> bool:
        """Says whether it wants to go on once the graph has been reduced."""
        subproblem, flag = self._subproblem, self._rules.flag
        graph = subproblem.reducer.graph
        lp, lattice = Relaxation(graph, subproblem.memory, flag), _Lattice(graph)
        arcs_at_first, stalled, shrunk = _arc_count(graph), False, False
        while not (stalled or shrunk):
            cutoff = int(self._cutoff[0])
            dual = lp.advance(lattice.cutoff(cutoff), cutoff - subproblem.bound)
            if dual is None or flag[0]:
                return False
            subproblem.bound = max(subproblem.bound, lattice.round_up(dual.bound))
            self._bounds.append(max([dual.bound, *self._bounds[-1:]]))
            stalled = self._is_stalled()
            is_due = stalled or len(self._bounds) % _ROUNDS_A_HARVEST == 0
            if is_due and subproblem.bound < self._cutoff[0]:
                self._find_trees(graph, lp.arc_values, dual)
                if stalled or self.rounds >= self._next_exploration:
                    self._next_exploration = 1.5 * self.rounds
                    self._explore(lp.arc_values > 0.05)
            if subproblem.bound >= (cutoff := int(self._cutoff[0])):
                return False
            if is_due:
                subproblem.reducer.apply_bounds(self._rules, dual, lattice.cutoff(cutoff))
                shrunk = _arc_count(graph) < _SHRUNK * arcs_at_first
            self._spend(2 * lp.work + _STEPS_AN_ARC * len(graph.arcs))
            lp.work = 0
        subproblem.memory = lp.remember()
        return not stalled

    def _is_stalled(self) -> bool:
        """Has the last third of the rounds closed too little of the gap?"""
        bounds, window = self._bounds, max(self._patience, len(self._bounds) // 3)
        gap = int(self._cutoff[0]) - bounds[-1]
        return len(bounds) > window and bounds[-1] - bounds[-1 - window] < self._worthwhile * gap

    def _find_trees(self, graph: Graph, used: Floats, dual: Dual) -> None:
        """One on costs that fall as the LP uses an arc, and one on the saturated arcs."""
        costs, flag = graph.arcs["cost"], self._rules.flag
        whole = np.maximum(costs - graph.nodes["entry"][graph.heads], 0)
        lengths = np.where(costs < INFINITE, (whole * (1 - used) ** 2).astype(np.int64), INFINITE)
        guided = grow(graph, lengths, graph.root, True, flag)
        for tree in (guided, find_tree(graph, dual.slack, graph.root, flag)):
            if tree.value < self._cutoff[0]:
                self._offer(self._subproblem.reducer.lift(Found.of(tree)))


class _Lattice:
    """The values that a rooted graph's trees can have are a multiple of `unit` apart."""

    def __init__(self, graph: Graph) -> None:
        costs, nodes = graph.arcs["cost"], graph.nodes
        numbers = np.concatenate([costs[costs < INFINITE], nodes["prize"][nodes["status"] == FREE]])
        self._unit = max(int(np.gcd.reduce(numbers)), 1)
        self._base = int(nodes["entry"][graph.root] - nodes["prize"].sum())

    def round_up(self, bound: int) -> int:
        return min(bound + (self._base - bound) % self._unit, INFINITE)

    def cutoff(self, cutoff: int) -> int:
        """The least cutoff that lets the same trees pass."""
        return cutoff - (cutoff - 1 - self._base) % self._unit


def _arc_count(graph: Graph) -> int:
    return int(np.count_nonzero(graph.arcs["cost"] < INFINITE))


def choose_fractional(graph: Graph, memory: Memory) -> int:
    """The free node of which the LP is least sure, the more arcs the better; or -1."""
    nodes = graph.nodes
    values = memory.node_values[np.searchsorted(memory.nodes, nodes["origin"])]
    doubt = np.minimum(values, 1 - values) * (nodes["status"] == FREE)
    best = int(np.argmax(doubt * (nodes["last"] - nodes["first"]) ** 0.5))
    return best if doubt[best] > 0.02 else -1
