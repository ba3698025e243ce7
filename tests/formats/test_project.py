"""The app's saved work."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from pcst.cli import main
from pcst.formats import limits
from pcst.formats.results.project import Project, read_project, write_project
from pcst.formats.text.sources import Source
from pcst.model.errors import InputError

SAMPLE = Path(__file__).with_name("project-version-1.pcst.json")


def solved(*words):
    result = CliRunner().invoke(main, ["solve", *map(str, words), "--json"])
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def opened(data):
    return read_project([Source("work.json", data)])


def changed(**fields):
    return json.dumps(json.loads(SAMPLE.read_bytes()) | fields).encode()


def test_pcst_solve_opens_version_1_with_all_its_choices():
    found = solved(SAMPLE)
    assert sorted(found["nodes"]) == ["barn", "hut", "inn", "mill"]
    assert found["parts"] == {"edge_cost": 7, "lost_prizes": 2 * (3 + 2)}
    assert (found["algorithm"], found["controls"]) == ("auto", {"budget": 8})


def test_flags_overrule_the_saved_choices():
    assert solved(SAMPLE, "--cost-column", "km")["parts"] == {"edge_cost": 4, "lost_prizes": 6}
    assert "well" in solved(SAMPLE, "--root", "well", "--budget", 10)["nodes"]
    assert solved(SAMPLE, "--nodes", 5)["controls"] == {"nodes": 5}


def test_any_bytes_and_names_come_back():
    files = [Source("../é.gz", bytes(range(256))), Source("empty", b"")]
    project = Project(files, {"prize_all": 1.5, "directed": False}, {"in": ["a:b", "é"]})
    assert opened(write_project(project)) == project


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (SAMPLE.read_bytes()[:300], "damaged or cut short"),
        (changed(version=2), "saved by a newer pcst"),
        (changed(files=[]), "damaged"),
        (changed(files=[{"name": "a", "base64": "*"}]), "damaged"),
        (changed(files=[7]), "no name or no content"),
        (changed(choices={"root": "mill"}), "damaged"),
        (changed(reading={"separator": 1}), "'separator' is no way of reading"),
        (changed(reading={"__class__": "x"}), "is no way of reading"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_damage_is_named(data, cause):
    with pytest.raises(InputError, match=f"work.json.*{cause}"):
        opened(data)


def test_a_choice_that_is_no_number_and_a_file_too_large_are_refused(monkeypatch):
    with pytest.raises(InputError, match="the saved budget must be a number"):
        opened(changed(choices={"budget": ["nan"]})).number("budget")
    monkeypatch.setattr(limits, "MARKUP_BYTES", 100)
    with pytest.raises(InputError, match="the limit is"):
        opened(SAMPLE.read_bytes())
