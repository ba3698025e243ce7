"""The most prize that a budget buys."""

import math
from dataclasses import replace

import numpy as np

from pcst.model.errors import InfeasibleError, InputError
from pcst.model.instance import Instance
from pcst.model.solution import Outcome
from pcst.model.words import precise
from pcst.solvers.reformulation import Solver
from pcst.solvers.sizing.fitting import Goal, fitted
from pcst.solvers.sizing.proof import Proof, total_prize
from pcst.solvers.sizing.trials import Answer, Trial, concluded, search


def within_budget(instance: Instance, solver: Solver, budget: float) -> Outcome:
    """`stats` has what was `spent`, the `prize` collected, and a proven `prize_bound`."""

    def merit(answer: Answer) -> tuple[float, float, float]:
        return max(answer.spent, budget), answer.lost, answer.spent

    costs = instance.charged_costs
    wanted = budget or float(costs[costs > 0].min(initial=1.0)) / 2
    trials = search(instance, solver, lambda answer: max(answer.spent, wanted / 100), wanted)
    under = min(trials, key=lambda each: merit(each.answer))
    over = min(trials, key=lambda each: (each.answer.spent <= budget, each.answer.spent))
    starts = [each.answer for each in dict.fromkeys([over, under])]
    best = min([under.answer, *fitted(Goal(instance, budget, merit), starts, solver)], key=merit)

    proof = Proof(instance, replace(solver, trace=False), budget, best, trials)
    if solver.entry.exact:
        proof.branch()
    best = proof.best
    if best.spent > budget:
        cause = f"joins the required nodes for {precise(budget)} or less"
        cheapest = f"the cheapest found costs {precise(best.spent)}"
        if proof.least_lost == math.inf:
            raise InfeasibleError(f"no answer {cause}; {cheapest}")
        advice = "" if solver.entry.exact else ", and branch-and-bound may find a cheaper one"
        raise InputError(f"no answer was found that {cause}; {cheapest}{advice}")
    change = f"The answer is fitted to the budget of {precise(budget)}."
    outcome = concluded(instance, solver, trials, _nearest(trials, best), best, change)
    total = total_prize(instance)
    prize = float(instance.prizes[best.nodes].sum())
    prize += 0.0 if instance.edge_prizes is None else float(instance.edge_prizes[best.edges].sum())
    bound = prize if proof.is_closed else max(prize, total - proof.least_lost)
    stats = {"spent": best.spent, "prize": prize, "prize_bound": bound, **outcome.stats}
    return replace(outcome, proven=proof.is_closed, stats=stats)


def _nearest(trials: list[Trial], answer: Answer) -> Trial:
    """The trial that shows best where the answer came from."""

    def distance(trial: Trial) -> tuple[bool, int]:
        return trial.answer is not answer, len(np.setxor1d(trial.answer.nodes, answer.nodes))

    return min(trials, key=distance)
