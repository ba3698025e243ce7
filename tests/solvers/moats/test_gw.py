import math
import subprocess
import sys
from collections import defaultdict

import networkx as nx
import numpy as np
import pytest

import pcst
from benchmarks import reference
from pcst import InputError, Instance
from pcst.compat import pcst_fast
from pcst.model.pixels.grid import grid_edges
from pcst.solvers.moats.fast import state
from tests.solvers.moats.test_gw_properties import without_ties
from tests.support import assert_forest, brute_force, check_against_file, needs_reference


@pytest.mark.parametrize("algorithm", ["gw", "gw-textbook"])
def test_strong_pruning_keeps_only_the_plain_factor_two(algorithm):
    """The example of docs/algorithms/moats.md."""
    instance = Instance([(0, 1), (0, 2), (1, 2)], [10, 11, 18], [0, 20, 17], root=0)
    plain, strong = (pcst.solve(instance, algorithm, pruning=name) for name in ("gw", "strong"))
    optimum = brute_force(instance)

    def with_doubled_prizes(solution):
        return solution.parts["edge_cost"] + 2 * solution.parts["lost_prizes"]

    assert with_doubled_prizes(plain) <= 2 * optimum < with_doubled_prizes(strong)
    assert (optimum, strong.objective, plain.objective) == pytest.approx((21, 27, 28))


@pytest.mark.parametrize("algorithm", ["gw", "gw-textbook"])
@pytest.mark.parametrize("pruning", ["gw", "strong"])
@pytest.mark.parametrize(
    ("instance", "objective"),
    [
        (Instance([], [], [3]), 0),
        (Instance([], [], [3, 7, 5]), 8),
        (Instance([], [], [3, 7, 5], root=0), 12),
        (Instance([(0, 1)], [1], [0, 0]), 0),
        (Instance([(0, 1), (1, 2)], [0, 0], [1, 0, 1]), 0),
        (Instance([(0, 1), (1, 2), (2, 3)], [-0.0, 20, -0.0], [3, 3, 5, -0.0]), 5),
        (Instance([(0, 0), (0, 1), (1, 0), (0, 1)], [0, 9, 2, 5], [6, 6]), 2),
        (Instance([(0, 1), (2, 3)], [1, 1], [2, 2, 9, 9]), 5),
        (Instance([(0, 1), (1, 2)], [1, 1], [1e18, 3, 0.25]), 1.25),
        (Instance([(0, 1), (1, 2), (0, 2)], [1e-6, 1e-6, 1e15], [1, 0, 1]), 2e-6),
    ],
)
def test_corner_cases(instance, objective, algorithm, pruning):
    solution = pcst.solve(instance, algorithm, pruning=pruning, trace=True)
    assert_forest(solution)
    assert solution.objective == pytest.approx(objective)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (([(0, 1)], [math.nan], [1, 1]), {}, "cost of edge 0-1 is NaN"),
        (([(0, 1)], [1], [1, math.inf]), {}, "prize of node 1 is inf"),
        (([(0, 1)], [-1], [1, 1]), {}, "edge 0-1 has the negative cost -1; these can: branch"),
        (([(0, 2)], [1], [1, 1]), {}, "endpoint is 2"),
        (([(0, 1)], [1, 2], [1, 1]), {}, "1 edges but 2 costs"),
        (([], [], []), {}, "no nodes"),
        (([(0, 1)], [1], [1, 1]), {"root": "x"}, "root 'x' is not a node"),
        (([(0, 1)], [1], [1, 1]), {"trees": 0}, "trees must be at least 1"),
        (([(0, 1)], [1], [1, 1]), {"pruning": "hard"}, "one of none, gw, strong"),
        (([(0, 1)], [1], [1, 1]), {"prunning": "gw"}, "no option 'prunning'"),
        (([(0, 1)], [1], [1, 1]), {"algorithm": "gw-textbok"}, "did you mean gw-textbook"),
        (([(0, 1)], [1], [1, 1]), {"time_limit": math.nan}, "time limit"),
        (([], [], np.ones(3001)), {"algorithm": "gw-textbook"}, "limit is 3000 nodes"),
    ],
)
def test_bad_input_names_the_cause(arguments, options, message):
    with pytest.raises(InputError, match=message):
        pcst.solve(Instance(*arguments), **options)


def test_networkx_labels_come_back():
    graph = nx.Graph()
    graph.add_nodes_from([((0, 1), {"prize": 5}), ("7", {"prize": 5}), (7, {"prize": 1})])
    graph.add_edges_from([((0, 1), "7", {"cost": 2}), ("7", 7, {"cost": 4})])
    assert pcst.solve(graph).nodes == [(0, 1), "7"]
    assert pcst.solve(graph, root=7).nodes == [(0, 1), "7", 7]


@pytest.mark.parametrize("algorithm", ["gw", "gw-textbook"])
def test_a_stopped_run_still_gives_a_tree_and_a_true_bound(algorithm):
    instance, monitor = without_ties(1, 60), pcst.Control()
    monitor.stop()
    solution = pcst.solve(instance, algorithm, control=monitor, pruning="gw", trace=True)
    assert_forest(solution)
    assert solution.status == "stopped"
    assert solution.bound <= pcst.solve(instance).objective


def test_a_large_grid_matches_the_package_on_the_path_that_fetches_ahead():
    peer = pytest.importorskip("pcst_fast", reason="pcst-fast2 is not installed")
    rng, edges = np.random.default_rng(0), grid_edges(120, 130)
    arguments = (edges, rng.random(120 * 130), rng.uniform(0.7, 1.1, len(edges)), -1, 1, "gw", 0)
    assert pcst_fast(*arguments)[1].tolist() == sorted(peer.pcst_fast(*arguments)[1])


def test_growth_starts_over_when_the_calendar_is_full(monkeypatch):
    instance = without_ties(2, 300)
    roomy = pcst.solve(instance)
    monkeypatch.setattr(state, "_SPARE_ENTRIES", 2000)
    assert pcst.solve(instance).edges == roomy.edges


def test_a_star_that_wakes_again_and_again_takes_few_events():
    size = 20_000
    costs = 1 + np.arange(size) / size
    edges = np.column_stack([np.zeros(size, int), np.arange(1, size + 1)])
    solution = pcst.solve(Instance(edges, costs, np.append(0, costs * (1 + 1e-6))))
    assert solution.stats["events_per_edge"] < 40


@pytest.mark.parametrize("pruning", ["simple", "gw", "strong"])
@pytest.mark.parametrize(("rooted", "trees"), [(False, 1), (False, 3), (True, 1)])
def test_drop_in_matches_the_package(pruning, rooted, trees):
    peer = pytest.importorskip("pcst_fast", reason="pcst-fast2 is not installed")
    for seed in range(60):
        instance = without_ties(seed, 40)
        proper = instance.edges[:, 0] != instance.edges[:, 1]
        edges, costs = instance.edges[proper].tolist(), instance.costs[proper]
        arguments = (edges, instance.prizes + 1e-3, costs, 5 if rooted else -1, trees, pruning, 0)
        for ours, theirs in zip(pcst_fast(*arguments), peer.pcst_fast(*arguments), strict=True):
            assert ours.tolist() == sorted(theirs)
            assert ours.dtype == theirs.dtype


def test_drop_in_corner_cases():
    graph = [[0, 1], [1, 2], [3, 4]], [5, 5, 0, 2, 2, 1], [1, 1, 1]
    nodes, edges = pcst_fast(*graph, 3, 1, "NONE", 0)
    assert (nodes.tolist(), edges.tolist()) == ([0, 1, 2, 3, 4], [0, 1, 2])
    assert pcst_fast(*graph, -1, 9, "gw", 0)[0].tolist() == [0, 1, 2, 3, 4, 5]
    assert pcst_fast(*graph, -1, 0, "gw", 0)[0].tolist() == []
    with pytest.raises(ValueError, match="num_clusters must be 1"):
        pcst_fast(*graph, 0, 2, "gw", 0)
    with pytest.raises(ValueError, match="negative prize"):
        pcst_fast([[0, 1]], [1, -1], [1], -1, 1, "gw", 0)


def test_import_stays_light():
    heavy = "{'streamlit', 'plotly', 'pyscipopt', 'numba', 'pandas'}"
    code = f"import pcst, sys; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"


@needs_reference
def test_reference_answers_are_valid_and_as_good_as_pcst_fast():
    excess = defaultdict(list)
    for row in reference.rows():
        solution = pcst.solve(pcst.read(row.path))
        check_against_file(row.path, solution, row.optimum)
        if row.pcst_fast_objective:
            excess[row.set].append((solution.objective - row.pcst_fast_objective) / row.optimum)
    assert len(excess) == 8
    assert {name: np.mean(each) for name, each in excess.items() if np.mean(each) > 0.01} == {}
