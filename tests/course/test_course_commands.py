"""`pcst exercises` and `pcst course`."""

import html
import os
import re
import subprocess
import sys

import pytest
from click.testing import CliRunner

from pcst.cli import main
from pcst.course.contents import COURSE
from pcst.course.exercises.kinds import exercises


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def pcst(line):
    return CliRunner().invoke(main, line.split())


def test_a_seed_gives_the_same_files_in_any_process(tmp_path):
    line = "exercises --seed 271828 --count 6 --out {0}-sheet.html --key {0}-key.html"
    assert pcst(line.format("a")).exit_code == 0
    command = [sys.executable, "-m", "pcst", *line.format("b").split()]
    subprocess.run(command, check=True, env={**os.environ, "PYTHONHASHSEED": "5"})
    assert pcst(line.format("c").replace("271828", "3")).exit_code == 0
    for name in ("sheet", "key"):
        first, same, other = ((tmp_path / f"{run}-{name}.html").read_bytes() for run in "abc")
        assert first == same != other


def test_the_sheet_holds_no_answer_and_the_key_all(tmp_path):
    pcst("exercises --seed 271828 --count 15 --out sheet.html --key key.html")
    sheet, key = (
        html.unescape((tmp_path / f"{n}.html").read_text("utf-8")) for n in ("sheet", "key")
    )
    made = exercises(271828, 15)
    assert [exercise.level for exercise in made] == [1] * 5 + [2] * 5 + [3] * 5
    for question in (exercise.question for exercise in made):
        assert question.task in sheet and f">{question.answer}<" in key
        assert f">{question.answer}<" not in sheet
        assert all(line in key and line not in sheet for line in question.working)
    assert not re.search("271828|<script|<template|data-parts", sheet)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("exercises --out a.html --key ./a.html", "need a file each"),
        ("exercises --out a.pdf", "must end in .html"),
        ("exercises --out a.html --key nowhere/b.html", "folder does not exist"),
        ("exercises --out a.html --count 0", "--count"),
    ],
)
def test_bad_flags_write_nothing(tmp_path, line, message):
    result = pcst(line)
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert message in result.output


def test_the_site_is_whole_and_replaces_only_its_own_files(tmp_path):
    site = tmp_path / "web" / "course"
    assert pcst("course --out web/course").exit_code == 0
    assert {f"{name}.html" for name in COURSE} < {path.name for path in site.iterdir()}
    for page in site.glob("*.html"):
        for target in re.findall(r' (?:href|src)="([^"]*)"', page.read_text("utf-8")):
            assert target == "data:," or (site / target.partition("?")[0]).is_file()
    assert pcst("course --out web/course").exit_code == 0
    (site / "index.html").write_text("my own page")
    refused = pcst("course --out web/course")
    assert refused.exit_code == 2 and "index.html: it is not from pcst course" in refused.output
    assert (site / "index.html").read_text() == "my own page"
    assert "is a file" in pcst("course --out web/course/index.html").output
