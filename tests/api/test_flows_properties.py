"""The direction, load and distance of a tree's edges."""

import csv
import io

import networkx as nx
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import pcst
from pcst.formats.results.trees import tree_csv, tree_graphml
from pcst.model.controls import Controls
from pcst.model.flows import flows_of


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.integers(2, 12), st.integers(0, 2**30))
def test_an_edge_carries_the_prizes_that_it_would_cut_off(size, seed):
    rng = np.random.default_rng(seed)
    ends = rng.permutation([rng.permutation([node, rng.integers(node)]) for node in range(1, size)])
    graph = pcst.Instance(
        ends,
        rng.integers(3, size=size - 1),
        rng.integers(9, size=size),
        root=int(rng.integers(size)),
    )
    tree = nx.Graph(
        (u, v, {"weight": cost}) for (u, v), cost in zip(ends, graph.costs, strict=True)
    )
    for (tail, head), load, distance in zip(*flows_of(graph, np.arange(size - 1)), strict=True):
        beyond = nx.node_connected_component(nx.restricted_view(tree, [], [(tail, head)]), head)
        assert graph.root not in beyond and load == graph.prizes[list(beyond)].sum()
        assert distance == approx(nx.dijkstra_path_length(tree, graph.root, head))


def test_the_nearest_source_serves_a_node_and_a_tree_may_have_none():
    controls = Controls(tree_cost=0, sources=np.int32([0, 3]))
    graph = pcst.Instance(
        [(1, 0), (1, 2), (2, 3), (4, 5)], [1, 5, 2, 1], [0, 3, 4, 0, 1, 1], controls=controls
    )
    ends, load, distance = flows_of(graph, np.arange(4))
    assert ends.tolist() == [[0, 1], [1, 2], [3, 2], [4, 5]]
    assert np.array_equal(load, [3, 0, 4, np.nan], equal_nan=True)
    assert np.array_equal(distance, [1, 2, 2, np.nan], equal_nan=True)


def test_every_export_points_away_from_the_root():
    graph = nx.Graph([("h1", "j"), ("plant", "j"), ("h2", "j")])
    nx.set_edge_attributes(graph, 1, "cost")
    solution = pcst.solve(graph, prize={"h1": 5, "h2": 5}, root="plant")
    expected = {("plant", "j", 10, 1), ("j", "h1", 5, 2), ("j", "h2", 5, 2)}
    columns = ["source", "target", "load", "distance"]
    assert set(solution.to_pandas()[1][columns].itertuples(index=False, name=None)) == expected
    rows = list(csv.DictReader(io.StringIO(tree_csv(solution).decode())))
    assert {
        (r["source"], r["target"], float(r["load"]), float(r["distance"])) for r in rows
    } == expected
    assert list(rows[0])[:4] == ["source", "target", "cost", "source_prize"]
    printed = solution.to_dict()
    assert {
        (*ends, *rest)
        for ends, *rest in zip(printed["edges"], *printed["flows"].values(), strict=True)
    } == expected
    assert all(
        f'source="{u}" target="{v}"'.encode() in tree_graphml(solution) for u, v, *_ in expected
    )
