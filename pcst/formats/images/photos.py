"""The files that Pillow reads."""

import io
import struct
import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from PIL import ExifTags, Image, ImageOps, UnidentifiedImageError

from pcst.formats.images.stacks import Frame, picture_of_stack
from pcst.model.errors import InputError
from pcst.model.pixels.picture import MOST_PIXELS, Picture, Pixels, check_pixel_count

KINDS = "PNG, JPEG, TIFF, BMP, GIF, WebP, AVIF, JPEG 2000, PGM, PPM, .npy or STP"
_FORMATS = ("PNG", "JPEG", "TIFF", "BMP", "GIF", "WEBP", "AVIF", "JPEG2000", "PPM")
_HEIC_BRANDS = (b"heic", b"heix", b"hevc", b"heim", b"heis", b"mif1", b"msf1")
_AS_THEY_ARE = ("1", "L", "LA", "I", "F", "RGB", "RGBA")
_OTHER_BYTE = {";16B": ";16L", ";16L": ";16B", ";16N": ";16B" if np.little_endian else ";16L"}


def read_photo(data: bytes, name: str, frame: Frame, pages: Sequence[int] = ()) -> Picture:
    """The picture is upright, as its EXIF data asks. `pages` are those that count as frames."""
    try:
        image = _open(data)
        # The further frames of a camera's JPEG are previews and depth maps.
        count = 1 if image.format == "MPO" else getattr(image, "n_frames", 1)
        pages = pages or range(count)
        check_pixel_count(image.height, image.width)
        orientation = image.getexif().get(ExifTags.Base.Orientation, 1)

        def read(index: int) -> Pixels:
            image.seek(pages[index])
            check_pixel_count(image.height, image.width)
            values, low_bytes = values_of(image), _low_bytes(data) if count == 1 else None
            if low_bytes is not None and low_bytes.shape == values.shape:
                return values.astype(np.uint16) << 8 | low_bytes
            return values

        return replace(picture_of_stack(len(pages), read, name, frame), orientation=orientation)
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise InputError(f"the image is too large; the limit is {MOST_PIXELS:,} pixels") from None
    except UnidentifiedImageError:
        raise InputError(_why_unreadable(data)) from None
    except (
        OSError,
        SyntaxError,
        ValueError,
        EOFError,
        TypeError,
        RuntimeError,
        struct.error,
    ) as error:
        raise InputError(f"the image is damaged or cut short ({error})") from None


def _why_unreadable(data: bytes) -> str:
    if data[4:8] == b"ftyp" and b"avif" in data[8:32] and "AVIF" not in Image.OPEN:
        return "this Pillow cannot read AVIF; run `pip install -U pillow`, or export it as PNG"
    if data[4:8] == b"ftyp" and data[8:12] in _HEIC_BRANDS:
        return (
            "this is a HEIC photo, which cannot be read; export it as JPEG or PNG (on an iPhone, "
            "Settings > Camera > Formats > Most Compatible takes JPEGs)"
        )
    return f"not a readable {KINDS} file: it is of another kind, or damaged"


def _open(data: bytes) -> Image.Image:
    Image.init()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the size is checked against our own limit
        return Image.open(io.BytesIO(data), formats=[x for x in _FORMATS if x in Image.OPEN])


def values_of(image: Image.Image) -> Pixels:
    upright = ImageOps.exif_transpose(image)
    if upright.mode in _AS_THEY_ARE or upright.mode.startswith("I;16"):
        return np.asarray(upright)
    return np.asarray(upright.convert("RGBA" if upright.has_transparency_data else "RGB"))


def _low_bytes(data: bytes) -> Pixels | None:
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
    return values_of(image) if tiles else None
