"""The most prize that a budget buys, at the least cost."""

import math
from dataclasses import replace
from itertools import product

import numpy as np

from pcst.model.errors import InfeasibleError, InputError
from pcst.model.instance import Instance
from pcst.model.solution import Outcome
from pcst.model.words import precise
from pcst.solvers.reformulation import Solver
from pcst.solvers.sizing.fitting import Goal, fitted
from pcst.solvers.sizing.proof import BudgetProof, rejoined
from pcst.solvers.sizing.trials import (
    Answer,
    Trial,
    attempt,
    concluded,
    cost_factors,
    reported,
    solvers_in_turn,
)

_FIRST_STRIDE, _MOST_STRIDES = 0.4, 7  # in the logarithm of the multiplier; each doubles the last
_MISSED = 0.1  # so a jump to twice the budget lowers the multiplier by 7 %
_TIME_FOR_FITTING = 0.2  # of a time limit
_SAME_MULTIPLIER, _MOST_TRIALS = 0.004, 20


def within_budget(instance: Instance, solver: Solver, budget: float) -> Outcome:
    """The outcome is proven only if both its prize and its cost are.

    It has no bound, since it does not minimise the objective. `stats` has what was `spent`, the
    `prize` collected, a proven `prize_bound`, and whether the two meet: `prize_proven`.
    """

    def merit(answer: Answer) -> tuple[float, float, float]:
        return max(answer.spent, budget), answer.lost, answer.spent

    goal = Goal(instance, budget, merit)
    with solver.monitor.keeping_back(_TIME_FOR_FITTING):
        trials = _search(goal, solver)
    answers = [each.answer for each in trials]
    best = min(answers + fitted(goal, _around(goal, answers), solver), key=merit)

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


def _search(goal: Goal, solver: Solver) -> list[Trial]:
    """Try multipliers up to the one that bounds the prize best.

    Fast algorithms go first where there are any, so that a slow one begins at the right place.
    """
    instance, monitor = goal.instance, solver.monitor
    trials, answers = list[Trial](), list[Answer]()
    multiplier: float | None = 1 / cost_factors(instance)[0]
    for current in solvers_in_turn(instance, solver):
        tried = list[float]()
        while multiplier is not None and not (trials and monitor.should_stop):
            trials.append(reported(attempt(instance, current, multiplier), 1 - 0.75 ** len(tried)))
            tried.append(multiplier)
            answers.append(trials[-1].answer)
            multiplier = _next_multiplier(goal, answers, tried)
        multiplier = _first_multiplier(goal, answers) or trials[-1].multiplier
    return trials


def _around(goal: Goal, answers: list[Answer]) -> list[Answer]:
    """The answers from which to fit one: the nearest on each side of the budget, and the last two,
    which the best solver found.
    """
    over = min(answers, key=lambda each: (each.spent <= goal.limit, each.spent))
    return list(dict.fromkeys([over, min(answers, key=goal.merit), *answers[-2:]]))


def _slope(goal: Goal, answers: list[Answer]) -> float | None:
    """The cost of a unit of prize where the convex hull of the answers crosses the budget.

    No answer that is known beats the hull's two ends at this multiplier. So either a solve there
    finds a new corner of the hull, or no other multiplier gives a better bound.
    """
    within = [each for each in answers if each.spent <= goal.limit]
    slopes = [
        (cheap, (rich.spent - cheap.spent) / (cheap.lost - rich.lost))
        for cheap, rich in product(within, answers)
        if rich.spent > goal.limit and rich.lost < cheap.lost
    ]
    best = min(slopes, key=lambda at: at[0].lost - (goal.limit - at[0].spent) / at[1], default=None)
    return None if best is None else best[1]


def _first_multiplier(goal: Goal, answers: list[Answer]) -> float | None:
    """For a better solver than the last. Where a heuristic's answers jump far over the budget, it
    has missed the trees in between, which buy their prize for less.
    """
    if (slope := _slope(goal, answers)) is None or goal.limit == 0:
        return slope
    return slope * (goal.limit / _around(goal, answers)[0].spent) ** _MISSED


def _next_multiplier(goal: Goal, answers: list[Answer], tried: list[float]) -> float | None:
    """Strides grow until there are answers on both sides of the budget. None ends the search."""
    stride = math.exp(_FIRST_STRIDE * 2 ** (len(tried) - 1))
    if slope := _slope(goal, answers):
        is_new = all(abs(math.log(slope / each)) > _SAME_MULTIPLIER for each in tried)
        return slope if is_new and len(tried) < _MOST_TRIALS else None
    if len(tried) > _MOST_STRIDES:
        return None
    within = [each.lost for each in answers if each.spent <= goal.limit]
    if not within:
        return min(tried) / stride
    return max(tried) * stride if min(within) > 0 else None


def _nearest(trials: list[Trial], answer: Answer) -> Trial:
    """The trial that shows best where the answer came from."""

    def distance(trial: Trial) -> tuple[bool, int]:
        return trial.answer is not answer, len(np.setxor1d(trial.answer.nodes, answer.nodes))

    return min(trials, key=distance)
