"""Prizes from the evidence for a line, and an edge cost from the noise in that evidence.

A grey closing removes dark lines and so estimates the light without them; this is the black top-hat
of mathematical morphology. The evidence is the share of that light which a pixel takes away, plus
the answer of the best oriented filter. It is divided by the level that it must beat, so a pixel
pays where the result exceeds 1. Lengths are in line widths, so a picture gives the same answer at
any size. The constants were fitted on every other photograph of the benchmark.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy import ndimage

from pcst.images.lines.filters import blurred_along
from pcst.images.lines.noise import extra_noise, levels_of
from pcst.images.lines.surround import continued, field_of_view
from pcst.images.lines.survey import Survey, line_strength, survey
from pcst.images.prizes import Measures, PrizeMap
from pcst.images.raster import Raster, channel_of, resized, resized_mask, seen_on
from pcst.model.arrays import Flags, Floats, Levels
from pcst.model.errors import InputError

_MOST_PIXELS = 1_200_000  # of a grid; more keeps finer lines, and takes longer
_LEAST_GRID_WIDTH = 5.0  # downscaling leaves lines this many pixels wide
_DIRECTIONS = 12

_WIDEST = 4.0  # a wider thing is background; more keeps bulges, and stains with them
_BLUR, _ACROSS, _ALONG = 0.18, 0.28, 2.6  # more of each calms noise, and smears corners
_DEPTH = 0.4  # more sets black lines apart from grey ones, and makes them thinner
_BLOCK = 2.3  # the side of the squares in which noise is measured
_LINE_WEIGHT = 9.5  # times the noisiness; more finds fainter lines, and streaks in the grain
_NOISES, _SIGNALS = 4.2, 0.3  # the level to beat; more of either trades recall for precision
_LEAST_NOISE = 0.75  # on smooth ground, as a share of the usual noise
_LOCAL_SHARE, _LOCAL_REACH = 0.3, 2.3  # more trims strong lines, and cuts off their faint branches
_PATCH_LEVEL = 0.75  # less lets more faint branches, and more grain, count as part of a strong line
_FULL_HEIGHT, _STEEPNESS = 0.9, 6  # more of either drops more texture, and more faint lines
_PIECE_PRICE = 22.0  # square widths, times the root of the noisiness; more drops longer specks
_GAP_WEIGHT = 40.0  # less bridges longer gaps, also to specks


class _Look(NamedTuple):
    lines: Survey  # its width is in the input's pixels
    channel: str
    field: Flags  # on a grid of its own


def line_prizes(whole: Raster, settings: Mapping[str, Any], region: Flags | None) -> PrizeMap:
    """`region`, a mask of the input, is where the lines and the noise are measured."""
    (polarity, width, dominance), channel, field = _look(whole, settings, region)
    fitting = max(whole.scale_for(_MOST_PIXELS), int(width / _LEAST_GRID_WIDTH))
    raster = whole.downscaled(settings["downscale"] or min(fitting, max(1, min(whole.shape) // 8)))
    seen = seen_on(raster, channel, settings["noise"], settings["seed"])
    field = resized_mask(field, raster.shape)
    shades = continued(shades_of(seen, whole).astype(np.float32), field)
    grid_width = min(max(1.0, width / raster.scale), max(raster.shape))
    contrast = line_contrast(shades if polarity == "dark" else 1 - shades, grid_width) * field
    evidence, noisiness = _evidence(contrast, grid_width, field, _within(field, raster, region))
    top = max(1.0, float(evidence.max()))
    price = _PIECE_PRICE * grid_width**2 * math.sqrt(noisiness)
    return PrizeMap(
        raster,
        int(settings["neighbours"]),
        polarity,
        channel,
        seen,
        contrast.astype(float),
        evidence.astype(np.float64) / top,
        Measures(width, 1 / top, price, _GAP_WEIGHT, dominance),
        () if field.all() else (f"an even surround is left out: {1 - field.mean():.0%}",),
        method="lines",
    )


def _look(whole: Raster, settings: Mapping[str, Any], region: Flags | None) -> _Look:
    raster = whole.downscaled(whole.scale_for(_MOST_PIXELS))
    colours = shades_of(raster.on_grid(whole.picture.values), whole).astype(np.float32)
    field = field_of_view(colours)
    if (field & raster.has_data).any():
        field = field & raster.has_data
    searched = _within(field, raster, region)

    def shades(channel: str) -> Levels:
        return continued(channel_of(colours, channel).astype(np.float32), field)

    polarity, channel = settings["polarity"], settings["channel"]
    first = shades("grey" if channel == "auto" else channel)
    lines = survey(first, searched, polarity, settings["width"] / raster.scale)
    if channel == "auto":
        # A camera records green best, so it is taken unless the lines are faint in it.
        is_clear = colours.ndim == 3 and (
            line_strength(shades("green"), searched, lines)
            > 0.8 * line_strength(first, searched, lines)
        )
        channel = "green" if is_clear else "grey"
    return _Look(lines._replace(width=lines.width * raster.scale), channel, field)


def shades_of(values: Floats, whole: Raster) -> Floats:
    """From black, 0, to white, 1."""
    is_bytes = whole.picture.values.dtype == np.uint8 and values.max() > 32
    black, white = min(0.0, values.min()), max(255 if is_bytes else -math.inf, values.max())
    if np.ptp(values) < 0.01 * (white - black):  # a faint signal on a large offset
        black, white = values.min(), values.max()
    return (values - black) / (white - black or 1)


def _within(field: Flags, raster: Raster, region: Flags | None) -> Flags:
    searched = field if region is None else field & (raster.on_grid(region) > 0)
    if not searched.any():
        raise InputError("the region holds nothing of the picture")
    return searched


def line_contrast(shades: Levels, width: float) -> Levels:
    """The share of the light that a dark line takes away. A closing gives the light without it."""
    reach = max(1, int(_WIDEST * width) // 2)
    smooth = ndimage.gaussian_filter(shades, _ACROSS * width, mode="nearest", truncate=3)
    # Carried on outward, a dark border or a vignette is too wide for a line.
    closed = ndimage.grey_closing(np.pad(smooth, reach, "edge"), 2 * reach + 1)
    closed = closed[reach:-reach, reach:-reach]
    # Smoothing spreads the light over a step, which would make a line of its dark side.
    drawn_back = ndimage.minimum_filter(closed, 2 * round(_ACROSS * width) + 1)
    light = np.minimum(ndimage.uniform_filter(closed, 2 * reach + 1), drawn_back)
    taken = light - shades
    return taken / (light + 0.02 - _DEPTH * np.maximum(taken, 0))


def _evidence(
    contrast: Levels, width: float, field: Flags, searched: Flags
) -> tuple[Levels, float]:
    """Evidence that is above 1 on a line, and the noisiness: noise over signal."""
    blurred, side = ndimage.gaussian_filter(contrast, _BLUR * width), int(_BLOCK * width)
    _, noise, signal = levels_of(blurred, side, field, searched)
    noisiness = min(1.0, max(0.01, noise / signal))
    evidence = blurred + _LINE_WEIGHT * noisiness * alignment(contrast, width)
    floor, noise, signal = levels_of(evidence, side, field, searched)
    local_noise = np.maximum(_LEAST_NOISE * noise, noise + extra_noise(evidence, side, field))
    evidence = np.maximum(evidence - floor, 0) * field
    # A line ends at half its own height, so near a strong one the level is higher.
    peaks = ndimage.maximum_filter(evidence, int(_LOCAL_REACH * width) | 1)
    local = ndimage.uniform_filter(peaks, int(width) | 1) / 2
    level = np.hypot(_NOISES * local_noise, _SIGNALS * signal)
    relative = evidence / ((1 - _LOCAL_SHARE) * level + _LOCAL_SHARE * local)
    return _faint_patches_damped(relative, evidence), noisiness


def _faint_patches_damped(relative: Levels, heights: Levels) -> Levels:
    """Shrink the surplus of patches that are fainter than the main ones, as grain and stains are.

    A faint branch belongs to the patch of its strong line, and so keeps its surplus. The level can
    therefore be low enough to find it.
    """
    pays = relative > 1
    if not pays.any():
        return relative
    patches, _ = ndimage.label(relative > _PATCH_LEVEL, np.ones((3, 3)))
    _, patch = np.unique(patches[pays], return_inverse=True)
    surplus, height = relative[pays] - 1, heights[pays].astype(float)
    typical = np.bincount(patch, height**3) / np.bincount(patch, height**2)
    main = np.average(typical, weights=np.bincount(patch, surplus) ** 2)
    damped = relative.copy()
    damped[pays] = 1 + surplus * np.minimum(1, typical / main / _FULL_HEIGHT)[patch] ** _STEEPNESS
    return damped


def alignment(contrast: Levels, width: float) -> Levels:
    """The mean contrast along the best direction, less that of all directions."""
    shrink = max(1.0, _ACROSS * width / 0.85)  # the blur leaves no finer detail
    small = resized(contrast, tuple(math.ceil(side / shrink) for side in contrast.shape))
    angles = [math.pi * turn / _DIRECTIONS for turn in range(_DIRECTIONS)]
    best, total = np.full_like(small, -np.inf), np.zeros_like(small)
    for blurred in blurred_along(small, angles, _ACROSS * width / shrink, _ALONG * width / shrink):
        np.maximum(best, blurred, out=best)
        total += blurred
    best -= total / _DIRECTIONS
    return resized(best, contrast.shape)
