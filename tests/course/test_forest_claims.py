"""What the lessons on forests, the gap, k-MST and tours say in words, checked on small graphs."""

import itertools
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog

import pcst
from pcst.course.contents import lesson
from pcst.course.small_trees import all_trees
from tests.course.test_claims import directed_lp, random_instances, run_of
from tests.course.test_lessons import text_of


def distances(instance):
    graph = nx.Graph()
    graph.add_weighted_edges_from(
        (u, v, cost) for (u, v), cost in zip(instance.edges.tolist(), instance.costs, strict=True)
    )
    return nx.floyd_warshall(graph)


def paired(instance, *pairs):
    return replace(instance, prizes=0 * instance.prizes, root=None, pairs=pairs)


def cut_lp(instance):
    nodes = range(instance.node_count)
    sets = (set(each) for size in nodes for each in itertools.combinations(nodes, size))
    rows = [
        [(u in inside) != (v in inside) for u, v in instance.edges.tolist()]
        for inside in sets
        if any(0 < len(inside & set(pair)) < len(pair) for pair in instance.pairs)
    ]
    return linprog(instance.costs, -np.array(rows, float), -np.ones(len(rows))).fun


def test_moats_join_terminals_as_kruskal_does_on_the_closure():
    terminals = (0, 1, 2, 3)
    for graph in random_instances(30):
        instance, apart = paired(graph, terminals), distances(graph)
        closure = nx.Graph(
            (u, v, {"weight": apart[u][v]}) for u, v in itertools.combinations(terminals, 2)
        )
        taken = sorted(cost for *_, cost in nx.minimum_spanning_tree(closure).edges(data="weight"))
        solution = pcst.solve(instance, trace=True)
        trace = solution.trace
        active_parts = np.bincount(trace.parent[(trace.parent >= 0) & ~trace.died])
        assert 2 * trace.born[np.flatnonzero(active_parts == 2)] == pytest.approx(taken)
        assert solution.objective <= sum(taken) <= 2 * pcst.solve(instance, "auto").objective


def test_the_spanning_tree_of_the_lesson_misses_the_steiner_node():
    facts = lesson("steiner-tree").example.facts
    run = facts["run"]
    assert run.objective == facts["spanning"] > run.optimum == run.cost("AS", "BS", "CS", "BD")


def test_one_pair_gives_a_shortest_path_and_each_node_joins_at_its_distance():
    for graph in random_instances(30):
        solution, apart = pcst.solve(paired(graph, (0, 1)), trace=True), distances(graph)
        assert (solution.objective, solution.status) == (apart[0][1], "optimal")
        trace = solution.trace
        for node in (node for node in range(2, graph.node_count) if trace.parent[node] >= 0):
            joins = trace.born[trace.parent[node]]
            assert joins == pytest.approx(min(apart[0][node], apart[1][node]))


def test_no_pair_alone_takes_the_trunk_that_the_optimum_uses():
    graph = lesson("forest").example.scenes[0].graph
    for pair in graph.pairs:
        assert len(pcst.solve(replace(graph, pairs=[pair])).edges) == 1
    best = pcst.solve(graph, "auto")
    assert ("P", "Q") in best.edges and f"costs {best.objective:g}, and that is" in text_of(
        "forest"
    )


def test_one_moat_proves_a_kth_of_the_cost():
    facts = lesson("one-moat").example.facts
    alone, together = facts["alone"], facts["together"]
    assert alone.objective == together.objective == together.optimum
    assert facts["size"] * alone.bound == pytest.approx(alone.objective)
    assert 2 * together.bound > together.objective


def test_the_forest_of_the_lesson_has_the_moments_that_the_text_describes():
    run = run_of("forest-growth")
    order = sorted(["CD", "JK", "AC", "AP", "BJ", "BD"], key=lambda edge: run.tight(edge).time)
    assert order == ["CD", "JK", "AC", "AP", "BJ", "BD"]
    assert run.tight("JK").time < 4 < run.tight("AC").time
    assert run.pruned("BJ").at < run.pruned("AP").at
    assert run.objective == run.cost("AC", "CD", "BD", "JK")


def test_the_ring_has_the_gap_and_the_directed_lp_has_none():
    run = run_of("gap")
    assert cut_lp(run.instance) == pytest.approx(run.bound) == 8
    assert run.objective == run.optimum == 14
    rich = replace(run.instance, pairs=(), prizes=np.full(8, 99), root=0)
    assert directed_lp(rich) == pytest.approx(14)


def test_the_wheel_shows_no_gap():
    wheel = run_of("factor-two").instance
    cheap = replace(wheel, costs=np.where(wheel.costs == 8, 8, 4.02))
    instance = paired(cheap, tuple(range(8)))
    optimum = pcst.solve(instance, "auto").objective
    assert optimum / cut_lp(instance) < 1.01 and pcst.solve(instance).objective / optimum > 1.7


def test_the_multiplier_cancels_against_the_best_tree_of_any_size():
    for graph in random_instances(4, size=6):
        bare = replace(graph, prizes=np.zeros(6), root=0)
        trees = all_trees(bare)
        for multiplier, wanted in itertools.product((2, 5, 9, 14), range(1, 7)):
            tree = pcst.solve(replace(bare, prizes=np.full(6, multiplier)), pruning="gw")
            best = next(each.objective for each in trees if len(each.nodes) >= wanted)
            assert tree.parts["edge_cost"] <= 2 * best + 2 * multiplier * (len(tree.nodes) - wanted)


def test_the_size_jumps_over_k():
    example = lesson("k-mst").example
    graph, facts = example.scenes[0].graph, example.facts
    before, after = facts["before"], facts["after"]
    assert before.size + after.size == 2 * facts["wanted"]  # so both weights are a half
    assert {graph.labels[node] for node in {*after.nodes} - {*before.nodes}} == set("CDEF")
    assert before.cost + after.cost <= 4 * facts["optimum"]
    sizes = {
        len(pcst.solve(replace(graph, prizes=graph.prizes + multiplier), pruning="gw").nodes)
        for multiplier in np.linspace(before.multiplier, after.multiplier, 201)
    }
    assert sizes == {before.size, after.size}


def test_a_walk_around_the_tree_for_half_the_prizes_is_within_twice_the_best_tour():
    for graph in random_instances(15, size=6):
        apart, prizes = distances(graph), 2 * graph.prizes

        def objective(stops, apart=apart, prizes=prizes):
            length = sum(apart[u][v] for u, v in itertools.pairwise((0, *stops, 0)))
            return length + np.delete(prizes, [0, *stops]).sum()

        tours = (each for size in range(6) for each in itertools.permutations(range(1, 6), size))
        solution = pcst.solve(replace(graph, root=0), pruning="gw")
        _, *walk = nx.dfs_preorder_nodes(solution.to_networkx(), 0)
        assert objective(walk) <= 4 * solution.bound + 1e-6
        assert 2 * solution.bound <= min(map(objective, tours)) + 1e-6
    assert run_of("beyond").objective == run_of("beyond").cost("RA", "AB", "BC") + 3
