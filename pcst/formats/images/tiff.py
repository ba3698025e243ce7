"""Grey and RGB TIFFs of any number type, which Pillow misreads or refuses."""

import io
import logging
import math
from dataclasses import replace
from functools import lru_cache

import numpy as np
import tifffile
from tifffile import EXTRASAMPLE, PHOTOMETRIC

from pcst.formats.images.photos import read_photo
from pcst.formats.images.stacks import Frame, picture_of_stack
from pcst.formats.limits import UNPACKED_BYTES, check_size
from pcst.model.errors import InputError
from pcst.model.pixels.picture import Picture, Pixels, check_pixel_count, upright

_PLAIN = (PHOTOMETRIC.MINISBLACK, PHOTOMETRIC.MINISWHITE, PHOTOMETRIC.RGB)
_ALPHAS = (EXTRASAMPLE.ASSOCALPHA, EXTRASAMPLE.UNASSALPHA)
_MOST_PAGES = 100_000

logging.getLogger("tifffile").addHandler(logging.NullHandler())  # damage gets our own message


def read_tiff(data: bytes, name: str, frame: Frame) -> Picture:
    is_bytes = False
    try:
        with tifffile.TiffFile(io.BytesIO(data)) as file:
            first = file.pages.first
            is_bytes = first.dtype in (np.uint8, np.bool_)
            if first.photometric in _PLAIN:
                return _picture(file, name, frame, len(data))
    except InputError:
        raise
    except Exception as error:  # each codec raises a kind of its own
        if not is_bytes:  # Pillow reads bytes rightly, and knows some old compressions
            raise InputError(f"the image is damaged or cut short ({error})") from None
    return read_photo(data, name, frame)  # also palettes, CMYK, YCbCr and Lab


def _picture(file: tifffile.TiffFile, name: str, frame: Frame, file_size: int) -> Picture:
    first = file.pages.first
    planes, depth, rows, columns, samples = first.shaped
    check_pixel_count(rows, columns)
    check_size(first.nbytes, UNPACKED_BYTES, "a frame has", name)
    # Thumbnails and the levels of a pyramid are no frames.
    pages = [page for page in file.pages[:_MOST_PAGES] if page.shaped == first.shaped]
    colours = 3 if first.photometric == PHOTOMETRIC.RGB else 1
    colours += bool(first.extrasamples and first.extrasamples[0] in _ALPHAS)
    channels = planes * samples if colours == 1 else 1  # those that are no colours count as frames
    orientation = int(first.tags.valueof("Orientation", 1))

    @lru_cache(maxsize=1)
    def decoded(index: int) -> Pixels:
        page = pages[index]
        ends = map(sum, zip(page.dataoffsets, page.databytecounts, strict=False))
        if max(ends) > file_size:  # tifffile would fill in zeros
            raise InputError("the image is damaged or cut short")
        values = np.moveaxis(page.asarray().reshape(first.shaped), 0, -1)
        return values.reshape(depth, rows, columns, -1)

    def read(index: int) -> Pixels:
        page, layer, channel = np.unravel_index(index, (len(pages), depth, channels))
        values = decoded(int(page))[layer, :, :, channel : channel + colours]
        if first.photometric == PHOTOMETRIC.MINISWHITE:
            values = values.copy()
            grey = values[..., 0]
            grey[:] = -grey if grey.dtype.kind == "f" else ~grey
        return upright(values, orientation)

    count = math.prod((len(pages), depth, channels))
    picture = picture_of_stack(count, read, name, frame, are_channels=count == channels)
    return replace(picture, orientation=orientation)
