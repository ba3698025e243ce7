"""Knowing when nothing is there, and what used to be traced by mistake."""

import numpy as np
import pytest
from PIL import Image, ImageDraw
from scipy import ndimage

import pcst
from benchmarks.photographs import photographs
from sample_data.make_images import crack, noisy
from tests.support import needs_reference

LINE = np.zeros((160, 240), bool)
LINE[78:83, 30:210] = True


def grey(darkness, noise=2, seed=0):
    shades = 180 * (1 - darkness) + np.random.default_rng(seed).normal(0, noise, darkness.shape)
    return shades.clip(0, 255).astype(np.uint8)


def f1(image, truth):
    return pcst.find_support(image).scores(truth)["support"]["f1"]


@pytest.mark.parametrize("grain", [0.7, 1.5, 3, (1, 4)])
def test_texture_is_not_clear_and_says_what_to_try(grain):
    texture = ndimage.gaussian_filter(np.random.default_rng(1).normal(size=(200, 260)), grain)
    support = pcst.find_support(grey(0.1 * texture / texture.std()))
    assert support.verdict == ("doubtful" if support.pixels else "none")
    assert "try" in support.notes[-1] or "draw a region" in support.notes[-1]


def test_a_crack_is_clear_and_doubtful_with_the_wrong_polarity():
    image, _ = crack(seed=5)
    assert pcst.find_support(image).to_dict()["verdict"] == "clear"
    wrong = pcst.find_support(image, 2000, method="lines", polarity="bright")
    assert wrong.verdict == "doubtful"
    assert "try the polarity dark" in wrong.notes[-1]


def test_a_size_forced_on_noise_is_doubtful():
    assert pcst.find_support(noisy(LINE * 0, 0.3), 900).verdict == "doubtful"
    assert pcst.find_support(noisy(LINE, 0.3), 900).verdict == "clear"


@needs_reference
def test_sound_pavement_is_seldom_clear():
    assert sum(pcst.find_support(path).verdict == "clear" for path in photographs("sound")) <= 2


def test_a_slanting_hairline_is_one_piece():
    sheet = Image.new("1", (300, 120))
    ImageDraw.Draw(sheet).line([(20 + 10 * step, 60 + 10 * (step % 2)) for step in range(27)], 1)
    support = pcst.find_support(grey(0.55 * np.asarray(sheet), noise=5))
    assert (support.verdict, support.pieces) == ("clear", 1)
    assert support.length == pytest.approx(260 * 2**0.5, rel=0.2)


@pytest.mark.parametrize("fade", [0.01, 2])
@pytest.mark.parametrize("sides", [((8, 8), (8, 8)), ((0, 0), (0, 7))], ids=["frame", "one edge"])
def test_a_dark_border_is_no_line(sides, fade):
    inner = np.zeros(np.subtract(LINE.shape, np.sum(sides, axis=1)))
    border = ndimage.gaussian_filter(np.pad(inner, sides, constant_values=0.6), fade)
    assert f1(grey(border + 0.2 * LINE), LINE) > 0.9


def test_a_faint_branch_is_kept_and_a_faint_stain_is_not():
    branch, stain = np.zeros((2, *LINE.shape), bool)
    branch[83:150, 118:122] = stain[25:30, 60:85] = True
    mask = pcst.find_support(grey(0.6 * LINE + 0.25 * (branch | stain))).mask
    assert mask[branch].mean() > 0.8
    assert not mask[stain].any()


def test_the_width_is_measured_and_blur_is_noticed():
    sharp = pcst.find_support(grey(0.6 * LINE))
    assert sharp.mean_width == pytest.approx(5, abs=0.15)
    assert not sharp.is_blurred
    thin = np.zeros(LINE.shape)
    thin[80:82, 30:210] = 1
    blurred = pcst.find_support(grey(ndimage.gaussian_filter(thin, 2.5)))
    assert blurred.mean_width > 4
    assert blurred.to_dict()["blurred"]
