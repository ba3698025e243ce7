"""Tell an image file's kind by its content, and read it."""

import re

from pcst.formats.graphs.stp import is_stp
from pcst.formats.hints import Hints
from pcst.formats.images.arrays import picture_of_axes, read_npy
from pcst.formats.images.photos import read_photo
from pcst.formats.images.stacks import Frame
from pcst.formats.reading import read_sources
from pcst.formats.text.decoding import decode
from pcst.formats.text.sources import Input, open_sources
from pcst.model.errors import InputError
from pcst.model.pixels.picture import Picture, picture_of_grid

_TIFF_STARTS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")


def read_picture(file: Input, frame: Frame = None, channel: int | None = None) -> Picture:
    """Read a path or an upload: an image, a .npy array, or a grid in an STP file.

    `channel` picks one of a TIFF's channels, if they are no colours.
    """
    sources = open_sources(file)
    if len(sources) != 1:
        raise InputError(f"one image is expected, but there are {len(sources)} files", str(file))
    source = sources[0]
    try:
        if not source.data:
            raise InputError("the file is empty")
        if source.data.startswith(b"\x93NUMPY"):
            return picture_of_axes(read_npy(source.data), source.stem, frame)
        if source.data.startswith(_TIFF_STARTS):
            from pcst.formats.images.tiff import read_tiff  # slow to import

            return read_tiff(source.data, source.stem, frame, channel)
        if is_stp(source):
            return picture_of_grid(read_sources(sources, Hints()))
        if re.match(rb"P[123]\s", source.ascii_start):  # plain PBM, PGM or PPM, which is text
            return read_photo(decode(source).data, source.stem, frame)
        return read_photo(source.data, source.stem, frame)
    except InputError as error:
        raise InputError(error.cause, source.name, error.line) from None
