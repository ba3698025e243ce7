"""From a picture to one prize a pixel."""

import math
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np
from PIL import Image
from scipy import ndimage

from pcst.model.errors import InputError
from pcst.model.options import Option
from pcst.model.picture import Picture

MOST_GRID_PIXELS = 17_000_000
_UNSCALED_UP_TO = 1_100_000
_DOWNSCALED_TO = 500_000
_LIGHT_BLUR = 0.45  # fills the holes that noise leaves in a stroke, yet keeps one-pixel lines
_LUMA = np.array([0.299, 0.587, 0.114])

OPTIONS = {
    option.name: option
    for option in (
        Option(
            "polarity",
            "choice",
            "auto",
            "Whether the thing sought is brighter or darker than the rest.",
            ("auto", "bright", "dark"),
        ),
        Option(
            "channel",
            "choice",
            "grey",
            "The part of a colour image to use.",
            ("grey", "red", "green", "blue"),
        ),
        Option(
            "prize",
            "choice",
            "intensity",
            "A pixel's contrast to the background, or its square.",
            ("intensity", "square"),
        ),
        Option("neighbours", "choice", "4", "Whether diagonal pixels are joined too.", ("4", "8")),
        Option(
            "downscale",
            "integer",
            0,
            "Average squares of this many pixels a side. 0 picks by the size.",
            least=0,
            most=1000,
        ),
        Option(
            "smoothing",
            "number",
            -1.0,
            "The width of a Gaussian blur, in pixels. -1 blurs noisy images lightly.",
            least=-1,
            most=20,
        ),
        Option(
            "noise",
            "number",
            0.0,
            "Gaussian noise to add, as a share of the image's range.",
            least=0,
            most=10,
        ),
        Option("seed", "integer", 0, "Of the added noise.", least=0),
    )
}
BACKGROUNDS = ("auto", "flat")


@dataclass(frozen=True, eq=False)
class PrizeMap:
    """Arrays are on the solver's grid: the crop, downscaled."""

    picture: Picture
    box: tuple[int, int, int, int]  # the crop: left, top, right, bottom
    scale: int
    neighbours: int
    polarity: str
    seen: Any  # the chosen channel, with any added noise
    contrast: Any  # to the background, before smoothing; what a plain threshold ranks
    prizes: Any
    notes: tuple[str, ...]

    def at_full_size(self, mask: Any) -> Any:
        """A mask on the grid, as a mask of the input."""
        left, top, right, bottom = self.box
        whole = np.zeros(self.picture.shape, bool)
        enlarged = mask.repeat(self.scale, axis=0).repeat(self.scale, axis=1)
        whole[top:bottom, left:right] = enlarged[: bottom - top, : right - left]
        return whole

    def on_grid(self, values: Any) -> Any:
        """Values of the input, cropped and averaged like the picture."""
        return _shrunk(values, self.box, self.scale)


def prize_map(
    picture: Picture, *, background: str | float = "auto", crop: Any = None, **given: Any
) -> PrizeMap:
    """`given` holds any of `OPTIONS`. `background` is "auto" (it may vary over the image), "flat"
    (the median), or a value in the image's own units."""
    for name in given.keys() - OPTIONS.keys():
        raise InputError(f"there is no image option {name!r}; there are {', '.join(OPTIONS)}")
    settings = {name: each.checked(given.get(name, each.default)) for name, each in OPTIONS.items()}
    box = _checked_box(crop, picture.shape)
    scale, notes = _scale(box, settings["downscale"])
    seen = _channel(_shrunk(picture.values, box, scale), settings["channel"])
    if settings["noise"]:
        spread = settings["noise"] * np.ptp(seen)
        seen = seen + np.random.default_rng(settings["seed"]).normal(0, spread, seen.shape)
    if np.ptp(seen) <= 1e-12 * np.abs(seen).max():
        what = "a single pixel" if seen.size == 1 else "blank: all its pixels are alike"
        raise InputError(f"the image is {what}, so nothing stands out from a background")

    # A grid from a file has prizes already, which stay as they are unless asked otherwise.
    as_is = picture.instance is not None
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
    neighbours = int(settings["neighbours"])
    notes = picture.notes + notes
    return PrizeMap(picture, box, scale, neighbours, polarity, seen, contrast, prizes, notes)


def _checked_box(crop: Any, shape: tuple[int, int]) -> tuple[int, int, int, int]:
    if crop is None:
        return 0, 0, shape[1], shape[0]
    if len(crop) == 4 and all(isinstance(side, Integral) for side in crop):
        left, top, right, bottom = map(int, crop)
        if 0 <= left < right <= shape[1] and 0 <= top < bottom <= shape[0]:
            return left, top, right, bottom
    raise InputError(
        f"the crop {tuple(crop)} must be left, top, right, bottom within {shape[1]} × {shape[0]}"
    )


def _scale(box: tuple[int, int, int, int], wanted: int) -> tuple[int, tuple[str, ...]]:
    width, height = box[2] - box[0], box[3] - box[1]
    area = width * height
    scale = wanted or (
        1 if area <= _UNSCALED_UP_TO else math.ceil(math.sqrt(area / _DOWNSCALED_TO))
    )
    columns, rows = math.ceil(width / scale), math.ceil(height / scale)
    if columns * rows > MOST_GRID_PIXELS:
        raise InputError(
            f"a grid of {columns * rows:,} pixels is over the limit of {MOST_GRID_PIXELS:,}; "
            "downscale or crop"
        )
    note = f"downscaled by {scale}, from {width} × {height} to {columns} × {rows} pixels"
    return scale, (note,) if scale > 1 else ()


def _shrunk(values: Any, box: tuple[int, int, int, int], scale: int) -> Any:
    """The means of squares; those at the right and the bottom may be smaller."""
    values = values[box[1] : box[3], box[0] : box[2]]
    for axis in (0, 1) if scale > 1 else ():
        blocks = np.split(values, range(scale, values.shape[axis], scale), axis)
        values = np.stack([block.mean(axis, np.float64) for block in blocks], axis)
    return values.astype(np.float64)


def _channel(values: Any, channel: str) -> Any:
    if values.ndim == 2:
        return values
    return (
        values @ _LUMA
        if channel == "grey"
        else values[..., ("red", "green", "blue").index(channel)]
    )


def _background(seen: Any, background: str | float) -> Any:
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


def _noise(values: Any) -> float:
    """The spread of pixel noise, from differences between neighbours."""
    steps = np.abs(np.diff(values, axis=int(values.shape[1] > 1)))
    return float(np.quantile(steps, 0.75)) / 1.627


def _is_noisy(contrast: Any) -> bool:
    return _noise(contrast) > 0.05 * float(np.quantile(contrast, 0.999))


def _polarity(difference: Any) -> str:
    """Thin things make the long tail of the distribution; a blur lifts it out of the noise."""
    blurred = ndimage.uniform_filter(difference / np.abs(difference).max(), 3)
    centred = blurred - np.median(blurred)
    return "bright" if (centred * centred * centred).sum() >= 0 else "dark"


def likely_share(prizes: Any) -> float:
    """The share of pixels that stand out, by Otsu's threshold on the blurred prizes."""
    blurred = ndimage.uniform_filter(prizes, 3)
    counts, edges = np.histogram(blurred, 128)
    below, mass = np.cumsum(counts)[:-1], np.cumsum(counts * edges[1:])
    above = blurred.size - below
    between = (mass[-1] * below / blurred.size - mass[:-1]) ** 2 / np.maximum(1, below * above)
    return float(min(0.5, max(1, above[between.argmax()]) / blurred.size))
