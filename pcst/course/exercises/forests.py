"""The exercise on a Steiner forest: growth, reverse deletion and the bound."""

from collections.abc import Iterator
from dataclasses import replace
from random import Random

from pcst.course.exercises import reasons
from pcst.course.exercises.by_hand import ExerciseGraph, WorkedRun, work_through
from pcst.course.exercises.exercise import Amount, Choice, ExerciseQuestion, Illustration, Part
from pcst.course.exercises.figure import Emphasis, figure
from pcst.course.exercises.graphs import drawing, moats_keep_apart
from pcst.course.exercises.questions import whole_run
from pcst.course.small_trees import first_apart

_PAIRS_TRIED = 10  # on one drawing
_RULES = (
    "A cluster is active while it holds just one node of some pair, and growth ends when none is. "
    "Reverse deletion then goes from the last tight edge to the first, and drops each that no pair "
    "needs."
)


def forest_runs(random: Random, level: int) -> Iterator[WorkedRun]:
    """Endless runs on two pairs, in each of which an edge is deleted."""
    size = min(4 + level, 6)
    while True:
        sketch = drawing(random, size, rooted=False)
        for _ in range(_PAIRS_TRIED):
            nodes = random.sample(range(size), 4)
            pairs = tuple(sorted((tuple(sorted(nodes[:2])), tuple(sorted(nodes[2:])))))
            run = work_through(ExerciseGraph(replace(sketch, pairs=pairs)))
            if run and _suits(run, level) and moats_keep_apart(run):
                yield run
                break


def _suits(run: WorkedRun, level: int) -> bool:
    """At level 2 a connected pair is taken in later. At level 3 deletion splits a tree."""
    deleted = [run.graph.ends[edge] for edge in run.last.taken if edge not in run.tree]
    splits = any(run.kept.issuperset(ends) for ends in deleted)
    if splits or level == 3:
        return splits and level == 3
    taken_in = any(len(each) > 1 and each not in run.last.clusters for each in run.last.died)
    return bool(deleted) and taken_in == (level == 2)


def forest(run: WorkedRun, level: int, random: Random) -> ExerciseQuestion:
    graph, growth = run.graph, whole_run(run, level, random)
    options = [Choice(graph.edge_name(e), e in run.tree, _fate(run, e)) for e in graph.edges]
    kept = ", ".join(option.text for option in options if option.right)
    cost = f"The forest costs {reasons.added(graph.costs[edge] for edge in sorted(run.tree))}."
    sums = f"The moats add up to {reasons.added(filter(None, run.last.widths.values()))}."
    slips = [(run.total - run.last.time, "Every moat separates a pair, so nothing is subtracted.")]
    deleted = [edge for edge in run.last.taken if edge not in run.tree]
    return replace(
        growth,
        task=f"Connect {reasons.pairs_named(graph)}. {_RULES} List each edge that goes tight with "
        "its time, then the edges that are left, and the lower bound that the moats prove.",
        blanks=growth.blanks._replace(
            rows=[("", "")] * (len(graph.nodes) - 1) + [("Left:", "Bound:")]
        ),
        parts=[
            *growth.parts,
            Part("The edges that are left", f"{kept}. {cost}", options, several=True),
            Part("The lower bound", sums, amount=Amount("Bound", run.bound, slips)),
        ],
        answer=f"{growth.answer} The forest is {kept}, and the bound is {run.bound:g}.",
        working=[*(options[edge].reason for edge in reversed(run.last.taken)), cost, sums],
        pictures=[
            *growth.pictures,
            Illustration(figure(graph, Emphasis(run.tree, deleted)), "After reverse deletion"),
        ],
    )


def _fate(run: WorkedRun, edge: int) -> str:
    graph, name = run.graph, run.graph.edge_name(edge)
    if edge not in run.last.taken:
        return f"{name} was never taken."
    rest = [graph.ends[each] for each in run.last.taken if each != edge]
    if pair := first_apart(graph.sketch.pairs, rest):
        return f"{name} stays: {graph.name(pair)} would be apart without it."
    return f"{name} goes: no pair needs it."
