"""Better trees by perturbation and by search on subgraphs (section 5.1 of Leitner et al.)."""

from collections.abc import Iterator
from dataclasses import dataclass

from pcst.model.arrays import StopFlag
from pcst.solvers.ascent.ascent import NO_LOG, ascend
from pcst.solvers.ascent.problem.graph import FIXED, INFINITE, Graph
from pcst.solvers.ascent.problem.pieces import Found, induced, mark_guide, thinned
from pcst.solvers.ascent.search.branching import BranchAndBound
from pcst.solvers.ascent.search.settings import Settings
from pcst.solvers.ascent.search.tighten import BEST_GUIDE, GUIDES
from pcst.solvers.ascent.trees.primal import find_tree

_TILTS = (0.005, 0.05, 0.015, 0.1)


@dataclass(frozen=True)
class Heuristics:
    perturbations: int
    subgraphs: bool

    def __call__(self, graph: Graph, value: int, settings: Settings) -> Iterator[Found]:
        """Yield ever better trees of a rooted graph. The trees found stay in it as guides."""
        flag = settings.rules.flag
        for attempt in range(self.perturbations + 2 * self.subgraphs):
            if flag[0]:
                return
            if attempt < self.perturbations:
                found = _perturbed_tree(graph, attempt, flag)
            elif attempt == self.perturbations:
                found = _search_among_guides(graph, value, settings)
            else:
                found = _search_saturated(graph, value, settings)
            if found is not None and found.value < value:
                mark_guide(graph, BEST_GUIDE, found)
                value = found.value
                yield found


def _perturbed_tree(graph: Graph, attempt: int, flag: StopFlag) -> Found | None:
    """Algorithm 2. Each attempt tilts by another amount, which also seeds its noise."""
    perturbation = _TILTS[attempt % len(_TILTS)] * (1 + attempt / 1000)
    dual = ascend(graph, perturbation, BEST_GUIDE, INFINITE, NO_LOG, flag)
    tree = find_tree(graph, dual.slack, dual.start, flag)
    if tree.value == INFINITE:
        return None
    found = Found.of(tree)
    mark_guide(graph, 2 << attempt % (GUIDES - 1), found)
    return found


def truncated_search(
    graph: Graph, value: int, settings: Settings, effort: int = 1
) -> BranchAndBound:
    search = BranchAndBound(graph, settings.truncated(graph, effort), value)
    search.run()
    return search


def _search_among_guides(graph: Graph, value: int, settings: Settings) -> Found | None:
    inside = graph.nodes["status"] == FIXED
    inside[graph.heads[graph.arcs["guides"] != 0]] = True
    piece = induced(graph, inside)
    found = truncated_search(piece.graph, value, settings).best
    return None if found is None else piece.lift(found)


def _search_saturated(graph: Graph, value: int, settings: Settings) -> Found | None:
    slack = ascend(graph, 0.0, BEST_GUIDE, INFINITE, NO_LOG, settings.rules.flag).slack
    return truncated_search(thinned(graph, slack <= 0), value, settings).best
