"""The LP bound of a formulation as the paper states it, for comparing the three."""

from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.model.solution import Outcome
from pcst.solvers.milp import branch_and_cut
from pcst.solvers.milp.options import FORMULATIONS
from pcst.solvers.milp.search import MilpSettings


def relax(instance: Instance, formulation: str, monitor: Monitor, trace: bool = False) -> Outcome:
    """Solve the LP with all its cuts on the unreduced graph.

    The outcome's bound is the LP's, or the best single node's value if that is weaker. If it was
    interrupted, the bound holds but the LP's is stronger.
    """
    settings = MilpSettings(formulation, seed_cuts=True, relaxed=True)
    return branch_and_cut.MilpRun(instance, monitor, settings, trace).solve(rules=())


def relax_all(instance: Instance, seconds: float, monitor: Monitor) -> dict[str, Outcome]:
    """The traced outcome of each formulation, with a time limit for each."""
    branch_and_cut.warm_up()
    outcomes = {}
    for formulation in FORMULATIONS:
        with monitor.running(seconds):
            outcomes[formulation] = relax(instance, formulation, monitor, trace=True)
    return outcomes
