"""Pairs at each way in and out: keywords, flags, refusals, exports and sentences."""

import json
import re
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from click.testing import CliRunner

import pcst
from pcst.cli import main
from pcst.model.errors import SolverError
from pcst.model.solution import Outcome
from pcst.validation import checked
from pcst.view.exports import export
from pcst.view.scenes.scene import scene_of

PAIRS = [("a", "b"), ("d", "e")]
EDGES = [("a", "b", 2), ("b", "c", 9), ("c", "d", 9), ("d", "e", 3), ("e", "f", 1)]


@pytest.fixture
def path():
    graph = nx.Graph()
    graph.add_weighted_edges_from(EDGES)
    return graph


@pytest.fixture
def solution(path):
    return pcst.solve(path, pairs=PAIRS, trace=True)


def test_pairs_and_sets_of_a_networkx_graph(path, solution):
    assert (solution.edges, solution.parts) == (PAIRS, {"edge_cost": 5})
    assert (solution.tree_count, solution.status) == (2, "optimal")
    assert not any("no prizes" in note for note in solution.instance.notes)
    assert pcst.solve(path, pairs=[("a", "b", "f")]).objective == 24
    assert pcst.solve(nx.grid_2d_graph(3, 3), pairs=[((0, 0), (0, 2))]).objective == 2


def test_terminals_are_one_more_set(path):
    solution = pcst.solve(path, pairs=[("a", "b")], terminals=["d", "f"])
    assert solution.objective == 6 and "one more set" in solution.instance.notes[-1]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"prize": {"c": 4}}, "combined with prizes, and node c has the prize 4"),
        ({"root": "c"}, "combined with a root"),
        ({"terminals": ["c"]}, "combined with terminals"),
        ({"node_cost": {"c": 4}}, "combined with node costs"),
        ({"tree_cost": 0}, "combined with the control tree_cost"),
        ({"hub_penalty": 1}, "combined with the control hub_penalty"),
        ({"stability": 3}, "combined with the control stability"),
        ({"budget": 3}, "combined with the control budget"),
        ({"nodes": 3}, "combined with the control nodes"),
        ({"trees": 2}, "combined with trees"),
        ({"algorithm": "milp"}, "Steiner forest problem; these can: gw, gw-textbook, .*auto"),
        ({"pairs": ("a", "b")}, r"a list such as \[\(a, b\)"),
        ({"pairs": []}, "list of pairs is empty"),
        ({"pairs": [("a", "a")]}, "pair 1 has only node a"),
        ({"pairs": [("a", "z")]}, "paired node 'z' is not a node"),
    ],
)
def test_what_cannot_go_with_pairs_is_refused(path, keywords, message):
    with pytest.raises(pcst.InputError, match=message):
        pcst.solve(path, **{"pairs": PAIRS} | keywords)


def test_arcs_are_refused(path):
    with pytest.raises(pcst.InputError, match="combined with arcs"):
        pcst.solve(nx.DiGraph(path.edges), pairs=PAIRS)


def test_the_check_of_every_answer_knows_the_pairs(solution):
    half = Outcome(solution.node_indices, solution.edge_indices[:1])
    with pytest.raises(SolverError, match="does not connect d and e"):
        checked(solution.instance, half, "mine")


@pytest.mark.parametrize("suffix", [".csv", ".json", ".graphml", ".sol"])
def test_an_export_is_read_back_as_a_forest(solution, tmp_path, suffix):
    pcst.write(solution, file := tmp_path / f"forest{suffix}")
    assert "prize" not in file.read_text()
    assert pcst.read_tree(file, solution.instance).edges == PAIRS
    with pytest.raises(pcst.InputError, match="forest does not connect a and e"):
        pcst.read_tree(file, replace(solution.instance, pairs=[("a", "e")]))


def test_stp_has_no_lines_for_pairs(solution, tmp_path):
    with pytest.raises(pcst.InputError, match="STP cannot hold the pairs"):
        pcst.write(solution, tmp_path / "forest.stp")


def test_the_run_is_told_and_drawn_as_a_forest(solution):
    scene = scene_of(solution)
    told = " ".join([*scene.narration.pseudocode, *(s.sentence for s in scene.narration.steps)])
    assert not re.search("prize|dies|dead|the tree", told)
    assert "No pair needs edge e–f, so it goes, saving 1." in told
    assert "A forest of 2 trees and 4 nodes: objective 5." in told
    assert scene.moats.event_bound[-1] == pytest.approx(5)
    assert np.diff(scene.moats.event_at).min() > 0 and len(scene.moats.event_at) == 4
    assert export(scene, ".svg").count(b">pair 2<") == 2


def test_the_flag(tmp_path):
    file = tmp_path / "roads.csv"
    file.write_text("source,target,cost\n" + "".join(f"{u},{v},{c}\n" for u, v, c in EDGES))
    words = ["solve", str(file), "--pair", "a", "b", "--pair", "d", "e"]
    assert "forest     2 trees, 4 nodes, 2 edges" in CliRunner().invoke(main, words).output
    answer = json.loads(CliRunner().invoke(main, [*words, "--json"]).stdout)
    assert (answer["problem"], answer["pairs"]) == ("steiner-forest", [["a", "b"], ["d", "e"]])
    for more in (["--root", "a"], ["--prize-all", "1"], ["--budget", "4"]):
        refused = CliRunner().invoke(main, words + more)
        assert refused.exit_code == 2 and "roads.csv: pairs cannot be combined" in refused.stderr
    words[0] = "compare"
    table = CliRunner().invoke(main, [*words, "--algorithm=gw", "--algorithm=auto", "--jobs=1"])
    assert re.findall(r"^(\w+) +optimal +optimal +5 ", table.stdout, re.M) == ["gw", "auto"]
