"""GeoTIFF: the first band of a TIFF, and the tags that put it on a map."""

import io
import logging
import re
from contextlib import suppress

import numpy as np
import tifffile

from pcst.formats.limits import UNPACKED_BYTES, check_size
from pcst.formats.rasters.grid import Grid, check_shape, checked_grid
from pcst.formats.text.sources import Source
from pcst.model.arrays import Floats
from pcst.model.errors import InputError, WarningNote
from pcst.model.gis_extra import HOW_TO_INSTALL, installed_library

_USER_DEFINED = 32767  # in place of an EPSG code
_GEOGRAPHIC, _PIXEL_IS_POINT = 2, 2
_PLACING_TAGS = "ModelTransformationTag", "ModelPixelScaleTag", "ModelTiepointTag"
_COLOURS = tifffile.PHOTOMETRIC.RGB, tifffile.PHOTOMETRIC.YCBCR

logging.getLogger("tifffile").addHandler(logging.NullHandler())  # damage gets our own message


def is_cost_raster(source: Source) -> bool:
    """Whether a file is a TIFF that lies on a map and holds no colours."""
    with suppress(Exception), tifffile.TiffFile(io.BytesIO(source.data)) as file:
        page = file.pages.first
        return page.photometric not in _COLOURS and any(tag in page.tags for tag in _PLACING_TAGS)
    return False


def read_geotiff(source: Source) -> Grid:
    try:
        with tifffile.TiffFile(io.BytesIO(source.data)) as file:
            page, keys = file.pages.first, file.geotiff_metadata or {}
            corner, steps = _placement(page)
            if keys.get("GTRasterTypeGeoKey") == _PIXEL_IS_POINT:
                corner = corner - steps.sum(axis=0) / 2
            values, notes = _costs(file, len(source.data))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each codec raises a kind of its own
        raise InputError(f"the raster is damaged or cut short ({error})") from None
    is_geographic = keys.get("GTModelTypeGeoKey") == _GEOGRAPHIC
    code = keys.get("GeographicTypeGeoKey" if is_geographic else "ProjectedCSTypeGeoKey", 0)
    crs = f"EPSG:{int(code)}" if 0 < code < _USER_DEFINED else None
    if crs is None and "GTModelTypeGeoKey" in keys:
        if rasterio := installed_library("rasterio"):
            # GDAL puts a system together from its parameters. It sees only these bytes, as a TIFF.
            with rasterio.MemoryFile(source.data) as memory, memory.open(driver="GTiff") as raster:
                crs = raster.crs.to_wkt() if raster.crs else None
        else:
            notes.append(f"the raster's system has no EPSG code; knowing it needs {HOW_TO_INSTALL}")
    return checked_grid(source.name, values, corner, steps, crs, *notes)


def _placement(page: tifffile.TiffPage) -> tuple[Floats, Floats]:
    """The corner and the steps, as `Grid` has them."""
    matrix, scale, tie = map(page.tags.valueof, _PLACING_TAGS)
    if matrix is not None:
        matrix = np.reshape(matrix, (4, 4))
        return matrix[:2, 3], matrix[:2, :2].T
    if scale is None or tie is None:
        raise InputError(
            "this is an image, not a graph; use `pcst image` or the Images page, or if it is a "
            "cost raster, export it as GeoTIFF, which says where it lies (a world file such as "
            ".tfw is not read)"
        )
    steps = np.diag([scale[0], -scale[1]])
    return np.array(tie[3:5]) - np.array(tie[:2]) @ steps, steps


def _costs(file: tifffile.TiffFile, size: int) -> tuple[Floats, list[str]]:
    """A raster marks its gaps by a NoData value, a transparent band, or a mask."""
    page = file.pages.first
    if page.photometric in _COLOURS:
        raise InputError("this raster holds colours; a cost raster has one band of numbers")
    check_shape(page.imagelength, page.imagewidth)
    check_size(page.nbytes, UNPACKED_BYTES, "the raster has", "")
    if max(map(sum, zip(page.dataoffsets, page.databytecounts, strict=False))) > size:
        raise InputError("the raster is damaged or cut short")  # tifffile would fill in zeros
    shape = page.imagelength, page.imagewidth
    bands = np.moveaxis(page.asarray().reshape(page.shaped), -1, 0).reshape(-1, *shape)
    # A Python float is compared at the band's own precision, at which the file stores it.
    with np.errstate(over="ignore"):
        missing = bands[0] == float(page.tags.valueof("GDAL_NODATA", "nan").replace(",", "."))
    if any(page.extrasamples[-1:]):
        missing, bands = missing | (bands[-1] == 0), bands[:-1]
    for mask in (each.aspage() for each in file.pages[:3]):
        if mask.is_mask and mask.shape == shape:
            missing |= mask.asarray() == 0
    metadata = page.tags.valueof("GDAL_METADATA", "")
    factors = dict(re.findall(r'sample="0" role="(scale|offset)">([^<]+)', metadata))
    values = bands[0].astype(float) * float(factors.get("scale", 1))
    values += float(factors.get("offset", 0))
    note = WarningNote(f"took the first of the raster's {len(bands)} bands as the costs")
    return np.where(missing, np.nan, values), [note] * (len(bands) > 1)
