"""The portfolio's subproblems, and those from which the LP's frontier starts."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Self

from pcst.solvers.ascent.search.frontier import MOST_VISITS_KEPT, Frontier, Subproblem, Visit
from pcst.solvers.portfolio.cut_lp.lp import WarmStart
from pcst.solvers.portfolio.graph_kinds import is_large_without_root


@dataclass(slots=True, eq=False)
class PortfolioSubproblem(Subproblem):
    uses_lp: bool = False
    warm_start: WarmStart | None = None  # of its LP, or of an ancestor's
    was_extended: bool = field(default=False, init=False)  # the extended reductions have run on it

    def children(self, is_memory_full: bool) -> list[Self]:
        """The last goes first."""
        children = Subproblem.children(self, is_memory_full)
        return children[::-1] if is_large_without_root(self.reducer.graph) else children

    def nbytes(self) -> int:
        return Subproblem.nbytes(self) + (0 if self.warm_start is None else self.warm_start.nbytes)


class RootSubproblems:
    """The subproblems at which a search has chosen a root, or has yet to. Between them they hold
    all trees, so a second frontier can start there, and repeat neither choices nor reductions.
    """

    def __init__(self, top: PortfolioSubproblem) -> None:
        self._is_processed = {top: False}
        self._visits: list[Visit] = []  # of the subproblems that led to them

    def __contains__(self, subproblem: PortfolioSubproblem) -> bool:
        return subproblem in self._is_processed

    def __iter__(self) -> Iterator[PortfolioSubproblem]:
        return iter(self._is_processed)

    def update(
        self, root: PortfolioSubproblem, successors: list[PortfolioSubproblem], visit: Visit
    ) -> None:
        """One has been processed. It stays if it has a root and was not pruned."""
        if successors and root.reducer.graph.root >= 0:
            self._is_processed[root] = True
        else:
            del self._is_processed[root]
            self._is_processed |= dict.fromkeys(successors, False)
            self._visits.append(visit)

    def lp_frontier(self, highest_first: bool) -> Frontier[PortfolioSubproblem]:
        tops = []
        for root, is_processed in sorted(self._is_processed.items(), key=lambda item: item[1]):
            top = replace(root, uses_lp=True)
            top.number = root.number
            if is_processed:
                top.reducer = root.reducer.child(())
            tops.append(top)
        frontier = Frontier(tops, highest_first)
        frontier.visits = [visit for visit in self._visits if visit.number < MOST_VISITS_KEPT]
        numbers = [top.number for top in tops] + [visit.number for visit in self._visits]
        frontier.visited = 1 + max(numbers)
        return frontier
