"""The libraries of the extra `gis`, which load on first use."""

from importlib import import_module
from types import ModuleType

from pcst.model.errors import InputError

HOW_TO_INSTALL = "the extra `gis` (in pcst's folder: pip install '.[gis]')"


def installed_library(name: str) -> ModuleType | None:
    """pyogrio, shapely, pyproj or rasterio, or None where it is not installed."""
    try:
        library = import_module(name)
    except ImportError:
        return None
    if name == "pyproj":  # PROJ would otherwise fetch grids, if the environment says so
        import_module("pyproj.network").set_network_enabled(False)
    return library


def gis_library(name: str, purpose: str, file: str | None = None) -> ModuleType:
    """The library, or an error that says what needs it, such as "reading a shapefile"."""
    if (library := installed_library(name)) is None:
        raise InputError(f"{purpose} needs {name}, from {HOW_TO_INSTALL}", file)
    return library
