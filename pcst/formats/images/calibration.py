"""The size of a pixel, as ImageJ, OME, GeoTIFF or a plain TIFF records it."""

import math
import re

import tifffile
from tifffile import RESUNIT

from pcst.model.errors import InputError
from pcst.model.pixels.pixel_size import ONE_PIXEL, PixelSize, parse_length

# Cameras and editors write these for printing, whatever the picture shows.
_PRINTING_DPI = (1, 72, 75, 96, 100, 120, 144, 150, 180, 200, 240, 300, 350, 400, 600)
_MILLIMETRES = {RESUNIT.INCH: 25.4, RESUNIT.CENTIMETER: 10.0, RESUNIT.MILLIMETER: 1.0}
_MAP_UNITS = {9001: "m", 9002: "ft", 9003: "ft"}  # by EPSG code


def calibration(
    file: tifffile.TiffFile, page: tifffile.TiffPage
) -> tuple[PixelSize, tuple[str, ...]]:
    """The pixel size, and a note on it. A record that cannot be understood counts as none."""
    try:
        across, down, unit = _recorded(file, page)
        size = parse_length(f"{across}{unit}")
    except (InputError, KeyError, TypeError, ValueError, ZeroDivisionError):
        return ONE_PIXEL, ()
    if not math.isclose(across, down, rel_tol=0.01):
        sides = f"{across:.4g} × {down:.4g} {size.unit}"
        return ONE_PIXEL, (f"the pixel size is not square ({sides}), so lengths stay in pixels",)
    return size, (f"the file gives a pixel size of {size}",)


def _recorded(file: tifffile.TiffFile, page: tifffile.TiffPage) -> tuple[float, float, str]:
    if ome := dict(re.findall(r'PhysicalSize(\w+)="([^"]*)"', file.ome_metadata or "")[::-1]):
        return float(ome["X"]), float(ome.get("Y", ome["X"])), ome.get("XUnit", "µm")
    if geo := file.geotiff_metadata:
        scale = geo["ModelPixelScale"]
        return scale[0], scale[1], _MAP_UNITS[geo["ProjLinearUnitsGeoKey"]]
    across, down = (1 / dots for dots in page.resolution)
    if unit := (file.imagej_metadata or {}).get("unit"):
        return across, down, unit
    millimetres = _MILLIMETRES[RESUNIT(page.resolutionunit)]
    is_for_printing = across == 1 or round(25.4 / (across * millimetres), 1) in _PRINTING_DPI
    return across * millimetres, down * millimetres, "" if is_for_printing else "mm"
