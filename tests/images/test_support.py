import json

import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image

import pcst
from benchmarks import reference
from pcst import InputError
from pcst.cli import main
from pcst.model.pixels.grid import as_picture, grid_edges, grid_shape
from pcst.paths import SAMPLE_FOLDER
from sample_data.make_images import handwriting, noisy, photo
from tests.support import needs_reference

IMAGES = SAMPLE_FOLDER / "images"
MASK = handwriting((100, 400), 3.5, seed=7)


@pytest.mark.parametrize("polarity", ["bright", "dark"])
@pytest.mark.parametrize(("pen", "noise"), [(1.3, 0.36), (3.5, 0.42), (6, 0.47)])
def test_it_beats_a_threshold_on_noisy_strokes(pen, noise, polarity):
    truth = handwriting((100, 400), pen, seed=3)
    image = noisy(truth, noise, seed=11)
    support = pcst.find_support(image if polarity == "bright" else 255 - image, int(truth.sum()))
    scores = support.scores(truth)
    assert support.prize_map.polarity == polarity
    assert scores["threshold"]["f1"] == pytest.approx(0.7, abs=0.05)
    assert scores["support"]["f1"] >= 0.9
    assert support.pixels == pytest.approx(truth.sum(), rel=0.05)


def test_uneven_light_needs_no_settings():
    assert pcst.find_support(photo(MASK)).scores(MASK)["support"]["f1"] > 0.9


def test_a_large_blob_is_not_taken_for_background():
    blob = np.zeros((200, 200), bool)
    blob[50:130, 60:150] = True
    assert pcst.find_support(noisy(blob, 0.2), share=0.18).scores(blob)["support"]["f1"] > 0.97


def test_a_jump_in_size_is_reported():
    support = pcst.find_support(MASK, int(MASK.sum()) // 2)
    assert "the size jumps past" in support.notes[0]
    sizes = [size for _, size in support.search]
    assert support.pixels == min(sizes, key=lambda size: abs(size - support.wanted))


def test_pieces_and_diagonals():
    image = np.zeros((30, 30))
    image[range(2, 12), range(2, 12)] = image[25, 15:28] = 1
    support = pcst.find_support(image, edge_cost=0.9, trees=2, neighbours=8)
    assert np.array_equal(support.mask, image > 0)
    assert support.pieces == 2


def test_a_large_photo_is_downscaled_and_its_mask_is_not():
    truth = MASK.repeat(7, axis=0).repeat(7, axis=1)[:699, :2797]
    support = pcst.find_support(photo(truth), int(truth.sum()))
    assert support.notes == (
        "downscaled by 2 to save time, from 2797 × 699 to 1399 × 350 pixels; "
        "if thin lines are missed, set downscale to 1",
    )
    assert support.scores(truth)["support"]["f1"] > 0.93


def test_crop_channel_and_seeded_noise():
    image = np.dstack([MASK[::-1], MASK, MASK[:, ::-1]]).astype(float)
    options = {"edge_cost": 0.3, "channel": "green", "crop": (0, 0, 200, 100), "noise": 0.1}
    first, again, other = (pcst.find_support(image, **options, seed=seed) for seed in (1, 1, 2))
    assert first.solution.objective == again.solution.objective != other.solution.objective
    assert not first.mask[:, 200:].any()
    assert first.scores(MASK)["support"]["precision"] > 0.9


@pytest.mark.parametrize(
    ("image", "options", "message"),
    [
        (np.ones((9, 9)), {}, "blank"),
        (np.ones((1, 1)), {}, "single pixel"),
        (MASK, {"pixels": 10**6}, "has only 40,000"),
        (MASK, {"pixels": 5, "edge_cost": 1}, "not several"),
        (MASK, {"edge_cost": -1}, "at least 0"),
        (MASK, {"crop": (5, 5, 5, 9)}, "crop"),
        (MASK, {"polarity": "dark"}, "try the other polarity"),
    ],
)
def test_bad_requests_name_the_cause(image, options, message):
    with pytest.raises(InputError, match=message):
        pcst.find_support(image, **options)


@pytest.mark.parametrize("neighbours", [4, 8])
def test_grids_are_recognised_from_their_edges(neighbours):
    edges = np.random.default_rng(0).permutation(grid_edges(7, 12, neighbours))
    assert grid_shape(pcst.Instance(edges[:, ::-1], np.ones(len(edges)), np.ones(84))) == (7, 12)
    assert grid_shape(pcst.Instance(edges[1:], np.ones(len(edges) - 1), np.ones(84))) is None


@needs_reference
def test_a_hand_file_is_a_picture_with_its_own_prizes_and_cost():
    path = reference.DATA / "pcst/hand/handsd04.stp.gz"
    support = pcst.find_support(path)
    assert support.mask.shape == (100, 425)
    assert support.edge_cost == 0.19359
    assert np.array_equal(support.solution.instance.prizes, pcst.read(path).prizes)


def test_the_command_writes_files_that_agree(tmp_path):
    mask, overlay, table, array, graph = (
        tmp_path / name for name in ("m.png", "o.png", "s.csv", "s.npy", "g.stp")
    )
    words = [
        "image",
        IMAGES / "small-medium.png",
        "--pixels",
        "3800",
        "--json",
        "--mask",
        mask,
        "--overlay",
        overlay,
        "--out",
        table,
        "--out",
        array,
        "--out",
        graph,
        "--truth",
        IMAGES / "small-mask.png",
    ]
    answer = json.loads(CliRunner().invoke(main, list(map(str, words))).stdout)
    found = np.load(array)
    assert answer["pixels"] == found.sum() == pytest.approx(3800, rel=0.05)
    assert answer["scores"]["support"]["f1"] > 0.9
    assert "nodes" not in answer
    assert np.array_equal(Image.open(mask), found * 255)
    assert Image.open(overlay).size == (400, 100)
    assert np.array_equal(
        np.loadtxt(table, int, delimiter=",", skiprows=1), np.argwhere(found)[:, ::-1]
    )
    again = pcst.solve(pcst.read(graph))
    assert again.objective == pytest.approx(answer["objective"], rel=1e-3)
    assert as_picture(np.arange(40_000), grid_shape(again.instance)).shape == (100, 400)
