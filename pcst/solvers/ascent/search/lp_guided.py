"""Trees from truncated searches among the arcs that the LP uses."""

from collections.abc import Callable
from dataclasses import replace
from itertools import cycle
from typing import TYPE_CHECKING

from pcst.model.arrays import Floats
from pcst.solvers.ascent.problem.graph import INFINITE, Graph
from pcst.solvers.ascent.problem.pieces import Found, restricted
from pcst.solvers.ascent.reductions.reducer import Reducer

if TYPE_CHECKING:
    from pcst.solvers.ascent.search.branching import BranchAndBound

# The values above which an arc is searched, and above which its edge is taken for granted.
_NEIGHBOURHOODS = ((0.2, 0.7), (0.05, 0.95), (0.01, 0.7))
_SHARE = 0.2  # of the LP's time


class LpGuidedHeuristic:
    """Offers trees of the first graph."""

    def __init__(self, search: "BranchAndBound", offer: Callable[[Found], None]) -> None:
        self._search, self._offer = search, offer
        self._neighbourhoods, self._credit = cycle(_NEIGHBOURHOODS), 0.0

    def follow(self, steps: int) -> None:
        self._credit += _SHARE * steps

    def find_trees(self, reducer: Reducer, values: Floats, is_last: bool) -> int:
        """Each neighbourhood in turn, as far as their share goes. Returns the steps."""
        steps = 0
        for _ in _NEIGHBOURHOODS:
            if self._credit > steps or (is_last and not steps):
                steps += self._search_among(reducer, values, *next(self._neighbourhoods))
        self._credit -= steps
        return steps

    def _search_among(self, reducer: Reducer, values: Floats, used: float, sure: float) -> int:
        """In the first graph if that is undirected: with the sure edges merged, its tests leave
        only small parts.
        """
        first, best = reducer.first, self._search.best
        if not first.symmetric:
            graph = reducer.graph.copy()
            graph.arcs["cost"][values <= used] = INFINITE
            return self._search_in(graph, reducer.lift)
        allowed, opposite = reducer.edges_behind(values > used), values[reducer.graph.arcs["twin"]]
        if best is not None:
            allowed[best.arcs] = True
        granted = reducer.edges_behind((values + opposite > sure) & (values >= opposite))
        graph = restricted(first, allowed, granted)
        return self._search_in(graph, lambda found: Found.valued(first, found.start, found.arcs))

    def _search_in(self, graph: Graph, lift: Callable[[Found], Found]) -> int:
        settings = replace(self._search.settings.truncated(graph), hangs=True)
        truncated = type(self._search)(graph, settings)
        truncated.run()
        if truncated.best is not None:
            self._offer(lift(truncated.best))
        return truncated.steps
