"""Prizes from a probability for each pixel, learnt from strokes or given as a map.

A pixel pays where it is more likely in than out. The instance is that of the method `lines`: each
piece has a price, which drops specks, and unlikely pixels cost their shortfall, so that a short gap
is bridged where that is cheaper than another piece. Both are scaled to the width of what is likely.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import ndimage

from pcst.images.learning.classifier import probabilities
from pcst.images.learning.features import COARSE_COLOURS, FINE_COLOURS, Features
from pcst.images.prizes import Measures, PrizeMap
from pcst.images.raster import Raster, channel_of
from pcst.model.arrays import Flags, Floats, Levels
from pcst.model.errors import InputError
from pcst.model.pixels.strokes import MOST_ROWS, Strokes

_LEVEL = 0.5
_MOST_PIXELS = 1_200_000  # of the grid for a given map
_REACH, _ALIKE = 4, 0.28  # pixels, and a share of the stroke's contrast; more teaches wider lines
_PIECE_PRICE, _LEAST_PRICE = 3.0, 15.0  # square widths, and pixels; more drops larger specks
_GAP, _LEAST_GAP = 3.0, 12.0  # widths, and pixels, of blank ground that cost as much as a piece
_CARRIED_OVER = (
    "the strokes are from other pictures, and carry over only to pictures like those; "
    "check the overlay"
)


def strokes_on(features: Features, like: Flags | None, unlike: Flags | None) -> Strokes:
    """The masks have the input's size. Where both brushes went, neither counts."""
    raster = features.raster
    shares = [np.zeros(raster.shape) if x is None else raster.on_grid(x) for x in (like, unlike)]
    marked = (
        _widened(shares[0] > shares[1], features) & (shares[1] <= shares[0]),
        shares[1] > shares[0],
    )
    return Strokes(raster.picture.name, *(_sample(features, x) for x in (*marked, raster.has_data)))


def _widened(like: Flags, features: Features) -> Flags:
    """With the pixels of the same colour beside them, or a stroke along the middle of a line would
    teach only its middle."""
    if not like.any():
        return like
    distances, (rows, columns) = ndimage.distance_transform_edt(~like, return_indices=True)
    near = distances <= _REACH
    colours, around = features.values[FINE_COLOURS], features.values[COARSE_COLOURS]
    at_stroke = np.s_[:, rows[near], columns[near]]
    difference = np.linalg.norm(colours[:, near] - colours[at_stroke], axis=0)
    near[near] = difference <= _ALIKE * np.linalg.norm(
        around[at_stroke] - colours[at_stroke], axis=0
    )
    return np.asarray(ndimage.binary_propagation(like, mask=near))


def _sample(features: Features, mask: Flags) -> Levels:
    places = np.flatnonzero(mask)
    if len(places) > MOST_ROWS:
        places = np.sort(np.random.default_rng(0).choice(places, MOST_ROWS, replace=False))
    return features.values.reshape(len(features.values), -1)[:, places].T


def learnt_prizes(
    features: Features, like: Flags | None, unlike: Flags | None, others: Sequence[Strokes]
) -> PrizeMap:
    """From the strokes on this picture, and those from `others`."""
    raster, own = features.raster, strokes_on(features, like, unlike)
    is_marked = len(own.like) + len(own.unlike) > 0
    strokes = (*others, own) if is_marked else tuple(others)
    if not any(len(each.like) for each in strokes):
        raise InputError("no pixel is marked as like, so there is nothing to learn")
    pixels = features.values.reshape(len(features.values), -1)
    likely = probabilities(pixels, strokes).reshape(raster.shape)
    likely = ndimage.gaussian_filter(likely, 0.5) * raster.has_data
    if unlike is not None:
        likely[raster.on_grid(unlike if like is None else unlike & ~like) > 0.5] = 0
    prizes = _prizes(raster, likely.astype(float), features.lines.neighbours, "strokes")
    return replace(prizes, strokes=strokes, notes=() if is_marked else (_CARRIED_OVER,))


def given_prizes(whole: Raster, settings: Mapping[str, Any], evidence: Floats) -> PrizeMap:
    """`evidence` holds a probability for each pixel of the input."""
    raster = whole.downscaled(settings["downscale"] or whole.scale_for(_MOST_PIXELS))
    return _prizes(raster, raster.on_grid(evidence), int(settings["neighbours"]), "evidence")


def _prizes(raster: Raster, likely: Floats, neighbours: int, method: str) -> PrizeMap:
    patches, count = ndimage.label(likely > _LEVEL, np.ones((3, 3)))
    width, price = 1.0, _LEAST_PRICE
    if count:
        # The patch that holds the median likely pixel is typical, however many specks there are.
        areas = np.bincount(patches.ravel())[1:]
        order = np.argsort(areas)
        typical = patches == 1 + order[np.searchsorted(areas[order].cumsum(), areas.sum() / 2)]
        outline = sum(np.count_nonzero(np.diff(np.pad(typical, 1), axis=x)) for x in (0, 1))
        width = max(1.0, 2.5 * int(typical.sum()) / int(outline))
        # Round things are about as long as they are wide, and must still be able to pay.
        worth = float((likely[typical] / _LEVEL - 1).sum())
        price = max(price, min(_PIECE_PRICE * width**2, worth / 6))
    measures = Measures(width * raster.scale, _LEVEL, price, price / max(_LEAST_GAP, _GAP * width))
    seen = channel_of(raster.on_grid(raster.picture.values), "grey")
    is_dark = count and seen[patches > 0].mean() < np.median(seen)
    polarity = "dark" if is_dark else "bright"
    return PrizeMap(
        raster, neighbours, polarity, "grey", seen, likely, likely, measures, (), method
    )
