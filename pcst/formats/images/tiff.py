"""Grey and RGB TIFFs of any number type, which Pillow misreads or refuses."""

import io
import logging
import math
from dataclasses import replace
from functools import lru_cache
from typing import Literal

import numpy as np
import tifffile
from tifffile import EXTRASAMPLE, PHOTOMETRIC

from pcst.formats.images.calibration import calibration
from pcst.formats.images.photos import read_photo
from pcst.formats.images.stacks import Frame, picture_of_channels
from pcst.formats.limits import UNPACKED_BYTES, check_size
from pcst.model.errors import InputError
from pcst.model.pixels.picture import Picture, Pixels, check_pixel_count, upright

_PLAIN = (PHOTOMETRIC.MINISBLACK, PHOTOMETRIC.MINISWHITE, PHOTOMETRIC.RGB)
_ALPHAS = (EXTRASAMPLE.ASSOCALPHA, EXTRASAMPLE.UNASSALPHA)
_MOST_PAGES = 100_000

logging.getLogger("tifffile").addHandler(logging.NullHandler())  # damage gets our own message


def read_tiff(data: bytes, name: str, frame: Frame, channel: int | None) -> Picture:
    is_bytes = False
    try:
        with tifffile.TiffFile(io.BytesIO(data)) as file:
            pages = _full_size_pages(file)
            is_bytes = pages[0].dtype in (np.uint8, np.bool_)
            size, notes = calibration(file, pages[0])
            if pages[0].photometric in _PLAIN:
                picture = _picture(file, pages, data, name, frame, channel)
            else:  # palettes, CMYK, YCbCr and Lab
                picture = read_photo(data, name, frame, [page.treeindex[0] for page in pages])
            return replace(picture, pixel_size=size, notes=picture.notes + notes)
    except InputError:
        raise
    except Exception as error:  # each codec raises a kind of its own
        if not is_bytes:  # Pillow reads bytes rightly, and knows some old compressions
            raise InputError(f"the image is damaged or cut short ({error})") from None
    return read_photo(data, name, frame)


def _full_size_pages(file: tifffile.TiffFile) -> list[tifffile.TiffPage]:
    """Thumbnails, masks and the levels of a pyramid are no frames, wherever they stand."""
    pages = [page.aspage() for page in file.pages[:_MOST_PAGES]]
    if pages[0].is_reduced and pages[0].pages:  # the picture may hang below its thumbnail
        pages += [page.aspage() for page in pages[0].pages]
    pages = [page for page in pages if not (page.is_reduced or page.is_mask)] or pages
    largest = max(pages, key=lambda page: page.imagewidth * page.imagelength)
    return [page for page in pages if page.shaped == largest.shaped]


def _page_table(file: tifffile.TiffFile, count: int) -> np.ndarray:
    """The numbers of the pages, with a row for each slice or time and a column for each channel."""
    if imagej := file.imagej_metadata:
        # Of a stack over 4 GB, and on request, ImageJ describes only the first page.
        count = min(_MOST_PAGES, max(1, int(imagej.get("images", 1)))) if count == 1 else count
        channels = max(1, int(imagej.get("channels", 1)))
        return np.arange(count).reshape(-1, 1 if count % channels else channels)
    if file.is_ome and "C" in (axes := file.series[0].axes.split("Y")[0]):
        shape = file.series[0].shape[: len(axes)]
        if math.prod(shape) == count:
            table = np.moveaxis(np.arange(count).reshape(shape), axes.index("C"), -1)
            return table.reshape(-1, table.shape[-1])
    return np.arange(count)[:, None]


def _picture(
    file: tifffile.TiffFile,
    pages: list[tifffile.TiffPage],
    data: bytes,
    name: str,
    frame: Frame,
    channel: int | None,
) -> Picture:
    first, table = pages[0], _page_table(file, len(pages))
    planes, depth, rows, columns, samples = first.shaped
    check_pixel_count(rows, columns)
    check_size(first.nbytes, UNPACKED_BYTES, "a frame has", name)
    colours = 3 if first.photometric == PHOTOMETRIC.RGB else 1
    colours += bool(first.extrasamples and first.extrasamples[0] in _ALPHAS)
    bands = planes * samples if colours == 1 else 1  # a page's samples that are no colours
    orientation = int(first.tags.valueof("Orientation", 1))
    nodata = float(first.tags.valueof("GDAL_NODATA", "nan").replace(",", "."))
    notes: tuple[str, ...] = ()
    if len(table) == 1 < table.size and channel is None:
        # Many writers label any stack's pages as channels, so `frame` picks among these.
        if frame is None:
            frame, choice = 1, f"the channel can be 1 to {table.size}"
            notes = (f"the image has {table.size} channels, and the first is used; {choice}",)
        table = table.T

    @lru_cache(maxsize=1)
    def decoded(index: int) -> Pixels:
        values = _stored(pages, index, data, file.byteorder).reshape(first.shaped)
        return np.moveaxis(values, 0, -1).reshape(depth, rows, columns, -1)

    def read(index: int, channel: int) -> Pixels:
        (row, layer), (column, band) = divmod(index, depth), divmod(channel, bands)
        values = decoded(int(table[row, column]))[layer, :, :, band : band + colours]
        is_missing = (values == nodata).all(axis=2)
        if first.photometric == PHOTOMETRIC.MINISWHITE:
            values = values.copy()
            grey = values[..., 0]
            grey[:] = -grey if grey.dtype.kind == "f" else ~grey
        if is_missing.any():
            values = np.where(is_missing[..., None], np.float32("nan"), values)
        return upright(values, orientation)

    counts = len(table) * depth, table.shape[1] * bands
    picture = picture_of_channels(*counts, read, name, frame, channel)
    return replace(picture, orientation=orientation, notes=notes + picture.notes)


def _stored(
    pages: list[tifffile.TiffPage], index: int, data: bytes, order: Literal["<", ">"]
) -> Pixels:
    """The pixels of a page. Those of pages without a description follow the first page's."""
    page = pages[index if index < len(pages) else 0]
    ends = map(sum, zip(page.dataoffsets, page.databytecounts, strict=False))
    if max(ends) > len(data):  # tifffile would fill in zeros
        raise InputError("the image is damaged or cut short")
    if index < len(pages):
        return page.asarray()
    start = page.dataoffsets[0] + index * page.nbytes
    if not page.is_final or start + page.nbytes > len(data):
        raise InputError("the stack is cut short")
    kind = np.dtype(page.dtype)
    return np.frombuffer(data, kind.newbyteorder(order), page.size, start).astype(kind)
