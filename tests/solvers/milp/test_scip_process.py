"""SCIP's process: it stops, fails and ends without harm to the caller."""

import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import psutil
import pytest

import pcst
from pcst.solvers.milp.scip import process as scip
from tests.solvers.milp.cases import random_instance
from tests.support import assert_forest


def hypercube():
    """Far too hard to finish."""
    edges = np.array(nx.convert_node_labels_to_integers(nx.hypercube_graph(8)).edges)
    costs = np.random.default_rng(0).uniform(100, 110, len(edges))
    return pcst.Instance(edges, costs, [300.0 * (node.bit_count() % 2) for node in range(256)])


def command(process):
    try:
        return process.cmdline()
    except psutil.Error:  # another test's child has just ended
        return []


def workers():
    children = psutil.Process().children()
    return [child for child in children if str(scip._SCRIPT) in command(child)]


def solve_until_searching(then):
    monitor = pcst.Control()
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(pcst.solve, hypercube(), "milp", control=monitor, time_limit=100)
        while not running.done() and not any("round" in p.message for p in monitor.history):
            time.sleep(0.01)
        (worker,) = workers()
        then(monitor, worker)
        return running, worker, monitor


def test_stop_gives_a_tree_and_a_bound_and_leaves_no_process():
    running, worker, monitor = solve_until_searching(lambda monitor, _: monitor.stop())
    solution = running.result()
    assert_forest(solution)
    assert solution.status == "stopped"
    assert 0 < solution.bound < solution.objective
    assert monitor.history[-1].bound == solution.bound
    assert not worker.is_running()
    assert workers() == []


def test_a_process_that_does_not_answer_can_be_stopped():
    def freeze_and_stop(monitor, worker):
        worker.suspend()
        monitor.stop()

    running, worker, _ = solve_until_searching(freeze_and_stop)
    assert running.result().status == "stopped"
    assert not worker.is_running()


@pytest.mark.parametrize("time_limit", [0, 0.3])
def test_time_limit(time_limit):
    solution = pcst.solve(hypercube(), "milp", time_limit=time_limit, trace=True)
    assert_forest(solution)
    assert solution.status == "time_limit"
    assert solution.bound < solution.objective


def test_path_graph_answers_when_there_is_no_time():
    solution = pcst.solve(random_instance("mwcs", 60, 0), "path-graph", time_limit=0, trace=True)
    assert_forest(solution)
    assert solution.status == "time_limit"


def test_a_crash_is_a_message_and_the_next_solve_works():
    running, _, _ = solve_until_searching(lambda _, worker: worker.kill())
    with pytest.raises(pcst.SolverError, match="SCIP failed: it was ended by signal 9"):
        running.result()
    assert pcst.solve(random_instance("pcst", 60, 0), "milp").status == "optimal"


def test_an_error_inside_scip_is_a_message(monkeypatch):
    real = scip._job
    monkeypatch.setattr(scip, "_job", lambda *given: real(*given) | {"limit": "none"})
    with pytest.raises(pcst.SolverError, match="SCIP failed: TypeError"):
        pcst.solve(random_instance("pcst", 60, 0), "milp")
    assert workers() == []


def test_a_waiting_process_retires(monkeypatch):
    monkeypatch.setattr(scip, "_IDLE_SECONDS", 0.2)
    pcst.solve(random_instance("pcst", 60, 0), "milp")
    for timer in threading.enumerate():
        if isinstance(timer, threading.Timer) and timer.function is scip.retire:
            timer.join()
    assert workers() == []


def test_threads_solve_side_by_side():
    instances = [random_instance("pcst", 60, seed) for seed in range(4)]

    def optimum(instance):
        return pcst.solve(instance, "milp").objective

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(optimum, instances)) == list(map(optimum, instances))


def test_a_script_without_a_main_guard(tmp_path):
    script = tmp_path / "plain.py"
    script.write_text(
        "import sys, pcst\n"
        "triangle = pcst.Instance([(0, 1), (1, 2), (0, 2)], [2, 2, 3], [3, 0, 4])\n"
        "solution = pcst.solve(triangle, 'milp', rules=())\n"
        "print(solution.status, solution.stats['search_nodes'], 'pyscipopt' in sys.modules)\n"
    )
    ran = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert (ran.stdout, ran.stderr) == ("optimal 1 False\n", "")


def test_a_dask_worker():
    distributed = pytest.importorskip("distributed")
    instance = random_instance("pcst", 60, 0)
    settings = {"n_workers": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**settings) as cluster, distributed.Client(cluster) as client:
        solution = client.submit(pcst.solve, instance, "milp").result()
    assert solution.stats["search_nodes"] >= 1
    assert solution.objective == pcst.solve(instance, "milp").objective


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_that_reaches_scip_loses_no_tree():
    def interrupt_then_stop(monitor, worker):
        worker.send_signal(signal.SIGINT)
        reports, deadline = len(monitor.history), time.monotonic() + 30
        while len(monitor.history) < reports + 2 and time.monotonic() < deadline:
            time.sleep(0.01)
        monitor.stop()

    running, _, _ = solve_until_searching(interrupt_then_stop)
    assert running.result().status == "stopped"


def test_on_windows_scip_gets_a_process_group_of_its_own(monkeypatch):
    asked = {}
    monkeypatch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0x200, raising=False)
    monkeypatch.setattr(subprocess, "Popen", lambda *_, **settings: asked.update(settings))
    scip._Worker()
    assert asked["creationflags"] == 0x200
