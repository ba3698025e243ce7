"""The fair baseline of a tree: the same prizes under hysteresis, as in Canny's edge detector.

It keeps each connected patch above a low threshold that somewhere reaches a high one. So it judges
a patch by its best pixel and never crosses a gap, where a tree sums the patch and may cross one.
"""

import numpy as np
from scipy import ndimage

from pcst.model.arrays import Flags, Floats

_HIGH_OVER_LOW = 2.0  # more drops more specks, and more faint lines with them
_STEPS = 12  # of the bisection; each labels the whole picture


def hysteresis(prizes: Floats, low: float, high: float) -> Flags:
    """The connected patches above `low` that reach `high` somewhere."""
    patches, count = ndimage.label(prizes > low, np.ones((3, 3)))
    kept = np.zeros(count + 1, bool)
    kept[patches[prizes >= high]] = True
    kept[0] = False
    return kept[patches]


def hysteresis_of_size(prizes: Floats, size: int) -> Flags:
    """Of the masks that a bisection of the low threshold meets, the nearest to `size` pixels."""
    top = float(prizes.max())
    below, above, best = 0.0, top, np.zeros(prizes.shape, bool)
    for _ in range(_STEPS):
        low = (below + above) / 2
        mask = hysteresis(prizes, low, min(_HIGH_OVER_LOW * low, (low + top) / 2))
        best = min(best, mask, key=lambda each: abs(np.count_nonzero(each) - size))
        below, above = (low, above) if np.count_nonzero(mask) > size else (below, low)
    return best
