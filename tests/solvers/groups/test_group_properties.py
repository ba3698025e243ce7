"""Every algorithm and bound against brute force, and the larger ones against each other."""

import math
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

import pcst
from pcst.solvers.groups import method, network
from pcst.solvers.groups.exact import group_exact
from pcst.solvers.groups.exact.arborescence import search_arborescence
from pcst.solvers.groups.exact.dual_ascent import dual_ascent
from pcst.solvers.groups.exact.labels import search_labels
from pcst.solvers.groups.group_paths import find_group_paths
from pcst.solvers.groups.heuristics.exensteiner import steiner_instance
from pcst.solvers.groups.problem import GroupTree, problem_of
from pcst.solvers.groups.trees import span_and_refine
from tests.solvers.groups.cases import ALL, EXACT, assert_group_tree, optimum, queries, random_query
from tests.support import assert_forest, brute_force, instances

SLACK = 1e-9
GUARANTEED = ("improvapp", "fastapp", "exihlera", "partialopt")


@settings(max_examples=120)
@given(queries(), st.booleans())
def test_answers_bounds_and_guarantees(query, trace):
    best = optimum(query)
    for name in ALL:
        if best is None:
            with pytest.raises(pcst.InfeasibleError):
                pcst.solve(query, name)
            continue
        solution = pcst.solve(query, name, trace=trace)
        assert_group_tree(solution)
        assert (solution.bound or 0) - SLACK <= best <= solution.objective + SLACK
        if name in EXACT:
            assert solution.status == "optimal"
        if name in GUARANTEED:
            assert solution.objective <= max(1, len(query.groups) - 1) * best + SLACK


@settings(max_examples=80)
@given(queries(), st.floats(0.5, 3))
def test_the_arborescence_is_the_best_tree_below_a_weight(query, factor):
    best = optimum(query)
    assume(best is not None and len(query.groups) > 1)
    problem, weight = problem_of(query), factor * best + 0.125
    found = search_arborescence(problem, weight, 1e-12, pcst.Control())
    assert found.finished
    if found.nodes is None:
        assert best >= weight - SLACK
    else:
        assert problem.weight(span_and_refine(problem, found.nodes)) == pytest.approx(best)


def test_group_exact_finds_the_same_weight_by_arborescences(monkeypatch):
    monkeypatch.setattr(group_exact, "_MANY_GROUPS", 2)
    monkeypatch.setattr(group_exact, "_SHRINKAGE", 0)
    subproblems = 0
    for seed in range(40):
        monkeypatch.setattr(group_exact, "_ARBORESCENCE_EDGES", (0, 5000)[seed % 2])
        query = random_query(seed, ties=seed % 4 > 1)
        found, best = pcst.solve(query, "group-exact"), pcst.solve(query, "dpbf", refine=True)
        assert_group_tree(found)
        assert (found.status, found.objective) == ("optimal", pytest.approx(best.objective))
        subproblems += found.stats["subproblems"]
    assert subproblems > 0


@settings(max_examples=60)
@given(queries(), st.integers(2, 7), st.sampled_from([1.2, 2, 5, math.inf]))
def test_h_and_r_keep_their_promises(query, h, ratio):
    best = optimum(query)
    assume(best is not None)
    factor = max(1, len(query.groups) - h + 1)
    assert pcst.solve(query, "partialopt", h=h).objective <= factor * best + SLACK
    for name in ("basic", "basic-plus"):
        solution = pcst.solve(query, name, ratio=ratio)
        assert_group_tree(solution)
        assert solution.bound - SLACK <= best
        assert solution.objective / ratio <= solution.bound + SLACK


@settings(max_examples=40)
@given(queries(), st.sampled_from(ALL))
def test_refinement_never_hurts_and_leaves_only_needed_leaves(query, name):
    assume(optimum(query) is not None)
    rough, fine = (pcst.solve(query, name, refine=refine) for refine in (False, True))
    assert_group_tree(fine)
    assert fine.objective <= rough.objective + SLACK
    degrees = np.bincount(query.edges[fine.edge_indices].ravel())
    assert all(
        [leaf] in query.cover(fine.node_indices).values() for leaf in np.flatnonzero(degrees == 1)
    )


@given(st.sampled_from(["node-weighted", "steiner"]).flatmap(instances), st.booleans())
def test_lancet_and_gka_on_terminals(instance, refine):
    best, count = brute_force(instance), len(instance.terminals)
    factors = {"lancet": max(1, count - 1), "gka": max(1, 1.6103 * math.log(count))}
    for name, factor in factors.items():
        if best is None:
            with pytest.raises(pcst.InfeasibleError, match="terminals"):
                pcst.solve(instance, name)
            continue
        solution = pcst.solve(instance, name, refine=refine, trace=True)
        assert_forest(solution)
        assert best - SLACK <= solution.objective <= factor * best + SLACK


@settings(max_examples=40)
@given(queries(max_nodes=5))
def test_the_transformation_keeps_the_optimum(query):
    graph = nx.Graph(query.edges.tolist())
    assume(len(graph) == query.node_count and nx.is_connected(graph) and len(query.groups) > 1)
    instance, huge = steiner_instance(query)
    assert brute_force(instance) - huge * len(query.groups) == pytest.approx(
        optimum(query), abs=1e-7
    )


@pytest.mark.parametrize("seed", range(12))
def test_exensteiner_is_lancet_on_the_transformation(seed):
    query = random_query(seed)
    nodes = pcst.solve(steiner_instance(query)[0], "lancet").node_indices
    assert nodes[nodes < query.node_count].tolist() == pcst.solve(query, "exensteiner").nodes


@pytest.mark.parametrize("seed", range(8))
def test_exihlera_and_fastapp_match_a_search_from_each_root(seed):
    query = random_query(seed)
    graph, own = nx.Graph(), query.node_costs
    for (u, v), cost in zip(query.edges.tolist(), query.costs, strict=True):
        graph.add_edge(u, v, cost=cost, weight=cost + (own[u] + own[v]) / 2)
    stars = []
    for root in min(query.members, key=len).tolist():
        distance, paths = nx.single_source_dijkstra(graph, root)
        ends = [
            min(members.tolist(), key=lambda v: distance[v] + own[v] / 2)
            for members in query.members
        ]
        union = nx.Graph()
        for end in ends:
            nx.add_path(union, paths[end])
        weight = own[list(union)].sum() + sum(graph.edges[edge]["cost"] for edge in union.edges)
        heaviest = max(distance[end] + (own[end] + own[root]) / 2 for end in ends)
        stars.append((weight, heaviest, sorted(union)))
    assert pcst.solve(query, "exihlera").nodes == min(stars)[2]
    assert pcst.solve(query, "fastapp").nodes == min(stars, key=lambda star: star[1])[2]


@pytest.mark.parametrize("seed", range(30))
def test_shares_keep_the_optimum_and_the_label_search_finds_it(seed):
    query = random_query(seed, ties=seed % 2)
    best, problem = pcst.solve(query, "dpbf", refine=True), problem_of(query)
    root_group = seed % len(problem.members)
    roots, groups = problem.members[root_group], problem.others(root_group)
    cutoff = best.objective * (1.01, 3)[seed % 3 == 0] + 0.01
    dual = dual_ascent(problem, roots, groups, cutoff, network.NEVER_STOP)
    assert dual.node_bounds[best.node_indices].max() <= best.objective + SLACK
    assert dual.edge_bounds[best.edge_indices].max(initial=0) <= best.objective + SLACK
    found = search_labels(problem, roots, groups, dual, cutoff, 20_000, network.NEVER_STOP)
    assert found.finished
    assert found.bound == pytest.approx(best.objective)
    assert problem.weight(span_and_refine(problem, found.nodes)) == pytest.approx(best.objective)


@pytest.mark.parametrize("searchable", [0, 10**6])
def test_group_exact_agrees_with_dpbf_by_branching_and_by_searching(searchable, monkeypatch):
    monkeypatch.setattr(group_exact, "_SEARCHABLE_EDGES", searchable)
    monkeypatch.setattr(group_exact._BranchAndBound, "_try_tight_edges", lambda *_: None)
    branches = labels = 0
    for seed in range(25):
        query = random_query(seed, nodes=70, groups=8, most_members=5, ties=seed % 2)
        solution = pcst.solve(query, "group-exact")
        assert solution.status == "optimal"
        assert solution.objective == pytest.approx(pcst.solve(query, "dpbf").objective)
        branches, labels = branches + solution.stats["branches"], labels + solution.stats["labels"]
    assert branches > 25
    assert labels > 0


@pytest.mark.parametrize("factor", [1e-9, 1e9])
@pytest.mark.parametrize("name", ALL)
def test_the_scale_of_the_weights_changes_nothing(name, factor):
    query = random_query(3)
    graph = query.graph
    scaled = replace(
        graph, node_weights=graph.node_weights * factor, edge_weights=graph.edge_weights * factor
    )
    assert pcst.solve(replace(query, graph=scaled), name).nodes == pcst.solve(query, name).nodes


@pytest.mark.parametrize("ties", [False, True])
def test_sweeping_a_wide_frontier_gives_dijkstras_distances(ties, monkeypatch):
    problem = problem_of(random_query(1, nodes=2_000, ties=ties))
    narrow = find_group_paths(problem, [0, 1, 2], network.NEVER_STOP)
    sweeps, sweep = [], network._sweep
    monkeypatch.setattr(network, "_LEAST_WIDE", 8)
    monkeypatch.setattr(network, "_sweep", lambda *given: sweeps.append(sweep(*given)))
    wide = find_group_paths(problem, [0, 1, 2], network.NEVER_STOP)
    assert len(sweeps) > 10
    assert wide.distance == pytest.approx(narrow.distance)
    for node in range(0, 2_000, 40):
        path = problem.graph.path(wide.via[0], node)
        assert problem.weight(GroupTree(path.nodes[1:], path.edges)) == pytest.approx(
            wide.distance[0, node]
        )


@settings(max_examples=40)
@given(queries(), st.sampled_from(ALL), st.sampled_from([0, 10**9]))
@example(pcst.GroupGraph([], [], [0], {"a": [0], "b": [0]}).query(["a", "b"]), "gka", 0)
def test_a_stopped_search_still_gives_a_tree(query, name, quick_work):
    best = optimum(query)
    assume(best is not None)
    monitor = pcst.Control()
    monitor.stop()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(method, "_QUICK_WORK", quick_work)
        solution = pcst.solve(query, name, control=monitor, trace=True)
    assert_group_tree(solution)
    assert solution.status in ("stopped", "optimal")
    assert (solution.bound or 0) <= best + SLACK
