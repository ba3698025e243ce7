"""Statistics by the phases of Table 3 of Leitner et al.: preprocessing, heuristics, root evaluation
and branching.

The phases interleave here, so each is the sum over its kind of work, in all threads. The first look
and the extended reductions count as root evaluation, and the LP's search as branching. Only the
outermost search is recorded. A key ends in `_objective` so that reformulations translate its value.
"""

import numpy as np

from pcst.model.arrays import Floats, Integers
from pcst.solvers.ascent.problem.graph import FIXED, GONE, INFINITE, Graph
from pcst.solvers.ascent.problem.transform import Transformed
from pcst.solvers.ascent.search.frontier import Visit
from pcst.solvers.portfolio.search.subproblems import PortfolioSubproblem


class Phases:
    def __init__(self, graph: Graph) -> None:
        self._whole = np.maximum(_size(graph), 1)
        self._preprocessing: dict[str, float] = {}
        self._seconds = {"heuristic_seconds": 0.0, "root_seconds": 0.0, "branching_seconds": 0.0}
        self._heuristic_value = INFINITE
        self._evaluated, self._pending = 0, 1  # roots, and subproblems that may become one
        self._open_roots: list[tuple[int, Floats]] = []  # the bound and the shares left of each

    def add_preprocessing(self, graph: Graph, seconds: float) -> None:
        """Its time is part of the first subproblem's turn."""
        starts = graph.nodes["may_start"] & (graph.terminals | (not graph.symmetric))
        has_root = graph.root >= 0 or (graph.symmetric and (graph.nodes["status"] == FIXED).any())
        nodes, arcs = (_size(graph) / self._whole).tolist()
        self._seconds["root_seconds"] -= seconds
        self._preprocessing = {
            "preprocessing_nodes_left": nodes,
            "preprocessing_arcs_left": arcs,
            "preprocessing_seconds": seconds,
            "roots": 1 if has_root else int(starts.sum()),
        }

    def add_heuristics(self, best: int, seconds: float) -> None:
        """Those of a root, whose turn this time is part of. The first root's tree is reported."""
        self._seconds["heuristic_seconds"] += seconds
        self._seconds["root_seconds"] -= seconds
        if self._heuristic_value == INFINITE:
            self._heuristic_value = best

    def add_turn(self, subproblem: PortfolioSubproblem, seconds: float) -> None:
        is_root = subproblem.is_top and not subproblem.uses_lp
        self._seconds["root_seconds" if is_root else "branching_seconds"] += seconds

    def add_outcome(self, subproblem: PortfolioSubproblem, visit: Visit) -> None:
        if subproblem.is_top and not subproblem.uses_lp and visit.fate != "open":
            graph, is_open = subproblem.reducer.graph, visit.fate == "branched"
            self._evaluated += graph.root >= 0
            self._pending += 1 if is_open and graph.root < 0 else -1
            if is_open and graph.root >= 0:
                self._open_roots.append((subproblem.bound, _size(graph) / self._whole))

    def stats(self, problem: Transformed, best: int) -> dict[str, float]:
        """Nothing if no search began. The roots' bound is there once all are evaluated."""
        if not self._preprocessing:
            return {}
        shares = [left for _, left in self._open_roots] or [np.zeros(2)]
        nodes, arcs = np.mean(shares, axis=0).tolist()
        stats = self._preprocessing | self._seconds
        stats |= {"roots_evaluated": self._evaluated, "roots_open": len(self._open_roots)}
        stats |= {"root_nodes_left": nodes, "root_arcs_left": arcs}
        if self._heuristic_value < INFINITE:
            stats["heuristic_objective"] = problem.objective(self._heuristic_value)
        if self._pending == 0:
            bounds = [bound for bound, _ in self._open_roots]
            stats["root_dual_objective"] = problem.objective(min([best, *bounds]))
        return stats


def _size(graph: Graph) -> Integers:
    nodes, arcs = graph.nodes["status"] != GONE, graph.arcs["cost"] < INFINITE
    return np.array([np.count_nonzero(nodes), np.count_nonzero(arcs)])
