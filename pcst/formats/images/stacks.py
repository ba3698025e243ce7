"""One picture from a stack of frames."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pcst.model.errors import InputError
from pcst.model.pixels.picture import Picture, Pixels, picture_of_array

Frame = int | str | None  # a number from 1 on, or one of `PROJECTIONS`
PROJECTIONS = {"max": np.fmax, "min": np.fmin, "mean": np.add}


def picture_of_stack(
    count: int, read: Callable[[int], Pixels], name: str, frame: Frame, are_channels: bool = False
) -> Picture:
    """`read` takes an index. Unless `frame` is given, it is the first, or the mean of channels."""
    notes: tuple[str, ...] = ()
    if frame is None:
        frame, kind, used = ("mean", "channels", "their mean")
        if not are_channels:
            frame, kind, used = (1, "frames", "the first")
        choice = f"--frame takes 1 to {count}, max, min or mean"
        notes = (f"the image has {count} {kind}, and {used} is used; {choice}",) * (count > 1)
    word = str(frame).strip().lower()
    if word in PROJECTIONS:
        values = _projected(count, read, word)
    elif word.isdecimal() and 1 <= int(word) <= count:
        values = read(int(word) - 1)
    else:
        numbers = "1" if count == 1 else f"1 to {count}"
        raise InputError(f"frame must be {numbers}, max, min or mean, not {frame!r}")
    return replace(picture_of_array(values, name, notes), frames=count)


def _projected(count: int, read: Callable[[int], Pixels], projection: str) -> Pixels:
    values = read(0)
    if values.dtype.kind not in "biuf" or count == 1:
        return values
    if projection == "mean":
        values = values.astype(np.float64)
    for index in range(1, count):
        if (other := read(index)).shape != values.shape:
            raise InputError(f"frame {index + 1} differs from the first in size or in channels")
        values = PROJECTIONS[projection](values, other)
    return values / count if projection == "mean" else values
