"""Both solvers against brute force."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pcst
from pcst.model.errors import InfeasibleError
from pcst.solvers.ascent.reductions.catalogue import REDUCTIONS
from sample_data.make_cubes import hypercube
from tests.solvers.ascent.oracle import KINDS, any_instances, assert_tree, optimum, seeded
from tests.support import brute_force, instances


def solved(instance, algorithm, **options):
    """The solution and the optimum, or nothing where both agree that there is no tree."""
    best = optimum(instance)
    if best is None:
        with pytest.raises(InfeasibleError):
            pcst.solve(instance, algorithm, **options)
        return None, None
    solution = pcst.solve(instance, algorithm, **options)
    assert_tree(solution)
    return solution, pytest.approx(best, rel=1e-11, abs=1e-11)


def assert_optimal(instance, **options):
    solution, best = solved(instance, "branch-and-bound", **options)
    if solution is not None:
        assert (solution.status, solution.objective) == ("optimal", best)


def assert_bracketed(instance, **options):
    solution, best = solved(instance, "dual-ascent", **options)
    if solution is not None:
        sign = -1 if instance.maximise else 1
        assert sign * solution.bound <= sign * best.expected + 1e-11
        assert solution.status == "feasible" or solution.objective == best


@settings(max_examples=40)
@given(st.sampled_from(["pcst", "mwcs", "node-weighted"]).flatmap(lambda name: instances(name, 6)))
def test_the_two_brute_forces_agree(instance):
    assert optimum(instance) == pytest.approx(brute_force(instance))


@settings(max_examples=250)
@given(any_instances(), st.sets(st.sampled_from(list(REDUCTIONS))), st.booleans())
def test_any_instance_with_any_reductions(instance, without, trace):
    assert_optimal(instance, without=sorted(without), trace=trace)
    assert_bracketed(instance, trace=trace)


@pytest.mark.parametrize("kind", KINDS)
def test_each_problem(kind):
    for seed in range(40):
        instance = seeded(kind, seed)
        assert_optimal(instance)
        assert_optimal(instance, without=list(REDUCTIONS), perturbations=0, subgraphs=False)
        assert_bracketed(instance)


def test_reductions_may_leave_no_graph_at_all():
    without = ["bound-arc", "bound-node", "bound-inclusion"]
    assert_optimal(pcst.Instance([], [], [1.0, 2.0]), without=without, trace=True)


@pytest.mark.parametrize("seed", range(4))
def test_searches_that_branch_agree(seed):
    instance = hypercube(5, seed)
    ways = [
        {},
        {"node_selection": "highest-bound", "branching": "saturated-degree", "threads": 1},
        {"without": list(REDUCTIONS), "perturbations": 0, "subgraphs": False, "threads": 3},
        {"trace": True},
    ]
    solutions = [pcst.solve(instance, "branch-and-bound", **way) for way in ways]
    assert {(each.status, each.objective) for each in solutions} == {
        ("optimal", solutions[0].objective)
    }
    assert solutions[2].stats["subproblems"] > 1


@pytest.mark.parametrize("factor", [1e-9, 1e9, 1 / 3, 1e-140, 1e140])
def test_the_unit_does_not_matter(factor):
    for seed in range(10):
        instance = seeded("pcst", seed)
        scaled = replace(instance, costs=instance.costs * factor, prizes=instance.prizes * factor)
        solution = pcst.solve(scaled, "branch-and-bound")
        assert solution.status == "optimal"
        assert solution.objective / factor == pytest.approx(optimum(instance), rel=1e-12)


@pytest.mark.parametrize("huge", [1e12, 1e18, 1e100])
def test_huge_numbers_do_not_drown_small_ones(huge):
    for seed in range(20):
        instance = seeded("pcst", seed)
        costs, prizes = instance.costs / 7, instance.prizes / 7
        costs[0], prizes[0] = huge, huge
        expected = brute_force(replace(instance, costs=costs, prizes=prizes))
        solution = pcst.solve(replace(instance, costs=costs, prizes=prizes), "branch-and-bound")
        assert (solution.status, solution.objective) == (
            "optimal",
            pytest.approx(expected, rel=1e-13),
        )


def test_near_ties_are_told_apart():
    for seed in range(20):
        instance = seeded("steiner", 2 * seed)
        noise = np.random.default_rng(seed).random(instance.edge_count)
        for costs in (instance.costs + 1e-12 * noise, 1e14 * instance.costs + np.rint(9 * noise)):
            close = replace(instance, costs=costs)
            if (expected := brute_force(close)) is not None:
                solution = pcst.solve(close, "branch-and-bound")
                assert solution.objective == pytest.approx(expected, rel=4e-16, abs=0)
