"""The scheduler adds to the plain search without changing it, and leaves nothing behind."""

import gc
import threading
import weakref

import numpy as np
import pytest

import pcst
from pcst.model.instance import Instance
from pcst.solvers.ascent.heuristics.improvement import Heuristics
from pcst.solvers.ascent.problem.transform import transform
from pcst.solvers.ascent.reductions.catalogue import REDUCTIONS
from pcst.solvers.ascent.reductions.reducer import Reducer
from pcst.solvers.ascent.search.branch_and_bound import branch_and_bound
from pcst.solvers.ascent.search.settings import Settings
from pcst.solvers.portfolio import solver
from pcst.solvers.portfolio.search.additions import Additions
from pcst.solvers.portfolio.search.scheduler import Scheduler
from pcst.solvers.running import warm_up
from sample_data.make_cubes import hypercube
from sample_data.make_graphs import wires
from tests.solvers.ascent.oracle import only


@pytest.mark.parametrize("seed", range(3))
def test_without_additions_it_searches_as_the_plain_loop_does(seed):
    graph = transform(hypercube(5, seed)).graph
    plain_rules, rules = only(*REDUCTIONS), only(*REDUCTIONS)
    plain = branch_and_bound(graph, Settings(plain_rules, heuristics=Heuristics(3, True)))
    settings = Settings(rules, heuristics=Heuristics(3, True))
    scheduled = Scheduler(Reducer.of(graph), settings, Additions()).run()
    assert scheduled.subproblems == plain.subproblems > 1
    assert scheduled.best.arcs.tolist() == plain.best.arcs.tolist()
    assert rules.counts.tolist() == plain_rules.counts.tolist()


@pytest.mark.parametrize(
    ("make", "algorithm", "options"),
    [
        (lambda: hypercube(5), "dual-ascent", {"trace": True}),
        (lambda: hypercube(6), "branch-and-bound", {"threads": 1}),
        (wires, "branch-and-bound", {"trace": True}),
        (lambda: hypercube(8), "branch-and-bound", {"time_limit": 0.5}),
    ],
    ids=["dual-ascent", "proven", "traced", "interrupted"],
)
def test_a_solve_frees_its_graphs_without_the_garbage_collector(
    make, algorithm, options, monkeypatch
):
    graphs, make_reducer = [], Reducer.__init__

    def watched(reducer, graph, history, first, first_heads):
        graphs.extend(weakref.ref(each.arcs) for each in (graph, first))
        make_reducer(reducer, graph, history, first, first_heads)

    instance = make()
    warm_up(algorithm)
    pcst.solve(hypercube(2), time_limit=60)  # starts the thread of the alarms, which never ends
    monkeypatch.setattr(Reducer, "__init__", watched)
    monkeypatch.setattr(solver, "HEAD_START", 0)
    threads = set(threading.enumerate())
    gc.disable()
    try:
        solution = pcst.solve(instance, algorithm, **options)
        for thread in set(threading.enumerate()) - threads:
            thread.join(30)
        alive = sum(graph() is not None for graph in graphs)
    finally:
        gc.enable()
    assert graphs and alive == 0 and solution.objective > 0


@pytest.mark.parametrize("root", [None, 0])
def test_the_statistics_tell_the_phases_apart(root):
    cube = hypercube(5)
    # A path of two nodes without prizes hangs on the cube, for preprocessing to remove.
    edges = np.vstack([cube.edges, [(0, 32), (32, 33)]])
    instance = Instance(edges, np.append(cube.costs, [1, 1]), np.append(cube.prizes, [0, 0]), root)
    solution = pcst.solve(instance, "branch-and-bound", threads=1, lp=False, annealing=False)
    stats = solution.stats
    assert stats["preprocessing_nodes_left"] == 32 / 34
    assert stats["preprocessing_arcs_left"] <= 160 / 164
    # Cost shifting leaves a prize only where it is more than the node's cheapest edge.
    cheapest = [cube.costs[(cube.edges == node).any(axis=1)].min() for node in range(32)]
    assert stats["roots"] == ((cube.prizes > cheapest).sum() if root is None else 1)
    assert 1 <= stats["roots_open"] <= stats["roots_evaluated"] <= stats["roots"]
    assert 0 < stats["root_nodes_left"] <= stats["preprocessing_nodes_left"]
    assert 0.8 * solution.objective < stats["root_dual_objective"] < solution.objective
    assert solution.objective <= stats["heuristic_objective"] <= stats["start_objective"]
    times = [
        stats[f"{phase}_seconds"] for phase in ("preprocessing", "heuristic", "root", "branching")
    ]
    assert min(times) > 0 and sum(times) <= solution.seconds
