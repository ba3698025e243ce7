"""The LP's part in the work on one subproblem: rounds while the gap closes, and what they give."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from pcst.model.arrays import Floats
from pcst.solvers.ascent.ascent import Dual
from pcst.solvers.ascent.extension.growing import MOST_DEPTH
from pcst.solvers.ascent.extension.passes import can_extend, extend, reduced_costs_of
from pcst.solvers.ascent.problem.graph import FIXED, FREE, INFINITE, Graph
from pcst.solvers.ascent.problem.pieces import Found
from pcst.solvers.ascent.reductions.log import LP_ROUNDS
from pcst.solvers.ascent.relaxation.lp import Relaxation, WarmStart, unshifted_costs
from pcst.solvers.ascent.search.lp_guided import LpGuidedHeuristic
from pcst.solvers.ascent.search.pool import Subproblem
from pcst.solvers.ascent.trees.primal import find_tree, grow

if TYPE_CHECKING:
    from pcst.solvers.ascent.search.branching import BranchAndBound

_ROUNDS_BETWEEN_HEURISTICS = 3  # between looking for trees and deleting
_SHRUNK = 0.6  # the share of the arcs at which the other reductions get their turn
# The rounds that an LP always gets, and the share of the gap that more rounds must close.
_COLD, _WARM = (12, 0.03), (4, 0.15)
_STEPS_AN_ARC = 150  # of a round, beside the LP's own


class CuttingPlaneLoop:
    """Raises the subproblem's bound, offers trees of the search's graph, and deletes."""

    def __init__(
        self, subproblem: Subproblem, search: "BranchAndBound", offer: Callable[[Found], None]
    ) -> None:
        self._subproblem, self._cutoff, self._offer = subproblem, search.cutoff, offer
        self._rules, self._cores = search.settings.rules, search.settings.cores
        self._lp_guided = LpGuidedHeuristic(search, offer)
        self._patience = _COLD if subproblem.warm_start is None else _WARM
        self.stalled = False

    def rounds(self) -> Iterator[int]:
        """Yields the steps of each round, until it stalls or the graph has shrunk."""
        subproblem, rules = self._subproblem, self._rules
        bounds: list[int] = []  # the best after each round
        graph = subproblem.reducer.graph
        lp = Relaxation(subproblem.reducer, subproblem.warm_start, rules.flag, self._cores)
        lattice, fewest_arcs = _Lattice(graph), _SHRUNK * _arc_count(graph)
        while not self.stalled and _arc_count(graph) >= fewest_arcs:
            cutoff, steps = int(self._cutoff[0]), _STEPS_AN_ARC * len(graph.arcs)
            dual = lp.advance(lattice.cutoff(cutoff), cutoff)
            rules.counts[LP_ROUNDS] += 1
            if dual is None or rules.flag[0]:
                self.stalled = True
                return
            subproblem.bound = max(subproblem.bound, lattice.round_up(dual.bound))
            bounds.append(max([dual.bound, *bounds[-1:]]))
            self.stalled = self._is_stalled(bounds, *(self._patience if lp.is_warm else _COLD))
            is_due = self.stalled or len(bounds) % _ROUNDS_BETWEEN_HEURISTICS == 0
            if is_due and subproblem.bound < self._cutoff[0]:
                self._find_trees(graph, lp.arc_values, dual)
                steps += self._lp_guided.find_trees(subproblem.reducer, lp.arc_values, self.stalled)
            if subproblem.bound >= (cutoff := int(self._cutoff[0])):
                return
            if is_due:
                subproblem.reducer.apply_bounds(rules, dual, lattice.cutoff(cutoff))
            if self.stalled and can_extend(graph, rules):
                find_reduced_costs = partial(
                    reduced_costs_of, graph, dual, lattice.cutoff(cutoff), rules.flag
                )
                steps += extend(
                    subproblem.reducer, rules, find_reduced_costs, MOST_DEPTH, self._cores
                )
            steps += lp.collect_steps()
            self._lp_guided.follow(steps)
            yield steps
        subproblem.warm_start = lp.save_warm_start()

    def _is_stalled(self, bounds: list[int], patience: int, worthwhile: float) -> bool:
        """Has the last third of the rounds closed too little of the gap?"""
        window = max(patience, len(bounds) // 3)
        gap = int(self._cutoff[0]) - bounds[-1]
        return len(bounds) > window and bounds[-1] - bounds[-1 - window] < worthwhile * gap

    def _find_trees(self, graph: Graph, used: Floats, dual: Dual) -> None:
        """One on costs that fall as the LP uses an arc, and one on the saturated arcs."""
        present, flag = graph.arcs["cost"] < INFINITE, self._rules.flag
        lengths = (unshifted_costs(graph) * (1 - used) ** 2).astype(np.int64)
        lengths[~present] = INFINITE
        guided = grow(graph, lengths, graph.root, True, flag)
        for tree in (guided, find_tree(graph, dual.slack, graph.root, flag)):
            if tree.value < self._cutoff[0]:
                self._offer(self._subproblem.reducer.lift(Found.of(tree)))


class _Lattice:
    """The values that a rooted graph's trees can have are a multiple of `unit` apart."""

    def __init__(self, graph: Graph) -> None:
        costs, nodes = graph.arcs["cost"], graph.nodes
        prizes, is_fixed = nodes["prize"], nodes["status"] == FIXED
        numbers = np.concatenate([costs[costs < INFINITE], prizes[~is_fixed]])
        self._unit = max(int(np.gcd.reduce(numbers)), 1)
        self._base = int(nodes["entry"][graph.root] - prizes[is_fixed].sum())

    def round_up(self, bound: int) -> int:
        return min(bound + (self._base - bound) % self._unit, INFINITE)

    def cutoff(self, cutoff: int) -> int:
        """The least cutoff that lets the same trees pass."""
        return cutoff - (cutoff - 1 - self._base) % self._unit


def _arc_count(graph: Graph) -> int:
    return int(np.count_nonzero(graph.arcs["cost"] < INFINITE))


def choose_fractional(graph: Graph, warm_start: WarmStart) -> int:
    """The free node of which the LP is least sure, the more arcs the better; or -1."""
    nodes = graph.nodes
    values = warm_start.node_values.take(
        np.searchsorted(warm_start.nodes, nodes["origin"]), mode="clip"
    )
    doubt = np.minimum(values, 1 - values) * (nodes["status"] == FREE)
    best = int(np.argmax(doubt * (nodes["last"] - nodes["first"]) ** 0.5))
    return best if doubt[best] > 0.02 else -1
