"""The exercise in which the dual is written out for a graph of four nodes."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from random import Random

from pcst.course.exercises import reasons
from pcst.course.exercises.by_hand import Cluster, ExerciseGraph, WorkedRun, work_through
from pcst.course.exercises.exercise import (
    Amount,
    Choice,
    ExerciseQuestion,
    Illustration,
    Part,
    SheetTable,
)
from pcst.course.exercises.figure import figure, moment_figure
from pcst.course.exercises.graphs import drawing, moats_keep_apart, runs

_WITH_PRIZES = (
    "The LP minimises Σ c(e) x(e) + Σ π(X) z(X), with all variables at least 0. For each set S, "
    "the x(e) of the edges that leave S and the z(X) of the sets X ⊇ S add up to at least 1. S and "
    "X are the non-empty sets without the root."
)
_WITH_A_PAIR = (
    "The LP minimises Σ c(e) x(e), with all x(e) at least 0. For each set S that holds just one of "
    "these two nodes, the x(e) of the edges that leave S add up to at least 1."
)


def dual_runs(random: Random, level: int) -> Iterator[WorkedRun]:
    """With a root and prizes, or at level 3 with one pair."""
    while True:
        if level < 3:
            run: WorkedRun | None = next(runs(random, 1))
        else:
            pair = tuple(sorted(random.sample(range(4), 2)))
            run = work_through(ExerciseGraph(replace(drawing(random, 4, False), pairs=(pair,))))
        if run and (run.graph.root is not None or run.graph.sketch.pairs) and moats_keep_apart(run):
            yield run


def write_dual(run: WorkedRun, level: int, random: Random) -> ExerciseQuestion:
    """On screen one constraint of each kind is asked; at level 1, that of an edge at the root."""
    graph, has_pair = run.graph, bool(run.graph.sketch.pairs)
    sets = [
        frozenset(nodes)
        for size in (1, 2, 3)
        for nodes in itertools.combinations(graph.nodes, size)
        if (graph.separates(frozenset(nodes)) if has_pair else graph.root not in nodes)
    ]

    def total(some: list[Cluster]) -> str:
        return " + ".join(f"y{graph.name(each)}" for each in some)

    def of_edge(edge: int) -> str:
        paying = [each for each in sets if graph.leaves(edge, each)]
        return f"For {graph.edge_name(edge)}: {total(paying)} ≤ {graph.costs[edge]:g}."

    def of_set(whole: Cluster) -> str:
        inside = [each for each in sets if each <= whole]
        return f"For {graph.name(whole)}: {total(inside)} ≤ {graph.prize(whole):g}."

    edge = random.choice([e for e in graph.edges if (graph.root in graph.ends[e]) == (level == 1)])
    asked = {"Objective": "", f"For {graph.edge_name(edge)}": ""}
    objective = f"Maximise {total(sets)}, with every y at least 0."
    parts = [_direction(objective), _edge_part(graph, sets, edge, of_edge(edge))]
    if not has_pair:
        whole = random.choice([each for each in sets if len(each) == 2])
        parts.append(_set_part(graph, sets, whole, of_set(whole)))
        asked[f"For {graph.name(whole)}"] = ""
    program = f"Connect {reasons.pairs_named(graph)}. {_WITH_A_PAIR}" if has_pair else _WITH_PRIZES
    moats = ", ".join(f"y{graph.name(c)} = {w:g}" for c, w in run.last.widths.items() if w)
    return ExerciseQuestion(
        f"{program} Write the dual for this graph, with a variable y for each S. Write out its "
        "objective, and each constraint that is asked for.",
        figure(graph),
        None,
        SheetTable(("Part of the dual", "Written out"), list(asked.items())),
        parts,
        " ".join(part.working for part in parts),
        [*map(of_edge, graph.edges), *(() if has_pair else map(of_set, sets))],
        [Illustration(moment_figure(run.last), "GW's solution of the dual", f"{moats}.")],
    )


def _direction(objective: str) -> Part:
    options = [
        Choice("Minimise the sum of all y", False, "The dual seeks the largest lower bound."),
        Choice("Maximise the sum of all y", True, ""),
        Choice(
            "Maximise the sum of each y times the size of its set",
            False,
            "Each y is multiplied by the right side of its constraint in the LP, which is 1.",
        ),
    ]
    return Part("The objective", objective, options)


def _edge_part(graph: ExerciseGraph, sets: list[Cluster], edge: int, working: str) -> Part:
    name = graph.edge_name(edge)
    options = [
        Choice(
            f"y{graph.name(each)}",
            graph.leaves(edge, each),
            f"{graph.name(each)} holds "
            f"{('neither end', 'just one end', 'both ends')[len(each & {*graph.ends[edge]})]} "
            f"of {name}.",
        )
        for each in sets
    ]
    return Part(f"The variables in the constraint for {name}", working, options, several=True)


def _set_part(graph: ExerciseGraph, sets: list[Cluster], whole: Cluster, working: str) -> Part:
    name = graph.name(whole)
    options = [
        Choice(
            f"y{graph.name(each)}",
            each <= whole,
            f"{graph.name(each)} {'lies' if each <= whole else 'does not lie'} inside {name}.",
        )
        for each in sets
    ]
    limit = Amount("They add up to at most", graph.prize(whole), [])
    return Part(f"The variables in the constraint for {name}", working, options, True, limit)
