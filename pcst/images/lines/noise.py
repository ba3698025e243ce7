"""How much of a picture's evidence is noise, and how much is signal.

Lines inflate the spread of any block that they cross, so the noise is read from the blocks with the
least spread. The signal is the mean of the values above Otsu's threshold.
"""

import numpy as np
from scipy import ndimage

from pcst.images.lines.surround import continued
from pcst.images.otsu import upper_class
from pcst.images.raster import resized
from pcst.model.arrays import Flags, Levels

_EMPTIEST = 0.09  # this share of the blocks holds no line, even in a dense net
_LEAST_USUAL = 0.5  # of the usual noise; a smoother part, as sky or glare, says nothing of it
_NEARBY, _CALM = 13, 30  # blocks a side, and the percentile of them that gives the noise there


def levels_of(
    values: Levels, side: int, field: Flags, searched: Flags
) -> tuple[float, float, float]:
    """The mean and the spread in the emptiest blocks, and how far above that mean the lines lie."""
    blocks, whole = _blocks(values, side), _whole_blocks(searched, side)
    if whole.all() or whole.sum() < 4 / _EMPTIEST:  # a narrow region has no empty blocks
        whole = _whole_blocks(field, side)
    spreads = blocks.std(axis=2)
    nearby = _nearby(spreads, whole)
    usual = whole & (nearby >= _LEAST_USUAL * np.median(nearby[whole]))
    emptiest = usual & (spreads <= np.quantile(spreads[usual], _EMPTIEST))
    floor = float(blocks[emptiest].mean())
    _, signal = upper_class(values[searched] - floor)
    return floor, float(spreads[emptiest].mean()), max(1e-6, signal)


def extra_noise(values: Levels, side: int, field: Flags) -> Levels:
    """By pixel: how much rougher the ground is around it than in most of the picture."""
    inside = _whole_blocks(field, side)
    nearby = ndimage.uniform_filter(_nearby(_blocks(values, side).std(axis=2), inside), 3)
    return resized(nearby - np.median(nearby[inside]), values.shape)


def _nearby(spreads: Levels, inside: Flags) -> Levels:
    return ndimage.percentile_filter(continued(spreads, inside), _CALM, _NEARBY)


def _whole_blocks(mask: Flags, side: int) -> Flags:
    """The blocks that lie wholly in the mask, or all if none does."""
    whole = np.asarray(_blocks(mask, side).all(axis=2))
    return whole if whole.any() else ~whole


def _blocks(values: np.ndarray, side: int) -> np.ndarray:
    """Rows of blocks, columns of blocks, and each block's pixels."""
    side = min(max(6, side), *values.shape)
    rows, columns = values.shape[0] // side, values.shape[1] // side
    cut = values[: rows * side, : columns * side].reshape(rows, side, columns, side)
    return cut.swapaxes(1, 2).reshape(rows, columns, -1)
