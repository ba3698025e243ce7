"""Each control, alone and with the others, against all answers of tiny instances."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import pcst
from pcst.model.claims import objective_at
from pcst.model.runs.clusters import list_events
from pcst.model.runs.trace import sums_outwards
from tests.solvers.controls.enumeration import all_answers, checked, questions, subsets
from tests.support import AMOUNTS, forest_cost

pytestmark = pytest.mark.filterwarnings("ignore::pcst.InputWarning")
ALONE = {
    "forest": questions(forest=True, hubs=False, edge_prizes=False, general=True),
    "hubs": questions(forest=False, hubs=True, edge_prizes=False, general=True),
    "edge prizes": questions(forest=False, hubs=False, edge_prizes=True, general=True),
    "together": questions(general=True),
}
WITH_PRIZES = questions(["pcst", "terminals and prizes"], general=True)
CLOSE = 1e-8


def compare_with_all_answers(instance, controls, algorithms):
    sign = -1 if instance.maximise else 1
    objectives = [sign * each.objective for each in all_answers(instance, **controls)]
    for name in filter(lambda name: pcst.ALGORITHMS[name].serves(instance), algorithms):
        if not objectives:
            with pytest.raises(pcst.InfeasibleError):
                pcst.solve(instance, name, **controls)
            continue
        solution = pcst.solve(instance, name, **controls)
        found = checked(solution, instance, **controls)
        assert sign * solution.bound <= min(objectives) + CLOSE
        assert solution.status == "optimal" or not pcst.ALGORITHMS[name].exact
        if solution.status == "optimal":
            assert sign * found.objective == pytest.approx(min(objectives), abs=CLOSE)


@pytest.mark.parametrize("control", ALONE)
@settings(max_examples=60)
@given(data=st.data())
def test_exact_methods_find_the_optimum_and_all_bounds_hold(control, data):
    names = ["gw", "gw-textbook", "gw-polish", "dual-ascent", "branch-and-bound", "auto"]
    compare_with_all_answers(*data.draw(ALONE[control]), names)


@settings(max_examples=25)
@given(questions(["pcst", "mwcs with costs"], edge_prizes=False) | questions(["pcst"]))
def test_milp_agrees(question):
    compare_with_all_answers(*question, ["milp"])


@settings(max_examples=60)
@given(questions(["mwcs"], edge_prizes=True), st.integers(2, 6))
def test_cycles_of_gainful_edges_among_costly_nodes(question, toll):
    instance, controls = question
    costly = replace(instance, prizes=instance.prizes / 3 - toll)
    compare_with_all_answers(costly, controls, ["gw", "branch-and-bound"])


@settings(max_examples=200)
@given(WITH_PRIZES, AMOUNTS, st.sampled_from(["gw", "branch-and-bound"]))
def test_a_budget_is_kept_and_optimal_only_if_it_is(question, budget, name):
    instance, controls = question
    assume(instance.prizes.any() and pcst.ALGORITHMS[name].serves(instance))
    answers = list(all_answers(instance, **controls))
    assume(not any(0 < abs(each.spent - budget) < CLOSE for each in answers))
    prizes = [each.prize for each in answers if each.spent <= budget]
    try:
        solution = pcst.solve(instance, name, budget=budget, **controls)
    except pcst.InputError as error:
        assert not prizes or (name == "gw" and not isinstance(error, pcst.InfeasibleError))
        return
    found = checked(solution, instance, **controls)
    assert solution.parts["edge_cost"] <= solution.stats["spent"] <= budget
    assert solution.stats["spent"] == pytest.approx(found.spent)
    assert solution.stats["prize"] == pytest.approx(found.prize)
    assert solution.stats["prize_bound"] >= max(prizes) - CLOSE
    assert solution.bound is None
    if solution.stats["prize_proven"]:
        assert found.prize == pytest.approx(max(prizes))
    if solution.status == "optimal":
        as_rich = [each.spent for each in answers if each.prize >= max(prizes) - CLOSE]
        assert solution.stats["prize_proven"] and found.spent == pytest.approx(min(as_rich))
    else:
        assert name == "gw" or instance.edge_prizes is not None


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.booleans())
def test_of_the_answers_with_the_most_prize_the_cheapest_is_proven(seed, has_ties):
    random = np.random.default_rng(seed)
    edges = [(node, random.integers(node)) for node in range(1, 10) for _ in "12"]
    prizes = (random.integers(1, 3, 10) if has_ties else random.random(10)) * (
        np.arange(10) % 3 > 0
    )
    instance, budget = pcst.Instance(edges, random.random(18), prizes), 2.5 * random.random()
    sets = [nodes for nodes in subsets(range(10)) if nodes]
    priced = ((math.fsum(prizes[list(nodes)]), forest_cost(instance, nodes)) for nodes in sets)
    prize, cost = min((each for each in priced if each[1] <= budget), key=lambda x: (-x[0], x[1]))
    solution = pcst.solve(instance, "auto", budget=budget)
    assert solution.status == "optimal"
    assert (solution.stats["prize"], solution.stats["spent"]) == pytest.approx((prize, cost))


@settings(max_examples=80)
@given(questions(general=True), st.integers(1, 5), st.sampled_from([None, "auto"]))
def test_a_size_is_met_or_its_miss_is_noted(question, wanted, name):
    instance, controls = question
    assume(instance.prizes.max() > 0 and wanted <= instance.node_count)
    assume(any(all_answers(instance, **controls)))
    solution = pcst.solve(instance, name, nodes=wanted, **controls)
    checked(solution, instance, **controls)
    assert (solution.status, solution.bound) == ("feasible", None)
    assert (len(solution.nodes) == wanted) != bool(solution.instance.notes)
    if solution.stats["scaled_optimal"]:
        scaled = instance.with_scaled_prizes(multiplier := solution.stats["prize_multiplier"])
        objectives = [each.objective for each in all_answers(scaled, **controls)]
        best = (max if instance.maximise else min)(objectives)
        assert objective_at(solution, multiplier) == pytest.approx(best, abs=CLOSE)


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.integers(1, 12), st.sampled_from([None, 0]))
def test_any_size_is_met_where_all_nodes_have_prizes(seed, wanted, root):
    random = np.random.default_rng(seed)
    edges = [(node, random.integers(node)) for node in range(1, 12) for _ in "12"]
    instance = pcst.Instance(edges, random.integers(0, 3, 22), random.integers(1, 3, 12), root)
    solution = pcst.solve(instance, nodes=wanted)
    checked(solution, instance)
    assert len(solution.nodes) == wanted


@settings(max_examples=30)
@given(questions(), st.integers(0, 99))
def test_shares_are_those_of_optimal_answers_to_the_noisy_instances(question, seed):
    instance, controls = question
    assume(any(all_answers(instance, **controls)))
    solution = pcst.solve(instance, "auto", stability=1, noise=0, seed=seed, **controls)
    shares = solution.stability
    best = (max if instance.maximise else min)(
        each.objective for each in all_answers(instance, **controls)
    )
    assert set(shares.nodes) | set(shares.edges) <= {0, 1}
    run = replace(
        solution,
        node_indices=np.flatnonzero(shares.nodes),
        edge_indices=np.flatnonzero(shares.edges),
    )
    assert checked(run, instance, **controls).objective == pytest.approx(best)
    assert (shares.shuffled_nodes[instance.required] == 1).all()


@settings(max_examples=100)
@given(questions(forest=True, edge_prizes=False), st.sampled_from(["none", "gw", "strong"]))
def test_the_moats_of_a_forest_end_at_the_cap(question, pruning):
    instance, controls = question
    assume(any(all_answers(instance, **controls)))
    solution = pcst.solve(instance, "gw", trace=True, pruning=pruning, **controls)
    trace = solution.trace
    assert len(trace.prizes) == instance.node_count and len(trace.costs) == instance.edge_count
    depth = sums_outwards(trace.parent, trace.stopped - trace.born)
    assert depth[trace.cap_nodes] == pytest.approx(trace.cap, abs=CLOSE)
    sources = controls["sources"] or range(instance.node_count)
    assert (depth[list(sources)] <= trace.cap + CLOSE).all()
    assert (np.diff(list_events(trace).time) >= 0).all()
    assert not np.isin(trace.pruned_nodes, solution.node_indices).any()
