"""Stopping, limits, errors, and the reference optima."""

import signal
import sys
import threading
import time

import networkx as nx
import numpy as np
import pytest
from numba.extending import is_jitted

import pcst
from benchmarks import reference
from pcst.model.errors import InfeasibleError, InputError
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.solvers.ascent.search import frontier
from pcst.solvers.portfolio import solver
from pcst.solvers.running import warm_up
from sample_data.make_cubes import hypercube
from sample_data.make_graphs import wires
from tests.solvers.ascent.oracle import KINDS, assert_tree, optimum, seeded
from tests.support import check_against_file, needs_reference

SOLVERS = ("branch-and-bound", "dual-ascent")


def when_searching(monitor, action):
    def wait():
        while not any(report.message.startswith("Subproblem") for report in monitor.history):
            time.sleep(0.01)
        action()

    warm_up("branch-and-bound")
    threading.Thread(target=wait, daemon=True).start()


@pytest.mark.parametrize("algorithm", SOLVERS)
@pytest.mark.parametrize("kind", KINDS)
def test_a_run_stopped_before_it_starts_has_a_tree_and_a_true_bound(algorithm, kind):
    for seed in range(8):
        instance, monitor = seeded(kind, seed), Monitor()
        if (best := optimum(instance)) is None:
            continue
        monitor.stop()
        solution = pcst.solve(instance, algorithm, control=monitor, trace=seed % 2 == 1)
        assert_tree(solution)
        low, high = sorted([solution.bound, solution.objective])
        assert low - 1e-9 <= best <= high + 1e-9
        assert solution.status == "stopped" or solution.objective == best


def test_the_time_limit_leaves_bounds_that_only_ever_close():
    monitor = Monitor()
    solution = pcst.solve(hypercube(8), "branch-and-bound", time_limit=0.5, control=monitor)
    assert solution.status == "time_limit"
    assert_tree(solution)
    trees, bounds = np.array([(each.objective, each.bound) for each in monitor.history]).T
    assert (np.diff(trees) <= 0).all() and (np.diff(bounds) >= 0).all()
    assert (trees[-1], bounds[-1]) == (solution.objective, solution.bound)
    assert solution.bound < solution.objective


@pytest.mark.skipif(not hasattr(signal, "pthread_kill"), reason="sends a POSIX signal")
def test_ctrl_c_returns_the_best_tree():
    monitor, main = Monitor(), threading.main_thread().ident
    when_searching(monitor, lambda: signal.pthread_kill(main, signal.SIGINT))
    solution = pcst.solve(hypercube(8), "branch-and-bound", control=monitor, time_limit=60)
    assert solution.status == "stopped"
    assert_tree(solution)


@pytest.mark.parametrize("seed", range(3))
def test_a_search_short_of_memory_finds_the_same_optimum(seed, monkeypatch):
    bare = {"perturbations": 0, "subgraphs": False}
    roomy = pcst.solve(hypercube(5, seed), "branch-and-bound", **bare)
    monkeypatch.setattr(frontier, "MOST_BYTES", -1)
    cramped = pcst.solve(hypercube(5, seed), "branch-and-bound", **bare)
    assert (cramped.status, cramped.objective) == ("optimal", roomy.objective)
    assert cramped.stats["subproblems"] > 5


@pytest.mark.parametrize("algorithm", SOLVERS)
@pytest.mark.parametrize(
    ("features", "message"),
    [
        ({"terminals": [0, 2]}, "terminal"),
        ({"terminals": [0], "root": 1, "directed": True}, "from the root b to the terminal a"),
        ({"terminals": [1, 2], "directed": True}, "no node has paths to all terminals"),
    ],
)
def test_an_instance_without_a_tree_says_why(algorithm, features, message):
    with pytest.raises(InfeasibleError, match=message):
        pcst.solve(Instance([(0, 1)], [1.0], np.zeros(3), labels="abc", **features), algorithm)


def test_an_unknown_reduction_is_refused():
    with pytest.raises(InputError, match="degree-one"):
        pcst.solve(hypercube(3), "branch-and-bound", without="degree-three")


def test_a_spanning_arborescence_is_that_of_edmonds():
    rng = np.random.default_rng(1)
    graph = nx.gnp_random_graph(40, 0.2, seed=1, directed=True)
    nx.set_edge_attributes(graph, {arc: int(rng.integers(1, 20)) for arc in graph.edges}, "weight")
    graph.remove_edges_from(list(graph.in_edges(0)))
    expected = nx.minimum_spanning_arborescence(graph).size("weight")
    for algorithm in SOLVERS:
        solution = pcst.solve(graph, algorithm, root=0, terminals=list(graph))
        assert (solution.status, solution.objective) == ("optimal", expected)


def first_of_each_set():
    return list({(row.problem, row.set): row for row in reversed(reference.rows())}.values())


@needs_reference
@pytest.mark.parametrize("row", first_of_each_set(), ids=lambda row: f"{row.set}-{row.name}")
def test_reference_optima(row):
    instance = pcst.read(row.path)
    exact = pcst.solve(instance, "branch-and-bound")
    assert exact.status == "optimal"
    check_against_file(row.path, exact, row.optimum)
    check_against_file(row.path, pcst.solve(instance, "dual-ascent"), row.optimum)


def test_nothing_is_left_to_compile_on_the_clock(monkeypatch):
    def signatures():
        modules = [
            each
            for name, each in sys.modules.items()
            if name.startswith(("pcst.solvers.ascent", "pcst.solvers.portfolio"))
        ]
        found = (each for module in modules for each in vars(module).values())
        return {(each.__name__, len(each.signatures)) for each in found if is_jitted(each)}

    warm_up("branch-and-bound")
    monkeypatch.setattr(solver, "HEAD_START", 0)
    before = signatures()
    for instance in (wires(), hypercube(6)):
        stats = pcst.solve(instance, "branch-and-bound", threads=1).stats
        assert stats["lp_rounds"] or stats["reductions"]["star"]
    assert signatures() == before
