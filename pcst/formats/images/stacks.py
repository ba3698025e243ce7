"""One picture from a stack of frames."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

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
        choice = f"the frame can be 1 to {count}, max, min or mean"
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


def picture_of_channels(
    frames: int,
    channels: int,
    read: Callable[[int, int], Pixels],
    name: str,
    frame: Frame,
    channel: int | None,
) -> Picture:
    """`read` takes the indices of a frame and a channel. `channel` counts from 1 on."""
    if channels == 1:
        return picture_of_stack(frames, lambda index: read(index, 0), name, frame)
    if frames == 1 and channel is None:  # then `frame` picks among the channels
        return picture_of_stack(channels, partial(read, 0), name, frame, are_channels=True)
    if channel is not None and not 1 <= channel <= channels:
        raise InputError(f"channel must be 1 to {channels}, not {channel}")

    def chosen(index: int) -> Pixels:
        if channel is None:
            return _projected(channels, partial(read, index), "mean")
        return read(index, channel - 1)

    picture = picture_of_stack(frames, chosen, name, frame)
    note = f"the mean of {channels} channels is used; the channel can be 1 to {channels}"
    return replace(picture, channels=channels, notes=picture.notes + (note,) * (channel is None))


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
