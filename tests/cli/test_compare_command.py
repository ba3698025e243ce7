import csv
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time

import psutil
import pytest
from click.testing import CliRunner
from PIL import Image

import pcst
from pcst.cli import main
from pcst.formats.groups.reading import read_groups
from pcst.model.generators import generate
from pcst.paths import SAMPLE_FOLDER
from tests.formats.files import EDGE_CSV, NODE_CSV, STP, zipped

GRAPHS = SAMPLE_FOLDER / "graphs"


def compare(*words):
    return CliRunner().invoke(main, ["compare", *map(str, words)], catch_exceptions=False)


def rows_in(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def wait_for_rows(path, count, process):
    deadline = time.monotonic() + 300
    while not path.exists() or path.read_bytes().count(b"\n") <= count:
        assert process.poll() is None
        assert time.monotonic() < deadline
        time.sleep(0.01)


def start(*words):
    command = [sys.executable, "-m", "pcst", "compare", *map(str, words)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def test_every_run_gets_its_row_and_gaps_use_the_best_bound(tmp_path):
    (tmp_path / "set.zip").write_bytes(
        zipped(
            {
                "own/=a_edges.csv": EDGE_CSV,
                "own/=a_nodes.csv": NODE_CSV,
                "own/cut.stp": STP[:120],
                "samples/shortcuts.stp": (GRAPHS / "shortcuts.stp").read_bytes(),
            }
        )
    )
    outs = {name: tmp_path / name for name in ("csv", "latex", "plots")}
    result = compare(
        tmp_path / "set.zip",
        *(f"--{name}={path}" for name, path in outs.items()),
        *(f"--algorithm={name}" for name in ("gw", "gw:pruning=gw", "branch-and-bound", "dpbf")),
    )
    assert result.exit_code == 0
    rows = {(row["instance"], row["algorithm"]): row for row in rows_in(outs["csv"])}
    assert len(rows) == 12
    instance = pcst.read(GRAPHS / "shortcuts.stp")
    found, best = (pcst.solve(instance, name).objective for name in ("gw", "branch-and-bound"))
    row = rows["shortcuts", "gw"]
    assert (row["set"], float(row["objective"]), row["gap_to"]) == ("samples", found, "optimum")
    assert float(row["gap"]) == pytest.approx(1 - best / found)
    assert rows["'=a", "branch-and-bound"]["status"] == "optimal"
    assert "cut.stp, line 10: the file is cut short" in rows["cut", "gw"]["message"]
    assert "dpbf cannot solve" in rows["shortcuts", "dpbf"]["message"]
    assert "gw:pruning=gw" in result.stdout
    assert outs["latex"].read_text("utf-8").count(r"\\") == 13
    assert "Performance profile" in outs["plots"].read_text("utf-8")


def test_a_run_at_the_time_limit_keeps_its_answer():
    result = compare(
        GRAPHS / "hard-cube.stp", "--algorithm=branch-and-bound", "--time-limit=0.05", "--json"
    )
    (row,) = json.loads(result.stdout)["rows"]
    assert (row["status"], row["gap_to"]) == ("time_limit", "bound")
    assert row["bound"] < row["objective"]


def test_a_killed_batch_leaves_no_process_and_resumes(tmp_path):
    table = tmp_path / "rows.csv"
    words = [
        "--generate=geometric:1500",
        "--seeds=30",
        "--algorithm=gw",
        "--jobs=1",
        "--csv",
        table,
    ]
    with start(*words) as process:
        wait_for_rows(table, 2, process)
        children = psutil.Process(process.pid).children()
        process.kill()
    deadline = time.monotonic() + 30
    while any(c.is_running() and c.status() != psutil.STATUS_ZOMBIE for c in children):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    before = rows_in(table)
    assert len(before) < 30
    with table.open("a") as file:
        file.write("geometric,a row that was torn off")
    result = compare(*words)
    assert f"resumed: {len(before)} of 30 runs" in result.stderr
    assert rows_in(table)[: len(before)] == before  # the same times, so not run again
    assert len({row["instance"] for row in rows_in(table)}) == len(rows_in(table)) == 30


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
def test_ctrl_c_says_how_to_go_on(tmp_path):
    table = tmp_path / "rows.csv"
    with start(
        "--generate=grid:3000", "--seeds=999", "--algorithm=gw", "--jobs=1", "--csv", table
    ) as process:
        wait_for_rows(table, 1, process)
        process.send_signal(signal.SIGINT)
        message = process.communicate(timeout=60)[1]
    assert process.returncode == 130
    assert message.endswith(" of 999 runs; the same command resumes\n")
    assert message.count("\n") == 1


def test_groups_and_images(tmp_path):
    graph = read_groups(SAMPLE_FOLDER / "groups" / "centre")
    names = graph.groups_by_size[:3]
    result = compare(
        SAMPLE_FOLDER / "groups" / "centre",
        *(f"--group={name}" for name in names),
        "--lambda=0.5",
        "--algorithm=improvapp",
        "--json",
    )
    (row,) = json.loads(result.stdout)["rows"]
    assert row["objective"] == pcst.solve(graph.query(names, 0.5)).objective

    image = shutil.copy(SAMPLE_FOLDER / "images" / "small-light.png", tmp_path)
    result = compare(image, "--pixels=300", "--algorithm=gw", "--json", "--masks", tmp_path / "m")
    (row,) = json.loads(result.stdout)["rows"]
    (mask,) = (tmp_path / "m").iterdir()
    assert row["pixels"] == pcst.find_support(image, 300).pixels
    assert Image.open(mask).convert("L").histogram()[255] == row["pixels"]


def test_a_photograph_is_the_instance_of_the_images_page_and_is_scored():
    photo, mask = (SAMPLE_FOLDER / "images" / f"crack-{x}" for x in ("photo.jpg", "mask.png"))
    (row,) = json.loads(compare(photo, mask, "--algorithm=gw", "--json").stdout)["rows"]
    support = pcst.find_support(photo)
    assert (row["pixels"], row["objective"]) == (support.pixels, support.solution.objective)
    assert row["f1"] == support.scores(Image.open(mask).convert("1"))["support"]["f1"]


def test_random_queries_are_shared_and_plotted_against_what_varies(tmp_path):
    words = [SAMPLE_FOLDER / "groups" / "city", "--random=3", "--subgraph=300", "--queries=2"]
    words += ["--algorithm=improvapp", "--algorithm=dpbf", "--json", "--csv", tmp_path / "a.csv"]
    result = compare(*words, "--lambda=0.2", "--lambda=0.8", "--plots", tmp_path / "sun.pdf")
    rows, sets = (json.loads(result.stdout)[key] for key in ("rows", "sets"))
    assert [(x["lambda"], x["instances"]) for x in sets] == [(0.2, 2)] * 2 + [(0.8, 2)] * 2
    assert {(row["graph_nodes"], row["groups"], row["gap_to"]) for row in rows} == {
        (300, 3, "optimum")
    }
    assert rows[0]["graph_edges"] == rows[3]["graph_edges"] != rows[4]["graph_edges"]
    assert sets[0]["mean_objective"] == (rows[0]["objective"] + rows[4]["objective"]) / 2
    assert {"sun-weight-by-lambda.pdf", "sun-time-by-lambda.pdf"} < set(os.listdir(tmp_path))
    assert "resumed: 4 of 4" in compare(*words, "--lambda=0.8").stderr


def test_controls_apply_and_a_changed_plugin_runs_again(tmp_path):
    plugin = shutil.copy(SAMPLE_FOLDER / "greedy.py", tmp_path)
    words = ["--generate=clustered:60", "--seeds=1", "--algorithm=gw", "--tree-cost=12", "--json"]
    words += ["--plugin", plugin, "--csv", tmp_path / "runs.csv", "--jobs=1"]
    ours, theirs = json.loads(compare(*words).stdout)["rows"]
    instance = generate("clustered", 60)
    assert ours["objective"] == pcst.solve(instance, tree_cost=12).objective
    assert theirs["objective"] == pcst.solve(instance, "greedy", tree_cost=12).objective
    with open(plugin, "a") as file:
        file.write("pcst.algorithm('greedy')(lambda x: (print('hm'), ([0, 60], []))[1])\n")
    result = compare(*words)
    assert "resumed: 1 of 2" in result.stderr
    wrong = json.loads(result.stdout)["rows"][1]
    assert (wrong["status"], "2 pieces" in wrong["message"]) == ("error", True)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["bad.stp"], "bad.stp, line 10: node 9 is unknown"),
        (["absent.stp"], "absent.stp: cannot be read"),
        (["bad.stp", "--algorithm=gw:trees=two"], "trees must be a whole number"),
        (["bad.stp", "--algorithm=gv"], "there is no algorithm 'gv'"),
        (["bad.stp", "--csv=own.csv"], "own.csv, line 1: this is no table of `pcst compare`"),
        (["bad.stp", "--csv=bad.stp"], "bad.stp: this is an input"),
        (["bad.stp", "--lambda=0.1", "--lambda=0.2"], "are for groups"),
        (["bad.stp", "--queries=5"], "go with --random"),
        (["--generate=grid"], "expected FAMILY:NODES"),
    ],
)
def test_bad_input_gets_one_message_and_loses_nothing(words, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bad.stp").write_text(STP.replace("E 2 3", "E 2 9"))
    (tmp_path / "own.csv").write_text("a,b\n")
    result = compare(*words, "--algorithm=gw")
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert message in result.stderr
    assert (tmp_path / "own.csv").read_text() == "a,b\n"


def local_cluster(distributed, workers, folder):
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(folder),
        silence_logs=50,
    )


def test_a_cluster_finishes_though_a_worker_is_lost(tmp_path):
    distributed = pytest.importorskip("distributed")
    table = tmp_path / "rows.csv"
    image = SAMPLE_FOLDER / "images" / "small-light.png"
    (plugin := tmp_path / "mine.py").write_text(
        "import pcst\n@pcst.algorithm('mine')\ndef mine(instance):\n"
        "    tree = pcst.solve(instance)\n    return tree.node_indices, tree.edge_indices\n"
    )
    words = [image, "--pixels=300", "--generate=geometric:1500", "--seeds=40", "--plugin", plugin]
    with (
        local_cluster(distributed, 2, tmp_path) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        processes = client.run(os.getpid)
        with start(*words, "--csv", table, "--scheduler", cluster.scheduler_address) as process:
            wait_for_rows(table, 2, process)
            busy = next(address for address, tasks in client.processing().items() if tasks)
            psutil.Process(processes[busy]).kill()
            assert len(rows_in(table)) < 41
            process.communicate(timeout=300)
        assert process.returncode == 0
        assert busy not in client.nthreads()
    rows = rows_in(table)
    assert [row["status"] for row in rows] == ["feasible"] * 41
    assert int(rows[0]["pixels"]) == pcst.find_support(image, 300).pixels
    assert float(rows[-1]["objective"]) == pcst.solve(generate("geometric", 1500, 39)).objective


def test_an_absent_scheduler_is_named(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("pcst.parallel.cluster._CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:  # bound, so that nobody else is there, but not listening
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        result = compare("--generate=grid:9", "--algorithm=gw", "--scheduler", address)
    assert result.exit_code == 2
    assert f"no Dask scheduler answers at {address}" in result.stderr


def test_a_batch_says_when_its_last_worker_is_lost(tmp_path):
    distributed = pytest.importorskip("distributed")
    table = tmp_path / "rows.csv"
    with local_cluster(distributed, 1, tmp_path) as cluster:
        address = cluster.scheduler_address
        words = ["--generate=geometric:1500", "--seeds=60", "--algorithm=gw", "--csv", table]
        with start(*words, "--scheduler", address) as process:
            wait_for_rows(table, 1, process)
            cluster.scale(0)
            assert f"{address} has no workers" in process.stderr.readline()
            cluster.scale(1)
            process.communicate(timeout=300)
    assert (process.returncode, len(rows_in(table))) == (0, 60)
