"""Whether a picture's lines are dark or bright, how wide they are, and how far they dominate.

The picture is searched for long valleys and ridges of one width, at ever smaller sizes, as in
scale-space ridge detection. Texture has about as many valleys as ridges, while the lines sought are
all of one kind. So the side with more is the polarity, the size at which it is strongest gives the
width, and the other side shows what the texture alone would give.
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
_ACROSS, _ALONG = 0.6, 5.0  # pixels; a longer filter lifts fainter lines, but only straight ones
_SHRINKS = 2 ** (np.arange(9) / 2)
_LEAST_SIDE = 20  # a smaller picture holds no long line
_FAINT_GRAIN = 0.06  # of the strongest curvature; fainter grain misleads nothing
_GLINT = 15  # pixels, at most
_SMOOTH = 2.35  # curvature over two pixels to that over one: 1 for noise, 4 for a smooth picture
_FAVOUR_FINE = 0.3  # shading, and rows of writing, look like lines from far away
ONE_SIDED = 4.0  # texture alone seldom favours one side by more
_ABOVE_GRAIN = 5.0  # pixels; a wider filter averages more grain away, and more hairlines too
_WIDTH_OF_PEAK = 1.8  # the line's width in pixels, at the size where it answers most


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
    dominance: float  # the energy of the lines of this polarity, over that of the other


def survey(shades: Levels, field: Flags, polarity: str, width: float) -> Survey:
    """Estimate the polarity if it is "auto", and the width if it is 0."""
    shrinks = _sharp_at(shades, field) * _SHRINKS
    shrinks = shrinks[: max(1, np.count_nonzero(min(shades.shape) / shrinks >= _LEAST_SIDE))]

    def by_test_size_and_side(picture: Levels, *tests: _Test) -> Floats:
        depths = (_depths(picture, field, shrink) for shrink in shrinks)
        strengths = np.array([[_strengths(*each, test) for test in tests] for each in depths])
        return strengths.swapaxes(0, 1) / shrinks[:, None] ** _FAVOUR_FINE

    calm = _without_glints(shades, field, round(_GLINT * shrinks[0]))
    for_side, for_width = by_test_size_and_side(calm, _FOR_SIDE, _FOR_WIDTH)
    energies = votes = (for_side**2).sum(axis=0) + 1e-20
    if polarity == "auto":
        if energies.max() < ONE_SIDED * energies.min():
            # Capping glints also flattens the strongest lines, which may settle a close vote.
            votes = np.sqrt(energies) * (by_test_size_and_side(shades, _FOR_SIDE) ** 2).sum((0, 1))
        polarity = SIDES[int(votes.argmax())]
    side = SIDES.index(polarity)
    dominance = float(energies[side] / energies[1 - side])
    if not width:
        # Where no side dominates, the strongest size is that of the grain, not of any line.
        least = FINEST_WIDTH if dominance >= ONE_SIDED else _ABOVE_GRAIN * float(shrinks[0])
        width = max(least, _strongest_width(for_width[:, side], shrinks))
    return Survey(polarity, width, dominance)


def _strongest_width(strengths: Floats, shrinks: Floats) -> float:
    if not strengths.any():
        return FINEST_WIDTH
    peak = np.maximum(0, strengths / strengths.max() - 0.6)
    return _WIDTH_OF_PEAK * math.exp(np.average(np.log(shrinks), weights=peak))


def _without_glints(shades: Levels, field: Flags, window: int) -> Levels:
    """Cap how far a pixel stands out, or a few glints in a row would outweigh a faint line."""
    around = ndimage.uniform_filter(shades, window)
    detail = shades - around
    usual, extreme = np.quantile(abs(detail[field]), [0.9, 0.999]).tolist()
    cap = max(usual, extreme / 3) or math.inf
    return around + np.clip(detail, -cap, cap)


def _sharp_at(shades: Levels, field: Flags) -> float:
    """The least shrinking that gives each pixel detail of its own.

    In an enlarged or blurred picture even the grain is smooth and long, and would pass for lines.
    """
    if min(shades.shape) < 4 * _LEAST_SIDE:
        return 1.0
    # At the picture's own size, rounding to bytes spoils the test; a little smaller it holds.
    trials = (1.2, *_SHRINKS[1:4])
    sharp = (
        step for step, shrink in enumerate(trials) if not _has_smooth_grain(shades, field, shrink)
    )
    return float(_SHRINKS[next(sharp, len(trials))])


def _has_smooth_grain(shades: Levels, field: Flags, shrink: float) -> bool:
    shape = _shrunk_shape(shades, shrink)
    small, inside = resized(shades, shape)[::3], resized_mask(field, shape)[::3, 2:-2]
    middle = 2 * small[:, 2:-2]
    near, far = small[:, 1:-3] + small[:, 3:-1] - middle, small[:, :-4] + small[:, 4:] - middle
    if not inside.any():
        return False
    grain, lines = np.quantile(abs(far[inside]), [0.5, 0.999])
    return bool(grain > _FAINT_GRAIN * lines and grain > _SMOOTH * np.median(abs(near[inside])))


def _shrunk_shape(shades: Levels, shrink: float) -> tuple[int, ...]:
    return tuple(max(1, round(side / shrink)) for side in shades.shape)


def line_strength(shades: Levels, field: Flags, lines: Survey) -> float:
    """How strongly lines of this kind stand out."""
    depths, inside = _depths(shades, field, max(1.0, lines.width / FINEST_WIDTH))
    return float(_strengths(depths, inside, _FOR_WIDTH)[SIDES.index(lines.polarity)])


def _depths(shades: Levels, field: Flags, shrink: float) -> tuple[Levels, Flags]:
    """For each side: how far a pixel lies beyond both its flanks, less the same at right angles.

    So neither a step nor a spot has any depth.
    """
    rows, columns = shape = _shrunk_shape(shades, shrink)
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
    # At the border one flank lies outside the picture, so a dark edge would pass for a line.
    inside = resized_mask(field, shape).copy()
    inside[:2] = inside[-2:] = inside[:, :2] = inside[:, -2:] = False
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
