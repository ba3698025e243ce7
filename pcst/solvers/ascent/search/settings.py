"""What one search may use, and how far it may go."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

from pcst.solvers.ascent.cores import Cores
from pcst.solvers.ascent.problem.graph import INFINITE, Graph
from pcst.solvers.ascent.problem.pieces import Found
from pcst.solvers.ascent.reductions.reducer import Rules

TRIAL = 200_000_000
_TRUNCATED_VISITS, _TRUNCATED_ARCS = 20, 200_000  # the latter counts visits times arcs


@dataclass(frozen=True, eq=False)
class Settings:
    rules: Rules
    margin: int = 0  # a tree must be better by more than this to be worth looking for
    highest_first: bool = False
    tree_first: bool = True
    cores: Cores = field(default_factory=Cores)
    threads: int = 1  # that take subproblems
    visit_limit: float = math.inf
    # Yields ever better trees of a rooted graph below a value, and marks guides in the graph.
    heuristic: Callable[[Graph, int, "Settings"], Iterable[Found]] | None = None
    trial: int = (
        TRIAL  # steps after the first subproblem, before the LP and the interleaved solver begin
    )
    lp: bool = False
    extends: bool = False  # an undirected graph gets passes of the extended tests
    hangs: bool = False  # articulation points are looked for even without the LP
    prepare: Callable[[], bool] = lambda: True  # compiles for long searches; says whether to go on
    on_tree: Callable[[Found], object] | None = None  # is told of each better tree
    # Is told, from any thread, of the steps that the search takes, and if a proof may be near.
    interleaved: Callable[[int, bool], None] | None = None
    is_cancelled: Callable[[], bool] | None = None  # says when nobody needs the answer any more

    @property
    def is_truncated(self) -> bool:
        """Only its trees are of use, and not its bound."""
        return self.visit_limit < math.inf

    def for_part(self, is_cancelled: Callable[[], bool]) -> "Settings":
        """For the search of a part that has been split off."""
        part = replace(
            self, margin=0, threads=1, heuristic=None, on_tree=None, is_cancelled=is_cancelled
        )
        visits = 1 + self.visit_limit // 4 if self.is_truncated else math.inf
        return replace(part, visit_limit=visits, trial=min(self.trial, TRIAL // 10))

    def truncated(self, graph: Graph, effort: int = 1) -> "Settings":
        """For a search that is a heuristic: a few subproblems, and fewer on a large graph."""
        arcs = int((graph.arcs["cost"] < INFINITE).sum())
        visits = effort * min(_TRUNCATED_VISITS, 1 + _TRUNCATED_ARCS // (arcs + 1))
        # Rules of its own, so that the counts tell only of the real graph.
        rules = Rules(self.rules.flag, self.rules.tests)
        return Settings(
            rules,
            self.margin,
            cores=self.cores,
            visit_limit=visits,
            extends=self.extends,
            hangs=self.extends and graph.symmetric,
            prepare=self.prepare,
        )
