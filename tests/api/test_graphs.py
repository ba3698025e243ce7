"""NetworkX graphs and sparse matrices mean what files mean, and trees go back into them."""

import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import pcst
from pcst import InputError, InputWarning

pytestmark = pytest.mark.filterwarnings("error::pcst.InputWarning")


def path(nodes=None, edges=None, kind=nx.Graph):
    """a-b-c, with attributes given as lists."""
    graph = nx.path_graph("abc", kind)
    for name, values in (nodes or {}).items():
        nx.set_node_attributes(graph, dict(zip("abc", values, strict=False)), name)
    for name, values in (edges or {}).items():
        nx.set_edge_attributes(graph, dict(zip(graph.edges, values, strict=False)), name)
    return graph


def roads():
    graph = nx.MultiGraph(crs="local")
    nx.add_path(graph, "abc", length=1000)
    nx.add_path(graph, "axyzc", length=10)
    graph.add_edge("a", "x", length=7, name="Cut", osmid=[4, 5])
    graph.nodes["a"]["kind"] = "depot"
    return graph


def meaning(instance):
    arrays = ("edges", "costs", "prizes", "terminals", "node_costs", "edge_prizes", "positions")
    return instance.problem, [np.asarray(getattr(instance, name)).tolist() for name in arrays]


@pytest.mark.parametrize(
    ("nodes", "edges"),
    [
        ({"prize": [5, 0, 5]}, {"length": [2, 3], "lanes": [1, 4]}),
        ({"Prizes": [5, 0, 5]}, {"distance": [2]}),
        ({"prize": [5, 0, 5], "x": [0, 1, 2], "y": [3, 3, 4]}, {"confidence": [0.5, 0.25]}),
        ({"weight": [5, 5, 5], "terminal": [True, False, True]}, {}),
        ({"weight": [5, 1, 5]}, {}),
        ({"score": [5, -1, 5]}, {}),
        ({"score": [5, -1, 5]}, {"score": [-2, -3]}),
        ({"prise": [5, 0, 5]}, {"weight": [1, 2]}),
    ],
)
def test_a_graph_means_what_its_file_means(nodes, edges, tmp_path):
    graph = path(nodes, edges)
    nx.write_graphml(graph, tmp_path / "graph.graphml")
    with warnings.catch_warnings(record=True) as of_graph:
        warnings.simplefilter("always", InputWarning)
        held = pcst.from_networkx(graph)
    with warnings.catch_warnings(record=True) as of_file:
        warnings.simplefilter("always", InputWarning)
        filed = pcst.read(tmp_path / "graph.graphml")
    assert (meaning(held), len(of_graph)) == (meaning(filed), len(of_file))


@pytest.mark.parametrize("keywords", [{}, {"weight": "length"}, {"cost": "length"}])
def test_lengths_are_costs(keywords):
    solution = pcst.solve(roads(), terminals={"a", "c"}, **keywords)
    assert (solution.objective, sorted(solution.nodes)) == (37, list("acxyz"))


def test_the_tree_keeps_attributes_and_keys():
    graph = roads()
    solution = pcst.solve(graph, terminals="ac")
    tree = solution.to_networkx()
    assert type(tree) is nx.MultiGraph
    assert list(tree.edges("a", keys=True, data=True)) == [("a", "x", 1, graph.edges["a", "x", 1])]
    assert (tree.nodes["a"], tree.graph) == ({"kind": "depot"}, {"crs": "local"})
    tree.nodes["a"]["kind"] = "changed"
    assert graph.nodes["a"]["kind"] == "depot"
    nodes, edges = solution.to_pandas()
    assert nodes.loc["a", ["terminal", "kind"]].tolist() == [True, "depot"]
    assert edges.loc[0, ["source", "target", "key", "cost", "name"]].tolist() == [
        "a",
        "x",
        1,
        7,
        "Cut",
    ]


def test_the_key_is_that_of_the_edge_that_was_cheapest_after_conversion():
    graph = nx.MultiDiGraph(
        [(1, 2, {"trust": 0.5}), (2, 1, {"trust": 0.9}), (1, 2, {"trust": 0.7})]
    )
    keywords = {"terminals": [1, 2], "cost": "trust", "cost_from": "complement"}
    assert list(pcst.solve(graph, directed=False, **keywords).to_networkx().edges) == [(2, 1, 0)]
    assert list(pcst.solve(graph, root=1, **keywords).to_networkx().edges) == [(1, 2, 1)]


def test_a_tree_of_one_node_comes_back():
    solution = pcst.solve(path({"prize": [1, 0, 0]}, kind=nx.MultiGraph))
    assert list(solution.to_networkx()) == ["a"]
    assert [len(frame) for frame in solution.to_pandas()] == [1, 0]


def test_node_weights_beside_terminals_are_costs():
    star = nx.star_graph(3)
    nx.set_node_attributes(star, 5, "weight")
    with pytest.warns(InputWarning, match="'weight' as their cost") as caught:
        assert pcst.solve(star, terminals=[1, 2]).nodes == [0, 1, 2]
    assert caught[0].filename == __file__


def test_a_misspelt_prize_is_not_passed_over_in_silence():
    with pytest.warns(InputWarning, match="no prizes and no terminals.*passed over: prise"):
        pcst.solve(path({"prise": [9, 9, 9]}, {"weight": [1, 1]}))


@pytest.mark.parametrize(
    "prize",
    [
        {"a": 9, "c": 8},
        pd.Series({"c": 8, "a": 9}),
        pd.Series({"c": 8, "b": None, "a": 9}, dtype="Int64"),
        np.array([9, 0, 8]),
    ],
)
def test_prizes_in_hand(prize):
    instance = pcst.from_networkx(
        path({"prize": [1, 1, 1]}), prize=prize, cost={("b", "a"): 2, ("b", "c"): 3}
    )
    assert (instance.prizes.tolist(), instance.costs.tolist()) == ([9, 0, 8], [2, 3])


def test_unknown_keys_are_doubted():
    with pytest.warns(InputWarning, match="1 unknown node .* z"):
        pcst.from_networkx(path(), prize={"a": 9, "z": 8})


def test_any_class_and_any_labels():
    graph = nx.MultiGraph([((0, 0), "b", {"weight": 3}), ((0, 0), "b", {"weight": 2})])
    graph.add_edge("b", 1, weight=1)
    graph.add_edge(1, "1", weight=5)
    graph.nodes["b"]["gain"] = 4
    instance = pcst.from_networkx(graph, prize="gain", root=1)
    assert list(instance.labels) == [(0, 0), "b", 1, "1"]
    assert (instance.costs.tolist(), instance.root) == ([2, 1, 5], 2)
    assert pcst.from_networkx(nx.DiGraph(graph), terminals=[1], root="b").problem == "arborescence"


def test_scores_beside_edge_weights_are_asked_about_in_python_terms():
    graph = path({"score": [5, -1, 5]}, {"weight": [2, 2]})
    with pytest.raises(InputError, match=r'\(problem="mwcs"\); MWCS with .*\(cost="weight"\)'):
        pcst.solve(graph)
    assert pcst.solve(graph, cost="weight").objective == 5 - 1 + 5 - 4


def test_what_is_called_a_prize_stays_one_beside_costs():
    assert pcst.from_networkx(path({"prize": [5, -1, 5]}, {"cost": [2, 2]})).problem == "asymmetric"


def test_mwcs_may_have_terminals():
    solution = pcst.solve(path({"score": [2, -5, 3]}), terminals="ac")
    assert (solution.objective, solution.instance.problem) == (0, "mwcs")
    assert "no terminals" not in " ".join(pcst.from_networkx(path(), terminals="a").notes)


def test_features_are_no_positions():
    graph = path({"x": [[0.1, 0.2]] * 3, "y": [0, 1, 1], "pos": ["1,2"] * 3})
    assert pcst.from_networkx(graph, prize=1).positions is None
    placed = pcst.from_networkx(path({"pos": [(0, 1), (2, 3), (4, 5)]}), prize=1)
    assert placed.positions.tolist() == [[0, 1], [2, 3], [4, 5]]


def test_a_digraph_keeps_its_directions_except_in_mwcs():
    assert pcst.from_networkx(path({"prize": [1, 2, 3]}, kind=nx.DiGraph)).directed
    with pytest.warns(InputWarning, match="arcs as edges"):
        assert pcst.solve(path({"score": [2, -1, 3]}, kind=nx.DiGraph)).objective == 4


def test_named_node_weights_pose_mwcs_whatever_their_sign():
    assert pcst.from_networkx(path({"w": [1, 2, 3]}), weight="w").problem == "mwcs"
    assert (
        pcst.from_networkx(path({"w": [1, 2, 3]}, {"cost": [1, 1]}), weight="w").problem == "pcst"
    )


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"cost": "km"}, "no edge has the attribute 'km'"),
        ({"weight": "km"}, "attribute 'km'"),
        ({"prize": {0: 1}}, "0 is no node of the graph"),
        ({"prize": [1, 2]}, "3 nodes but 2 prizes"),
        ({"prize": {"a": "much"}}, "node a.* 'much'"),
        ({"prize": {"a": float("inf")}}, "node a"),
        ({"prize": len}, "must be numbers"),
        ({"terminals": "depot"}, "terminal 'depot' is not a node"),
        ({"terminals": [["a"]]}, "is not a node"),
        ({"terminals": ["a"], "root": ["a"]}, "is not a node"),
    ],
)
def test_what_cannot_be_taken_is_named(keywords, cause):
    with pytest.raises(InputError, match=cause):
        pcst.solve(path(), **keywords)


@pytest.mark.parametrize("form", [sparse.csr_array, sparse.coo_matrix, sparse.dok_array])
@pytest.mark.parametrize("part", [np.asarray, np.triu, np.tril])
def test_a_sparse_matrix_holds_the_costs(form, part):
    matrix = form(part(np.array([[0, 2, 0], [2, 0, 9], [0, 9, 0]])))
    solution = pcst.solve(matrix, prize=[5, 5, 5])
    assert (solution.nodes, solution.objective, solution.instance.problem) == ([0, 1], 7, "pcst")


def test_a_lopsided_matrix_has_two_readings():
    matrix = sparse.csr_array(np.array([[0, 5, 0], [1, 0, 1], [0, 0, 0]]))
    with pytest.raises(InputError, match="directed="):
        pcst.solve(matrix, terminals=[2], root=0)
    answers = [pcst.solve(matrix, terminals=[2], root=0, directed=way) for way in (True, False)]
    assert [each.objective for each in answers] == [6, 2]
    with pytest.raises(InputError, match="square"):
        pcst.solve(matrix[:2], prize=1)
