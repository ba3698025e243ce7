"""Arrays, in memory or in a .npy file: which axes are the picture's."""

import io
import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from pcst.formats.images.stacks import Frame, picture_of_stack
from pcst.model.errors import InputError
from pcst.model.pixels.picture import Picture, Pixels

_MOST_CHANNELS = 16


def picture_of_axes(array: ArrayLike, name: str = "image", frame: Frame = None) -> Picture:
    """Three or four channels, first or last, are colour. Any other third axis holds frames."""
    values = np.asarray(array)
    while values.ndim > 2 and len(values) == 1 and values.shape[2:] not in ((3,), (4,)):
        values = values[0]
    notes: tuple[str, ...] = ()
    if values.ndim in (3, 4) and values.shape[-3] in (1, 3, 4) and values.shape[-1] > 4:
        values = np.moveaxis(values, -3, -1)
        notes = (f"the axis of length {values.shape[-1]} is taken as the colour channels",)
    last = values.shape[2] if values.ndim == 3 else 1
    if values.ndim == 4 and values.shape[3] in (1, 3, 4):
        frames = values
    elif last in (0, 1, 3, 4):
        frames = values[None]
    elif last <= _MOST_CHANNELS and last < len(values):
        frames = np.moveaxis(values, 2, 0)
    else:
        frames = values
    if frames.size == 0:
        raise InputError(f"an image has rows and columns, not the shape {values.shape}")
    are_channels = values.ndim == 3 and (len(frames) == 2 or len(frames) == last < len(values))
    picture = picture_of_stack(len(frames), frames.__getitem__, name, frame, are_channels)
    return replace(picture, notes=notes + picture.notes)


def read_npy(data: bytes) -> Pixels:
    file = io.BytesIO(data)
    try:
        old = np.lib.format.read_magic(file) == (1, 0)
        read_header = (
            np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
        )
        shape, fortran, dtype = read_header(file)
    except Exception as error:  # NumPy's parser lets several kinds through
        raise InputError(f"the .npy header is damaged ({error})") from None
    if dtype.kind not in "biuf":
        raise InputError(f"an image must hold real numbers, not {dtype}")
    if min(shape, default=0) < 0 or math.prod(shape) * dtype.itemsize > len(data) - file.tell():
        raise InputError("the file is cut short")
    values = np.frombuffer(data, dtype, math.prod(shape), file.tell())
    return values.reshape(shape, order="F" if fortran else "C")
