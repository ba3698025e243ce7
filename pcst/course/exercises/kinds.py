"""The kinds of exercise, and a seed's exercises, each on a graph of its own."""

from collections.abc import Callable, Iterator, Sequence
from random import Random
from typing import NamedTuple

from pcst.course.exercises import building, duals, forests, questions
from pcst.course.exercises.by_hand import WorkedRun
from pcst.course.exercises.exercise import Exercise, ExerciseQuestion
from pcst.course.exercises.graphs import LEVELS, runs, runs_that_prune_a_cluster

MOST_EXERCISES = 100


class _Kind(NamedTuple):
    ask: Callable[[WorkedRun, int, Random], ExerciseQuestion | None]  # None if the run is unfit
    runs: Callable[[Random, int], Iterator[WorkedRun]] = runs


_ON_A_RUN = {
    "next": _Kind(questions.next_event),
    "run": _Kind(questions.whole_run),
    "prune": _Kind(questions.pruned_tree),
    "bound": _Kind(questions.bound),
    "feasible": _Kind(questions.feasible),
    "forest": _Kind(forests.forest, forests.forest_runs),
    "prune-cluster": _Kind(questions.pruned_tree, runs_that_prune_a_cluster),
    "dual": _Kind(duals.write_dual, duals.dual_runs),
}
KINDS = {
    "next": "The next event",
    "run": "The whole run",
    "prune": "The pruned tree",
    "bound": "The lower bound",
    "feasible": "Are these moats feasible?",
    "forest": "A Steiner forest",
    "prune-cluster": "Pruning a whole cluster",
    "dual": "Write the dual",
    "build": "Build a graph",
}
# A seed must give the same sheet for good, so no kind is ever added to these.
USUAL_KINDS = ("next", "run", "prune", "bound", "feasible")


def exercises(
    seed: int, count: int, level: int | None = None, kinds: Sequence[str] = ()
) -> list[Exercise]:
    """The kinds by turns. Without a level, they rise from the first to the last."""
    made: list[Exercise] = []
    turns = list(kinds or USUAL_KINDS)
    for place in range(count):
        kind, its_level = turns[place % len(turns)], level or 1 + len(LEVELS) * place // count
        if kind == "build":
            turn = seed + sum(each.kind == kind for each in made)
            made.append(Exercise(kind, its_level, None, building.build(its_level, turn)))
        else:
            made.append(_on_a_run(kind, its_level, f"{seed} {place} {kind} {its_level}"))
    return made


def _on_a_run(kind: str, level: int, name: str) -> Exercise:
    ask, its_runs = _ON_A_RUN[kind]
    # A few runs get the same draws, or the questions that fit most runs would prevail.
    return next(
        Exercise(kind, level, run, question)
        for tried, run in enumerate(its_runs(Random(name), level))
        if (question := ask(run, level, Random(f"{name} {tried // 3}")))
    )
