"""The exercises' answers, which are worked without the solvers, against the solvers."""

import itertools
import math
import re

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from pcst.course.exercises.building import TASKS, judge
from pcst.course.exercises.graphs import LEVELS
from pcst.course.exercises.kinds import USUAL_KINDS, exercises
from pcst.course.small_trees import all_trees
from pcst.model.runs.clusters import list_events
from pcst.model.sketch import drawn
from pcst.solvers.running import run
from tests.support import brute_force


def solved(exercise, pruning="gw"):
    instance = exercise.run.graph.sketch.instance()
    return run(instance, "gw-textbook", trace=True, pruning=pruning)


def textbook_events(solution):
    """Each as its name in an exercise, and its time."""
    trace, labels = solution.trace, solution.instance.labels
    members = [[node] for node in range(len(labels))] + [[] for _ in trace.merge_edges]
    for cluster, parent in enumerate(trace.parent):
        if parent >= 0:
            members[parent] += members[cluster]
    events = list_events(trace)
    for cluster, dies, time in zip(events.cluster, events.is_death, events.time, strict=True):
        if dies:
            name = "{" + ",\u00a0".join(labels[n] for n in sorted(members[cluster])) + "} dies"
        else:
            u, v = solution.instance.edges[trace.merge_edges[cluster - len(labels)]]
            name = f"{labels[u]}–{labels[v]} goes tight"
        yield name, round(float(time), 6)


def right_options(part):
    return [option.text for option in part.options if option.right]


def one(kind):
    seeds, levels = st.integers(0, 10**6), st.sampled_from(list(LEVELS))
    return st.builds(lambda seed, level: exercises(seed, 1, level, [kind])[0], seeds, levels)


def are_the_edges_of(solution, options):
    """A solution's edges point away from the root, and those of an exercise need not."""
    offered = sorted(sorted(option.split("–")) for option in options)
    return offered == sorted(map(sorted, solution.edges))


@settings(max_examples=25)
@given(st.sampled_from(USUAL_KINDS).flatmap(one))
def test_graphs_are_plain_and_keep_their_levels_promise(exercise):
    solution = solved(exercise)
    graph, trace = solution.instance, solution.trace
    assert nx.is_connected(nx.Graph(graph.edges.tolist()))
    assert not (graph.costs % 1).any() and not (graph.prizes % 1).any()
    lines = graph.positions[graph.edges] @ [1, 1j]
    assert abs(lines[:, 0] - lines[:, 1]) == pytest.approx(graph.costs, abs=0.01)

    def straddles(line, other):
        return math.prod(((line - other[0]) / (other[1] - other[0])).imag) < -1e-9

    assert not any(straddles(a, b) and straddles(b, a) for a, b in itertools.combinations(lines, 2))
    times = [time for _, time in textbook_events(solution)]
    assert times == sorted(set(times)) and all(time % 0.5 == 0 for time in times)
    assert trace.died.any() == (exercise.level > 1) == (solution.parts["lost_prizes"] > 0)
    if exercise.level == 3:
        assert solution.objective < solved(exercise, "none").objective
        assert trace.died[solution.node_indices].any() or trace.died[graph.node_count :].any()


@settings(max_examples=15)
@given(one("run"))
def test_the_whole_run(exercise):
    *parts, last = exercise.question.parts
    answers = [(*right_options(part), part.amount.value) for part in parts]
    assert answers == list(textbook_events(solved(exercise)))
    assert right_options(last) == ["Growth ends"]
    assert all(option.right or option.reason for part in parts for option in part.options)


@settings(max_examples=15)
@given(one("next"))
def test_the_next_event(exercise):
    [part], now = exercise.question.parts, re.search(r"t = ([\d.]+)\.", exercise.question.task)[1]
    following = next(event for event in textbook_events(solved(exercise)) if event[1] > float(now))
    assert (*right_options(part), part.amount.value) == following


@settings(max_examples=15)
@given(one("prune"))
def test_the_pruned_tree(exercise):
    solution, (edges, objective) = solved(exercise), exercise.question.parts
    assert are_the_edges_of(solution, right_options(edges))
    assert objective.amount.value == solution.objective
    assert len(solution.trace.branch_edges) > 0 or exercise.level == 1


@settings(max_examples=15)
@given(one("bound"))
def test_the_bound(exercise):
    solution, bound = solved(exercise), exercise.question.parts[0].amount.value
    optimum = brute_force(solution.instance)
    assert bound == pytest.approx(solution.bound) and bound <= optimum
    assert all_trees(solution.instance)[0].objective == optimum
    assert exercise.question.pictures[-1].caption == f"The optimum is {optimum:g}."


@settings(max_examples=25)
@given(one("feasible"))
def test_feasibility_against_every_constraint(exercise):
    graph = exercise.run.graph.sketch.instance()
    moats = [
        ({graph.index_of(name) for name in re.findall(r"\w", names)}, float(width))
        for names, width in exercise.question.given.rows
    ]
    edges_hold = all(
        sum(width for nodes, width in moats if (u in nodes) != (v in nodes)) <= cost
        for (u, v), cost in zip(graph.edges, graph.costs, strict=True)
    )
    prizes_hold = all(
        sum(width for nodes, width in moats if nodes <= set(chosen))
        <= graph.prizes[list(chosen)].sum()
        for size in range(1, graph.node_count + 1)
        for chosen in itertools.combinations(range(graph.node_count), size)
    )
    [answer] = right_options(exercise.question.parts[0])
    assert (edges_hold, prizes_hold) == ("overpaid" not in answer, "overspends" not in answer)


@settings(max_examples=20)
@given(one("forest"))
def test_the_forest(exercise):
    solution, (*events, last, edges, bound) = solved(exercise), exercise.question.parts
    answers = [(*right_options(part), part.amount.value) for part in events]
    assert answers == list(textbook_events(solution))
    assert right_options(last) == ["Growth ends"]
    assert are_the_edges_of(solution, right_options(edges))
    assert bound.amount.value == pytest.approx(solution.bound)
    assert len(solution.trace.branch_edges) > 0
    assert (solution.tree_count > len(solution.trace.kept)) == (exercise.level == 3)


@settings(max_examples=6)
@given(one("prune-cluster"))
def test_a_pruned_cluster_of_several_nodes(exercise):
    solution, (edges, objective) = solved(exercise), exercise.question.parts
    assert are_the_edges_of(solution, right_options(edges))
    assert objective.amount.value == solution.objective
    assert np.diff(solution.trace.branch_starts).max() > 1


@settings(max_examples=15)
@given(one("dual"))
def test_the_written_dual_has_the_value_of_the_lp(exercise):
    graph, question = exercise.run.graph.sketch.instance(), exercise.question
    variables = re.findall(r"y\{.*?\}", question.parts[0].working)
    rows = [[name in line for name in variables] for line in question.working]
    limits = [float(re.search(r"≤ (\d+)", line)[1]) for line in question.working]
    dual = -linprog(-np.ones(len(variables)), np.array(rows, float), limits).fun
    if graph.pairs:  # for one pair, the LP is exact
        assert dual == pytest.approx(solved(exercise).objective)
    else:
        sets = [{*s} for size in (1, 2, 3) for s in itertools.combinations((1, 2, 3), size)]
        cuts = [
            [(u in s) != (v in s) for u, v in graph.edges] + [s <= x for x in sets] for s in sets
        ]
        prices = [*graph.costs, *(graph.prizes[list(x)].sum() for x in sets)]
        assert dual == pytest.approx(linprog(prices, -np.array(cuts, float), -np.ones(7)).fun)
    for part in question.parts[1:]:
        assert part.working in question.working
        assert right_options(part) == re.findall(r"y\{.*?\}", part.working)


@pytest.mark.parametrize("name", TASKS)
def test_a_task_accepts_its_model_and_refuses_a_plain_graph(name):
    task = TASKS[name]
    assert judge(task, task.model).right
    rooted = drawn({"R": (0, 0, 0), "A": (4, 0, 9)}, "RA", root="R")
    one_pair = drawn({"A": (0, 0, 0), "B": (4, 0, 0)}, "AB", pairs="AB")
    assert not any(
        judge(task, each).right for each in (rooted, one_pair, drawn({"A": (0, 0, 0)}, ""))
    )
