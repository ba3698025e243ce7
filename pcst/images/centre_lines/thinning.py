"""Peel a mask down to lines one pixel wide, keeping its pieces and its loops.

A pixel is simple if its neighbours stay connected without it. Rosenfeld showed that all simple
pixels that face one way can be removed at once without changing the topology. The four ways take
turns, which keeps the lines in the middle, and a line's end is never removed.
"""

import numpy as np

from pcst.model.arrays import Flags

# Rows and columns to the neighbours, anticlockwise from the right; the even ones share a side.
_AROUND = ((0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0), (1, 1))
_HAS = (np.arange(256)[:, None] >> np.arange(8) & 1).astype(bool)  # by pattern of neighbours
_RUNS = (~_HAS & (np.roll(_HAS, -1, axis=1) | np.roll(_HAS, -2, axis=1)))[:, ::2].sum(axis=1)
# A pixel may go if its neighbours hang together without it, and it is no line's end.
_REMOVABLE = (_RUNS == 1) & (_HAS.sum(axis=1) > 1)


def thinned(mask: Flags) -> Flags:
    """Only the neighbours of removed pixels are looked at again."""
    padded = np.ascontiguousarray(np.pad(mask, 1))
    kept = padded.ravel()
    steps = np.array([down * padded.shape[1] + right for down, right in _AROUND])
    rim = np.flatnonzero(kept)
    rim = rim[~kept[rim[:, None] + steps[::2]].all(axis=1)]
    while len(rim):
        touched = []
        for side in (2, 6, 0, 4):
            facing = rim[kept[rim] & ~kept[rim + steps[side]]]
            patterns = np.packbits(kept[facing[:, None] + steps], axis=1, bitorder="little")
            gone = facing[_REMOVABLE[patterns[:, 0]]]
            kept[gone] = False
            touched.append((gone[:, None] + steps).ravel())
        rim = np.unique(np.concatenate(touched))
        rim = rim[kept[rim]]
    return padded[1:-1, 1:-1]
