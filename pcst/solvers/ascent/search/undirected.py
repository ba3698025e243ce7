"""The work on an undirected graph before it gets a root: ascents from changing terminals, and the
extended tests on their reduced costs, ever deeper while that pays.
"""

from collections.abc import Callable, Iterator

import numpy as np

from pcst.model.arrays import Integers
from pcst.solvers.ascent.ascent import NO_LOG, ascend
from pcst.solvers.ascent.cores import Cores
from pcst.solvers.ascent.extension.criteria import ReducedCosts
from pcst.solvers.ascent.extension.passes import can_extend, extend, reduced_costs_of
from pcst.solvers.ascent.problem.graph import FIXED, INFINITE, Graph, rooted_at
from pcst.solvers.ascent.problem.pieces import Found, mark_guide
from pcst.solvers.ascent.reductions.log import REACH
from pcst.solvers.ascent.reductions.reach import fix_in_reach
from pcst.solvers.ascent.reductions.reducer import Reducer, Rules
from pcst.solvers.ascent.search.tighten import BEST_GUIDE
from pcst.solvers.ascent.trees.primal import find_tree

FEWEST_ARCS = 400  # the search is through with fewer before the tests would be
_FEWEST_FOR_A_ROOT = 5000  # the same where the root is the only terminal
_EASY = 0.2  # the share of the arcs that a first look must leave
_DEEPEST = 3
_DEEPER, _FUTILE = 0.05, 0.015  # shares of the arcs that a pass removes


def is_for_passes(graph: Graph) -> bool:
    is_large = graph.symmetric and len(graph.arcs) >= FEWEST_ARCS
    return is_large and bool((graph.nodes["status"] == FIXED).any())


def is_nearly_done(before: Graph, after: Graph) -> bool:
    """Has a first look at the graph, with a root, left too little for the extended tests to pay?"""
    has_terminals = np.count_nonzero(before.nodes["status"] == FIXED) > 1
    fewest = FEWEST_ARCS if has_terminals else _FEWEST_FOR_A_ROOT
    return len(after.arcs) < max(fewest, _EASY * len(before.arcs))


class Undirected:
    """Shrinks the reducer's graph, offers trees of its first graph, and raises `bound`."""

    def __init__(
        self, reducer: Reducer, cutoff: Integers, offer: Callable[[Found], object], cores: Cores
    ) -> None:
        self._reducer, self._cutoff, self._offer, self._cores = reducer, cutoff, offer, cores
        self._random = np.random.default_rng(0)
        self.bound = -INFINITE

    def passes(self, rules: Rules) -> Iterator[int]:
        """Yields the steps of each."""
        reducer, depth = self._reducer, 1
        while depth <= _DEEPEST and self.is_open(rules) and is_for_passes(reducer.graph):
            if not can_extend(reducer.graph, rules):
                return
            before = len(reducer.graph.arcs)
            if rules.tests >> REACH & 1:
                rules.counts[REACH] += fix_in_reach(reducer.graph)
            steps = self.extend(rules, depth)
            if self.is_open(rules):
                reducer.exhaust(rules, int(self._cutoff[0]))
            gain = 1 - len(reducer.graph.arcs) / before
            depth = INFINITE if gain < _FUTILE and depth > 1 else depth + (gain < _DEEPER)
            yield steps

    def is_open(self, rules: Rules) -> bool:
        return self.bound < self._cutoff[0] and not rules.flag[0]

    def extend(self, rules: Rules, depth: int) -> int:
        return extend(
            self._reducer, rules, lambda: self._find_reduced_costs(rules), depth, self._cores
        )

    def _find_reduced_costs(self, rules: Rules) -> ReducedCosts:
        graph = self._reducer.graph
        root = int(self._random.choice(np.flatnonzero(graph.nodes["status"] == FIXED)))
        rooted = rooted_at(graph.copy(), root)
        dual = ascend(rooted, 0.0, 0, int(self._cutoff[0]), NO_LOG, rules.flag)
        self.bound = max(self.bound, dual.bound)
        if self.is_open(rules):
            tree = find_tree(rooted, dual.slack, root, rules.flag)
            if tree.value < self._cutoff[0]:
                mark_guide(graph, BEST_GUIDE, Found.of(tree))
                self._offer(self._reducer.lift(Found.of(tree)))
        return reduced_costs_of(rooted, dual, int(self._cutoff[0]), rules.flag)
