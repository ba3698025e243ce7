"""Graphs in memory: the short way for explicit keywords, and other libraries' graphs."""

import subprocess
import sys
from types import SimpleNamespace
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pcst

NODES, AMOUNTS = st.integers(0, 4), st.sampled_from([0, 1, 2.5, 7, 7, -1, None])
ROWS = [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)]


def meaning(graph, keywords):
    try:
        instance = pcst.from_networkx(graph, **keywords)
    except pcst.InputError as error:
        return error.cause
    arrays = (instance.prizes, instance.terminals, instance.node_costs, instance.positions)
    links = sorted(
        zip(instance.origin.rows.tolist(), instance.edges.tolist(), instance.costs, strict=True)
    )
    return instance.problem, instance.root, links, [np.asarray(each).tolist() for each in arrays]


@given(
    st.sampled_from([nx.Graph, nx.DiGraph, nx.MultiGraph]),
    st.lists(st.tuples(NODES, NODES, AMOUNTS), min_size=1, max_size=6),
    st.dictionaries(st.sampled_from(["gain", "gain", "cost", "x", "y", "note"]), AMOUNTS),
    st.sampled_from([{"prize": 2}, {"prize": "gain"}, {"terminals": [0]}, {"prize": 1, "root": 0}]),
)
def test_the_short_way_gives_what_the_long_way_gives(kind, edges, attributes, keywords):
    graph = kind()
    graph.add_node(0, **attributes)
    graph.add_weighted_edges_from(edges, "km")
    short = meaning(graph, keywords | {"cost": "km"})
    with mock.patch("pcst.formats.objects.keywords._as_stated", return_value=None):
        assert short == meaning(graph, keywords | {"cost": "km"})


def test_explicit_keywords_load_none_of_the_guessing():
    program = (
        "import sys, networkx as nx, pcst\n"
        "graph = nx.Graph([(0, 1, {'km': 2, 'lanes': 1})])\n"
        "assert pcst.from_networkx(graph, cost='km', prize={0: 5}).costs.tolist() == [2]\n"
        "assert not {'pyarrow', 'pcst.formats.roles'} & sys.modules.keys()\n"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


class Vertices(list):
    def attributes(self):
        return ["name"]

    def __getitem__(self, name):
        return [vertex.attributes()[name] for vertex in self]


def like_igraph():
    vertices = [SimpleNamespace(index=n, attributes={"name": 2 - n}.copy) for n in range(3)]
    edges = [SimpleNamespace(tuple=row[:2], attributes={"weight": row[2]}.copy) for row in ROWS]
    methods = {"get_edgelist": list, "vcount": lambda: 3, "is_directed": lambda: False}
    return SimpleNamespace(vs=Vertices(vertices), es=edges, **methods)


class LikeRustworkx(dict):
    node_indices = dict.keys

    def weighted_edge_list(self):
        return ROWS


@pytest.mark.parametrize("graph", [like_igraph(), LikeRustworkx({0: "a", 1: None, 2: {"kind": 1}})])
def test_graphs_with_the_methods_of_igraph_and_rustworkx(graph):
    assert pcst.solve(graph, terminals=[0, 2]).objective == 2


@pytest.mark.parametrize(
    ("more", "size"), [({}, 3), ({"labels": "abcd"}, 4), ({"node_costs": [0] * 5}, 5)]
)
def test_an_instance_needs_no_prizes(more, size):
    instance = pcst.Instance([row[:2] for row in ROWS], [1, 1, 5], terminals=[0, 2], **more)
    assert (instance.problem, instance.prizes.tolist()) == ("steiner", [0] * size)
