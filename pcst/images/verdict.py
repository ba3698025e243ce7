"""Whether an answer is more than the picture's own texture would give.

A tree finds the best pixels even in pure noise, so an answer proves nothing by existing. Texture is
about as rich in bright lines as in dark ones, which makes the other polarity a control: it shows
what the same search finds where nothing is. An answer is clear if it outweighs that control and one
of its pieces is worth several times its price. The verdict cannot know what the user is after: a
joint in a wall is a clear line.
"""

from typing import Literal, NamedTuple

import numpy as np
from scipy import ndimage

from pcst.images.lines.survey import ONE_SIDED
from pcst.images.prizes import Measures, PrizeMap
from pcst.model.arrays import Flags, Floats

# Raising any of these lets less texture pass, and doubts more faint lines.
_LEAST_WORTH = 3.0  # of the best piece, in prices of a piece
_UNMISTAKABLE = 25.0  # deviations of the texture; this needs no control
_CLUTTER_PIECES, _CLUTTER_STANDOUT = 10, 8.0  # so many pieces must stand out by so many deviations
_LEAST_OVER_CONTROL = 1.4  # for plain contrast
_LEAST_PROBABILITY = 0.7

_STROKES = "mark a few strokes as like and unlike"
_NOTHING = {
    "lines": "no line stands out from the noise; try a width or a region, "
    "or for a wide shape the method contrast",
    "contrast": "no pixel pays at this edge cost; try a lower one",
    "strokes": "nothing here is like the strokes; if something was missed, mark it as like",
    "evidence": "no patch of the evidence is above 0.5 and larger than a speck",
}


class Verdict(NamedTuple):
    word: Literal["clear", "doubtful", "none"]
    advice: str = ""  # why it is not clear, and what to try


def verdict_on(found: Flags, prize_map: PrizeMap) -> Verdict:
    """`found` is on the grid."""
    if not found.any():
        return Verdict("none", _NOTHING[prize_map.method])
    if prize_map.measures is None:
        doubt = _doubt_of_contrast(found, prize_map.contrast)
    elif prize_map.method == "lines":
        doubt = _doubt_of_lines(found, prize_map, prize_map.measures)
    elif prize_map.contrast[found].mean() >= _LEAST_PROBABILITY:
        doubt = ""
    else:
        remedy = "add strokes where it is wrong" if prize_map.method == "strokes" else _STROKES
        doubt = f"the probabilities of what was found are low; {remedy}"
    return Verdict("doubtful" if doubt else "clear", doubt)


def _doubt_of_lines(found: Flags, prize_map: PrizeMap, measures: Measures) -> str:
    pieces, count = ndimage.label(found, np.ones((3, 3)))
    surplus = np.maximum(prize_map.prizes[found] / measures.edge_cost - 1, 0)
    width = measures.width / prize_map.raster.scale
    standout = _standout(found, ndimage.gaussian_filter(prize_map.contrast, width / 4))
    if measures.dominance < ONE_SIDED and standout < _UNMISTAKABLE:
        other = "bright" if prize_map.polarity == "dark" else "dark"
        return (
            f"{other} lines are about as strong, so this may be texture; "
            f"try the polarity {other} or a region, or {_STROKES}"
        )
    if np.bincount(pieces[found], surplus).max() < _LEAST_WORTH * measures.piece_price:
        return f"what was found is short or faint; draw a region around it, or {_STROKES}"
    if count >= _CLUTTER_PIECES and standout < _CLUTTER_STANDOUT:
        return f"many pieces barely stand out from the clutter; try a larger width, or {_STROKES}"
    return ""


def _standout(found: Flags, contrast: Floats) -> float:
    """How far the answer lies above the rest, in robust standard deviations of the rest."""
    rest = contrast[~found]
    if not len(rest):
        return 0.0
    middle = np.median(rest)
    return float((contrast[found].mean() - middle) / (1.48 * np.median(abs(rest - middle)) + 1e-9))


def _doubt_of_contrast(found: Flags, contrast: Floats) -> str:
    """The control is as many pixels from the other end of the range."""
    blurred = ndimage.uniform_filter(contrast, 3)
    centred, count = blurred - np.median(blurred), int(found.sum())
    control = -np.partition(centred.ravel(), count - 1)[:count].mean()
    if centred[found].mean() > _LEAST_OVER_CONTROL * control:
        return ""
    return "the other polarity has as much contrast, so this may be noise; try the method lines"
