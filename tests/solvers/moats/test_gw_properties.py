from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pcst
from pcst import InfeasibleError, Instance
from pcst.solvers.moats.pruning import prune_strongly
from pcst.solvers.moats.scaled import as_scaled
from tests.support import AMOUNTS, assert_forest, brute_force, instances

BOTH = st.sampled_from(["gw", "gw-textbook"])
PRUNINGS = st.sampled_from(["none", "gw", "strong"])
SLACK = 1e-9


def without_ties(seed, size, rooted=False):
    """Random reals, some nodes without a prize, and a hub with more parts than one bundle holds."""
    rng = np.random.default_rng(seed)
    edges = rng.integers(size, size=(rng.integers(size, 5 * size), 2))
    edges[: len(edges) // 3, 0] = 0
    prizes = rng.exponential(rng.choice([0.05, 0.3, 2]), size) * (rng.random(size) < 0.7)
    prizes[-1] += 0.1
    return Instance(edges, rng.random(len(edges)), prizes, size // 2 if rooted else None)


def membership(trace):
    inside = np.zeros((len(trace.parent), len(trace.prizes)), bool)
    for cluster, parent in enumerate(trace.parent):
        if cluster < len(trace.prizes):
            inside[cluster, cluster] = True
        if parent >= 0:
            inside[parent] |= inside[cluster]
    return inside


@settings(max_examples=300)
@given(instances(), BOTH, PRUNINGS, st.integers(1, 3))
def test_answer_is_a_forest_and_bound_is_true(instance, algorithm, pruning, trees):
    solution = pcst.solve(instance, algorithm, pruning=pruning, trees=trees)
    assert_forest(solution, trees)
    optimum = brute_force(instance, trees)
    assert solution.bound - SLACK <= optimum <= solution.objective + SLACK
    if solution.status == "optimal":
        assert solution.objective == pytest.approx(optimum)


@settings(max_examples=300)
@given(instances(), BOTH)
def test_gw_pruning_keeps_the_lagrangian_guarantee(instance, algorithm):
    pruned = pcst.solve(instance, algorithm, pruning="gw")
    edge_cost, lost = pruned.parts["edge_cost"], pruned.parts["lost_prizes"]
    assert edge_cost + 2 * lost <= 2 * brute_force(instance) + SLACK
    assert pcst.solve(instance, algorithm, pruning="strong").objective <= pruned.objective + SLACK


@given(st.one_of(instances(), st.builds(without_ties, st.integers(0, 999), st.just(40))), BOTH)
def test_dual_constraints_hold_at_every_event(instance, algorithm):
    trace = pcst.solve(instance, algorithm, trace=True).trace
    inside = membership(trace)
    crosses = inside[:, instance.edges[:, 0]] != inside[:, instance.edges[:, 1]]
    contains = ~(inside[None] & ~inside[:, None]).any(axis=2)
    for time in np.union1d(trace.born, trace.stopped):
        moats = np.clip(np.minimum(time, trace.stopped) - trace.born, 0, None)
        slack = instance.costs - moats @ crosses
        surplus = inside @ instance.prizes - contains @ moats
        assert (slack >= -SLACK).all()
        assert (surplus >= -SLACK).all()
        tight = trace.merge_edges[trace.born[instance.node_count :] <= time]
        assert np.allclose(slack[tight], 0, atol=SLACK)
        assert np.allclose(surplus[trace.died & (trace.stopped <= time)], 0, atol=SLACK)


@settings(max_examples=200)
@given(st.integers(0, 10**6), st.integers(2, 90), st.booleans(), st.integers(1, 3), PRUNINGS)
def test_fast_and_textbook_agree_event_by_event(seed, size, rooted, trees, pruning):
    instance = without_ties(seed, size, rooted)
    fast, slow = (
        pcst.solve(instance, name, trace=True, trees=trees, pruning=pruning)
        for name in ("gw", "gw-textbook")
    )
    for name in ("merge_edges", "parent", "died", "pruned_nodes", "branch_edges"):
        assert np.array_equal(getattr(fast.trace, name), getattr(slow.trace, name)), name
    assert np.allclose(fast.trace.born, slow.trace.born)
    assert np.allclose(fast.trace.stopped, slow.trace.stopped)
    assert (fast.nodes, fast.edges) == (slow.nodes, slow.edges)
    assert fast.bound == pytest.approx(slow.bound)


@given(st.integers(0, 10**6), st.booleans())
def test_split_points_lie_in_the_unpaid_stretch(seed, rooted):
    instance = without_ties(seed, 30, rooted)
    trace = pcst.solve(instance, trace=True).trace
    inside = membership(trace)
    for time, edge, share in zip(
        trace.split_times, trace.split_edges, trace.split_shares, strict=True
    ):
        reach = np.clip(np.minimum(time, trace.stopped) - trace.born, 0, None) @ inside
        (u, v), cost = instance.edges[edge], instance.costs[edge]
        assert reach[u] - SLACK <= share * cost <= cost - reach[v] + SLACK


@st.composite
def trees(draw):
    size = draw(st.integers(1, 9))
    order = draw(st.permutations(range(size)))
    edges = [(order[draw(st.integers(0, i - 1))], order[i]) for i in range(1, size)]
    costs, prizes = [draw(AMOUNTS) for _ in edges], [draw(AMOUNTS) for _ in order]
    return Instance(edges, costs, prizes, draw(st.sampled_from([None, 0])))


@settings(max_examples=200)
@given(trees())
def test_strong_pruning_is_exact_on_trees(instance):
    optimum = brute_force(instance)
    forest = prune_strongly(as_scaled(instance), np.arange(instance.edge_count, dtype=np.int32))
    assert sum(instance.objective_parts(*forest).values()) == pytest.approx(optimum)
    assert pcst.solve(instance).objective == pytest.approx(optimum)


@settings(max_examples=200)
@given(instances(max_nodes=14), BOTH, PRUNINGS, st.sampled_from([1e-9, 1e9, 0.1, 3.7e40]))
def test_scaling_changes_nothing_even_with_ties(instance, algorithm, pruning, factor):
    scaled = replace(instance, costs=instance.costs * factor, prizes=instance.prizes * factor)
    before, after = (pcst.solve(each, algorithm, pruning=pruning) for each in (instance, scaled))
    assert (before.nodes, before.edges, before.status) == (after.nodes, after.edges, after.status)
    assert after.bound / factor == pytest.approx(before.bound)


@given(instances("mwcs"), BOTH, PRUNINGS)
def test_mwcs_gets_an_upper_bound(instance, algorithm, pruning):
    solution = pcst.solve(instance, algorithm, pruning=pruning)
    assert_forest(solution)
    assert solution.objective - SLACK <= brute_force(instance) <= solution.bound + SLACK


@settings(max_examples=200)
@given(instances("steiner"), BOTH, st.sampled_from(["gw", "strong"]))
def test_steiner_trees_are_within_factor_two(instance, algorithm, pruning):
    optimum = brute_force(instance)
    if optimum is None:
        with pytest.raises(InfeasibleError, match="no path joins the terminals"):
            pcst.solve(instance, algorithm, pruning=pruning)
        return
    solution = pcst.solve(instance, algorithm, pruning=pruning)
    assert_forest(solution)
    assert solution.bound - SLACK <= optimum
    assert solution.objective <= 2 * optimum + SLACK
