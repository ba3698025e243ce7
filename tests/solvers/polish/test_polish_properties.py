"""`gw-polish` against `gw`, brute force, and cases made for one move each."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pcst
from benchmarks import reference
from pcst.model.words import precise
from pcst.solvers.polish.search import Polisher
from tests.solvers.milp.cases import ANY, PROBLEMS, random_instance
from tests.support import assert_forest, brute_force, needs_reference


def gain(solution, over):
    sign = 1 if solution.instance.maximise else -1
    return sign * (solution.objective - over)


def shown(trace, target, time):
    marks = [m for m in trace.marks if m.target == target and m.role in ("tree", "added")]
    return np.sort(np.concatenate([m.items[(m.start <= time) & (time < m.end)] for m in marks]))


@settings(max_examples=200)
@given(ANY)
def test_it_lies_between_gw_and_the_optimum(instance):
    optimum = brute_force(instance)
    if optimum is None:
        with pytest.raises(pcst.InfeasibleError):
            pcst.solve(instance, "gw-polish")
        return
    solution = pcst.solve(instance, "gw-polish")
    assert_forest(solution)
    assert gain(solution, pcst.solve(instance, "gw").objective) >= -1e-12
    assert gain(solution, optimum) <= 1e-9


@settings(max_examples=25)
@given(st.sampled_from(PROBLEMS), st.integers(20, 300), st.integers(0, 999))
def test_each_step_of_the_epilogue_is_a_better_tree(problem, size, seed):
    instance = random_instance(problem, size, seed)
    solution = pcst.solve(instance, "gw-polish", trace=True)
    assert solution.edges == pcst.solve(instance, "gw-polish").edges
    epilogue, stages = solution.trace.epilogue, []
    for step in epilogue.steps:
        nodes, edges = (shown(epilogue, target, step.time) for target in ("nodes", "edges"))
        stages.append(replace(solution, node_indices=nodes, edge_indices=edges))
        assert_forest(stages[-1])
        assert precise(stages[-1].objective) in step.sentence
    assert stages[0].edges == pcst.solve(instance, "gw").edges
    assert stages[-1].edges == solution.edges
    for earlier, later in pairwise(stages[:-1]):
        assert gain(later, earlier.objective) > 0


@pytest.mark.parametrize("factor", [1e-9, 1e9])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_unit_does_not_matter(problem, factor):
    instance = random_instance(problem, 300, 0)
    scaled = replace(instance, costs=instance.costs * factor, prizes=instance.prizes * factor)
    assert pcst.solve(scaled, "gw-polish").edges == pcst.solve(instance, "gw-polish").edges


STAR = [(0, 3), (1, 3), (2, 3)]


@pytest.mark.parametrize(
    ("move", "edges", "costs", "terminals", "start", "best"),
    [
        ("exchange", [(0, 2), (2, 1), (0, 3), (3, 4), (4, 1)], [4, 4, 2, 2, 2], 2, [2], [3, 4]),
        ("insert", [(0, 1), (1, 2), *STAR], [5, 5, 3, 3, 3], 3, [], [3]),
        (
            "remove",
            [*STAR, (0, 4), (4, 1), (1, 5), (5, 2)],
            [5, 5, 5, 3, 3, 3, 3],
            3,
            [3],
            [4, 5],
        ),
    ],
)
def test_each_move_finds_what_the_others_cannot(move, edges, costs, terminals, start, best):
    required = list(range(terminals))
    instance = pcst.Instance(edges, costs, np.zeros(np.max(edges) + 1), terminals=required)
    trees = {}

    def watch(kind, tree):
        trees.setdefault(kind, tree.nodes.tolist())
        return True

    Polisher(instance, pcst.Control()).improve(np.array(required + start), watcher=watch)
    assert trees.pop(move) == required + best
    assert set(trees) == {"span"}


def test_without_time_it_answers_as_gw_does():
    solution = pcst.solve(random_instance("steiner", 300, 0), "gw-polish", time_limit=0, trace=True)
    assert_forest(solution)
    assert (solution.status, solution.objective) == ("time_limit", solution.stats["gw_objective"])


@needs_reference
@pytest.mark.parametrize("family", ["jmp", "crr", "cologne", "i640", "random"])
def test_it_halves_the_gap_of_pcst_fast(family):
    rows = [row for row in reference.rows("pcst") if row.set == family]
    ours = [pcst.solve(pcst.read(row.path), "gw-polish").objective / row.optimum for row in rows]
    theirs = [row.pcst_fast_objective / row.optimum for row in rows]
    assert np.mean(ours) - 1 <= (np.mean(theirs) - 1) / 2
