import csv
import io
import json
import os
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import pcst
from pcst.formats.results.trees import tree_csv, tree_dimacs, tree_graphml, write
from pcst.formats.text.sources import Source
from pcst.formats.text.writing import write_file
from pcst.formats.tree_reading import read_tree
from pcst.model.controls import Controls, Stability
from pcst.model.groups import GroupGraph
from tests.formats.files import STP, described, read_files, remarks

NAMES = [
    "<img src=x onerror=alert(1)>",
    "**a**",
    "=1+1",
    "'=2",
    "-3",
    "@x",
    "007",
    "7",
    "NA",
    "#1",
    'a,"b"',
    "x;=y",
    "two\nlines",
    "Zürich",
    "source",
    "% 5",
]


def whole_path(**changes):
    """A solution that holds every node of a path with awkward names."""
    size = len(NAMES)
    edges = [(node, node + 1) for node in range(size - 1)]
    costs, prizes = np.arange(1, size) / 7, np.arange(size) / 3 + 9
    positions = np.arange(2 * size).reshape(-1, 2) / -9
    instance = pcst.Instance(edges, costs, prizes, labels=NAMES, positions=positions)
    instance = replace(instance, **changes)
    nodes = np.arange(size, dtype=np.int32)
    return pcst.Solution(instance, "gw", nodes, nodes[:-1], None, "feasible", 0.5)


KINDS = {
    "pcst": {},
    "rooted": {"root": 2},
    "mwcs": {"maximise": True, "costs": np.zeros(len(NAMES) - 1)},
    "negative": {"prizes": -np.ones(len(NAMES))},
    "node-weighted": {
        "prizes": np.zeros(len(NAMES)),
        "terminals": [0, 5],
        "node_costs": np.ones(len(NAMES)),
    },
    "directed": {"directed": True},
}


@pytest.mark.parametrize("suffix", [".csv", ".json", ".graphml", ".stp", ".csv.gz"])
@pytest.mark.parametrize("kind", KINDS)
def test_a_tree_reads_back_as_the_same_graph(suffix, kind, tmp_path):
    solution = whole_path(**KINDS[kind])
    write(solution, tmp_path / f"tree{suffix}")
    old, new = solution.instance, pcst.read(tmp_path / f"tree{suffix}")
    assert described(new) == described(old)
    assert (new.problem, new.directed, remarks(new)) == (old.problem, old.directed, [])
    assert {new.labels[node] for node in new.required} == {NAMES[node] for node in old.required}
    np.testing.assert_array_equal(new.positions[[new.index_of(n) for n in NAMES]], old.positions)


@pytest.mark.parametrize("suffix", [".csv", ".json", ".graphml", ".sol"])
@pytest.mark.parametrize("scale", [1, 0.1], ids=["path", "one node"])
def test_a_tree_reads_back_as_the_same_solution(suffix, scale, tmp_path):
    solution = pcst.solve(read_files(STP).with_scaled_prizes(scale))
    write(solution, tmp_path / f"tree{suffix}")
    again = read_tree(tmp_path / f"tree{suffix}", solution.instance)
    assert (again.nodes, again.edges) == (solution.nodes, solution.edges)
    assert again.objective == solution.objective


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("E 2 3", "E 1 3", "the instance has no edge 1-3"),
        ("E 2 3", "E 2 1", "the instance has no second edge 2-1"),
        ("V 3", "V 4", "line 14: a node is unknown"),
        ("V 3\n", "", "announces 3 vertices, but 2 follow"),
    ],
)
def test_a_wrong_solution_is_refused(old, new, message):
    instance = read_files(STP)
    text = tree_dimacs(pcst.solve(instance)).decode().replace(old, new)
    with pytest.raises(pcst.InputError, match=message):
        read_tree(Source("a.sol", text.encode()), instance)


def test_names_stay_text_for_spreadsheets_and_xml_readers():
    rows = list(csv.reader(io.StringIO(tree_csv(whole_path()).decode("utf-8-sig"))))
    assert rows[3][:2] == ["'=1+1", "''=2"]
    assert not any(cell.startswith(tuple("=+-@")) for row in rows for cell in row[:2])
    assert list(nx.read_graphml(io.BytesIO(tree_graphml(whole_path())))) == NAMES


def test_a_group_tree_names_its_groups(tmp_path):
    graph = GroupGraph([(0, 1)], [2], [1, 3], {"Park": [0], "Pool": [0, 1]}, labels=["a", "b"])
    nodes = np.arange(2, dtype=np.int32)
    query = graph.query(["Park", "Pool"], 0.5)
    write(pcst.Solution(query, "dpbf", nodes, nodes[:1], None, "feasible", 0), tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_text().split()[1] == "a,b,1.0,0.5,1.5,Park|Pool,Pool"


def test_files_of_version_one_stay_readable_and_newer_ones_are_refused():
    tree = {
        "version": 1,
        "nodes": [1, 2],
        "edges": [[1, 2]],
        "directed": False,
        "graph": {"pcst_version": 1, "problem": "pcst", "root": 2},
        "node_attributes": {"prize": [4.0, 0.0]},
        "edge_attributes": {"cost": [1.5]},
    }
    assert described(read_files(json.dumps(tree))) == ({(frozenset((1, 2)), 1.5)}, {1: 4, 2: 0})
    labelled = STP + '#pcst-labels 1\n#label 1 "007"\n#label 2 7\n#label 3 "NA"\n'
    assert read_files(labelled).labels == ["007", 7, "NA"]
    for newer in (
        json.dumps(tree | {"graph": {"pcst_version": 2}}),
        labelled.replace("ls 1", "ls 2"),
    ):
        with pytest.raises(pcst.InputError, match="newer format"):
            read_files(newer)


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def disk_full(descriptor):
        raise OSError(28, "No space left on device")

    write_file(tmp_path / "tree.csv", "old")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(pcst.InputError, match="cannot be written: no space left"):
        write_file(tmp_path / "tree.csv", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("suffix", [".csv", ".json", ".graphml", ".sol"])
@pytest.mark.parametrize("maximise", [False, True])
@pytest.mark.parametrize(
    ("nodes", "edges"),
    [([], []), ([0, 1, 3], [0]), ([0, 1, 2], [0, 1, 2, 3])],
    ids=["empty", "lone node", "cycles"],
)
def test_any_shape_of_answer_reads_back_with_its_shares(nodes, edges, maximise, suffix, tmp_path):
    quarters = np.full(4, 0.25)
    instance = pcst.Instance(
        [(0, 1), (1, 2), (2, 0), (1, 0)],
        [0, 1, 0, 0],
        [1, 2, 3, 4],
        maximise=maximise,
        edge_prizes=[3, 0, 2, 1],
        controls=Controls(tree_cost=1, hub_costs=quarters),
    )
    chosen = (np.array(each, np.int32) for each in (nodes, edges))
    shares = Stability(4, *[quarters] * 4)
    solution = pcst.Solution(instance, "own", *chosen, None, "feasible", 0, stability=shares)
    write(solution, path := tmp_path / f"tree{suffix}")
    again = read_tree(path, instance)
    assert (again.node_indices.tolist(), again.edge_indices.tolist()) == (nodes, edges)
    if nodes and suffix != ".sol":
        assert "shuffled" in path.read_text()
        assert 0.25 not in {*pcst.read(path).costs, *pcst.read(path).prizes}
