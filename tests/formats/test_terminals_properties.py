"""Terminals by any of their names, and those that are absent or cut off."""

import json

import networkx as nx
import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

import pcst
from pcst.cli import main
from pcst.model.terminals import cut_off
from tests.formats.files import doubts, read_files

ISLANDS = "from,to\nA,B\nB,C\nP,Q\n"
NAMES = "id,name,code\nA,North,7\nB,Mid,8\nC,South,9\nP,Mid,5\n"
NODES = st.integers(0, 6)


def terminals_of(instance):
    return [instance.labels[node] for node in instance.terminals]


@given(
    st.lists(st.tuples(NODES, NODES)), st.sets(NODES, min_size=1), st.none() | NODES, st.booleans()
)
def test_those_cut_off_are_the_fewest_that_must_go(edges, terminals, root, directed):
    instance = pcst.Instance(
        edges, [1] * len(edges), None, root, terminals, directed=directed, labels=range(7)
    )
    graph = nx.DiGraph(edges) if directed and root is not None else nx.Graph(edges)
    graph.add_nodes_from(range(7))
    starts = range(7) if root is None else [root]
    reached = [terminals & {start, *nx.descendants(graph, start)} for start in starts]
    kept = terminals - set(cut_off(instance).tolist())
    assert kept in reached
    assert len(kept) == max(map(len, reached))


def test_any_unique_name_serves():
    instance = read_files(ISLANDS, NAMES, terminals=["North", 9])
    assert (terminals_of(instance), doubts(instance)) == (["A", "C"], "")
    assert terminals_of(read_files(ISLANDS, NAMES, "South\nA\n")) == ["A", "C"]
    with pytest.raises(pcst.InputError, match=r"'Mid' names several nodes; .* B, P"):
        read_files(ISLANDS, NAMES, terminals=["Mid"])


def test_all_are_listed_at_once():
    with pytest.raises(pcst.InputError, match="'X', 'Y'; P is cut off") as refusal:
        read_files(ISLANDS, "P\nA\nX\nC\n", terminals=["Y"])
    (choice,) = refusal.value.questions[0].choices
    instance = read_files(ISLANDS, "P\nA\nX\nC\n", terminals=["Y"], **choice.hints)
    assert terminals_of(instance) == ["A", "C"]
    assert "left out 3 terminals" in doubts(instance)
    with pytest.raises(pcst.InputError, match="'Y' is not a node"):
        read_files(ISLANDS, terminals=["Y"], skip_unreachable=True)


@pytest.mark.parametrize("algorithm", ["gw", "branch-and-bound"])
def test_a_solver_names_all_that_are_cut_off(algorithm):
    instance = read_files(ISLANDS, terminals=list("PQABC"))
    with pytest.raises(pcst.InfeasibleError, match=r"P, Q are cut off .*skip_unreachable=True"):
        pcst.solve(instance, algorithm)
    assert pcst.solve(instance, algorithm, skip_unreachable=True).objective == 2
    assert pcst.solve(instance, algorithm, skip_unreachable=True, root="P").objective == 1


def test_a_graph_in_memory_skips_them_too():
    graph = nx.Graph(["AB", "BC", "PQ"])
    with pytest.warns(pcst.InputWarning, match="'X' is not a node of the graph; P is cut off"):
        assert pcst.solve(graph, terminals=list("APXC"), skip_unreachable=True).objective == 2


@pytest.mark.parametrize(
    ("more", "nodes"), [([], "ABC"), (["--root", "Q"], "PQ"), (["--tree-cost", "9"], "ABCP")]
)
def test_the_command_keeps_the_part_that_is_asked_for(more, nodes, tmp_path):
    (tmp_path / "edges.csv").write_text(ISLANDS, "utf-8")
    (tmp_path / "seeds.txt").write_text("A\nC\nP\nX\n", "utf-8")
    arguments = ["solve", str(tmp_path), "--skip-unreachable", "--json", *more]
    assert "".join(sorted(json.loads(CliRunner().invoke(main, arguments).stdout)["nodes"])) == nodes
