"""An image as numbers."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pcst.model.arrays import Flags
from pcst.model.errors import InputError
from pcst.model.instance import LARGEST_NUMBER, Instance
from pcst.model.pixels.grid import as_picture, grid_shape
from pcst.model.pixels.pixel_size import ONE_PIXEL, PixelSize

MOST_PIXELS = 120_000_000
Pixels = NDArray[Any]  # rows, columns and perhaps channels, in whichever real type the file has


@dataclass(frozen=True, eq=False)
class Picture:
    """`values` has rows and columns, and for colour three channels; any real dtype and range."""

    values: Pixels
    name: str = "image"
    notes: tuple[str, ...] = ()
    instance: Instance | None = None  # a grid whose prizes these values already are
    frames: int = 1  # in the stack that it was taken from
    orientation: int = 1  # the EXIF code by which it was turned upright
    channels: int = 1  # in that stack, if they are no colours
    pixel_size: PixelSize = ONE_PIXEL
    missing: Flags | None = None  # pixels without data, which hold the median

    @property
    def shape(self) -> tuple[int, int]:
        return self.values.shape[0], self.values.shape[1]


def check_pixel_count(rows: int, columns: int) -> None:
    if rows * columns > MOST_PIXELS:
        raise InputError(
            f"the image is too large: {columns:,} × {rows:,} pixels; the limit is {MOST_PIXELS:,}"
        )


def picture_of_array(array: ArrayLike, name: str = "image", notes: tuple[str, ...] = ()) -> Picture:
    """Take grey, grey with alpha, RGB or RGBA values, the channels last."""
    values = np.asarray(array)
    if values.dtype.kind not in "biuf":
        raise InputError(f"an image must hold real numbers, not {values.dtype}")
    if values.ndim not in (2, 3) or values.size == 0 or values.shape[2:] > (4,):
        raise InputError(
            f"an image has rows, columns and up to 4 channels, not the shape {values.shape}"
        )
    check_pixel_count(*values.shape[:2])
    values = np.atleast_3d(values.astype(np.uint8) if values.dtype.kind == "b" else values)
    missing = None
    if values.dtype.kind == "f":
        known = np.abs(values) <= np.float64(LARGEST_NUMBER)
        if not known.any():
            raise InputError("every pixel is NaN, infinite or NoData")
        if not known.all():
            missing = ~known.all(axis=2)
            notes += (
                f"NoData, NaN or infinite pixels ({missing.sum():,}) are taken as the median",
            )
            values = np.where(known, values, np.median(values[known]))
    if values.shape[2] in (2, 4):
        values = _without_alpha(values[..., :-1], values[..., -1:])
    return Picture(values[..., 0] if values.shape[2] == 1 else values, name, notes, missing=missing)


def _without_alpha(colours: Pixels, alpha: Pixels) -> Pixels:
    if alpha.min() == alpha.max():
        return colours
    opacity = alpha.astype(np.float32) / np.float32(alpha.max())
    solid = opacity[..., 0] > 0.5
    behind: Any = np.median(colours[solid], axis=0)  # a photo with transparent corners: more paper
    if solid.mean() < 0.5:  # strokes on nothing: whichever of black and white sets them off
        white = max(float(alpha.max()), float(colours.max()))
        behind = white if behind.mean() < white / 2 else 0.0
    return colours * opacity + np.float32(behind) * (1 - opacity)


def picture_of_grid(instance: Instance) -> Picture:
    """A grid instance, such as a HAND file, as the picture that its prizes make."""
    shape = grid_shape(instance)
    if shape is None or instance.problem != "pcst":
        raise InputError("this graph is not a grid of pixels with prizes and one edge cost")
    return Picture(as_picture(instance.prizes, shape), instance.name, instance.notes, instance)


def upright(values: Pixels, orientation: int) -> Pixels:
    """Turn and mirror stored pixels as an EXIF orientation, 1 to 8, asks."""
    values = values.swapaxes(0, 1) if orientation in (5, 6, 7, 8) else values
    values = values[::-1] if orientation in (3, 4, 7, 8) else values
    return values[:, ::-1] if orientation in (2, 3, 6, 7) else values
