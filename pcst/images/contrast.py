"""The method `contrast`: a pixel's prize is its plain contrast to the background.

Hegde, Indyk and Schmidt (section 5.3) take a pixel's intensity as its prize, which assumes a bright
thing on black. Subtracting the background first makes any picture look like that. Medians estimate
the background, since they ignore the thing sought wherever it covers less than half of a cell.
"""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np
from PIL import Image
from scipy import ndimage

from pcst.images.otsu import upper_class
from pcst.images.prizes import PrizeMap
from pcst.images.raster import Raster, seen_on
from pcst.model.arrays import Floats
from pcst.model.errors import InputError

BACKGROUNDS = ("auto", "flat")
# Pixels. A search for a size solves the grid several times, so these trade detail for time.
_UNSCALED_UP_TO = 1_100_000
_DOWNSCALED_TO = 500_000
_LIGHT_BLUR = 0.45  # fills the holes that noise leaves in a stroke, yet keeps one-pixel lines


def contrast_prizes(
    whole: Raster, settings: Mapping[str, Any], background: str | float
) -> PrizeMap:
    """`background` is "auto" (it may vary over the image), "flat" (the median), or a value in the
    image's own units."""
    fitting = 1 if whole.area <= _UNSCALED_UP_TO else whole.scale_for(_DOWNSCALED_TO)
    raster = whole.downscaled(settings["downscale"] or fitting)
    channel = "grey" if settings["channel"] == "auto" else settings["channel"]
    seen = seen_on(raster, channel, settings["noise"], settings["seed"])

    # A grid from a file has prizes already, which stay as they are unless asked otherwise.
    as_is = whole.picture.instance is not None
    level = _background(seen, 0.0 if as_is and background == "auto" else background)
    polarity = settings["polarity"]
    if polarity == "auto":
        polarity = "bright" if as_is else _polarity(seen - level)
    contrast = seen - level if polarity == "bright" else level - seen
    if polarity == "dark" and np.min(level) > 0.2 * np.max(level) > 0 and seen.min() >= 0:
        contrast = contrast / level  # ink takes away a share of whatever light falls on it
    blur = settings["smoothing"]
    if blur < 0:
        blur = _LIGHT_BLUR if not as_is and _is_noisy(contrast) else 0.0
    prizes = np.maximum(ndimage.gaussian_filter(contrast, blur) if blur else contrast, 0.0)
    if not prizes.any():
        raise InputError(f"no pixel is {polarity}er than the background; try the other polarity")
    if not as_is:
        prizes /= prizes.max()
    if settings["prize"] == "square":
        prizes **= 2
    return PrizeMap(raster, int(settings["neighbours"]), polarity, channel, seen, contrast, prizes)


def _background(seen: Floats, background: str | float) -> Floats | float:
    if isinstance(background, Real) and math.isfinite(background):
        return float(background)
    if background not in BACKGROUNDS:
        raise InputError(f"background must be auto, flat or a number, not {background!r}")
    flat = float(np.median(seen))
    cell = max(8, round(math.sqrt(seen.size) / 24))
    rows, columns = seen.shape[0] // cell, seen.shape[1] // cell
    if background == "flat" or min(rows, columns) < 3:
        return flat
    cells = seen[: rows * cell, : columns * cell].reshape(rows, cell, columns, cell)
    medians = np.median(cells, axis=(1, 3))
    medians -= (flat := float(np.median(medians)))
    # Where most cells agree, the others hold the thing sought, however large it is.
    if np.quantile(np.abs(medians), 0.65) <= 3.5 * _noise(seen) / cell:
        return flat
    # Mirroring oddly carries a slope of light on beyond the border.
    padded = np.pad(medians, 3, "reflect", reflect_type="odd")
    unit = np.abs(padded).max()
    coarse = Image.fromarray((ndimage.median_filter(padded, 5) / unit).astype(np.float32))
    box = (3, 3, 3 + seen.shape[1] / cell, 3 + seen.shape[0] / cell)
    smooth = np.asarray(coarse.resize(seen.shape[::-1], Image.Resampling.BILINEAR, box), float)
    return flat + unit * smooth


def _noise(values: Floats) -> float:
    """The spread of pixel noise, from differences between neighbours."""
    steps = np.abs(np.diff(values, axis=int(values.shape[1] > 1)))
    return float(np.quantile(steps, 0.75)) / 1.627


def _is_noisy(contrast: Floats) -> bool:
    return _noise(contrast) > 0.05 * float(np.quantile(contrast, 0.999))


def _polarity(difference: Floats) -> str:
    """Thin things make the long tail of the distribution; a blur lifts it out of the noise."""
    blurred = ndimage.uniform_filter(difference / np.abs(difference).max(), 3)
    centred = blurred - np.median(blurred)
    return "bright" if (centred * centred * centred).sum() >= 0 else "dark"


def likely_share(prizes: Floats) -> float:
    """The share of pixels that stand out, by Otsu's threshold on the blurred prizes."""
    share, _ = upper_class(ndimage.uniform_filter(prizes, 3))
    return min(0.5, share)
