"""The two baselines against brute force, and against the distances that define them."""

import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pcst
from pcst.model.generators import generate
from tests.support import assert_forest, brute_force, instances

BASELINES = ("shortest-path", "distance-network")
each_baseline = pytest.mark.parametrize("name", BASELINES)


def spanning_tree_of_distances(instance):
    graph = nx.MultiGraph()
    graph.add_nodes_from(range(instance.node_count))
    graph.add_weighted_edges_from(zip(*instance.edges.T.tolist(), instance.costs, strict=True))
    closure = nx.Graph()
    for u, v in itertools.combinations(instance.terminals.tolist(), 2):
        closure.add_edge(u, v, weight=nx.dijkstra_path_length(graph, u, v))
    return nx.minimum_spanning_tree(closure).size("weight")


@each_baseline
@given(instance=instances("steiner"))
def test_a_steiner_tree_keeps_its_factor(name, instance):
    optimum = brute_force(instance)
    if optimum is None:
        with pytest.raises(pcst.InfeasibleError, match="no path joins"):
            pcst.solve(instance, name)
        return
    solution = pcst.solve(instance, name)
    assert_forest(solution)
    assert solution.objective <= spanning_tree_of_distances(instance) + 1e-9
    assert solution.objective <= (2 - 2 / len(instance.terminals)) * optimum + 1e-9


@each_baseline
@given(
    instance=st.sampled_from(["pcst", "mwcs", "mwcs with costs", "terminals and prizes"]).flatmap(
        instances
    )
)
def test_with_prizes_no_subtree_of_the_answer_is_better(name, instance):
    if (optimum := brute_force(instance)) is None:
        return
    solution = pcst.solve(instance, name, trace=True)
    assert_forest(solution)
    sign, edges = -1 if instance.maximise else 1, solution.edge_indices
    assert sign * solution.objective >= sign * optimum - 1e-9
    within = pcst.Instance(
        instance.edges[edges],
        instance.costs[edges],
        instance.prizes,
        instance.root,
        instance.terminals,
        maximise=instance.maximise,
    )
    assert solution.objective == pytest.approx(brute_force(within), abs=1e-9)
    for target, answer in (("nodes", solution.node_indices), ("edges", edges)):
        (marks,) = (x for x in solution.trace.marks if (x.target, x.role) == (target, "tree"))
        assert sorted(marks.items[marks.end == np.inf]) == answer.tolist()


def test_the_growing_tree_uses_a_junction_that_the_distances_miss():
    edges = [(0, 3), (1, 3), (2, 3), (0, 2)]
    instance = pcst.Instance(edges, [2, 1.5, 2.5, 3.75], np.zeros(4), terminals=[0, 1, 2])
    assert [pcst.solve(instance, name).objective for name in BASELINES] == [6, 7.25]


@each_baseline
def test_the_controls_apply(name):
    instance = generate("clustered", 200)
    assert pcst.solve(instance, name, tree_cost=15, trace=True).tree_count > 1
    assert pcst.solve(instance, name, budget=100).parts["edge_cost"] <= 100
