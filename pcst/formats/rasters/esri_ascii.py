"""ESRI's ASCII grid: a few lines of keywords, then the cells row by row from the north."""

import itertools
import re

import numpy as np

from pcst.formats.rasters.grid import Grid, check_shape, checked_grid
from pcst.formats.text.decoding import Text, decode, quoted
from pcst.formats.text.sources import Source
from pcst.model.arrays import Floats
from pcst.model.errors import InputError

_KEYWORD = rb"(ncols|nrows|[xy]llcorner|[xy]llcent(?:er|re)|cellsize|d[xy]|nodata(?:_value)?)"
_ENTRY = re.compile(rb"\s*" + _KEYWORD + rb"[ \t]+(\S+)", re.IGNORECASE)
_USUAL_NODATA = -9999.0


def is_esri_ascii(source: Source) -> bool:
    start = source.ascii_start[:1000].lower()
    return bool(_ENTRY.match(start) and re.search(rb"\bn(cols|rows)[ \t]+\d", start))


def read_esri_ascii(source: Source) -> Grid:
    text, projection = decode(source), source.sides.get(".prj", b"").strip()
    crs = decode(Source(source.name, projection)).data.decode().strip() if projection else None
    header, end = dict[str, float](), 0
    while entry := _ENTRY.match(text.data, end):
        keyword = entry[1].decode().lower().replace("centre", "center").removesuffix("_value")
        header[keyword], end = float(_numbers(text, *entry.span(2))[0]), entry.end()

    def needed(*keywords: str) -> float:
        for keyword in keywords:
            if keyword in header:
                return header[keyword]
        raise InputError(f"the raster's header has no {keywords[0]}")

    shape, size = (needed("nrows"), needed("ncols")), (needed("cellsize", d) for d in ("dx", "dy"))
    width, height = size
    if not all(each >= 1 and each.is_integer() for each in shape) or not min(width, height) > 0:
        raise InputError("nrows and ncols must be whole numbers above 0, and cellsize above 0")
    rows, columns = map(int, shape)
    check_shape(rows, columns)
    west = needed("xllcorner", "xllcenter") - width / 2 * ("xllcorner" not in header)
    south = needed("yllcorner", "yllcenter") - height / 2 * ("yllcorner" not in header)
    values = _numbers(text, end, len(text.data))
    if len(values) != rows * columns:
        cause = f"the header announces {rows:,} × {columns:,} cells, but {len(values):,} follow"
        raise InputError(cause)
    values[values == header.get("nodata", _USUAL_NODATA)] = np.nan
    corner, steps = np.array([west, south + rows * height]), np.diag([width, -height])
    return checked_grid(text.name, values.reshape(rows, columns), corner, steps, crs)


def _numbers(text: Text, start: int, end: int) -> Floats:
    """ArcGIS writes the decimal mark of the computer's language."""
    data = text.data[start:end].replace(b",", b".")
    try:
        return np.array(data.split(), float)
    except ValueError:
        wrong = next(itertools.filterfalse(_is_number, re.finditer(rb"\S+", data)))
        word = text.data[start + wrong.start() : start + wrong.end()].decode()
        line = text.line_at(start + wrong.start())
        raise InputError(f"{quoted(word)} is not a number", text.name, line) from None


def _is_number(word: re.Match[bytes]) -> bool:
    try:
        float(word[0])
    except ValueError:
        return False
    return True
