"""What a classifier knows of each pixel: the answers of filters at several sizes, as in ilastik.

Blurred brightness and colour tell regions apart, gradients their texture, and the eigenvalues of
the Hessian tell lines from spots. To these come long oriented filters and the evidence of the
method `lines`. Saved strokes hold these values, so changing a feature needs a new file version.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import ndimage

from pcst.images.lines.evidence import alignment, line_contrast, line_prizes, shades_of
from pcst.images.lines.filters import blurred_along
from pcst.images.prizes import PrizeMap
from pcst.images.raster import Raster, channel_of, resized
from pcst.model.arrays import Levels

_MOST_PIXELS = 600_000  # of the grid; more keeps finer lines, and slows each update
_SIGMAS = (0.7, 1.5, 3.0, 6.0, 12.0)
_LINE_WIDTHS = (4.0, 12.0)
# The places of brightness and the two colour differences, under the least and the widest blur.
FINE_COLOURS, COARSE_COLOURS = [1, 21, 24], [17, 23, 26]


@dataclass(frozen=True, eq=False)
class Features:
    raster: Raster
    values: Levels  # by feature, row and column
    lines: PrizeMap  # what the method `lines` makes of the picture, on a grid of its own


def features_of(whole: Raster, settings: Mapping[str, Any]) -> Features:
    raster = whole.downscaled(settings["downscale"] or whole.scale_for(_MOST_PIXELS))
    lines = line_prizes(whole, settings, None)
    colours = shades_of(raster.on_grid(whole.picture.values), whole).astype(np.float32)
    grey = channel_of(colours, "grey").astype(np.float32)
    assert lines.measures
    evidence = (lines.prizes / lines.measures.edge_cost).astype(np.float32)
    layers = [evidence, *_local(grey), *_colour(colours, grey), *_oriented(grey)]
    # Taken relative to the picture's median, they carry over better to another light or ground.
    centred = [resized(each - np.median(each[::3, ::3]), raster.shape) for each in layers]
    return Features(raster, np.array(centred), lines)


def _blurred(values: Levels, sigma: float) -> tuple[Levels, float]:
    """A wide blur leaves no fine detail, so it is made on a smaller copy. Also its sigma there."""
    shrink = max(1.0, sigma / 1.5)
    return ndimage.gaussian_filter(_shrunk(values, shrink), sigma / shrink), sigma / shrink


def _shrunk(values: Levels, shrink: float) -> Levels:
    return resized(values, tuple(math.ceil(side / shrink) for side in values.shape))


def _slope(values: Levels, axis: int) -> Levels:
    return ndimage.correlate1d(values, [-0.5, 0, 0.5], axis, mode="nearest")


def _local(grey: Levels) -> Iterator[Levels]:
    for sigma in _SIGMAS:
        smooth, _ = _blurred(grey, sigma)
        down, right = _slope(smooth, 0), _slope(smooth, 1)
        vertical, horizontal = _slope(down, 0), _slope(right, 1)
        mean = (vertical + horizontal) / 2
        spread = np.sqrt((vertical - mean) ** 2 + _slope(down, 1) ** 2)
        yield from (smooth, np.sqrt(down**2 + right**2), mean + spread, mean - spread)


def _colour(colours: Levels, grey: Levels) -> Iterator[Levels]:
    red, green, blue = np.moveaxis(colours, 2, 0) if colours.ndim == 3 else (grey, grey, grey)
    for opponent in (red - green, blue - (red + green) / 2):
        yield from (_blurred(opponent, sigma)[0] for sigma in _SIGMAS[::2])


def _oriented(grey: Levels) -> Iterator[Levels]:
    for width in _LINE_WIDTHS:
        shrink = max(1.0, width / 4)
        small = _shrunk(grey, shrink)
        for shades in (small, 1 - small):
            contrast = line_contrast(shades, width / shrink)
            yield from (contrast, alignment(contrast, width / shrink))
    # A road or a wire is even along its course, whatever lies beside it.
    roughness = np.sqrt(_slope(grey, 0) ** 2 + _slope(grey, 1) ** 2)
    yield from (_blurred(roughness, sigma)[0] for sigma in _SIGMAS[2::2])
    angles = [math.pi * turn / 12 for turn in range(12)]
    for values in (grey, roughness):
        along = np.array(list(blurred_along(_shrunk(values, 4), angles, 0.8, 10)))
        yield from (along.min(axis=0), along.max(axis=0))
