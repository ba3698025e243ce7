"""The branch-and-bound of Leitner et al., section 5.5: take a subproblem, process it, and prune it
or branch on a node.

The open subproblems always hold an optimal tree between them, if there is one below the cutoff. So
the least of their bounds is a bound for the whole graph, and the best tree is optimal once none is
left. The paper enumerates the roots of an unrooted graph in a phase of its own. Here that is the
top of the same search tree, which branches on whether a node is the root.

`dual-ascent` runs this loop for its heuristics. `branch-and-bound` runs the scheduler of the
package `portfolio` in its place, which uses the same frontier, processor and `conclude`.
"""

from collections.abc import Callable, Iterable
from typing import Any, Literal

from pcst.solvers.ascent.problem.graph import INFINITE, Graph
from pcst.solvers.ascent.reductions.reducer import Reducer
from pcst.solvers.ascent.search.frontier import (
    MOST_VISITS_KEPT,
    AnySubproblem,
    Frontier,
    Subproblem,
    Visit,
)
from pcst.solvers.ascent.search.processing import SubproblemProcessor
from pcst.solvers.ascent.search.settings import Settings
from pcst.solvers.ascent.search.state import SearchResult, SearchState


def branch_and_bound(graph: Graph, settings: Settings, value: int = INFINITE) -> SearchResult:
    """Look for the best tree below `value`, until the end, the subproblem limit or a stop."""
    state = SearchState(settings, len(graph.nodes), value)
    processor = SubproblemProcessor(settings, state, PlainSubsolver())
    frontier = Frontier([Subproblem(Reducer.of(graph), graph.floor)], settings.highest_first)
    while frontier and frontier.visited < settings.subproblem_limit and not state.is_over():
        subproblem = frontier.take()
        processor.process(subproblem)
        conclude(subproblem, frontier, state)
    return SearchResult(state.best, frontier.bound >= state.cutoff[0], frontier.visited)


def conclude(
    subproblem: AnySubproblem, frontier: Frontier[AnySubproblem], state: SearchState
) -> tuple[list[AnySubproblem], Visit]:
    """Replace a processed subproblem by its successors. Returns those, and what became of it."""
    origin, keep = subproblem.decisions[-1] if subproblem.decisions else (-1, True)
    fate: Literal["pruned", "branched", "open"]
    if subproblem.bound >= state.cutoff[0]:
        fate, successors = "pruned", []
        if subproblem.decisions:
            state.prunings[origin] += 1
    elif subproblem.branching_node < 0:
        fate, successors = "open", [subproblem]  # it was stopped, and only its bound is of use now
    else:
        fate, successors = "branched", subproblem.children(frontier.is_full)
    frontier.replace(subproblem, successors)
    place = (subproblem.number, subproblem.parent, origin, keep, subproblem.given.graph.root < 0)
    bound, size = min(subproblem.bound, state.value), len(subproblem.reducer.graph.nodes)
    visit = Visit(*place, bound, subproblem.improved, size, fate)
    if subproblem.number < MOST_VISITS_KEPT:
        frontier.visits.append(visit)
    return successors, visit


class PlainSubsolver:
    """The `Subsolver` that uses this search, for one problem after the other."""

    def search(self, graph: Graph, settings: Settings, value: int = INFINITE) -> SearchResult:
        return branch_and_bound(graph, settings, value)

    def run_all(self, node_count: int, jobs: Iterable[Callable[[], Any]]) -> list[Any]:
        return [job() for job in jobs]
