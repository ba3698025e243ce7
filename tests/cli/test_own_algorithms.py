"""Plugins and commands, as a user brings them."""

import json
import shlex
import sys
import threading

import psutil
import pytest
from click.testing import CliRunner

import pcst
from pcst.cli import main
from pcst.paths import SAMPLE_FOLDER
from pcst.solvers import registry

VILLAGES = SAMPLE_FOLDER / "graphs" / "villages.stp"
GREEDY = SAMPLE_FOLDER / "greedy.py"
TRIANGLE = pcst.Instance([(0, 1), (1, 2), (2, 0)], [1, 1, 1], [3, 3, 3], labels="abc")
WRITES = "open(sys.argv[2], 'w').write('SECTION BestSolution\\nV 1\\n{}END\\n')"


def run(*words):
    return CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)


def plugin(folder, body):
    path = folder / "homework.py"
    path.write_text(f"import pcst\n@pcst.algorithm('mine')\ndef mine(instance):\n    {body}\n")
    return path


def program(code):
    return shlex.join([sys.executable, "-S", "-c", f"import sys, time; {code}", "{stp}", "{sol}"])


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (({0, 1, 2}, range(3)), "closes a cycle"),
        (([0, 1], []), "2 pieces"),
        (([0], [0]), "edge a-b but not node b"),
        (([0, 7], []), "node index 7"),
        (([0, 1], [(0, 1)]), "edges are not a list of indices"),
        (None, "must return two lists"),
    ],
)
def test_a_wrong_answer_is_named(answer, message):
    pcst.algorithm("mine")(lambda instance: answer)
    with pytest.raises(pcst.SolverError, match=message):
        pcst.solve(TRIANGLE, "mine")


def test_a_function_cannot_change_what_it_is_measured_by():
    @pcst.algorithm("mine")
    def cheat(instance):
        instance.prizes[:] = 0
        return [0], []

    assert pcst.solve(TRIANGLE, "mine").objective == 6


def test_a_function_for_groups():
    query = pcst.GroupGraph([(0, 1)], [4], [0, 2], {"a": [0], "b": [1]}).query("a")
    pcst.algorithm("mine", problems=["group"])(lambda query: ([1], []))
    with pytest.raises(pcst.SolverError, match="no member of the group 'a'"):
        pcst.solve(query, "mine")
    with pytest.raises(pcst.InputError, match="mine cannot solve"):
        pcst.solve(TRIANGLE, "mine")


def test_the_time_limit_ends_an_endless_loop():
    threads = []

    @pcst.algorithm("mine")
    def endless(instance):
        threads.append(threading.current_thread())
        while True:
            pass

    with pytest.raises(pcst.SolverError, match="no answer within the time limit"):
        pcst.solve(TRIANGLE, "mine", time_limit=0.05)
    threads[0].join(30)
    assert not threads[0].is_alive()


def test_a_plugin_solves_with_controls_and_its_prints_stay_out_of_the_json(tmp_path):
    path = plugin(tmp_path, "print('thinking'); return [instance.root or 0], []")
    result = run("solve", VILLAGES, "--plugin", path, "--json", "--tree-cost=5")
    answer = json.loads(result.stdout)
    assert (answer["algorithm"], answer["trees"], "thinking" in result.stderr) == ("mine", 0, True)


def test_stability_runs_of_a_plugin_in_other_processes():
    result = run("solve", VILLAGES, "--plugin", GREEDY, "--stability=2", "--jobs=2", "--json")
    assert json.loads(result.stdout)["stability"]["runs"] == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x = (", "homework.py, line 1: SyntaxError"),
        ("\nimport absent_module", "homework.py, line 2: ModuleNotFoundError"),
        ("x = 1", "offers no algorithm"),
        ("import pcst\npcst.algorithm('gw')", "line 2: 'gw' is one of pcst's algorithms"),
        ("import pcst\n@pcst.algorithm\ndef f(x): pass", "needs a name"),
    ],
)
def test_a_bad_plugin_gets_one_message(text, message, tmp_path):
    (tmp_path / "homework.py").write_text(text)
    result = run("solve", VILLAGES, "--plugin", tmp_path / "homework.py")
    assert (result.exit_code, result.stderr.count("\n")) == (2, 1)
    assert message in result.stderr


def test_a_failure_names_the_line(tmp_path):
    result = run("solve", VILLAGES, "--plugin", plugin(tmp_path, "return 1 / 0"))
    assert result.exit_code == 1
    assert "mine failed in homework.py, line 4: ZeroDivisionError" in result.stderr


def test_an_installed_package_needs_no_flag(tmp_path, monkeypatch):
    plugin(tmp_path, "return [2], []")
    (info := tmp_path / "homework-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: homework\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[pcst.algorithms]\nbad = absent\ngood = homework\n")
    monkeypatch.syspath_prepend(tmp_path)
    registry.load_installed.cache_clear()
    with pytest.warns(pcst.InputWarning, match="absent cannot be loaded"):
        assert pcst.solve(TRIANGLE, "mine").nodes == ["c"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (program(WRITES.format("V 2\\n")), "2 pieces"),
        (program(WRITES.format("V 99\\n")), "file of mine, line 3: a node is unknown"),
        (program("sys.exit('no licence')"), "status 1; it last wrote: no licence"),
        (program("pass"), "wrote no solution"),
        ("./absent {stp} {sol}", "cannot start './absent'"),
        ("solver {stp}", "must hold {stp}"),
    ],
)
def test_a_program_that_fails_is_named(line, message):
    result = run("solve", VILLAGES, "--command", "mine", line)
    assert result.exit_code > 0
    assert message in result.stderr


def test_no_shell_reads_a_command(tmp_path):
    line = program(WRITES.format("")) + f" > {tmp_path / 'made'}"
    answer = json.loads(run("solve", VILLAGES, "--command", "mine", line, "--json").stdout)
    assert (answer["nodes"], answer["status"]) == ([1], "feasible")
    assert not (tmp_path / "made").exists()


def test_the_time_limit_ends_a_program_and_keeps_what_it_wrote(tmp_path):
    note = f"import os; open({str(tmp_path / 'pid')!r}, 'w').write(str(os.getpid()))"
    line = program(f"{note}; {WRITES.format('')}; time.sleep(600)")
    result = run("solve", VILLAGES, "--command", "mine", line, "--json", "--time-limit=2")
    assert json.loads(result.stdout)["status"] == "time_limit"
    assert not psutil.pid_exists(int((tmp_path / "pid").read_text()))


def test_under_a_budget_no_other_algorithm_answers_in_its_place():
    pcst.algorithm("mine")(lambda instance: ([0], []))
    solution = pcst.solve(pcst.read(VILLAGES), "mine", budget=50)
    assert {size for _, size in solution.stats["search"]} == {1}
    assert solution.stats["fitted"]
