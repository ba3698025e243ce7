"""Prizes from the evidence for a line, and an edge cost from the noise in that evidence.

Lengths are in line widths, so a picture gives the same answer at any size. The constants were
fitted on half of the benchmark's photographs.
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

_MOST_PIXELS = 1_200_000  # of a grid
_LEAST_GRID_WIDTH = 5.0  # downscaling leaves lines this many pixels wide
_DIRECTIONS = 12

_WIDEST = 4.0  # a wider thing is background
_BLUR, _ACROSS, _ALONG = 0.15, 0.28, 2.6
_BLOCK = 2.3  # the side of the squares in which noise is measured
_LINE_WEIGHT = 9.5  # times the noisiness
_NOISES, _SIGNALS = 3.8, 0.41  # the level to beat
_LEAST_NOISE = 0.75  # on smooth ground, as a share of the usual noise
_LOCAL_SHARE, _LOCAL_REACH = 0.3, 2.3
_PIECE_PRICE = 16.0  # square widths, times the root of the noisiness
_GAP_WEIGHT = 56.0


class _Response(NamedTuple):
    lines: Survey  # its width is in the input's pixels
    channel: str
    field: Flags  # on a grid of its own


def line_prizes(whole: Raster, settings: Mapping[str, Any], region: Flags | None) -> PrizeMap:
    """`region`, a mask of the input, is where the lines and the noise are measured."""
    (polarity, width), channel, field = _look(whole, settings, region)
    fitting = max(whole.scale_for(_MOST_PIXELS), int(width / _LEAST_GRID_WIDTH))
    raster = whole.downscaled(settings["downscale"] or min(fitting, max(1, min(whole.shape) // 8)))
    seen = seen_on(raster, channel, settings["noise"], settings["seed"])
    field = resized_mask(field, raster.shape)
    shades = continued(_shades(seen, whole).astype(np.float32), field)
    grid_width = min(max(1.0, width / raster.scale), max(raster.shape))
    contrast = _contrast(shades if polarity == "dark" else 1 - shades, grid_width) * field
    evidence, noisiness = _evidence(contrast, grid_width, field, _within(field, raster, region))
    top = max(1.0, float(evidence.max()))
    measures = Measures(
        width,
        1 / top,
        _PIECE_PRICE * grid_width**2 * math.sqrt(noisiness),
        _GAP_WEIGHT,
    )
    notes = () if field.all() else (f"an even surround is left out: {1 - field.mean():.0%}",)
    neighbours, prizes = int(settings["neighbours"]), evidence.astype(np.float64) / top
    return PrizeMap(
        raster, neighbours, polarity, channel, seen, contrast.astype(float), prizes, measures, notes
    )


def _look(whole: Raster, settings: Mapping[str, Any], region: Flags | None) -> _Response:
    raster = whole.downscaled(whole.scale_for(_MOST_PIXELS))
    colours = _shades(raster.on_grid(whole.picture.values), whole)
    field = field_of_view(colours)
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
    return _Response(Survey(lines.polarity, lines.width * raster.scale), channel, field)


def _shades(values: Floats, whole: Raster) -> Floats:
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


def _contrast(shades: Levels, width: float) -> Levels:
    """The share of the light that a dark line takes away. A closing gives the light without it."""
    window = int(_WIDEST * width) | 1
    closed = ndimage.grey_closing(ndimage.gaussian_filter(shades, _ACROSS * width), window)
    # Smoothing alone would spread the light over a step, and make a line of its dark side.
    light = np.minimum(ndimage.uniform_filter(closed, window), closed)
    return (light - shades) / (light + 0.02)


def _evidence(
    contrast: Levels, width: float, field: Flags, searched: Flags
) -> tuple[Levels, float]:
    """Evidence that is above 1 on a line, and the noisiness: noise over signal."""
    blurred, side = ndimage.gaussian_filter(contrast, _BLUR * width), int(_BLOCK * width)
    _, noise, signal = levels_of(blurred, side, field, searched)
    noisiness = min(1.0, max(0.01, noise / signal))
    evidence = blurred + _LINE_WEIGHT * noisiness * _alignment(contrast, width)
    floor, noise, signal = levels_of(evidence, side, field, searched)
    local_noise = np.maximum(_LEAST_NOISE * noise, noise + extra_noise(evidence, side, field))
    evidence = np.maximum(evidence - floor, 0) * field
    # A line ends at half its own height, so near a strong one the level is higher.
    peaks = ndimage.maximum_filter(evidence, int(_LOCAL_REACH * width) | 1)
    local = ndimage.uniform_filter(peaks, int(width) | 1) / 2
    level = np.hypot(_NOISES * local_noise, _SIGNALS * signal)
    return evidence / ((1 - _LOCAL_SHARE) * level + _LOCAL_SHARE * local), noisiness


def _alignment(contrast: Levels, width: float) -> Levels:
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
