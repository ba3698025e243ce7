"""The controls through `pcst.solve` and the command line, on cases that can be worked by hand."""

import json
import threading
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from click.testing import CliRunner

import pcst
from benchmarks import reference
from pcst.cli import main
from pcst.model.generators import generate
from pcst.paths import SAMPLE_FOLDER
from pcst.solvers.transformations.edge_prizes import without_edge_prizes
from pcst.view.scenes.packing import pack
from pcst.view.scenes.scene import scene_of
from tests.cli.test_compare_command import local_cluster
from tests.support import needs_reference

ROADS = pcst.Instance([(0, 1), (1, 2), (2, 3)], [1, 9, 1], [4, 4, 4, 4], labels="abcd")
SCORES = pcst.Instance([(0, 1), (1, 2)], [0, 0], [3, -1, 3], maximise=True)
# No edge pays for both its ends, but the three together pay for all.
TRIANGLE = pcst.Instance(
    [(0, 1), (1, 2), (2, 0)], [0] * 3, [-2] * 3, maximise=True, edge_prizes=[2.5] * 3
)


def solve_command(*words):
    return CliRunner().invoke(main, ["solve", *map(str, words)])


def test_a_hub_penalty_takes_the_detour_and_has_its_own_part():
    graph = nx.star_graph(16)
    nx.add_path(graph, [1, "x", 2], cost=1.2)
    graph.add_edges_from(graph.edges(0), cost=1)
    assert 0 in pcst.solve(graph, terminals=[1, 2]).nodes
    detour = pcst.solve(graph, terminals=[1, 2], hub_penalty=0.5)
    assert detour.parts == {"edge_cost": 2.4, "lost_prizes": 0, "hub_cost": 2}
    assert detour.to_pandas()[1]["hub_cost"].tolist() == [1, 1]


def test_a_cycle_that_pays_only_as_a_whole_is_found():
    assert len(without_edge_prizes(TRIANGLE, exact=True).closing) == 1
    solution = pcst.solve(TRIANGLE)
    assert (solution.status, solution.parts) == ("optimal", {"weight": -6, "edge_score": 7.5})


def test_progress_is_reported_in_the_users_terms():
    monitor = pcst.Control()
    solution = pcst.solve(SCORES, "branch-and-bound", tree_cost=0.5, control=monitor)
    assert solution.parts == {"weight": 6, "tree_cost": -1}
    assert monitor.history[-1].objective == pytest.approx(5)


@pytest.mark.parametrize(
    ("instance", "keywords", "cause"),
    [
        (ROADS, {"tree_cost": -1}, "tree_cost must be at least 0"),
        (ROADS, {"hub_penalty": float("nan")}, "hub_penalty must be at least 0"),
        (ROADS, {"budget": "5"}, "budget must be a number"),
        (ROADS, {"nodes": 2.5}, "nodes must be a whole number"),
        (ROADS, {"nodes": 5}, "the graph has only 4"),
        (ROADS, {"nodes": 2, "budget": 1}, "not both"),
        (ROADS, {"tree_cost": 1, "trees": 2}, "not both"),
        (ROADS, {"sources": ["a"]}, "give a tree cost too"),
        (ROADS, {"tree_cost": 1, "sources": ["z"]}, "source 'z' is not a node"),
        (ROADS, {"tree_cost": 1, "sources": []}, "sources is empty"),
        (ROADS, {"seed": 1}, "seed serves stability"),
        (ROADS, {"jobs": 2}, "jobs serves stability"),
        (ROADS, {"terminals": ["a", "d"], "budget": 10}, "the cheapest found costs 11"),
        (SCORES, {"budget": 1}, "ask for a number of nodes"),
        (SCORES, {"tree_cost": 1, "algorithm": "path-graph"}, "tree cost; these can: gw,"),
        (TRIANGLE, {"algorithm": "milp"}, "these can: branch-and-bound"),
        (replace(ROADS, prizes=[0] * 4, terminals=[0]), {"nodes": 2}, "has none above 0"),
        (replace(ROADS, directed=True, edge_prizes=[2] * 3), {}, "need an undirected graph"),
        (
            replace(ROADS, edges=[(0, 1)], costs=[1], terminals=[3]),
            {"tree_cost": 1, "sources": ["a"]},
            "from a source to the terminal d",
        ),
    ],
)
def test_what_cannot_be_served_is_named(instance, keywords, cause):
    with pytest.raises(pcst.InputError, match=cause):
        pcst.solve(instance, **keywords)


def test_a_size_beyond_all_prizes_is_not_padded():
    with pytest.warns(pcst.InputWarning, match="has 2 nodes, not 4"):
        assert pcst.solve(replace(ROADS, prizes=[4, 4, 0, 0]), nodes=4).nodes == ["a", "b"]


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
@pytest.mark.parametrize("wanted", [5, 60, 250])
def test_a_size_is_met_in_any_unit(unit, wanted):
    towns = generate("clustered", 400, 1).with_scaled_prizes(unit)
    assert abs(len(pcst.solve(towns, nodes=wanted).nodes) - wanted) <= 0.05 * wanted


def test_a_budget_below_the_price_of_a_tree_buys_nothing():
    solution = pcst.solve(pcst.Instance([], [], [1.5, 1]), "auto", tree_cost=1, budget=0.9)
    assert (solution.nodes, solution.status) == ([], "optimal")


def test_branching_proves_a_budget_that_moats_only_bound():
    towns = generate("geometric", 25, 1)
    budget = 0.4 * pcst.solve(towns).parts["edge_cost"]
    quick, exact = (pcst.solve(towns, name, budget=budget) for name in ("gw", "branch-and-bound"))
    assert (quick.status, quick.bound, exact.status) == ("feasible", None, "optimal")
    assert quick.stats["prize"] <= exact.stats["prize"] < quick.stats["prize_bound"]


@pytest.mark.parametrize("algorithm", ["gw", "gw-polish", "dual-ascent", "branch-and-bound"])
@pytest.mark.parametrize(
    "controls",
    [{"tree_cost": 9}, {"tree_cost": 1e6}, {"tree_cost": 9, "root": 3, "nodes": 7}, {"budget": 50}],
)
def test_runs_with_controls_can_be_drawn(algorithm, controls):
    solution = pcst.solve(generate("clustered", 14, 2), algorithm, trace=True, **controls)
    scene = scene_of(solution)
    assert pack(scene)
    assert all(
        (marks.items < 14).all() for marks in scene.narration.marks if marks.target == "nodes"
    )


def diamond():
    """Two equal ways from a to d, and a dear one. Only the hub touches the many outer nodes."""
    graph = nx.Graph([("a", "b"), ("b", "d"), ("a", "c"), ("c", "d"), ("a", "hub")])
    graph.add_edges_from(("hub", outer) for outer in range(30))
    nx.set_edge_attributes(graph, 1, "cost")
    return pcst.from_networkx(graph, prize={"a": 9, "d": 9})


def test_shares_tell_ties_from_needs_and_hubs_from_signal():
    instance = diamond()
    solution = pcst.solve(instance, stability=60)
    shares = {name: row for name, *row in solution.to_dict()["stability"]["nodes"]}
    assert shares["a"][0] == shares["d"][0] == shares["b"][0] + shares["c"][0] == 1
    assert 0.3 < shares["b"][0] < 0.7 and "hub" not in shares
    assert solution.stability.shuffled_nodes[instance.index_of("hub")] > 0.9
    assert solution.to_networkx().nodes["a"]["stability"] == 1
    assert solution.to_pandas()[0].loc["d", "shuffled"] == shares["d"][1] < 0.3


def test_shares_depend_on_the_seed_and_not_on_the_place(tmp_path):
    distributed = pytest.importorskip("distributed")

    def shares(**keywords):
        return pcst.solve(diamond(), stability=12, **keywords).to_dict()["stability"]

    here = shares()
    assert here == shares(jobs=1) == shares(jobs=2) != shares(seed=1)
    with local_cluster(distributed, 1, tmp_path) as cluster:
        assert shares(scheduler=cluster.scheduler_address) == here


def test_a_stop_keeps_the_finished_runs():
    class Impatient(pcst.Control):
        def report(self, message="", **figures):
            if message.startswith("Stability: 3 "):
                self.stop()

    threads = threading.active_count()
    with pytest.warns(pcst.InputWarning, match="of 5,000 stability runs"):
        solution = pcst.solve(ROADS, stability=5000, control=Impatient())
    assert 3 <= solution.stability.runs < 5000 and solution.stability.nodes.max() <= 1
    assert threading.active_count() <= threads + 1  # the solver's own may still be ending


def test_the_flags_reach_the_json_and_the_exports(tmp_path):
    graph, out = SAMPLE_FOLDER / "graphs" / "towns.stp", tmp_path / "forest.csv"
    first, second, third = pcst.read(graph).labels[:3]
    words = ["--tree-cost=5", f"--sources={first},{second}", "--sources", third, "--budget=90"]
    result = solve_command(
        graph, *words, "--hub-penalty=.1", "--stability=2", "--json", "--out", out
    )
    found = json.loads(result.stdout)
    assert found["controls"]["sources"] == [first, second, third]
    assert list(found["parts"]) == ["edge_cost", "lost_prizes", "hub_cost", "tree_cost"]
    assert found["parts"]["tree_cost"] == 5 * found["trees"] > 0
    assert found["objective"] - found["parts"]["lost_prizes"] <= 90
    assert {"stability", "hub_cost"} <= set(out.read_text("utf-8-sig").split()[0].split(","))
    assert "no tree is worth its price" in solve_command(graph, "--tree-cost=1e9").stdout
    refused = solve_command(graph, "--nodes=0")
    assert refused.exit_code == 2 and "nodes must be at least 1" in refused.stderr


def test_a_name_without_edges_is_a_tree_or_else_noted(tmp_path):
    edges, prizes = tmp_path / "edges.csv", tmp_path / "prizes.csv"
    edges.write_text("from,to,cost\na,b,1\n")
    prizes.write_text("name,prize\na,9\nb,9\nfar,5\n")
    found = json.loads(solve_command(edges, prizes, "--tree-cost=2", "--json").stdout)
    assert (found["nodes"], found["objective"]) == (["a", "b", "far"], 5)
    with pytest.warns(pcst.InputWarning, match="left out 1"):
        instance = pcst.read(edges, prizes)
    with pytest.warns(pcst.InputWarning, match="could be trees of their own"):
        pcst.solve(instance, tree_cost=2)


def test_shuffled_runs_have_the_size_that_was_asked_for():
    shares = pcst.solve(generate("clustered", 400, 1), nodes=250, stability=5).stability
    assert shares.nodes.sum() == pytest.approx(250, rel=0.15)
    assert shares.shuffled_nodes.sum() == pytest.approx(250, rel=0.15)


@needs_reference
@pytest.mark.filterwarnings("ignore::pcst.InputWarning")
@pytest.mark.parametrize("algorithm", ["gw", "gw-polish"])
def test_the_documented_setting_leaves_no_hub_in_the_interactome(algorithm):
    network = pcst.read(*sorted((reference.DATA / "tables").glob("interactome_*")))
    solution = pcst.solve(network, algorithm, hub_penalty=0.5, nodes=400)
    degrees = np.bincount(network.edges[solution.edge_indices].ravel())
    assert abs(len(solution.nodes) - 400) <= 20 and degrees.max() <= len(solution.edges) / 10


@needs_reference
def test_the_real_edge_scores_are_proven():
    files = sorted((reference.DATA / "mwcs" / "edge-scores").iterdir())
    solutions = [pcst.solve(pcst.read(path), "branch-and-bound") for path in files]
    assert {each.status for each in solutions} == {"optimal"}
    weights = [each.objective for each in solutions]
    assert weights == pytest.approx([63.243267, 9.544174, 49.895288, 69.358659])


def test_the_bounds_among_the_stats_are_in_the_users_terms():
    solution = pcst.solve(SCORES, "dual-ascent", tree_cost=0.5)
    assert solution.objective <= solution.stats["first_bound"] <= SCORES.prizes.clip(0).sum()
