"""Read PNG, JPEG, TIFF, BMP, GIF, WebP and .npy images, and grids in STP files."""

import io
import math
import struct
import warnings
from typing import Any

import numpy as np
from PIL import Image, ImageOps, UnidentifiedImageError

from pcst.formats.graphs.stp import is_stp
from pcst.formats.hints import Hints
from pcst.formats.reading import read_sources
from pcst.formats.text.sources import Source, open_sources
from pcst.model.errors import InputError
from pcst.model.picture import (
    MOST_PIXELS,
    Picture,
    check_pixel_count,
    picture_of_array,
    picture_of_grid,
)

_FORMATS = ("PNG", "JPEG", "TIFF", "BMP", "GIF", "WEBP")
_AS_THEY_ARE = ("1", "L", "LA", "I", "F", "RGB", "RGBA")
_OTHER_BYTE = {";16B": ";16L", ";16L": ";16B", ";16N": ";16B" if np.little_endian else ";16L"}


def read_picture(file: Any) -> Picture:
    """Read a path or an upload. The picture is upright, as its EXIF data asks."""
    sources = open_sources(file)
    if len(sources) != 1:
        raise InputError(f"one image is expected, but there are {len(sources)} files", str(file))
    source = sources[0]
    try:
        if source.data.startswith(b"\x93NUMPY"):
            return picture_of_array(_read_npy(source.data), source.stem)
        if is_stp(source):
            return picture_of_grid(read_sources(sources, Hints()))
        return _read_image(source)
    except InputError as error:
        raise InputError(error.cause, error.file or source.name, error.line) from None


def picture_of_image(image: Image.Image, name: str = "image") -> Picture:
    return picture_of_array(_values(image), name)


def _read_npy(data: bytes) -> Any:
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
    check_pixel_count(*(*shape, 1, 1)[:2])
    if min(shape, default=0) < 0 or math.prod(shape) * dtype.itemsize > len(data) - file.tell():
        raise InputError("the file is cut short")
    values = np.frombuffer(data, dtype, math.prod(shape), file.tell())
    return values.reshape(shape, order="F" if fortran else "C")


def _open(data: bytes) -> Image.Image:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the size is checked against our own limit
        return Image.open(io.BytesIO(data), formats=_FORMATS)


def _read_image(source: Source) -> Picture:
    try:
        image = _open(source.data)
        check_pixel_count(image.height, image.width)
        several = getattr(image, "is_animated", False) and image.format != "MPO"
        low_bytes = _low_bytes(source.data)
        values = _values(image)
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise InputError(f"the image is too large; the limit is {MOST_PIXELS:,} pixels") from None
    except UnidentifiedImageError:
        kinds = "PNG, JPEG, TIFF, BMP, GIF, WebP, .npy or STP"
        raise InputError(
            f"not a readable {kinds} file: it is of another kind, or damaged"
        ) from None
    except (OSError, SyntaxError, ValueError, EOFError, TypeError, struct.error) as error:
        raise InputError(f"the image is damaged or cut short ({error})") from None
    if low_bytes is not None and low_bytes.shape == values.shape:
        values = values.astype(np.uint16) << 8 | low_bytes
    notes = ("the file has several frames; the first is used",) if several else ()
    return picture_of_array(values, source.stem, notes)


def _values(image: Image.Image) -> Any:
    upright = ImageOps.exif_transpose(image)
    if upright.mode in _AS_THEY_ARE or upright.mode.startswith("I;16"):
        return np.asarray(upright)
    return np.asarray(upright.convert("RGBA" if upright.has_transparency_data else "RGB"))


def _low_bytes(data: bytes) -> Any:
    """Of 16-bit colour Pillow keeps the high bytes. Told the other byte order, it keeps the low."""
    image: Any = _open(data)
    tiles = []
    for tile in image.tile:
        mode, *rest = tile.args if isinstance(tile.args, tuple) else [tile.args]
        if not (
            isinstance(mode, str) and mode[:-4] in ("RGB", "RGBA") and mode[-4:] in _OTHER_BYTE
        ):
            return None
        swapped = mode[:-4] + _OTHER_BYTE[mode[-4:]]
        tiles.append(tile._replace(args=(swapped, *rest) if rest else swapped))
    image.tile = tiles
    return _values(image) if tiles else None


def read_mask(file: Any, shape: tuple[int, int]) -> Any:
    """A ground truth: its brighter pixels, or its darker ones where those are the fewer."""
    picture = read_picture(file)
    if picture.shape != shape:
        sizes = (f"{columns} × {rows}" for rows, columns in (picture.shape, shape))
        raise InputError("the mask is {}, but the image is {}".format(*sizes), picture.name)
    grey = np.atleast_3d(picture.values).mean(axis=2)
    bright = grey > (grey.min() + grey.max()) / 2
    return ~bright if bright.mean() > 0.5 else bright
