"""Answers without positions are drawn without crossings, and the paths on cards are cheapest."""

from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pcst
from pcst.model.generators import generate
from pcst.view.layout.placement import has_many_crossings, lay_out
from pcst.view.layout.tree import draw_forest
from pcst.view.scenes.reasons import ways_to
from tests.support import instances


def crossings(points, edges):
    def turn(a, b, c):
        return ((points[b] - points[a]).conjugate() * (points[c] - points[a])).imag

    points = (points @ [1, 1j]).tolist()
    return sum(
        len({a, b, c, d}) == 4
        and turn(a, b, c) * turn(a, b, d) < 0
        and turn(c, d, a) * turn(c, d, b) < 0
        for (a, b), (c, d) in combinations(np.asarray(edges).tolist(), 2)
    )


@settings(max_examples=30)
@given(
    st.integers(1, 70), st.sampled_from([0.05, 1, 8]), st.sampled_from([0, 0.2]), st.integers(0, 99)
)
def test_forests_have_no_crossings_and_no_two_nodes_in_one_place(size, hubs, gaps, seed):
    random = np.random.default_rng(seed)
    edges = [(node, int(node * random.random() ** hubs)) for node in range(1, size)]
    edges = np.array([edge for edge in edges if random.random() >= gaps], np.int32).reshape(-1, 2)
    points = draw_forest(size, edges, random.uniform(0.8, 1.4, len(edges)))
    assert crossings(points, edges) == 0
    assert len(np.unique(points.round(1), axis=0)) == size


def random_graph(size, count):
    random = np.random.default_rng(size)
    return pcst.Instance(
        random.integers(size, size=(count, 2)), 1 + random.random(count), 4 * random.random(size)
    )


@pytest.mark.parametrize(
    ("instance", "whole"),
    [
        (replace(generate("geometric", 200, 1), positions=None), True),
        (random_graph(25, 100), True),
        (random_graph(150, 160), True),
        (random_graph(150, 900), False),
    ],
)
def test_an_answer_has_no_crossings_and_a_tangle_opens_on_it(instance, whole):
    solution = pcst.solve(instance)
    layout = lay_out(instance, solution.node_indices, solution.edge_indices)
    assert len(solution.edge_indices) > 10
    assert (len(layout.edges) == instance.edge_count) == whole != has_many_crossings(instance)
    ends = np.searchsorted(layout.nodes, instance.edges[solution.edge_indices])
    assert crossings(layout.positions, ends) == 0


@given(st.one_of(instances(), instances("mwcs")), st.booleans())
def test_paths_to_the_answer_are_cheapest(instance, directed):
    directed &= not instance.maximise
    instance = replace(instance, directed=directed)
    tolls = np.clip(-instance.prizes, 0, None)
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(range(instance.node_count))
    for (u, v), cost in zip(instance.edges.tolist(), instance.costs, strict=True):
        for tail, head in [(u, v), (v, u)][: 2 - directed]:
            graph.add_edge(tail, head, weight=cost + tolls[head])
    toward, step_costs, *_ = ways_to(instance, np.array([0], np.int32))
    distances = nx.single_source_dijkstra_path_length(graph, 0)
    for node in range(1, instance.node_count):
        assert (toward[node] >= 0) == (node in distances)
        if node in distances:
            rest = distances[toward[node]]
            assert rest + step_costs[node] + tolls[node] == pytest.approx(distances[node])
