"""An LP-guided heuristic: truncated searches among the arcs that the LP uses.

A fractional solution near the LP's optimum agrees with a good tree on most arcs. So the arcs that
it hardly uses are left out, those that it uses almost fully are forced in, and the small graph that
remains is searched.
"""

from collections.abc import Callable
from itertools import cycle

import numpy as np

from pcst.model.arrays import Floats
from pcst.solvers.ascent.problem.graph import FIXED, INFINITE, Graph
from pcst.solvers.ascent.problem.subgraphs import restricted
from pcst.solvers.ascent.problem.tree import Tree
from pcst.solvers.ascent.reductions.reducer import Reducer
from pcst.solvers.ascent.search.settings import Settings
from pcst.solvers.ascent.search.state import SearchState, Subsolver

# The values above which an arc is searched, and above which its edge is forced in. A wider
# neighbourhood holds better trees, but a truncated search may not reach them.
_NEIGHBOURHOODS = ((0.2, 0.7), (0.05, 0.95), (0.01, 0.7))
_SHARE = 0.2  # of the LP's time


class LpGuidedHeuristic:
    """Offers trees of the first graph."""

    def __init__(
        self,
        settings: Settings,
        state: SearchState,
        subsolver: Subsolver,
        offer: Callable[[Tree], None],
    ) -> None:
        self._settings, self._state = settings, state
        self._subsolver, self._offer = subsolver, offer
        self._neighbourhoods, self._credit = cycle(_NEIGHBOURHOODS), 0.0

    def earn(self, ticks: int) -> None:
        """Take its share of the LP's ticks."""
        self._credit += _SHARE * ticks

    def find_trees(self, reducer: Reducer, values: Floats, is_last: bool) -> int:
        """Each neighbourhood in turn, as far as their share goes. Returns the ticks."""
        ticks = 0
        for _ in _NEIGHBOURHOODS:
            if self._credit > ticks or (is_last and not ticks):
                ticks += self._search_among(reducer, values, *next(self._neighbourhoods))
        self._credit -= ticks
        return ticks

    def _search_among(self, reducer: Reducer, values: Floats, used: float, sure: float) -> int:
        """In the first graph if that is undirected: with the forced edges merged, its reductions
        leave only small components.
        """
        first, best = reducer.first, self._state.best
        if not first.symmetric:
            graph = reducer.graph.copy()
            entered = graph.heads[values > sure]
            graph.nodes["status"][entered] = FIXED
            is_rival = np.isin(graph.heads, entered) & (values <= sure)
            graph.arcs["cost"][(values <= used) | is_rival] = INFINITE
            return self._search_in(graph, reducer.lift)
        allowed, opposite = reducer.edges_behind(values > used), values[reducer.graph.arcs["twin"]]
        if best is not None:
            allowed[best.arcs] = True
        forced = reducer.edges_behind((values + opposite > sure) & (values >= opposite))
        graph = restricted(first, allowed, forced)
        return self._search_in(graph, lambda tree: Tree.evaluated(first, tree.start, tree.arcs))

    def _search_in(self, graph: Graph, lift: Callable[[Tree], Tree]) -> int:
        settings = self._settings.truncated(graph, articulation=True)
        truncated = self._subsolver.search(graph, settings)
        if truncated.best is not None:
            self._offer(lift(truncated.best))
        return truncated.ticks
