"""`Instance` and the drop-in take what people have in hand, or say what to do."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import pcst
from pcst import InputError, Instance
from pcst.compat import pcst_fast

PATH = [[0, 1], [1, 2]]


def test_pandas_labels_and_nullable_columns():
    instance = Instance(
        pd.DataFrame(PATH).convert_dtypes(),
        pd.array([1, 9], "Int64"),
        pd.Series([5.0, 5.0, 1.0]).convert_dtypes(),
        labels=pd.Index(["a", "b", "c"]),
    )
    assert pcst.solve(instance).nodes == ["a", "b"]


@pytest.mark.parametrize("terminals", [{0, 2}, {0: 1, 2: 1}.keys(), pd.Index([0, 2]), {"a", "c"}])
def test_terminals_in_any_collection(terminals):
    instance = Instance(PATH, [1, 2], [0, 0, 0], terminals=terminals, labels=["a", "b", "c"])
    assert pcst.solve(instance).objective == 3


def test_prizes_by_node():
    assert Instance(PATH, [1, 1], {1: 4}).prizes.tolist() == [0, 4, 0]
    assert Instance(PATH, [1, 1], {"c": 4}, labels="abc").prizes.tolist() == [0, 0, 4]
    shuffled = pd.Series({"c": 3, "a": 1, "b": 2})
    assert Instance(PATH, [1, 1], shuffled, labels="abc").prizes.tolist() == [1, 2, 3]


def test_solve_adds_terminals_by_their_ids():
    instance = Instance(PATH, [4, 4], [5, 0, 0], labels=[30, 20, 10])
    assert pcst.solve(instance, "gw", terminals={20, 10}).nodes == [30, 20, 10]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"edges": np.array([[0, 1, 0], [1, 2, 2]]), "costs": [1, 1, 1]}, "transpose"),
        ({"edges": [("a", "b"), ("b", "c")]}, "nodes with names"),
        ({"edges": pd.DataFrame([[0, 1], [1, None]]).convert_dtypes()}, "endpoint is"),
        ({"edges": sparse.eye_array(3)}, r"pcst.solve\(matrix"),
        ({"edges": None}, "endpoint is missing"),
        ({"costs": {(0, 1): 1}}, "costs must be numbers"),
        ({"prizes": {"z": 1}, "labels": "abc"}, "'z', which is not a node"),
        ({"prizes": pd.array([1, None, 2], "Int64")}, "prize"),
        ({"terminals": [True, False, True]}, "flatnonzero"),
        ({"terminals": ["z"]}, "terminal 'z' is not a node"),
        ({"positions": ["x", "y", "z"]}, "positions must be"),
        ({"labels": 3}, "labels must be"),
        ({"edge_prizes": [1]}, "2 edges but 1 edge prizes"),
        ({"edge_prizes": [1, -1]}, "edge 1-2 has a negative prize"),
    ],
)
def test_what_cannot_be_taken_is_named(changes, cause):
    with pytest.raises(InputError, match=cause):
        Instance(**{"edges": PATH, "costs": [1, 1], "prizes": [1, 1, 1]} | changes)


def test_arrays_come_back_as_a_graph_and_as_frames():
    instance = Instance(PATH, [1, 9], [5, 4, 1], labels="abc", positions=[(0, 0), (1, 0), (2, 0)])
    solution = pcst.solve(instance)
    tree = solution.to_networkx()
    assert list(tree.edges(data=True)) == [("a", "b", {"cost": 1})]
    assert tree.nodes["b"] == {"prize": 4, "x": 1, "y": 0}
    nodes, edges = solution.to_pandas()
    assert nodes["prize"].to_dict() == {"a": 5, "b": 4}
    assert edges.to_dict("records") == [{"source": "a", "target": "b", "cost": 1}]


@pytest.mark.parametrize("pruning", ["gw", "strong"])
@pytest.mark.parametrize("huge", [np.inf, np.finfo(float).max])
def test_the_drop_in_forces_nodes_and_bars_edges(huge, pruning):
    edges = pd.DataFrame([[0, 2], *PATH, [2, 3]]).convert_dtypes()
    found = pcst_fast(edges, [huge, 0, huge, 1], [np.inf, 7, 7, 2], -1, 1, pruning, 0)
    assert [each.tolist() for each in found] == [[0, 1, 2], [1, 2]]


def test_the_drop_in_refuses_what_is_no_number():
    with pytest.raises(InputError, match="prize of node 1 is NaN"):
        pcst_fast(PATH, [np.inf, np.nan, 1], [1, 1])
    with pytest.raises(InputError, match="root must be a whole number"):
        pcst_fast(PATH, [1, 1, 1], [1, 1], None)


def test_a_merge_that_ties_with_a_death_does_not_use_up_a_tree():
    assert pcst_fast([[3, 0]], [3, 0, 1, 2, 1], [2], -1, 3, "strong")[0].tolist() == [0, 3, 4]


@pytest.mark.parametrize("pruning", ["gw", "strong"])
def test_ties_among_several_clusters_cost_no_more_than_in_the_package(pruning):
    peer = pytest.importorskip("pcst_fast", reason="pcst-fast2 is not installed")
    rng, lead = np.random.default_rng(0), 0
    for _ in range(1500):
        size = rng.integers(4, 12)
        edges = rng.integers(0, size, (rng.integers(1, 2 * size), 2))
        edges = edges[edges[:, 0] != edges[:, 1]]
        prizes, costs = rng.integers(0, 5, size), rng.integers(1, 5, len(edges))
        for sign, solver in ((1, pcst_fast), (-1, peer.pcst_fast)):
            nodes, chosen = solver(edges, prizes, costs, -1, 3, pruning, 0)
            lead += sign * (prizes[nodes].sum() - costs[chosen].sum())
    assert lead >= 0
