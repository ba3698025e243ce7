"""The first look at a graph, which decides whether it needs the extended reductions.

Most graphs do not, and should wait neither for those nor for their compilation. But the extended
reductions need the graph undirected, and dual ascent gives it a root. So the look is taken at a
copy. The search and its animation both ask here.
"""

import numpy as np

from pcst.solvers.ascent.problem.graph import FIXED
from pcst.solvers.ascent.reductions.rules import Rules
from pcst.solvers.ascent.search.frontier import Subproblem
from pcst.solvers.ascent.search.processing import SubproblemProcessor
from pcst.solvers.portfolio.extended.passes import can_extend
from pcst.solvers.portfolio.extended.presolve import FEWEST_ARCS, is_worth_extending

# A graph is easy if the look leaves less than this share of its arcs, or too few for the extended
# reductions to pay. They pay later where the root is the only fixed node.
_EASY_SHARE, _FEWEST_FOR_A_ROOT = 0.2, 5000
_QUICK_HEURISTICS = 8000  # arcs, below which the heuristics cost less than the extended reductions


def first_look(subproblem: Subproblem, plain: SubproblemProcessor, rules: Rules) -> bool:
    """Compute the subproblem's bound, and say whether its graph is hard. If so, the reducer that
    it had before is unchanged, and fit for the extended reductions.
    """
    graph = subproblem.reducer.graph
    if not is_worth_extending(graph):
        plain.compute_bound(subproblem)
        return False
    has_several_fixed = np.count_nonzero(graph.nodes["status"] == FIXED) > 1
    fewest = FEWEST_ARCS if has_several_fixed else _FEWEST_FOR_A_ROOT
    subproblem.reducer = copy = subproblem.reducer.child(())

    def is_much_left() -> bool:
        is_large = len(copy.graph.arcs) >= max(fewest, _EASY_SHARE * len(graph.arcs))
        return is_large and plain.is_open(subproblem)

    plain.compute_bound(subproblem)
    if not (is_much_left() and can_extend(graph, rules)):
        return False
    if len(copy.graph.arcs) < _QUICK_HEURISTICS:
        plain.run_heuristics(subproblem)  # a better cutoff may be all that it lacks
    return is_much_left()
