"""JSON with arrays in it, as one string; `player/core/unpack.js` is the other half.

The string is base64 of a zlib stream: the length of a JSON header, the header, then the arrays
that it points to. It always travels with the player that reads it, so it is no stored format.
"""

import base64
import json
import zlib
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pcst.model.arrays import Bytes, Floats

_TYPES = {"uint8": "u8", "int32": "i32", "float32": "f32", "float64": "f64"}
_LEAST_FILTERED = 4_096
_SAMPLE = 16_384
_STRIDES = (0, 1, 2)  # of the differences that are tried; 0 is none, and 2 suits pairs


@dataclass(frozen=True, eq=False)
class Rounded:
    """Numbers of which only the leading `bits` are sent. They arrive as 64-bit floats."""

    values: Floats
    bits: int


def encode(value: object) -> str:
    buffers = bytearray()

    def store(item: NDArray[np.generic] | Rounded) -> dict[str, object]:
        array = np.ravel(_rounded(item) if isinstance(item, Rounded) else item)
        place: dict[str, object] = {"$": _TYPES[array.dtype.name], "at": len(buffers)}
        content = array.view(np.uint8)
        if array.size >= _LEAST_FILTERED and array.itemsize > 1:
            middle = array[array.size // 2 :][:_SAMPLE]
            stride = min(
                _STRIDES if array.itemsize == 4 else [0],
                key=lambda each: len(zlib.compress(_planes(middle, each).tobytes(), 1)),
            )
            place["stride"], content = stride, _planes(array, stride)
        buffers.extend(content.tobytes() + bytes(-array.nbytes % 8))
        return place | {"length": array.size}

    header = json.dumps(value, default=store, allow_nan=False).encode()
    header += b" " * (-len(header) % 8)
    return base64.b64encode(
        zlib.compress(len(header).to_bytes(8, "little") + header + buffers, 1)
    ).decode()


def _rounded(item: Rounded) -> Floats:
    words = np.ascontiguousarray(item.values, np.float64).view(np.int64)
    dropped = 53 - item.bits
    return ((words + (1 << dropped - 1)) >> dropped << dropped).view(np.float64)


def _planes(array: NDArray[np.generic], stride: int) -> Bytes:
    """All first bytes, then all second bytes and so on: high bytes repeat, and so compress."""
    size = array.itemsize
    if stride:
        words = array.view(np.int32)
        array = np.concatenate([words[:stride], words[stride:] - words[:-stride]])
    return array.view(np.uint8).reshape(-1, size).T
