"""What one search may use, and how far it may go."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from pcst.solvers.ascent.heuristics.improvement import Heuristics
from pcst.solvers.ascent.problem.graph import INFINITE, Graph
from pcst.solvers.ascent.problem.tree import Tree
from pcst.solvers.ascent.reductions.rules import Rules
from pcst.solvers.ascent.search.branching import BRANCHING_RULES, BranchingRule

# A truncated search takes so many subproblems, and fewer if their arcs would sum to more than the
# second figure. Higher limits find better trees, in time that the exact search then lacks.
_TRUNCATED_SUBPROBLEMS, _TRUNCATED_ARCS = 20, 200_000


@dataclass(frozen=True, eq=False)
class Settings:
    rules: Rules
    margin: int = 0  # a tree must be better by more than this to be worth looking for
    highest_first: bool = False  # take the subproblem of the highest bound, as the paper does
    branching_rule: BranchingRule = BRANCHING_RULES["tree-degree"]
    heuristics: Heuristics | None = None
    articulation: bool = False  # look for components behind articulation points too
    subproblem_limit: float = math.inf
    on_tree: Callable[[Tree], object] | None = None  # is told of each better tree
    is_cancelled: Callable[[], bool] | None = None  # says when nobody needs the answer any more

    @property
    def is_truncated(self) -> bool:
        """A truncated search serves as a heuristic: its trees are of use, but not its bound."""
        return self.subproblem_limit < math.inf

    def for_component(self, is_cancelled: Callable[[], bool]) -> "Settings":
        """For the search of a component that has been split off."""
        limit = 1 + self.subproblem_limit // 4 if self.is_truncated else math.inf
        exact = replace(self, margin=0, heuristics=None, on_tree=None)
        return replace(exact, subproblem_limit=limit, is_cancelled=is_cancelled)

    def truncated(self, graph: Graph, effort: int = 1, articulation: bool = False) -> "Settings":
        """For a truncated search of this graph, with the default rules of branching and order."""
        arcs = int((graph.arcs["cost"] < INFINITE).sum())
        limit = effort * min(_TRUNCATED_SUBPROBLEMS, 1 + _TRUNCATED_ARCS // (arcs + 1))
        rules = self.rules.uncounted()
        return Settings(rules, self.margin, articulation=articulation, subproblem_limit=limit)
