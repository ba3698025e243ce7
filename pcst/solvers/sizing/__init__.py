"""An answer of a chosen size, or the most prize within a budget, with any algorithm.

In: an instance whose controls set one of the two, and a solver. Out: an outcome. Both search the
prize multiplier (`trials`) and, where that jumps over the goal, cut an answer to fit (`fitting`).
Start at `size`, then `budget`; `proof` closes the gap that multipliers leave to a budget's bound.
"""

from pcst.model.instance import Instance
from pcst.model.solution import Outcome
from pcst.solvers.reformulation import Solver
from pcst.solvers.sizing.budget import within_budget
from pcst.solvers.sizing.size import of_size
from pcst.solvers.sizing.trials import fast_algorithm_for

__all__ = ["fast_algorithm_for", "solve"]


def solve(instance: Instance, solver: Solver) -> Outcome:
    controls = instance.controls
    if controls.budget is not None:
        return within_budget(instance, solver, controls.budget)
    assert controls.nodes is not None
    return of_size(instance, solver, controls.nodes)
