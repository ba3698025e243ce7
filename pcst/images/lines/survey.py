"""Whether a picture's lines are dark or bright, and how wide they are.

The picture is searched for long valleys and ridges of one width, at ever smaller sizes. The side
with more of them is the polarity, and the size at which they are strongest gives the width.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from pcst.images.lines.filters import blurred_along
from pcst.images.raster import resized, resized_mask
from pcst.model.arrays import Flags, Floats, Levels

SIDES = ("dark", "bright")
FINEST_WIDTH = 2.3  # what the filter answers to most, in pixels
# From a line's middle to its flank, in rows and columns. Steps four apart are at right angles.
_FLANKS = ((0, 2), (1, 2), (2, 2), (2, 1), (2, 0), (2, -1), (2, -2), (1, -2))
_ACROSS, _ALONG = 0.6, 5.0
_SHRINKS = 2 ** (np.arange(9) / 2)
_LEAST_SIDE = 20
_FAVOUR_FINE = 0.3  # shading, and rows of writing, look like lines from far away


class _Test(NamedTuple):
    """Connected stretches of the strongest pixels count, in full from a length on."""

    strongest: float  # a share of the pixels
    length: float
    steepness: int  # with which shorter ones count less


_FOR_SIDE = _Test(0.05, 100, 3)  # strict, since grit and glints are strong but short
_FOR_WIDTH = _Test(0.15, 60, 2)


class Survey(NamedTuple):
    polarity: str
    width: float


def survey(shades: Levels, field: Flags, polarity: str) -> Survey:
    """Estimate the width, and the polarity if it is "auto"."""
    shrinks = _SHRINKS[: max(1, np.count_nonzero(min(shades.shape) / _SHRINKS >= _LEAST_SIDE))]
    for_side, for_width = np.zeros((2, len(shrinks), 2))
    for step, shrink in enumerate(shrinks):
        depths, inside = _depths(shades, field, shrink)
        for_side[step] = _strengths(depths, inside, _FOR_SIDE) / shrink**_FAVOUR_FINE
        for_width[step] = _strengths(depths, inside, _FOR_WIDTH) / shrink**_FAVOUR_FINE
    if polarity == "auto":
        polarity = SIDES[int((for_side**2).sum(axis=0).argmax())]
    strengths = for_width[:, SIDES.index(polarity)]
    if not strengths.any():
        return Survey(polarity, FINEST_WIDTH)
    peak = np.maximum(0, strengths / strengths.max() - 0.6)
    return Survey(polarity, FINEST_WIDTH * math.exp(np.average(np.log(shrinks), weights=peak)))


def line_strength(shades: Levels, field: Flags, lines: Survey) -> float:
    """How strongly lines of this kind stand out."""
    depths, inside = _depths(shades, field, max(1.0, lines.width / FINEST_WIDTH))
    return float(_strengths(depths, inside, _FOR_WIDTH)[SIDES.index(lines.polarity)])


def _depths(shades: Levels, field: Flags, shrink: float) -> tuple[Levels, Flags]:
    """For each side: how far a pixel lies beyond both its flanks, less the same at right angles.

    So neither a step nor a spot has any depth.
    """
    rows, columns = shape = tuple(max(1, round(side / shrink)) for side in shades.shape)
    flanks = [_FLANKS[index + turn] for index in range(4) for turn in (0, 4)]
    angles = [math.atan2(down, right) for down, right in flanks]
    blurs = blurred_along(resized(shades, shape), angles, _ACROSS, _ALONG, margin=2)

    def depth(down: int, right: int) -> Levels:
        blurred = next(blurs)
        middle, one, other = (
            blurred[2 + sign * down :, 2 + sign * right :][:rows, :columns] for sign in (0, 1, -1)
        )
        sides = [np.minimum(one, other) - middle, middle - np.maximum(one, other)]
        return np.maximum(sides, 0)

    best = np.zeros((2, rows, columns), np.float32)
    for flank, crosswise in zip(flanks[::2], flanks[1::2], strict=True):
        np.maximum(best, np.abs(depth(*flank) - depth(*crosswise)), out=best)
    inside = resized_mask(field, shape)
    return best * inside, inside


def _strengths(depths: Levels, inside: Flags, test: _Test) -> Floats:
    """For each side, the root mean square depth of its long stretches."""
    strengths = np.zeros(2)
    if not inside.any():
        return strengths
    level = np.quantile(np.maximum(*depths)[inside], 1 - test.strongest)
    for side, depth in enumerate(depths):
        strong = depth > level
        stretches, count = ndimage.label(strong, np.ones((3, 3)))
        which = stretches[strong] - 1
        spans = (_spans(which, places, count) for places in np.nonzero(strong))
        weights = np.minimum(1, np.hypot(*spans) / test.length) ** test.steepness
        strengths[side] = math.sqrt(weights[which] @ depth[strong] ** 2 / depth.size)
    return strengths


def _spans(which: np.ndarray, places: np.ndarray, count: int) -> np.ndarray:
    first, last = np.full(count, places.max(initial=0)), np.zeros(count, places.dtype)
    np.minimum.at(first, which, places)
    np.maximum.at(last, which, places)
    return last - first + 1
