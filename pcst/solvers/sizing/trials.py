"""Solves of one instance at several prize multipliers."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from pcst.model.arrays import Indices
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Progress
from pcst.model.solution import Outcome
from pcst.model.words import counted, number
from pcst.solvers import registry
from pcst.solvers.reformulation import Solver
from pcst.solvers.registry import Algorithm
from pcst.solvers.transformations import traces
from pcst.solvers.transformations.size_search import search_cost

_SAME_ORDER = 30  # prizes and costs further apart than this are in different units


@dataclass(frozen=True, eq=False)
class Answer:
    """Nodes and edges with what they cost and forgo, at the user's own prizes."""

    nodes: Indices
    edges: Indices
    spent: float  # on edges, hubs, nodes and trees
    lost: float

    @classmethod
    def of(cls, instance: Instance, nodes: Indices, edges: Indices) -> "Answer":
        # Sorted as in the solution, so that the sums here are the very ones that it reports.
        nodes, edges = np.sort(nodes).astype(np.int32), np.sort(edges).astype(np.int32)
        return cls(nodes, edges, *instance.spent_and_lost(nodes, edges))


@dataclass(frozen=True, eq=False)
class Trial:
    multiplier: float
    outcome: Outcome  # its bound is on the instance with multiplied prizes
    answer: Answer
    solver: Solver


def fast_algorithm_for(entry: Algorithm, instance: Instance) -> Algorithm | None:
    """A fast algorithm that finds the right multipliers for a slow one.

    Its answers compete too, so it must not help one that is there to be compared with ours.
    """
    if entry.own or ".baselines." in entry.module:
        return None
    fast = registry.find("gw-polish")
    return fast if not entry.name.startswith("gw") and fast.serves(instance) else None


def attempt(instance: Instance, solver: Solver, multiplier: float) -> Trial:
    def without_figures(news: Progress) -> Progress:
        return Progress(news.seconds, f"Prizes × {number(multiplier)}: {news.message}")

    with solver.monitor.relaying(without_figures):
        outcome = solver(instance.with_scaled_prizes(multiplier))
    return Trial(multiplier, outcome, Answer.of(instance, outcome.nodes, outcome.edges), solver)


def reported(trial: Trial, done: float) -> Trial:
    size = counted(len(trial.answer.nodes), "node")
    trial.solver.monitor.report(f"Prizes × {number(trial.multiplier)} give {size}", share=done)
    return trial


def solvers_in_turn(instance: Instance, solver: Solver) -> list[Solver]:
    fast = fast_algorithm_for(solver.entry, instance)
    entries = [registry.find("gw"), fast] if fast else []
    first = [Solver(each, each.settings({}), solver.monitor) for each in entries]
    return [*first, replace(solver, trace=False)]


def search(
    instance: Instance, solver: Solver, measure: Callable[[Answer], float], wanted: float
) -> list[Trial]:
    """Try multipliers until the measure of an answer, which must be positive, is near `wanted`."""
    monitor, trials = solver.monitor, list[Trial]()

    def measure_at(cost: float, done: float) -> float | None:
        if trials and monitor.should_stop:
            return None
        trials.append(trial := reported(attempt(instance, current, 1 / cost), done))
        has_all = not instance.maximise and trial.answer.lost == 0
        return None if has_all and measure(trial.answer) <= wanted else measure(trial.answer)

    first, dearest = cost_factors(instance)
    for current in solvers_in_turn(instance, solver):  # noqa: B007 (`measure_at` reads it)
        search_cost(measure_at, wanted, first, max(first, dearest))
        nearest = min(trials, key=lambda each: abs(math.log(measure(each.answer) / wanted)))
        first = 1 / nearest.multiplier
    return trials


def cost_factors(instance: Instance) -> tuple[float, float]:
    """Dividing prizes is multiplying costs: a factor to start from, and one where nothing pays."""
    controls = instance.controls
    costs = [instance.charged_costs, -instance.prizes, np.array([controls.tree_cost or 0.0])]
    prizes = [instance.prizes]
    costs += [] if instance.node_costs is None else [instance.node_costs]
    prizes += [] if instance.edge_prizes is None else [instance.edge_prizes]
    dear, earned = (values[values > 0] for values in map(np.concatenate, (costs, prizes)))
    if len(dear) == 0 or len(earned) == 0:
        return 1.0, 1.0
    ratio = float(np.median(earned) / np.median(dear))
    first = 1.0 if 1 / _SAME_ORDER < ratio < _SAME_ORDER else ratio
    return first, min(float(earned.sum()) / float(dear.min()), first * 1e15)


def concluded(
    instance: Instance,
    solver: Solver,
    trials: list[Trial],
    origin: Trial,
    answer: Answer,
    change: str,
) -> Outcome:
    """The outcome for an answer that came of the trial `origin`, by the `change` if they differ.

    It has no bound: those of the trials are for other prizes.
    """
    outcome = origin.outcome
    if solver.trace and origin.solver.entry.name.startswith("gw"):
        again = attempt(instance, replace(origin.solver, trace=True), origin.multiplier).outcome
        goal = "size" if instance.controls.budget is None else "budget"
        outcome = replace(again, trace=traces.multiplied(again.trace, origin.multiplier, goal))
    outcome = traces.amended(outcome, answer.nodes, answer.edges, change)
    stats = {
        "prize_multiplier": origin.multiplier,
        "fitted": answer is not origin.answer,
        "search": [[each.multiplier, len(each.answer.nodes)] for each in trials],
    }
    interrupted = solver.monitor.should_stop
    return Outcome(answer.nodes, answer.edges, None, False, interrupted, stats, outcome.trace)
