"""The presolve of an undirected graph before it gets a root: passes of the extended reductions, in
turn with the plain ones, and ever deeper while that pays.

Each pass takes its reduced costs from an ascent with another terminal as the root. A tree of an
undirected graph can start at any of its terminals, so each of those bounds holds for all trees, and
each rules out other edges.
"""

from collections.abc import Callable, Iterator

import numpy as np

from pcst.model.arrays import Integers
from pcst.solvers.ascent.dual_ascent import dual_ascent
from pcst.solvers.ascent.heuristics.construction import find_tree
from pcst.solvers.ascent.problem.graph import FIXED, INFINITE, Graph, rooted_at
from pcst.solvers.ascent.problem.tree import BEST_TREE_BIT, Tree, mark_guiding_tree
from pcst.solvers.ascent.reductions.catalogue import REACH
from pcst.solvers.ascent.reductions.reducer import Reducer
from pcst.solvers.ascent.reductions.rules import Rules
from pcst.solvers.portfolio.cores import Cores
from pcst.solvers.portfolio.extended.criteria import ReducedCosts
from pcst.solvers.portfolio.extended.passes import can_extend, extend, reduced_costs_of
from pcst.solvers.portfolio.extended.reach import fix_in_reach

FEWEST_ARCS = 400  # with fewer, the search ends sooner than the passes would
# A deeper pass removes more, in a time that grows exponentially. So the depth grows only once a
# pass removes less than the first share of the arcs, and the passes end below the second.
_DEEPEST = 3
_DEEPER, _FUTILE = 0.05, 0.015
# On more arcs, the distances cost as much as a pass of depth 2, so the passes begin with that. They
# end at a larger share, since they hold up the LP for seconds.
_LARGE, _FUTILE_IF_LARGE = 60_000, 0.09


def is_worth_extending(graph: Graph) -> bool:
    is_large = graph.symmetric and len(graph.arcs) >= FEWEST_ARCS
    return is_large and bool((graph.nodes["status"] == FIXED).any())


class ExtendedReductions:
    """Shrinks the reducer's graph, offers trees of its first graph, and raises `bound`."""

    def __init__(
        self, reducer: Reducer, cutoff: Integers, offer: Callable[[Tree], object], cores: Cores
    ) -> None:
        self._reducer, self._cutoff, self._offer, self._cores = reducer, cutoff, offer, cores
        self._random = np.random.default_rng(0)
        self.bound = -INFINITE

    def passes(self, rules: Rules) -> Iterator[int]:
        """Yields the ticks of each."""
        reducer = self._reducer
        is_large = len(reducer.graph.arcs) > _LARGE
        depth = 1 + is_large
        while depth <= _DEEPEST and self.is_open(rules) and is_worth_extending(reducer.graph):
            if not can_extend(reducer.graph, rules):
                return
            before = len(reducer.graph.arcs)
            if rules.allow(REACH):
                rules.counts[REACH] += fix_in_reach(reducer.graph)
            ticks = self.one_pass(rules, depth)
            if self.is_open(rules):
                reducer.exhaust(rules, int(self._cutoff[0]))
            gain = 1 - len(reducer.graph.arcs) / before
            is_futile = gain < _FUTILE and depth > 1
            is_slow = is_large and gain < _FUTILE_IF_LARGE
            depth = INFINITE if is_futile or is_slow else depth + (gain < _DEEPER)
            yield ticks

    def is_open(self, rules: Rules) -> bool:
        return self.bound < self._cutoff[0] and not rules.flag[0]

    def one_pass(self, rules: Rules, depth: int) -> int:
        return extend(
            self._reducer, rules, lambda: self._find_reduced_costs(rules), depth, self._cores
        )

    def _find_reduced_costs(self, rules: Rules) -> ReducedCosts:
        graph = self._reducer.graph
        root = int(self._random.choice(np.flatnonzero(graph.nodes["status"] == FIXED)))
        rooted = rooted_at(graph.copy(), root)
        dual = dual_ascent(rooted, rules.flag, cutoff=int(self._cutoff[0]))
        self.bound = max(self.bound, dual.bound)
        if self.is_open(rules):
            tree = find_tree(rooted, dual.slack, root, rules.flag)
            if tree.value < self._cutoff[0]:
                mark_guiding_tree(graph, BEST_TREE_BIT, Tree.of(tree))
                self._offer(self._reducer.lift(Tree.of(tree)))
        return reduced_costs_of(rooted, dual, int(self._cutoff[0]), rules.flag)
