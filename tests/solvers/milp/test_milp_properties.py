"""Every formulation, reduction and bound against brute force."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import pcst
from pcst.solvers.milp import reductions
from pcst.solvers.milp.options import FORMULATIONS, RULES
from pcst.solvers.milp.reducible_graph import ReducibleGraph
from pcst.solvers.milp.root_bounds import relax
from pcst.solvers.milp.search import BranchAndCut, MilpSettings
from tests.solvers.milp.cases import ANY, MWCS, PROBLEMS, loss_of, random_instance
from tests.support import assert_forest, brute_force


@settings(max_examples=120)
@given(
    ANY,
    st.sampled_from(list(FORMULATIONS)),
    st.sets(st.sampled_from(list(RULES))),
    st.booleans(),
    st.booleans(),
)
def test_milp_finds_the_optimum(instance, formulation, rules, seed_cuts, tighten):
    options = {"formulation": formulation, "seed_cuts": seed_cuts, "tighten": tighten}
    optimum = brute_force(instance)
    if optimum is None:
        with pytest.raises(pcst.InfeasibleError):
            pcst.solve(instance, "milp")
        return
    solution = pcst.solve(instance, "milp", rules=sorted(rules), trace=True, **options)
    assert_forest(solution)
    assert solution.status == "optimal"
    assert solution.objective == pytest.approx(optimum)


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("tighten", [False, True])
def test_the_program_finds_the_optimum_without_help(problem, formulation, tighten, monkeypatch):
    """On graphs this small the heuristics are always right, and would hide a wrong program."""

    def span_whole_solutions(search, nodes, effort=1.0):
        if search.whole:
            real(search, nodes, 0.0)

    def answer(search, request):
        search.whole = request.purpose != "separate"
        search._guided_nodes = lambda *_: np.empty(0, int)
        return real_answer(search, request)

    real, real_answer = BranchAndCut._offer_nodes, BranchAndCut._separate
    monkeypatch.setattr(BranchAndCut, "whole", False, raising=False)
    monkeypatch.setattr(BranchAndCut, "_offer_nodes", span_whole_solutions)
    monkeypatch.setattr(BranchAndCut, "_separate", answer)
    for seed in range(4):
        instance = random_instance(problem, 9, seed)
        offset = instance.prizes.clip(0).sum()
        chosen = MilpSettings(formulation, seed_cuts=seed % 2 == 0, tighten=tighten)
        search = BranchAndCut(instance, offset, 1e5, chosen, pcst.Control())
        assert search.run(int(instance.prizes.argmax()), lambda _: None)
        alone = instance.required if len(instance.required) else [instance.prizes.argmax()]
        single = offset - instance.prizes[alone[0]] if len(alone) == 1 else np.inf
        assert min(search.loss, single) == pytest.approx(loss_of(instance, brute_force(instance)))


@pytest.mark.parametrize("problem", PROBLEMS)
def test_milp_agrees_with_branch_and_bound(problem):
    for seed in range(6):
        instance = random_instance(problem, 60, seed)
        ours, theirs = pcst.solve(instance, "milp"), pcst.solve(instance, "branch-and-bound")
        assert_forest(ours)
        assert ours.status == theirs.status == "optimal"
        assert ours.objective == pytest.approx(theirs.objective)


@pytest.mark.parametrize("factor", [1e-9, 1e9])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_unit_does_not_matter(problem, factor):
    instance = random_instance(problem, 60, 1)
    scaled = replace(instance, costs=instance.costs * factor, prizes=instance.prizes * factor)
    optimum = pcst.solve(instance, "milp").objective
    assert pcst.solve(scaled, "milp").objective / factor == pytest.approx(optimum)


@pytest.mark.parametrize("rules", [*([rule] for rule in RULES), list(RULES)], ids="+".join)
@settings(max_examples=80)
@given(instance=ANY)
@example(instance=pcst.Instance([(0, 1), (0, 2)], [1, 1], [0.5, 2, 2]))  # bypassed, then merged
def test_reductions_keep_the_optimum(rules, instance):
    optimum, monitor = brute_force(instance), pcst.Control()
    if optimum is None:
        return
    graph = ReducibleGraph(instance, monitor)
    list(reductions.reduce(graph, rules, monitor))
    losses = []
    if graph.best_single_node:
        parts = instance.objective_parts(*graph.best_single_node.tree(instance))
        losses.append(loss_of(instance, sum(parts.values())))
    if reduced := graph.to_instance(monitor):
        left = reduced.instance
        shift = reduced.offset - left.prizes.clip(0).sum()
        losses.append(shift + loss_of(left, brute_force(left)))
    assert min(losses) == pytest.approx(loss_of(instance, optimum), abs=1e-9)


@settings(max_examples=40)
@given(ANY)
def test_root_bounds_hold_and_both_is_the_strongest(instance):
    optimum = brute_force(instance)
    if optimum is None:
        return
    bounds = {
        name: loss_of(instance, relax(instance, name, pcst.Control(), trace=True).bound)
        for name in FORMULATIONS
    }
    assert bounds["both"] <= loss_of(instance, optimum) + 1e-6
    assert max(bounds["cohen"], bounds["cuts"]) <= bounds["both"] + 1e-2


@settings(max_examples=100)
@given(MWCS, st.sets(st.sampled_from(list(RULES))))
def test_path_graph_gives_a_tree_and_each_stage_helps(instance, rules):
    optimum = brute_force(instance)
    if optimum is None:
        with pytest.raises(pcst.InfeasibleError):
            pcst.solve(instance, "path-graph")
        return
    solution = pcst.solve(instance, "path-graph", rules=sorted(rules), trace=True)
    assert_forest(solution)
    assert solution.objective <= optimum + 1e-9
    if not len(instance.required):
        assert solution.objective >= instance.prizes.max() - 1e-9
    if stats := solution.stats:
        assert stats["path_weight"] - 1e-9 <= stats["expanded_weight"] <= solution.objective + 1e-9
