"""Tracing with no settings, and the user's corrections."""

import json

import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image
from scipy import ndimage
from skimage import data

import pcst
from benchmarks.photographs import photographs, truth_of
from pcst import InputError
from pcst.cli import main
from pcst.images.solving import proven
from pcst.paths import SAMPLE_FOLDER
from sample_data.make_images import crack, handwriting, noisy, vessels
from tests.support import needs_reference

CRACK, CRACK_MASK = crack(seed=5)
STROKES = np.zeros((90, 200), bool)
STROKES[20:24, 10:80] = STROKES[20:24, 120:190] = STROKES[65:69, 10:190] = True
THREE = noisy(STROKES, 0.15)


def f1(support, truth):
    return support.scores(truth)["support"]["f1"]


def patches(mask):
    return ndimage.label(mask)[0]


@pytest.mark.parametrize(
    ("image", "truth"), [(CRACK, CRACK_MASK), vessels(seed=5)], ids=["crack", "vessels"]
)
def test_a_photograph_its_negative_and_its_double(image, truth):
    support, negative = pcst.find_support(image), pcst.find_support(255 - image)
    doubled = pcst.find_support(
        Image.fromarray(image).resize(np.multiply(truth.shape, 2)[::-1].tolist())
    )
    assert f1(support, truth) > 0.8
    assert (support.prize_map.polarity, negative.prize_map.polarity) == ("dark", "bright")
    assert f1(negative, support.mask) > 0.99
    assert f1(doubled, truth.repeat(2, 0).repeat(2, 1)) > f1(support, truth) - 0.05
    widths = [each.to_dict()["line_width"] for each in (support, doubled)]
    assert widths[1] == pytest.approx(2 * widths[0], rel=0.25)


@needs_reference
@pytest.mark.parametrize(
    ("family", "least"),
    [("cracks", 0.7), ("vessels", 0.66), ("handwriting", 0.85), ("membranes", 0.7)],
)
def test_a_real_photograph_of_each_kind(family, least):
    path = photographs(family)[0]
    assert f1(pcst.find_support(path), truth_of(path)) > least


@pytest.mark.parametrize("ink", [0, 255])
def test_clean_paper_is_no_surround(ink):
    truth = handwriting((100, 400), 4)
    support = pcst.find_support(np.where(truth, ink, 255 - ink).astype(np.uint8))
    assert f1(support, truth) > 0.97
    assert support.notes == ()


@pytest.mark.parametrize("colour", [(255, 0, 0), (0, 255, 0), (0, 0, 255)])
@pytest.mark.parametrize("ground", [0, 255])
def test_lines_of_any_colour(colour, ground):
    image = np.where(STROKES[..., None], colour, ground) + noisy(STROKES * 0, 1)[..., None] / 9
    assert f1(pcst.find_support(image), STROKES) > 0.9


@pytest.mark.parametrize("convert", [lambda x: x * 1e-9, lambda x: x - 500.0, lambda x: x + 4e4])
def test_the_unit_of_the_values_does_not_matter(convert):
    assert f1(pcst.find_support(convert(THREE)), STROKES) > 0.95


def test_separate_strokes_are_paid_for_and_not_bridged():
    support = pcst.find_support(THREE)
    assert support.pieces == patches(support.mask).max() == 3
    assert support.length == pytest.approx(320, rel=0.03)
    answer = support.to_dict()
    assert answer["parts"]["tree_cost"] == pytest.approx(3 * answer["piece_cost"])
    assert answer["bound"] <= answer["objective"]
    best = proven(support, pcst.Control(), None).solution
    assert best.status == "optimal"
    assert answer["bound"] <= best.objective <= answer["objective"] * (1 + 1e-9)


def test_the_edge_of_a_shadow_is_no_line():
    light = np.where(np.arange(200) < 100, 80, 220)
    image = light * (1 - 0.6 * STROKES) + np.random.default_rng(0).normal(0, 2, STROKES.shape)
    assert f1(pcst.find_support(image), STROKES) > 0.95


def test_a_smooth_sky_does_not_pass_for_the_noise_of_the_road():
    image = np.vstack([np.full((100, 480, 3), 200, np.uint8), CRACK])
    assert f1(pcst.find_support(image), np.pad(CRACK_MASK, ((100, 0), (0, 0)))) > 0.75


def test_noise_alone_gives_nothing_and_says_so():
    support = pcst.find_support(np.random.default_rng(0).normal(100, 10, (200, 300)))
    assert support.pixels == support.length == 0
    assert "no line stands out" in support.notes[0]
    assert support.scores(np.eye(200, 300))["hysteresis"]["f1"] == 0


@pytest.mark.parametrize("shape", [(1, 2), (1, 90), (90, 1), (2, 2), (5, 7), (3, 4000)])
def test_tiny_pictures(shape):
    support = pcst.find_support(np.random.default_rng(0).random(shape))
    assert support.mask.shape == shape
    assert json.loads(json.dumps(support.to_dict(), allow_nan=False))["method"] == "lines"


@pytest.mark.parametrize(
    "given",
    [{"pixels": 900}, {"edge_cost": 0.3}, {"trees": 1}, {"smoothing": 1}, {"polarity": "bright"}],
)
def test_a_released_setting_keeps_plain_contrast_and_one_tree(given):
    support = pcst.find_support(THREE, **given)
    assert (support.to_dict()["method"], support.pieces) == ("contrast", 1)


def test_lines_can_be_overruled():
    assert pcst.find_support(THREE, width=6).to_dict()["line_width"] == 6
    assert pcst.find_support(THREE, method="lines", trees=1).pieces == 1
    assert pcst.find_support(THREE, 1500, method="lines").pixels == pytest.approx(1500, rel=0.05)


@pytest.mark.parametrize(
    "given", [{}, {"edge_cost": 0.45, "trees": 3}, {"width": 4, "downscale": 2}]
)
def test_joined_points_share_a_piece(given):
    mask = pcst.find_support(THREE, join=[(70, 22), (130, 21)], **given).mask
    pieces = patches(mask)
    assert pieces[22, 70] == pieces[21, 130] > 0
    assert mask[17:27, 80:120].any(axis=0).all()


def test_groups_of_points_are_joined_apart():
    groups = [[(70, 22), (130, 21)], [(5, 85), (40, 85)]]
    pieces = patches(pcst.find_support(THREE, join=groups).mask)
    assert 0 < pieces[85, 5] == pieces[85, 40] != pieces[22, 70] == pieces[21, 130]


def test_a_join_follows_a_line_too_faint_to_be_found():
    bend = np.zeros_like(STROKES)
    bend[24:50, 76:80] = bend[46:50, 76:124] = bend[24:50, 120:124] = True
    image = noisy(STROKES + 0.25 * bend, 0.05)
    assert not pcst.find_support(image).mask[46:50, 100].any()
    assert pcst.find_support(image, join=[(70, 22), (130, 21)]).mask[46:50, 100].any()


@pytest.mark.parametrize("given", [{}, {"share": 0.05, "trees": 4}, {"width": 4, "downscale": 2}])
def test_nothing_is_found_where_it_is_erased_or_outside_the_region(given):
    erase, region = np.zeros((2, *STROKES.shape), bool)
    erase[:, 95:102] = region[:, :161] = True
    support = pcst.find_support(THREE, erase=erase, region=region, **given)
    for mask in (support.mask, support.hysteresis_mask, support.threshold_mask):
        assert not (mask & (erase | ~region)).any()
    assert f1(support, STROKES & region & ~erase) > 0.85


WALL = np.zeros_like(STROKES)
WALL[:, 100] = True


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"join": [(1, 1), (200, 1)]}, "200,1 is outside the picture"),
        ({"join": [(1, 1), (100, 5)], "erase": WALL}, "100,5 is to be joined, but is erased"),
        ({"join": [(1, 1), (150, 5)], "erase": WALL}, "cannot be joined"),
        ({"join": [1, 2, 3]}, "join takes points"),
        ({"erase": WALL.T}, r"erase must be a mask of the shape \(90, 200\)"),
        ({"erase": WALL | True}, "nothing is left"),
        ({"region": WALL & False}, "the region holds nothing"),
        ({"width": 3, "smoothing": 1}, "smoothing is no setting of the method lines"),
    ],
)
def test_bad_corrections_name_the_cause(given, message):
    with pytest.raises(InputError, match=message):
        pcst.find_support(THREE, **given)


def run(*words):
    result = CliRunner().invoke(main, ["image", *map(str, words), "--json"])
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def test_the_command_needs_only_the_file():
    folder = SAMPLE_FOLDER / "images"
    answer = run(folder / "crack-photo.jpg", "--truth", folder / "crack-mask.png")
    assert answer["scores"]["support"]["f1"] > 0.8
    assert answer["scores"]["hysteresis"]["f1"] > 0.7


def test_the_command_takes_corrections(tmp_path):
    image, erase = tmp_path / "three.png", tmp_path / "erase.png"
    Image.fromarray(THREE).save(image)
    Image.fromarray(np.indices(STROKES.shape)[0] > 40).save(erase)
    assert run(image, "--polarity", "bright")["pieces"] == 3
    assert run(image, "--region", erase)["length"] == pytest.approx(180, rel=0.03)
    assert run(image, "--erase", erase, "--join", "70,22", "--join", "130,21")["pieces"] == 1
    assert run(image, "--join", "70,22 130,21", "--join", "20,66 50,66")["pieces"] == 2


def test_a_line_from_close_up_is_not_taken_for_a_shape():
    line = np.pad(np.ones((12, 200)), ((60, 60), (0, 0)))
    assert pcst.find_support(noisy(line, 0.05)).verdict == "clear"


def test_a_picture_of_shapes_is_doubted():
    assert pcst.find_support(data.coins()).verdict == "doubtful"
    blob = np.pad(np.ones((25, 60)), 40)
    assert "wide for a line" in pcst.find_support(noisy(blob, 0.05), width=12).notes[-1]
    assert pcst.find_support(data.text()).notes == ()
