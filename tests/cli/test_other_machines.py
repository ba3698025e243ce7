"""Code pages, scarce memory and the first compilation."""

import os
import subprocess
import sys

import pytest
from click.testing import CliRunner

import pcst
from pcst.cli import main
from pcst.solvers import running
from pcst.ui import precompile


def run(*words, **env):
    command = [sys.executable, "-m", "pcst", *map(str, words)]
    return subprocess.run(command, capture_output=True, env=os.environ | env)


@pytest.fixture
def lodz(tmp_path):
    (path := tmp_path / "Łódź.stp").write_text(
        "SECTION Graph\nNodes 2\nEdges 1\nE 1 2 1\nEND\n"
        "SECTION Terminals\nTerminals 2\nT 1\nT 2\nEND\nEOF\n"
    )
    return path


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "shift_jis"])
def test_no_character_ends_a_solve(lodz, encoding):
    result = run(
        "solve",
        lodz,
        "--algorithm=gw",
        "--out",
        lodz.with_suffix(".csv"),
        PYTHONIOENCODING=encoding,
    )
    assert (result.returncode, result.stderr) == (0, b"")
    assert result.stdout.decode(encoding).startswith("\\u0141")
    assert lodz.with_suffix(".csv").exists()


def test_our_signs_have_plain_stand_ins(lodz):
    latex = lodz.with_suffix(".tex")
    result = run("compare", lodz, "--algorithm=lancet", "--latex", latex, PYTHONIOENCODING="cp1252")
    assert "(terminals - 1) × optimum" in result.stdout.decode("cp1252")
    assert "lancet" in latex.read_text("utf-8")


def test_running_out_of_memory_is_one_line(lodz, monkeypatch):
    def exhausted(*_, **__):
        raise MemoryError

    monkeypatch.setattr(running, "warm_up", exhausted)
    result = CliRunner().invoke(main, ["solve", str(lodz)], catch_exceptions=False)
    assert result.exit_code == 1
    assert result.stderr == "pcst: there is not enough memory for this input\n"


def test_compile_readies_every_algorithm():
    result = CliRunner().invoke(main, ["compile"], catch_exceptions=False)
    assert result.exit_code == 0
    assert all(map(running.is_warm, pcst.ALGORITHMS))


def test_the_background_compiler_ends_with_the_app():
    with precompile.start_compiler() as child:
        child.stdout.close()  # as when the app's process ends
        assert child.wait(300) != 0
