"""The most prize that a budget buys, at the least cost."""

import math
from dataclasses import replace

import numpy as np

from pcst.model.errors import InfeasibleError, InputError
from pcst.model.instance import Instance
from pcst.model.solution import Outcome
from pcst.model.words import precise
from pcst.solvers.reformulation import Solver
from pcst.solvers.sizing.fitting import Goal, fitted
from pcst.solvers.sizing.proof import BudgetProof, rejoined
from pcst.solvers.sizing.trials import Answer, Trial, concluded, search


def within_budget(instance: Instance, solver: Solver, budget: float) -> Outcome:
    """The outcome is proven only if both its prize and its cost are.

    It has no bound, since it does not minimise the objective. `stats` has what was `spent`, the
    `prize` collected, a proven `prize_bound`, and whether the two meet: `prize_proven`.
    """

    def merit(answer: Answer) -> tuple[float, float, float]:
        return max(answer.spent, budget), answer.lost, answer.spent

    costs, goal = instance.charged_costs, Goal(instance, budget, merit)
    wanted = budget or float(costs[costs > 0].min(initial=1.0)) / 2
    trials = search(instance, solver, lambda answer: max(answer.spent, wanted / 100), wanted)
    under = min(trials, key=lambda each: merit(each.answer))
    over = min(trials, key=lambda each: (each.answer.spent <= budget, each.answer.spent))
    starts = [each.answer for each in dict.fromkeys([over, under])]
    best = min([under.answer, *fitted(goal, starts, solver)], key=merit)

    untraced = replace(solver, trace=False)
    # A fitted answer is made of shortest paths. What a better tree saves may buy more prize.
    while solver.entry.exact and (cheaper := rejoined(instance, untraced, best)) is not best:
        best = min([cheaper, *fitted(goal, [cheaper], solver)], key=merit)
    proof = BudgetProof(instance, untraced, budget, best, trials)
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
    prize, is_most = instance.prize_and_cost(best.nodes, best.edges)[0], proof.has_most_prize
    bound = prize if is_most else max(prize, instance.total_prize - proof.least_lost)
    stats = {"spent": best.spent, "prize": prize, "prize_bound": bound, "prize_proven": is_most}
    return replace(outcome, proven=proof.is_optimal, stats={**stats, **outcome.stats})


def _nearest(trials: list[Trial], answer: Answer) -> Trial:
    """The trial that shows best where the answer came from."""

    def distance(trial: Trial) -> tuple[bool, int]:
        return trial.answer is not answer, len(np.setxor1d(trial.answer.nodes, answer.nodes))

    return min(trials, key=distance)
