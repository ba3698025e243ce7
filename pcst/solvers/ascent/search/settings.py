"""What one search may use, and how far it may go."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Protocol

from pcst.solvers.ascent.problem.graph import Graph
from pcst.solvers.ascent.problem.pieces import Found
from pcst.solvers.ascent.reductions.reducer import Rules


class Sideline(Protocol):
    """Work beside the search. Either method may be called from any thread."""

    def earn(self, steps: int) -> None:
        """The search has taken so many steps, of about a nanosecond; take a share in turn."""

    def fill_in(self) -> bool:
        """This thread has nothing to do: take one short turn, or say that there is none."""


@dataclass(frozen=True, eq=False)
class Settings:
    rules: Rules
    margin: int = 0  # a tree must be better by more than this to be worth looking for
    highest_first: bool = False
    tree_first: bool = True
    threads: int = 1
    visit_limit: float = math.inf
    # Yields ever better trees of a rooted graph below a value, and marks guides in the graph.
    heuristic: Callable[[Graph, int, "Settings"], Iterable[Found]] | None = None
    lp: bool = False  # a search that goes on for long starts again with the LP
    sideline: Sideline | None = None
