"""The cutting-plane loop of one subproblem: rounds of the LP for as long as they close the gap.

Each round gives a feasible dual solution, and so a true bound and reduced costs for the bound-based
tests, however far the LP is from its optimum. The LP's fractional tree steers the heuristics and
the branching.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from pcst.model.arrays import Floats, Integers
from pcst.solvers.ascent.dual_ascent import Dual
from pcst.solvers.ascent.heuristics.construction import find_tree, grow_tree
from pcst.solvers.ascent.problem.graph import FIXED, FREE, INFINITE, Graph, rooted_at
from pcst.solvers.ascent.problem.tree import Tree
from pcst.solvers.ascent.reductions.reducer import Reducer
from pcst.solvers.ascent.reductions.rules import Rules
from pcst.solvers.ascent.search.frontier import Subproblem
from pcst.solvers.portfolio.cores import Cores
from pcst.solvers.portfolio.cut_lp.lp import Relaxation, WarmStart, unshifted_costs
from pcst.solvers.portfolio.cut_lp.lp_guided import LpGuidedHeuristic
from pcst.solvers.portfolio.extended.enumeration import MOST_DEPTH
from pcst.solvers.portfolio.extended.passes import can_extend, extend, reduced_costs_of

# Looking for trees and deleting costs about a round, so it is done only every few.
_ROUNDS_BETWEEN_HEURISTICS = 3
_SHRUNK = 0.6  # the share of the arcs at which a smaller LP repays setting it up anew
# The rounds that an LP always gets, and the share of the gap that more rounds must close. More
# rounds mean fewer subproblems. An LP with a warm start is near its end from the beginning.
_COLD, _WARM, _ANY_START = (12, 0.03), (4, 0.15), (6, 0.05)
_TICKS_AN_ARC = 150  # of a round, beside the LP's own
_FRACTIONAL = 0.02  # a value nearer to 0 or 1 may be only the LP's imprecision


class CuttingPlaneLoop:
    """For one subproblem. `offer` takes trees of the search's first graph."""

    def __init__(
        self,
        warm_start: WarmStart | None,
        rules: Rules,
        cutoff: Integers,
        offer: Callable[[Tree], None],
        heuristic: LpGuidedHeuristic,
        cores: Cores,
    ) -> None:
        self._rules, self._cutoff, self._offer = rules, cutoff, offer
        self._lp_guided, self._cores = heuristic, cores
        self._patience = _COLD if warm_start is None else _WARM
        self.warm_start = warm_start
        self.has_stalled = False

    def rounds(self, subproblem: Subproblem, counts: Counter[str]) -> Iterator[int]:
        """Raise the bound and delete, until the LP stalls or the graph has shrunk. Yields the ticks
        of each round.
        """
        reducer, rules = subproblem.reducer, self._rules
        graph = reducer.graph
        bounds: list[int] = []  # the best after each round
        lp = Relaxation(reducer, self.warm_start, rules.flag, self._cores)
        lattice, fewest_arcs = _Lattice(graph), _SHRUNK * _arc_count(graph)
        while not self.has_stalled and _arc_count(graph) >= fewest_arcs:
            cutoff, ticks = int(self._cutoff[0]), _TICKS_AN_ARC * len(graph.arcs)
            dual = lp.advance(lattice.cutoff(cutoff), cutoff)
            counts["lp_rounds"] += 1
            if dual is None or rules.flag[0]:
                self.has_stalled = True
                return
            subproblem.bound = max(subproblem.bound, lattice.round_up(dual.bound))
            bounds.append(max([dual.bound, *bounds[-1:]]))
            self.has_stalled = self._is_stalled(bounds, *(self._patience if lp.is_warm else _COLD))
            is_due = self.has_stalled or len(bounds) % _ROUNDS_BETWEEN_HEURISTICS == 0
            if is_due and subproblem.bound < self._cutoff[0]:
                self._find_trees(reducer, lp.arc_values, dual)
                ticks += self._lp_guided.find_trees(reducer, lp.arc_values, self.has_stalled)
            if subproblem.bound >= (cutoff := int(self._cutoff[0])):
                return
            if is_due:
                reducer.apply_bounds(rules, dual, lattice.cutoff(cutoff))
            if self.has_stalled and can_extend(graph, rules):
                find_reduced_costs = partial(
                    reduced_costs_of, graph, dual, lattice.cutoff(cutoff), rules.flag
                )
                ticks += extend(reducer, rules, find_reduced_costs, MOST_DEPTH, self._cores)
            ticks += lp.collect_ticks()
            self._lp_guided.earn(ticks)
            yield ticks
        self.warm_start = lp.save_warm_start()

    def rounds_for_any_start(self, subproblem: Subproblem, counts: Counter[str]) -> Iterator[int]:
        """Raise the bound of a directed graph with fixed nodes but no root, until the LP stalls.

        Every start would need an LP of its own. The LP of one fixed node as the root gives trees,
        and a bound that holds for all starts and is little lower than its own.
        """
        graph, flag = subproblem.reducer.graph, self._rules.flag
        starts = np.flatnonzero((graph.nodes["status"] == FIXED) & graph.nodes["may_start"])
        if len(starts) == 0:
            return
        whole = replace(subproblem.reducer, graph=graph._replace(root=int(starts[0])))
        rooted = replace(whole, graph=rooted_at(graph.copy(), int(starts[0])))
        lp, bounds = Relaxation(whole, None, flag, self._cores), list[int]()
        while not self._is_stalled(bounds, *_ANY_START) and subproblem.bound < self._cutoff[0]:
            dual, ticks = (
                lp.advance(INFINITE, int(self._cutoff[0])),
                _TICKS_AN_ARC * len(graph.arcs),
            )
            counts["lp_rounds"] += 1
            if dual is None or (for_all := lp.dual_for_any_start()) is None or flag[0]:
                return
            subproblem.bound = max(subproblem.bound, for_all.bound)
            bounds.append(subproblem.bound)
            if len(bounds) % _ROUNDS_BETWEEN_HEURISTICS == 0:
                self._find_trees(rooted, lp.arc_values, dual)
                ticks += self._lp_guided.find_trees(rooted, lp.arc_values, False)
            ticks += lp.collect_ticks()
            self._lp_guided.earn(ticks)
            yield ticks

    def _is_stalled(self, bounds: list[int], patience: int, worthwhile: float) -> bool:
        """Has the last third of the rounds closed too little of the gap?"""
        window = max(patience, len(bounds) // 3)
        if len(bounds) <= window:
            return False
        return bounds[-1] - bounds[-1 - window] < worthwhile * (int(self._cutoff[0]) - bounds[-1])

    def _find_trees(self, reducer: Reducer, used: Floats, dual: Dual) -> None:
        """One on costs that fall as the LP uses an arc, and one on the saturated arcs."""
        graph = reducer.graph
        present, flag = graph.arcs["cost"] < INFINITE, self._rules.flag
        lengths = (unshifted_costs(graph) * (1 - used) ** 2).astype(np.int64)
        lengths[~present] = INFINITE
        guided = grow_tree(graph, lengths, graph.root, True, flag)
        for tree in (guided, find_tree(graph, dual.slack, graph.root, flag)):
            if tree.value < self._cutoff[0]:
                self._offer(reducer.lift(Tree.of(tree)))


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


def most_fractional(graph: Graph, warm_start: WarmStart) -> int:
    """The LP's branching rule: the free node whose value is nearest to one half, weighted by its
    degree; or -1 if none is fractional.
    """
    nodes = graph.nodes
    values = warm_start.node_values.take(
        np.searchsorted(warm_start.nodes, nodes["origin"]), mode="clip"
    )
    fraction = np.minimum(values, 1 - values) * (nodes["status"] == FREE)
    best = int(np.argmax(fraction * (nodes["last"] - nodes["first"]) ** 0.5))
    return best if fraction[best] > _FRACTIONAL else -1
