import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pcst
from pcst import InputError
from pcst.formats.results.saved_work import link_token, read_link, read_work, write_work
from pcst.model.sketch import Edge, Node, SavedWork, Sketch, sketch_of

FILE = Path(__file__).with_name("work-version-1.json")
PAIRED = Path(__file__).with_name("work-version-2.json")
LINK = Path(__file__).with_name("link-version-1.txt").read_text().strip()
NODES = Node("A", 0, 0, 20), Node("B", 3, 4, 0), Node("C", 9.5, -1, 7.5)
WORK = SavedWork(Sketch(NODES, (Edge(0, 1), Edge(1, 2, 2)), 0), "gw-textbook", "gw", 1)


def test_version_1_opens_whole():
    assert read_work(FILE.read_bytes(), "w") == read_link(LINK) == WORK
    assert WORK.sketch.instance().costs.tolist() == [5, 2]


def test_version_2_holds_pairs():
    work = read_work(PAIRED.read_bytes(), "w")
    assert json.loads(write_work(work)) == json.loads(PAIRED.read_text())
    assert read_link(link_token(work)) == work
    assert pcst.solve(pcst.read(PAIRED)).edges == [("B", "C")]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[[1, 2]]", "[[1, 3]]", "pair 1 must be a list of nodes between 0 and 2"),
        ("[[1, 2]]", "[1, 2]", "pair 1 must be a list"),
        ("[[1, 2]]", "[[1, 1]]", "a pair needs two different nodes"),
        ('"pairs"', '"pears"', "'pairs' is missing"),
        ('"root": null', '"root": 0', "combined with a root"),
        ('"prize": 0.0', '"prize": 1', "combined with prizes"),
        ('"trees": 1', '"trees": 2', "combined with a number of trees"),
    ],
)
def test_damaged_pairs_name_the_cause(old, new, message):
    with pytest.raises(InputError, match=f"^w: .*{message}"):
        read_work(PAIRED.read_text().replace(old, new).encode(), "w")


def test_what_is_written_reads_back():
    assert read_work(write_work(WORK).encode(), "w") == read_link(link_token(WORK)) == WORK
    instance = WORK.sketch.instance()
    assert sketch_of(instance, instance.positions) == WORK.sketch


def test_saved_work_is_a_graph_file_too():
    assert pcst.solve(pcst.read(FILE)).edges == [("A", "B"), ("B", "C")]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_editor_may_save_it_again(encoding):
    assert read_work(FILE.read_text().replace("\n", "\r\n").encode(encoding), "w") == WORK


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 3', "newer pcst"),
        ('"root": 0,', '"root": 0', "line 14: damaged"),
        ('"root": 0', '"root": 3', "'root' must be between 0 and 2"),
        ("7.5", "NaN", "in node 3, 'prize' must be between"),
        ('"cost": 2.0', '"price": 2', "in edge 2, 'cost' is missing"),
        ('"C"', '"A"', "same label"),
        ("pcst-work", "other", "not work saved by pcst"),
    ],
)
def test_damaged_files_name_the_cause(old, new, message):
    with pytest.raises(InputError, match=message):
        read_work(FILE.read_text().replace(old, new).encode(), "w")


@given(st.integers(0, len(LINK) - 2), st.text(max_size=2))
def test_a_link_cut_short_is_refused(length, tail):
    with pytest.raises(InputError, match="link"):
        read_link(LINK[: max(0, length - 4)] + tail)


ANYTHING = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from("uvxy"), inner),
    max_leaves=5,
)


@given(st.sampled_from(["version", "nodes", "edges", "root", "settings"]), ANYTHING)
def test_any_content_gives_work_or_our_error(name, value):
    try:
        work = read_work(json.dumps(json.loads(FILE.read_text()) | {name: value}).encode(), "w")
    except InputError as error:
        assert error.file == "w"
    else:
        assert work.sketch.instance().node_count == 3
