"""The defaults, `auto`, and what a long search says and leaves behind."""

import _thread
import json
import threading

import numpy as np
import pytest
from click.testing import CliRunner

import pcst
from benchmarks import reference
from pcst import Instance
from pcst.api import waiting
from pcst.cli import main
from pcst.solvers import auto, running
from tests.support import assert_forest, needs_reference

# The two gainful nodes are joined through one that costs 1, which lifted moats pass by.
MODULE = Instance(
    [(0, 1), (0, 3), (0, 4), (1, 2), (2, 4), (3, 4)], np.zeros(6), [-3, 3, -1, -9, 3], maximise=True
)


def hypercube(bits=9):
    """A Steiner tree instance that no search here proves in minutes."""
    nodes = range(2**bits)
    edges = [(u, u | 1 << bit) for u in nodes for bit in range(bits) if not u >> bit & 1]
    even = [node for node in nodes if node.bit_count() % 2 == 0]
    return Instance(edges, np.ones(len(edges)), np.zeros(2**bits), terminals=even)


def command(tmp_path, instance, *flags):
    pcst.write(instance, tmp_path / "given.stp")
    result = CliRunner().invoke(main, ["solve", str(tmp_path / "given.stp"), *flags])
    assert result.exit_code == 0, result.output
    return result


def test_mwcs_gets_auto_unless_an_option_of_gw_is_given():
    best, moats = pcst.solve(MODULE), pcst.solve(MODULE, pruning="strong")
    assert (best.algorithm, best.status, best.objective) == ("auto", "optimal", 5)
    assert (moats.algorithm, moats.objective) == ("gw", 3)


def test_the_other_defaults():
    path = [(0, 1), (1, 2)], [1, 1]
    assert pcst.solve(Instance(*path, [3, 0, 3])).algorithm == "gw"
    assert pcst.solve(Instance(*path, [0, 0, 0], terminals=[0, 2])).algorithm == "gw"
    assert pcst.solve(Instance(*path, [3, 0, 0], terminals=[2])).algorithm == "branch-and-bound"


@needs_reference
def test_the_default_proves_the_gene_networks():
    rows = [row for row in reference.rows("mwcs") if row.set.upper() == "ACTMOD"]
    assert rows
    for row in rows:
        solution = pcst.solve(pcst.read(row.path), time_limit=120)
        assert (solution.status, solution.objective) == ("optimal", pytest.approx(row.optimum))


def test_auto_ends_at_its_limit_with_a_tree_no_worse_than_the_quick_one():
    solution = pcst.solve(hypercube(), "auto", time_limit=0.5)
    assert_forest(solution)
    assert solution.status == "time_limit"
    assert solution.bound < solution.objective <= pcst.solve(hypercube(), "gw-polish").objective


def test_auto_takes_two_cores_only_when_it_runs_alone(monkeypatch):
    taken = []

    def run_stages(instance, monitor, trace, threads):
        taken.append(threads)
        if len(taken) == 1:
            pcst.solve(MODULE, "auto")
            pcst.solve(MODULE, "auto", threads=3)
        return plain(instance, monitor, trace, threads)

    plain = auto._run_stages
    monkeypatch.setattr(auto, "_run_stages", run_stages)
    monkeypatch.setattr(auto, "core_count", lambda: 8)
    pcst.solve(MODULE, "auto")
    monkeypatch.setattr(auto.multiprocessing, "parent_process", object)
    pcst.solve(MODULE, "auto")
    assert taken == [2, 1, 3, 1]


def test_a_small_graph_waits_for_no_kernel_of_the_heuristics():
    small, large = (" ".join(auto.warm_ups(each)) for each in (MODULE, hypercube()))
    assert "moats" not in small and "polish" not in small
    assert "polish" in large and "far" not in large and "groups" not in large


@pytest.mark.parametrize("stop", [False, True])
def test_a_stage_that_keeps_time_back_ends_early_and_leaves_the_rest(stop):
    monitor = pcst.Control()
    with monitor.running(1000):
        with monitor.keeping_back(1.0):
            while not monitor.flag[0]:
                assert monitor.should_stop
            if stop:
                monitor.stop()
        assert monitor.should_stop == stop


def test_auto_serves_groups():
    groups = {"a": [0], "b": [1], "c": [2]}
    edges = [(0, 1), (1, 2), (0, 3), (1, 3), (2, 3)]
    query = pcst.GroupGraph(edges, [7, 7, 4, 4, 4], np.zeros(4), groups).query(groups, 1)
    solution = pcst.solve(query, "auto")
    assert (solution.status, solution.objective) == ("optimal", 12)
    assert solution.stats["ran"] == ["improvapp", "group-exact"]
    assert solution.stats["cover"] == groups


def test_edge_costs_count_in_mwcs():
    instance = Instance([(0, 1), (1, 2)], [10, 10], [5, -1, 3], maximise=True)
    assert pcst.solve(instance).nodes == [0]
    assert pcst.solve(instance, "milp").nodes == [0]
    with pytest.raises(pcst.InputError, match=r"path-graph cannot solve .* these can: gw,"):
        pcst.solve(instance, "path-graph")


def test_a_search_reports_and_ctrl_c_returns_its_tree(monkeypatch, capsys):
    running.warm_up("branch-and-bound")
    monkeypatch.setattr(waiting, "FIRST_REPORT", 0.3)
    say = waiting.say

    def interrupt_once_there_is_a_tree(text):
        say(text)
        if "gap" in text:
            _thread.interrupt_main()

    monkeypatch.setattr(waiting, "say", interrupt_once_there_is_a_tree)
    solution = pcst.solve(hypercube(), "branch-and-bound")
    assert solution.status == "stopped"
    assert_forest(solution)
    said = capsys.readouterr()
    assert (said.out, said.err.count("Ctrl-C")) == ("", 1)


def test_no_report_with_a_time_limit_or_on_another_thread(monkeypatch, capsys):
    running.warm_up("branch-and-bound")
    monkeypatch.setattr(waiting, "FIRST_REPORT", 0.0)
    pcst.solve(hypercube(), "branch-and-bound", time_limit=0.3)
    monitor = pcst.Control()
    threading.Timer(0.3, monitor.stop).start()
    monitor.start(lambda own: pcst.solve(hypercube(), "branch-and-bound", control=own)).result()
    assert capsys.readouterr().err == ""


def test_the_command_reports_once(monkeypatch, tmp_path):
    running.warm_up("branch-and-bound")
    monkeypatch.setattr(waiting, "FIRST_REPORT", 0.1)
    say = waiting.say
    monkeypatch.setattr(waiting, "say", lambda text: (say(text), _thread.interrupt_main()))
    result = command(tmp_path, hypercube(), "--algorithm", "branch-and-bound", "--json")
    assert json.loads(result.stdout)["status"] == "stopped"
    assert result.stderr.count("searching for") == 1


def test_the_command_says_what_auto_ran_and_names_it_after_a_gap(tmp_path):
    assert "auto (branch-and-bound), optimal" in command(tmp_path, MODULE).stdout
    assert "--algorithm auto" in command(tmp_path, hypercube(4)).stderr
    assert command(tmp_path, hypercube(4), "--algorithm", "gw").stderr == ""


def test_no_question_is_not_called_optimal(tmp_path):
    idle = Instance([(0, 1)], [1], [0, 0])
    result = command(tmp_path, idle)
    assert "optimal" not in result.output
    assert result.stderr.count("no prizes and no terminals") == 1
    assert "--prize-all" in result.stderr
    assert json.loads(command(tmp_path, idle, "--json").stdout)["status"] == "feasible"
    with pytest.warns(pcst.InputWarning, match="no prizes and no terminals") as caught:
        pcst.solve(idle)
    assert caught[0].filename == __file__
