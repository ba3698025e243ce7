"""`pcst group`."""

import csv
import json

import pytest
from click.testing import CliRunner

from pcst.cli import main
from pcst.paths import SAMPLE_FOLDER

CITY, TEAM = (str(SAMPLE_FOLDER / "groups" / name) for name in ("city", "coauthors"))
WANTED = ("--group", "Library", "--group", "cinema", "--group", "Hospital", "--group", "School")


def run(*words):
    return CliRunner().invoke(main, ["group", *map(str, words)])


def test_json_holds_the_tree_and_who_meets_which_group():
    quick, best = (
        json.loads(run(CITY, *WANTED, "--lambda", 0.5, "--json", *more).stdout)
        for more in ((), ("--algorithm", "group-exact", "--time-limit", 60))
    )
    assert (quick["algorithm"], best["status"]) == ("improvapp", "optimal")
    assert quick["bound"] <= best["objective"] <= quick["objective"]
    assert len(best["edges"]) == len(best["nodes"]) - 1
    assert list(best["stats"]["cover"]) == ["Library", "Cinema", "Hospital", "School"]
    assert best["objective"] == pytest.approx(
        (best["stats"]["node_weight"] + best["stats"]["edge_weight"]) / 2
    )


def test_files_come_out(tmp_path):
    outs = [tmp_path / f"tree{suffix}" for suffix in (".geojson", ".csv", ".svg", ".html")]
    tree = json.loads(run(CITY, *WANTED, "--json", *(f"--out={out}" for out in outs)).stdout)
    features = json.loads(outs[0].read_text())["features"]
    points = {
        each["properties"]["id"]: each["geometry"]["coordinates"]
        for each in features
        if each["geometry"]["type"] == "Point"
    }
    assert list(points) == tree["nodes"]
    assert all(lon < -39 and lat > 39 for lon, lat in points.values())
    lines = [each["geometry"]["coordinates"] for each in features[len(points) :]]
    assert lines == [[points[u], points[v]] for u, v in tree["edges"]]
    with outs[1].open() as file:
        assert [[row["source"], row["target"]] for row in csv.DictReader(file)] == tree["edges"]
    assert "Hospital" in outs[2].read_text("utf-8")
    assert outs[3].stat().st_size > 50_000


def test_listing_and_random_queries_on_a_subgraph():
    assert run(CITY, "--list").stdout.split()[:2] == ["44", "Bakery"]
    words = (TEAM, "--subgraph", 500, "--random", 4, "--by-size", "--seed", 3, "--json")
    first, second = (json.loads(run(*words).stdout)["stats"]["cover"] for _ in range(2))
    assert first == second
    assert len(first) == 4


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ((CITY,), "--group NAME"),
        ((CITY, "--group", "Librery"), "did you mean 'Library'"),
        ((CITY, *WANTED, "--lambda", 2), "from 0 to 1"),
        ((CITY, *WANTED, "--algorithm", "gw"), "these can: improvapp"),
        ((CITY, *WANTED, "--h", 3), "improvapp has no option 'h'"),
        ((CITY, "--random", 15, "--algorithm", "dpbf", "--memory-limit", 1), "GB of memory"),
        ((TEAM, "--group", "Security", "--out", "tree.geojson"), "needs positions"),
        (("nowhere.zip", "--group", "a"), "nowhere.zip: cannot be read"),
    ],
)
def test_bad_input_gets_one_message(words, message):
    result = run(*words)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_group_tables_have_the_flags_of_other_tables(tmp_path):
    (nodes := tmp_path / "nodes.csv").write_text("id,east,north,has\na,0,0,Park\nb,3,4,Pool\n")
    (edges := tmp_path / "edges.csv").write_text("from,to,score\na,b,0.75\n")
    flags = "--group Park --group Pool --lambda 1 --json --groups-column has"
    flags += " --x-column east --y-column north"
    for more, weight in (([edges, "--cost-from", "complement"], 0.25), (["--lengths"], 5)):
        result = run(nodes, *more, *flags.split())
        assert json.loads(result.stdout)["objective"] == weight, result.output
