"""Prizes from strokes, and from the evidence of another tool."""

import io
import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import pcst
from benchmarks.strokes import with_simulated_strokes
from pcst import InputError
from pcst.images.support import score
from tests.images.test_lines import run

# Of `two_colours(20, 60)` with LIKE and UNLIKE. Only every tenth unmarked pixel is kept.
SAVED = Path(__file__).with_name("strokes-1.json")


def line(row, columns=slice(10, 190), height=5):
    mask = np.zeros((90, 200), bool)
    mask[row : row + height, columns] = True
    return mask


def two_colours(red, blue):
    """A red and a blue line, equally dark, in these rows."""
    image = np.random.default_rng(red).normal(180, 5, (90, 200, 3))
    image[line(red)] -= (20, 110, 110)
    image[line(blue)] -= (110, 90, 10)
    return image.astype(np.uint8)


LIKE, UNLIKE = line(22, slice(40, 60), 1), line(62, slice(40, 60), 1)


def f1(support, truth):
    return score(support.mask, truth)["f1"]


def test_two_strokes_tell_two_lines_apart():
    assert pcst.find_support(two_colours(20, 60)).pieces == 2
    for like, unlike, row in ((LIKE, UNLIKE, 20), (UNLIKE, LIKE, 60), (LIKE, None, 20)):
        support = pcst.find_support(two_colours(20, 60), like=like, unlike=unlike)
        assert f1(support, line(row)) > 0.85
        assert (support.verdict, support.pieces, support.notes) == ("clear", 1, ())


@pytest.mark.parametrize("radius", [8, 24])
def test_simulated_strokes_find_blobs_however_much_they_cover(radius):
    rows, columns = np.indices((120, 180)) % 60 - 30
    blobs = np.hypot(rows, columns) < radius
    image = np.random.default_rng(0).normal(100 + 25 * blobs, 10)
    found = with_simulated_strokes(
        lambda like, unlike: pcst.find_support(image, like=like, unlike=unlike).mask, blobs
    )
    assert score(found, blobs)["f1"] > 0.88


def test_strokes_add_up_and_carry_over(tmp_path):
    first = pcst.find_support(two_colours(20, 60), like=LIKE)
    second = pcst.find_support(two_colours(40, 60), unlike=UNLIKE, strokes=first)
    pcst.write_strokes(second, tmp_path / "both.json")
    assert len(json.loads((tmp_path / "both.json").read_text())["pictures"]) == 2
    for strokes in (tmp_path / "both.json", [first, second], SAVED):
        third = pcst.find_support(two_colours(70, 30), strokes=strokes)
        assert f1(third, line(70)) > 0.85
        assert "carry over only" in third.notes[0]


def test_the_features_are_those_that_were_saved(tmp_path):
    support = pcst.find_support(two_colours(20, 60), like=LIKE, unlike=UNLIKE)
    pcst.write_strokes(support, tmp_path / "now.json")
    now, then = (json.loads(x.read_text())["pictures"][0] for x in (tmp_path / "now.json", SAVED))
    # The first feature is the evidence of the method `lines`, which may be refined.
    assert np.array(now["like"])[:, 1:] == pytest.approx(np.array(then["like"])[:, 1:], abs=0.01)


def damaged(**changes):
    return json.dumps(json.loads(SAVED.read_text()) | changes).encode()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (SAVED.read_bytes()[:300], "line 1: damaged or cut short"),
        (b'{"kind": "pcst strokes",\n"version": 1 // a comment\n}', "line 2: damaged"),
        (damaged(version="1"), 'version "1"'),
        (damaged(pictures=[{"name": "a", "like": []}]), "parts like, unlike, unmarked"),
        (b"[" * 100_000, "no file of strokes"),
        (damaged(version=2), "version 2"),
        (
            damaged(pictures=[{"name": "a", "like": [[1, 2]], "unlike": [], "unmarked": []}]),
            "rows of 41",
        ),
        (
            damaged(
                pictures=[{"name": "a", "like": [[np.nan] * 41], "unlike": [], "unmarked": []}]
            ),
            "damaged",
        ),
        (damaged(pictures=[{}] * 51), "limit of 50"),
        (damaged(pictures=[]), "nothing to learn"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_of_strokes_names_the_cause(content, message):
    with pytest.raises(InputError, match=message):
        pcst.find_support(two_colours(20, 60), strokes=io.BytesIO(content))


EVIDENCE = 0.9 * line(20) + 0.02
EVIDENCE[:, 100:108] = 0.02
EVIDENCE[70:73, 50:53] = 0.99


@pytest.mark.parametrize(
    "evidence",
    [
        EVIDENCE,
        (255 * EVIDENCE).astype(np.uint8),
        (65535 * EVIDENCE).astype(np.uint16),
        EVIDENCE > 0.5,
        EVIDENCE.repeat(2, 0).repeat(2, 1),
    ],
    ids=["floats", "8 bits", "16 bits", "mask", "larger"],
)
def test_evidence_has_its_gap_closed_and_its_speck_dropped(evidence):
    support = pcst.find_support(two_colours(20, 60), evidence=evidence)
    assert (support.verdict, support.pieces) == ("clear", 1)
    assert support.length == pytest.approx(180, rel=0.04)
    assert f1(support, line(20)) > 0.95


def test_weak_evidence_is_doubtful_or_none():
    image = two_colours(20, 60)
    assert pcst.find_support(image, evidence=0.62 * line(20)).verdict == "doubtful"
    assert pcst.find_support(image, evidence=0.4 * line(20)).verdict == "none"


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"unlike": UNLIKE}, "nothing to learn"),
        ({"like": LIKE, "evidence": EVIDENCE}, "not both"),
        ({"like": LIKE, "method": "contrast"}, "prizes of their own"),
        ({"strokes": LIKE}, "a mask goes to like"),
        ({"evidence": 8 * EVIDENCE - 4}, "probabilities run from 0 to 1"),
        ({"evidence": EVIDENCE.T}, "is 90 × 200, but the image is 200 × 90"),
        ({"evidence": np.dstack([EVIDENCE, 1 - EVIDENCE])}, "several channels"),
    ],
)
def test_bad_teaching_names_the_cause(given, message):
    with pytest.raises(InputError, match=message):
        pcst.find_support(two_colours(20, 60), **given)


def test_the_command_learns_saves_and_takes_evidence(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, values in (("a", two_colours(20, 60)), ("like", LIKE), ("unlike", UNLIKE)):
        Image.fromarray(values).save(f"{name}.png")
    np.save("map.npy", EVIDENCE)
    drawn = run("a.png", "--like", "like.png", "--unlike", "unlike.png", "--save-strokes", "s.json")
    assert (drawn["method"], drawn["pieces"]) == ("strokes", 1)
    assert run("a.png", "--strokes", "s.json")["pixels"] == pytest.approx(drawn["pixels"], rel=0.02)
    assert run("a.png", "--evidence", "map.npy")["method"] == "evidence"
