"""The solver's grid over a picture: a crop, in squares of pixels."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Integral

import numpy as np
from PIL import Image
from scipy import ndimage

from pcst.model.arrays import Flags, Floats, Levels
from pcst.model.errors import InputError
from pcst.model.pixels.picture import Picture, Pixels

MOST_GRID_PIXELS = 17_000_000
_LUMA = np.array([0.299, 0.587, 0.114])


@dataclass(frozen=True, eq=False)
class Raster:
    picture: Picture
    box: tuple[int, int, int, int]  # the crop: left, top, right, bottom
    scale: int = 1  # a square's side; those at the right and the bottom may be smaller

    @property
    def area(self) -> int:
        """Of the crop, in the input's pixels."""
        left, top, right, bottom = self.box
        return (right - left) * (bottom - top)

    @property
    def shape(self) -> tuple[int, int]:
        left, top, right, bottom = self.box
        return math.ceil((bottom - top) / self.scale), math.ceil((right - left) / self.scale)

    @property
    def notes(self) -> tuple[str, ...]:
        left, top, right, bottom = self.box
        rows, columns = self.shape
        sizes = f"from {right - left} × {bottom - top} to {columns} × {rows} pixels"
        note = f"downscaled by {self.scale} to save time, {sizes}; if thin lines are missed, set "
        note += "downscale to 1"
        return self.picture.notes + (note,) * (self.scale > 1)

    @cached_property
    def has_data(self) -> Flags:
        """The squares outside any area of missing pixels. Single ones would only cut lines."""
        if self.picture.missing is None:
            return np.ones(self.shape, bool)
        areas = ndimage.binary_opening(self.on_grid(self.picture.missing) > 0, np.ones((3, 3)))
        return np.asarray(~areas)

    def scale_for(self, most_pixels: int) -> int:
        return math.ceil(math.sqrt(self.area / most_pixels))

    def downscaled(self, scale: int) -> "Raster":
        raster = replace(self, scale=scale)
        if (size := math.prod(raster.shape)) > MOST_GRID_PIXELS:
            raise InputError(
                f"a grid of {size:,} pixels is over the limit of {MOST_GRID_PIXELS:,}; "
                "downscale or crop"
            )
        return raster

    def on_grid(self, values: Pixels) -> Floats:
        """Values of the input, cropped and averaged."""
        left, top, right, bottom = self.box
        values, scale = values[top:bottom, left:right], self.scale
        for axis in (0, 1) if scale > 1 else ():
            blocks = np.split(values, range(scale, values.shape[axis], scale), axis)
            values = np.stack([block.mean(axis, np.float64) for block in blocks], axis)
        return values.astype(np.float64)

    def at_full_size(self, mask: Flags, rounded: bool = False) -> Flags:
        """A mask on the grid, as a mask of the input; `rounded` takes the steps off its outline."""
        left, top, right, bottom = self.box
        whole, scale = np.zeros(self.picture.shape, bool), self.scale
        if rounded and scale > 1:
            size = (mask.shape[1] * scale, mask.shape[0] * scale)
            grey = Image.fromarray(mask * np.uint8(255)).resize(size, Image.Resampling.BILINEAR)
            enlarged = np.asarray(grey) > 127
        else:
            enlarged = mask.repeat(scale, axis=0).repeat(scale, axis=1)
        whole[top:bottom, left:right] = enlarged[: bottom - top, : right - left]
        return whole


def cropped(picture: Picture, crop: Sequence[int] | None) -> Raster:
    rows, columns = picture.shape
    if crop is None:
        return Raster(picture, (0, 0, columns, rows))
    if len(crop) == 4 and all(isinstance(side, Integral) for side in crop):
        left, top, right, bottom = map(int, crop)
        if 0 <= left < right <= columns and 0 <= top < bottom <= rows:
            return Raster(picture, (left, top, right, bottom))
    raise InputError(
        f"the crop {tuple(crop)} must be left, top, right, bottom within {columns} × {rows}"
    )


def channel_of(values: Pixels, channel: str) -> Pixels:
    if values.ndim == 2:
        return values
    if channel == "grey":
        return np.asarray(values @ _LUMA.astype(values.dtype))
    return values[..., ("red", "green", "blue").index(channel)]


def seen_on(raster: Raster, channel: str, noise: float, seed: int) -> Floats:
    """One channel on the grid, with any added noise."""
    seen = channel_of(raster.on_grid(raster.picture.values), channel)
    if noise:
        seen = seen + np.random.default_rng(seed).normal(0, noise * np.ptp(seen), seen.shape)
    if np.ptp(seen) <= 1e-12 * np.abs(seen).max():
        what = "a single pixel" if seen.size == 1 else "blank: all its pixels are alike"
        raise InputError(f"the image is {what}, so nothing stands out from a background")
    return seen


def resized(values: Levels, shape: tuple[int, ...]) -> Levels:
    if values.shape == shape:
        return values
    size = (shape[1], shape[0])
    return np.asarray(Image.fromarray(values).resize(size, Image.Resampling.LANCZOS))


def resized_mask(mask: Flags, shape: tuple[int, ...]) -> Flags:
    size = (shape[1], shape[0])
    return np.asarray(Image.fromarray(mask).resize(size, Image.Resampling.NEAREST))
