"""An answer of about a given number of nodes."""

from dataclasses import replace

from pcst.model.errors import WarningNote
from pcst.model.instance import Instance
from pcst.model.solution import Outcome
from pcst.model.words import counted
from pcst.solvers.reformulation import Solver
from pcst.solvers.sizing.fitting import Goal, fitted
from pcst.solvers.sizing.trials import Answer, Trial, concluded, search
from pcst.solvers.transformations.size_search import TOLERANCE


def of_size(instance: Instance, solver: Solver, wanted: int) -> Outcome:
    """Within 5 % where that can be done; otherwise the nearest, with a note.

    `stats["scaled_optimal"]` says whether the answer is proven optimal for the multiplied prizes.
    """

    def miss(answer: Answer) -> float:
        return abs(len(answer.nodes) - wanted) / wanted

    def rank(trial: Trial) -> tuple[bool, bool, float]:
        is_own = trial.solver.entry is solver.entry and not trial.outcome.interrupted
        return miss(trial.answer) > TOLERANCE, not is_own, miss(trial.answer)

    trials = search(instance, solver, lambda answer: max(0.5, len(answer.nodes)), wanted)
    origin = min(trials, key=rank)
    answer = origin.answer
    has_all = not instance.maximise and answer.lost == 0 and len(answer.nodes) < wanted
    if miss(answer) > TOLERANCE and not has_all:
        origin = min(trials, key=lambda each: (len(each.answer.nodes) < wanted, miss(each.answer)))
        scaled = instance.with_scaled_prizes(origin.multiplier)
        sign = -1 if instance.maximise else 1

        def merit(each: Answer) -> tuple[float, float]:
            objective = sum(scaled.objective_parts(each.nodes, each.edges).values())
            return max(miss(each), TOLERANCE), sign * objective

        found = fitted(Goal(scaled, wanted, merit, counts_nodes=True), [origin.answer], solver)
        answer = min([*(each.answer for each in trials), *found], key=merit)
        origin = next((each for each in trials if each.answer is answer), origin)
    change = f"No multiplier that was tried gives {counted(wanted, 'node')}, so the answer is "
    change += "fitted to that size."
    outcome = concluded(instance, solver, trials, origin, answer, change)
    is_best = answer is origin.answer and origin.outcome.proven
    outcome = replace(outcome, stats={**outcome.stats, "scaled_optimal": is_best})
    if miss(answer) <= TOLERANCE:
        return outcome
    size, cause = len(answer.nodes), "no answer nearer to that size was found"
    if not instance.maximise and answer.lost == 0 and size < wanted:
        cause = "more would reach no further prize"
    elif size > wanted and len(instance.required) > 1:
        cause = "no smaller one was found that joins the required nodes"
    if outcome.interrupted:
        cause = "the search was cut short"
    note = WarningNote(f"the answer has {counted(size, 'node')}, not {wanted:,}: {cause}")
    return replace(outcome, notes=(note,))
