"""What each release offered still works, and what it stored still opens.

A folder here was written by the commit that names it, and is never edited. Saved work and its link
are kept beside tests/course/test_work.py.
"""

import csv
import json
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import pytest
from click.testing import CliRunner

import pcst
from pcst.cli import main
from pcst.course.contents import COURSE
from pcst.paths import SAMPLE_FOLDER
from tests.released import exercises, interface

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/interface.json"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
WITH_LINES = [release for release in RELEASES if (release / "lines.csv").exists()]
WITH_EXERCISES = [release for release in RELEASES if (release / "exercises.json").exists()]
TABLES = ("graph_edges.csv", "graph_nodes.csv")
TREE = [("Mill", "Łąka"), ("Łąka", "=Hut")]


def missing(old, new, path=""):
    """The paths of all that `old` has and `new` lacks."""
    if isinstance(old, dict):
        lost = [f"{path}/{key}" for key in old if key not in new]
        return lost + [
            each
            for key in old
            if key in new
            for each in missing(old[key], new[key], f"{path}/{key}")
        ]
    if isinstance(old, list):
        return [f"{path}/{item}" for item in old if item not in new]
    return [] if old == new else [path]


def pinned(release):
    return json.loads((release / "interface.json").read_text("utf-8"))


def test_a_loss_is_noticed():
    old = {"f": {"x": {"place": 0}, "y": {}}, "flags": ["--a"]}
    assert missing(old, {"f": {"x": {"place": 1}}, "flags": []}) == [
        "/f/y",
        "/f/x/place",
        "/flags/--a",
    ]


@each_release
@pytest.mark.parametrize("part", interface.PARTS)
def test_nothing_is_taken_away(release, part):
    assert missing(pinned(release)[part], interface.PARTS[part]()) == []


@each_release
def test_no_new_argument_is_needed(release):
    now = interface.functions()
    for name, old in pinned(release)["functions"].items():
        new = now[name].keys() - old.keys() - {"*", "**"}
        assert [each for each in new if "optional" not in now[name][each]] == [], name


def test_the_attributes_of_9767fc6():
    solution = pcst.solve(pcst.read(interface.VILLAGES))
    support = pcst.find_support(interface.IMAGE, edge_cost=0.3)
    promised = [
        (solution, "objective parts bound gap status seconds algorithm instance stats nodes edges"),
        (solution, "node_indices edge_indices to_dict"),
        (
            solution.instance,
            "edges costs prizes root terminals node_costs directed maximise labels",
        ),
        (solution.instance, "positions name problem node_count edge_count notes"),
        (pcst.ALGORITHMS["gw"], "name title problems guarantee citation"),
        (pcst.Control(), "stop"),
        (pcst.InputError("why"), "file line cause"),
        (
            support,
            "mask pixels pieces edge_cost search notes threshold_mask solution scores to_dict",
        ),
    ]
    assert [x for holder, names in promised for x in names.split() if not hasattr(holder, x)] == []
    assert issubclass(pcst.InfeasibleError, pcst.InputError)
    assert issubclass(pcst.InputError, ValueError)
    assert issubclass(pcst.InputError, pcst.PcstError)
    assert issubclass(pcst.SolverError, pcst.PcstError)


def test_the_keywords_of_9767fc6():
    reading = (
        "source target cost id prize node_cost terminal is_root x y lat lon edge_table problem"
    )
    hints = dict.fromkeys(f"{reading} directed lengths header separator decimal encoding".split())
    assert pcst.read(*(RELEASES[0] / name for name in TABLES), **hints).node_count == 4
    assert pcst.read_groups(SAMPLE_FOLDER / "groups" / "centre", **hints).groups
    options = {"polarity": "bright", "background": "flat", "channel": "grey", "prize": "square"}
    options |= {"neighbours": "8", "crop": None, "downscale": 2, "smoothing": 1, "noise": 0.1}
    assert pcst.find_support(interface.IMAGE, share=0.05, trees=2, seed=1, **options).pixels > 0


def test_the_attributes_of_4109151():
    solution = pcst.solve(pcst.read(interface.VILLAGES), budget=50, stability=1)
    support = pcst.find_support(Path(__file__).with_name("4109151") / "fork.png")
    promised = [
        (solution, "tree_count to_networkx to_pandas"),
        (solution.stability, "runs nodes edges shuffled_nodes shuffled_edges"),
        (solution.instance, "edge_prizes"),
        (support, "length centre_lines hysteresis_mask"),
    ]
    assert [x for holder, names in promised for x in names.split() if not hasattr(holder, x)] == []
    assert {"spent", "prize", "prize_bound", "fitted"} <= solution.stats.keys()
    assert issubclass(pcst.InputWarning, UserWarning)


def test_the_lesson_addresses_of_4109151():
    names = "program dual proof unrooted primal-dual cutting-planes groups"
    assert [name for name in names.split() if name not in COURSE] == []


def test_the_lesson_addresses_of_9767fc6():
    names = "problem moats prizes pruning bound factor-two root splitting images dual-ascent"
    assert [name for name in names.split() if name not in COURSE] == []


@each_release
@pytest.mark.parametrize("graph", [TABLES, ("instance.stp",)], ids=["tables", "stp"])
@pytest.mark.parametrize(
    "name", ["tree.csv", "tree.json", "tree.graphml", "tree.sol", "solution.json"]
)
def test_a_stored_tree_opens(release, graph, name):
    tree = pcst.read_tree(release / name, pcst.read(*(release / each for each in graph)))
    assert (tree.edges, tree.objective) == (TREE, 7.5)


@each_release
@pytest.mark.parametrize("name", ["tree.csv", "tree.json", "tree.graphml"])
def test_a_stored_tree_is_a_graph_with_its_numbers(release, name):
    graph = pcst.read(release / name)
    assert dict(zip(graph.labels, graph.prizes, strict=True)) == {"Mill": 9, "Łąka": 1, "=Hut": 6}
    assert graph.costs.tolist() == [3, 2.5]


@each_release
def test_a_stored_comparison_resumes(release, tmp_path):
    folder = Path(shutil.copytree(release, tmp_path / release.name))
    words = [*(folder / name for name in TABLES), "--csv", folder / "compare.csv", "--json"]
    words += ["--algorithm=gw", "--algorithm=gw:pruning=none"]
    result = CliRunner().invoke(main, ["compare", *map(str, words)])
    assert "resumed: 2 of 2 runs" in result.stderr
    assert [row["objective"] for row in json.loads(result.stdout)["rows"]] == [7.5, 7.5]


def shape_of_lines(path):
    """The columns, attributes or elements that a program finds in a file of centre lines."""
    if path.suffix == ".csv":
        first = next(csv.DictReader(path.read_text("utf-8-sig").splitlines()))
        return {"columns": list(first), "version": first["version"]}
    if path.suffix == ".svg":
        root = ElementTree.parse(path).getroot()
        shape = {each.tag: list(each.attrib) for each in root.iter()}
        return shape | {"version": root.get("data-version")}
    graph = nx.read_graphml(path)
    rows = {"nodes": graph.nodes.values(), "edges": graph.edges.values()}
    shape = {kind: sorted({key for row in each for key in row}) for kind, each in rows.items()}
    return shape | {"version": graph.graph["version"]}


@pytest.mark.parametrize("release", WITH_LINES, ids=lambda path: path.name)
@pytest.mark.parametrize("name", ["lines.csv", "lines.svg", "lines.graphml"])
def test_centre_lines_keep_their_form(release, name, tmp_path):
    words = ["image", str(release / "fork.png"), "--lines", str(tmp_path / name)]
    assert CliRunner().invoke(main, words).exit_code == 0
    assert missing(shape_of_lines(release / name), shape_of_lines(tmp_path / name)) == []


@pytest.mark.parametrize("release", WITH_EXERCISES, ids=lambda path: path.name)
def test_a_seed_gives_the_same_exercises(release):
    for flags, pages in json.loads((release / "exercises.json").read_text("utf-8")).items():
        assert exercises.sheet_and_key(flags) == pages, flags


def test_the_package_names_its_version():
    assert re.fullmatch(r"\d+\.\d+\.\d+", pcst.__version__) and pcst.__version__ != "0.1.0"
