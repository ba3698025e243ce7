"""Tasks of the form "build a graph on which …". The editor checks a drawing with the solver."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pcst.course.exercises.by_hand import ExerciseGraph
from pcst.course.exercises.exercise import ExerciseQuestion, Illustration, SheetTable
from pcst.course.exercises.figure import figure
from pcst.course.small_trees import all_trees
from pcst.model.instance import Instance
from pcst.model.runs.trace import MoatTrace
from pcst.model.sketch import Sketch, drawn
from pcst.model.solution import Solution
from pcst.model.words import counted, precise
from pcst.solvers import running

_MOST_EDGES = 14  # the optimum is found by trying all trees
_ROUNDING = 1e-9
_RATIO = 1.25


class Verdict(NamedTuple):
    right: bool
    reason: str


class Task(NamedTuple):
    title: str
    goal: str  # follows "Build a graph on which"
    level: int
    check: Callable[[Instance, Solution, MoatTrace], Verdict]  # of the run with GW pruning
    model: Sketch  # one answer
    idea: str


def judge(task: Task, sketch: Sketch) -> Verdict:
    """Raises `InfeasibleError` if no path joins one of the drawing's pairs."""
    if bool(sketch.pairs) != bool(task.model.pairs):
        return Verdict(False, f"This task is about {'pairs' if task.model.pairs else 'prizes'}.")
    if len(sketch.edges) > _MOST_EDGES:
        return Verdict(False, f"Use at most {_MOST_EDGES} edges.")
    instance = sketch.instance()
    solution = running.run(instance, "gw", trace=True, pruning="gw")
    assert isinstance(solution.trace, MoatTrace)
    return task.check(instance, solution, solution.trace)


def _revival(instance: Instance, solution: Solution, trace: MoatTrace) -> Verdict:
    for node in solution.node_indices.tolist():
        cluster = node
        while trace.parent[cluster] >= 0:
            if trace.died[cluster] and trace.stopped[cluster] > 0:
                when, name = precise(trace.stopped[cluster]), instance.labels[node]
                return Verdict(True, f"The cluster of {name} dies at t = {when}, and {name} stays.")
            cluster = trace.parent[cluster]
    return Verdict(False, "No node of the tree was ever in a cluster that ran out of prize.")


def _strong(instance: Instance, solution: Solution, _trace: MoatTrace) -> Verdict:
    strong = running.run(instance, "gw", pruning="strong").objective
    figures = f"Strong pruning gives {precise(strong)}, GW pruning {precise(solution.objective)}."
    return Verdict(strong < solution.objective * (1 - _ROUNDING), figures)


def _cluster(_instance: Instance, _solution: Solution, trace: MoatTrace) -> Verdict:
    if not len(trace.branch_edges):
        return Verdict(False, "GW pruning removes nothing.")
    most = int(np.diff(trace.branch_starts).max())
    return Verdict(most > 1, f"The largest cluster that it removes has {counted(most, 'node')}.")


def _too_many(instance: Instance, _solution: Solution, trace: MoatTrace) -> Verdict:
    total, optimum = float((trace.stopped - trace.born).sum()), all_trees(instance)[0].objective
    figures = f"The moats add up to {precise(total)}, and the optimum is {precise(optimum)}."
    return Verdict(total > optimum * (1 + _ROUNDING), figures)


def _ratio(instance: Instance, solution: Solution, _trace: MoatTrace) -> Verdict:
    found, optimum = solution.objective, all_trees(instance)[0].objective
    figures = f"GW's objective is {precise(found)}, and the optimum is {precise(optimum)}."
    return Verdict(found > 0 and found >= _RATIO * optimum * (1 - _ROUNDING), figures)


def _split(_instance: Instance, solution: Solution, trace: MoatTrace) -> Verdict:
    grown, left = len(trace.kept), solution.tree_count
    return Verdict(left > grown, f"Growth gives {counted(grown, 'tree')}, deletion leaves {left}.")


# By the name that the address has for each.
TASKS = {
    "revival": Task(
        "A revival",
        "a cluster runs out of prize, is revived, and stays in the tree after GW pruning",
        1,
        _revival,
        drawn({"A": (0, 0, 20), "B": (8, 0, 2), "C": (20, 0, 20)}, "AB=8 BC=12"),
        "Put a poor node on the only way between two rich ones.",
    ),
    "strong": Task(
        "Strong pruning wins",
        "strong pruning gives a lower objective than GW pruning",
        1,
        _strong,
        drawn({"A": (0, 0, 20), "B": (10, 0, 7)}, "AB=10"),
        "A prize between half an edge's cost and all of it never dies, and yet does not pay.",
    ),
    "cluster": Task(
        "A pruned cluster",
        "GW pruning removes a cluster of several nodes in one step",
        2,
        _cluster,
        drawn(
            {"R": (0, 0, 0), "A": (14, 0, 30), "B": (24, 0, 3), "C": (24, 5, 3)},
            "RA=14 AB=10 BC=5",
            root="R",
        ),
        "Let two poor neighbours merge and die together, and a rich node reach them in passing.",
    ),
    "moats": Task(
        "Too many moats",
        "the moats add up to more than the optimum",
        2,
        _too_many,
        drawn({"A": (0, 0, 20), "B": (12, 0, 4)}, "AB=12"),
        "Without a root, a moat may surround the whole best tree, which then does not pay for it.",
    ),
    "ratio": Task(
        "Far from the optimum",
        f"the objective after GW pruning is at least {_RATIO} times the optimum",
        3,
        _ratio,
        drawn({"A": (0, 0, 20), "B": (10, 0, 6)}, "AB=10"),
        "A prize just above half an edge's cost makes GW buy the edge instead of losing the prize.",
    ),
    "split": Task(
        "A tree is split",
        "reverse deletion splits a grown tree of a Steiner forest into two",
        3,
        _split,
        drawn(
            {"A": (0, 0, 0), "B": (20, 0, 0), "C": (26, 0, 0), "D": (26, 4, 0)},
            "AB=20 BC=6 CD=4",
            pairs="AB CD",
        ),
        "Put a close pair beside one end of a distant pair, off the way between its ends.",
    ),
}


def build(level: int, turn: int) -> ExerciseQuestion:
    """The tasks of a level by turns."""
    names = [name for name, task in TASKS.items() if task.level == level]
    task = TASKS[name := names[turn % len(names)]]
    question = ExerciseQuestion(
        f"Build a graph on which {task.goal}. Use at most {_MOST_EDGES} edges.",
        "",
        None,
        SheetTable(("Your graph, and why it works",), [("",)] * 6),
        [],
        f"There are many answers. {task.idea}",
        [judge(task, task.model).reason],
        [Illustration(figure(ExerciseGraph(task.model)), "One answer")],
    )
    return replace(question, editor_task=name)
