"""What a map's coordinates mean: degrees or a plane, in which unit, and how long a step is."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from pcst.model.arrays import Floats
from pcst.model.errors import InputError, WarningNote
from pcst.model.gis_extra import HOW_TO_INSTALL, gis_library, installed_library

EARTH_RADIUS_KM = 6371.0088
UNNAMED = "unknown"  # coordinates in a plane, in a system that the file does not name
METRES = {"m": 1.0, "km": 1000.0}
_SYMBOLS = {"metre": "m", "kilometre": "km", "foot": "ft", "US survey foot": "ft"}
_MOST_DISTORTION = 0.01
_WGS84 = re.compile(r"(epsg:[\d.]*:?|epsg/0/)4326$|crs:?84$|^wgs ?84$", re.IGNORECASE)
# Most EPSG codes from 4001 to 4999 are for systems of degrees.
_GEOGRAPHIC = re.compile(
    r"epsg:[\d.]*:?4\d{3}\b|epsg/0/4\d{3}\b|proj=(longlat|latlong)|^geog", re.IGNORECASE
)


@dataclass(frozen=True)
class CoordinateSystem:
    """By default, longitude and latitude in WGS 84, with lengths in kilometres.

    Pictures and searches work on a flat map: the coordinates themselves, or kilometres for degrees.
    """

    name: str | None = None  # as PROJ takes it, or `UNNAMED`; None for WGS 84
    on_globe: bool = True  # the coordinates are longitude and latitude
    unit: str = "km"  # of lengths; empty where it is not known
    metres: float = 1000.0  # in one `unit`; 1 where that is not known
    scale: float = 1.0  # the length in `unit` of one step on the flat map, in its middle
    on_ground: bool = False  # the projection distorts, so lengths are measured on the ellipsoid
    notes: tuple[str, ...] = ()  # on how lengths are measured

    def flat(self, points: Floats, around: Floats | None = None) -> Floats:
        return project(points, around) if self.on_globe else points

    def lengths(self, starts: Floats, ends: Floats) -> Floats:
        """From each start straight to its end, in `unit`."""
        if self.on_ground:
            return _ground_metres(str(self.name), starts, ends) / self.metres
        if not self.on_globe:
            return np.hypot.reduce(ends - starts, axis=1) * self.scale
        chords = np.linalg.norm(_on_sphere(ends) - _on_sphere(starts), axis=1)
        return 2 * EARTH_RADIUS_KM * self.scale * np.arcsin(np.minimum(chords / 2, 1))


DEGREES, PLANE = CoordinateSystem(), CoordinateSystem(UNNAMED, False, "", 1.0)


def coordinate_system(
    name: str | None, coordinates: Floats, unit: str | None = None
) -> CoordinateSystem:
    """The system that a file names, for the region of `coordinates`. None names WGS 84.

    Lengths are in `unit`; by default in km for degrees, and otherwise in the system's own unit.
    """
    if name is None or are_degrees(coordinates, name):
        is_named = name and not is_wgs84(name) and _is_geographic(name)
        system = replace(DEGREES, name=name) if is_named else DEGREES
    else:
        system = _projected(name, coordinates)
    if unit is None:
        return system
    if not system.unit:
        if name != UNNAMED:
            gis_library("pyproj", f"giving lengths in {unit}")
        raise InputError(f"lengths cannot be given in {unit}: the coordinates' unit is not known")
    scale = system.scale * system.metres / METRES[unit]
    return replace(system, unit=unit, metres=METRES[unit], scale=scale)


def _projected(name: str, coordinates: Floats) -> CoordinateSystem:
    crs = known_crs(name)
    if crs is None or not crs.is_projected:
        note = "the coordinates are no degrees, so lengths are in their own unit"
        if name.endswith(("3857", "900913")):
            note = WarningNote(f"Web Mercator stretches lengths; true ones need {HOW_TO_INSTALL}")
        return replace(PLANE, name=name, notes=(note,))
    axis = crs.axis_info[0]
    unit, metres = _SYMBOLS.get(axis.unit_name, axis.unit_name), axis.unit_conversion_factor
    system = CoordinateSystem(name, False, unit, metres)
    # Steps in four directions, in the middle and at the outermost points.
    outermost = coordinates[[*coordinates.argmin(axis=0), *coordinates.argmax(axis=0)], :2]
    starts = np.repeat([outermost.mean(axis=0), *outermost], 4, axis=0)
    steps = np.tile([(1, 0), (0, 1), (0.6, 0.8), (0.8, -0.6)], (5, 1)) * 100 / metres
    true = _ground_metres(name, starts, starts + steps) / 100
    if not (true > 0).all():
        raise InputError(f"the coordinates lie outside their system, {crs.name}")
    if (distortion := np.abs(1 / true - 1).max()) <= _MOST_DISTORTION:
        return system
    note = f"{crs.name} distorts lengths by up to {distortion:.0%} here, so they are measured on "
    scale = float(true[:4].mean())
    return replace(system, scale=scale, on_ground=True, notes=(note + "the ground",))


def known_crs(name: str | None) -> Any:
    """pyproj's object for a system, or None without pyproj or where it does not know the name."""
    pyproj = None if name == UNNAMED else installed_library("pyproj")
    return pyproj and _parsed(pyproj, name or "EPSG:4326")


@lru_cache(maxsize=32)
def _parsed(pyproj: Any, name: str) -> Any:
    if re.search(r"\+(nadgrids=(?!@null)|geoidgrids=|file=|init=(?!epsg:))", name, re.IGNORECASE):
        return None  # these would have PROJ open further files
    try:
        return pyproj.CRS(name.replace("+init=", "")).to_2d()
    except (pyproj.exceptions.CRSError, ValueError):
        return None


def transformed(points: Floats, source: str | None, target: str | None) -> Floats:
    """Points of one named system in another. None names WGS 84, with the longitude first."""
    if source == target:
        return points
    pyproj = gis_library("pyproj", "bringing points into another coordinate system")
    systems = known_crs(source), known_crs(target)
    for name, system in zip((source, target), systems, strict=True):
        if system is None:
            raise InputError(f"the coordinate system {str(name)[:60]!r} is not known")
    try:
        moved = _transformer(pyproj, *systems).transform(*points.T.tolist())
    except pyproj.exceptions.ProjError:
        moved = np.nan
    if not np.isfinite(moved).all():
        raise InputError(f"the points cannot be taken from {systems[0].name} to {systems[1].name}")
    return np.column_stack(moved)


@lru_cache(maxsize=32)
def _transformer(pyproj: Any, source: Any, target: Any) -> Any:
    return pyproj.Transformer.from_crs(source, target, always_xy=True)


def _ground_metres(name: str, starts: Floats, ends: Floats) -> Floats:
    pyproj = gis_library("pyproj", "measuring on the ground")
    crs = known_crs(name)
    to_degrees = pyproj.Proj(crs)
    one, other = (to_degrees(*points.T, inverse=True) for points in (starts, ends))
    return np.atleast_1d(crs.get_geod().inv(*one, *other)[2])


def is_wgs84(name: str) -> bool:
    return _WGS84.search(name) is not None


def _is_geographic(name: str) -> bool:
    if _GEOGRAPHIC.search(name):
        return True
    return (crs := known_crs(name)) is not None and crs.is_geographic


def are_degrees(coordinates: Floats, name: str | None) -> bool:
    """Whether x and y in the named system are longitude and latitude, as in WGS 84 and its kin."""
    if not name or (np.abs(coordinates) > (360, 90)).any():
        return False
    return is_wgs84(name) or _is_geographic(name) or resemble_degrees(coordinates)


def resemble_degrees(coordinates: Floats) -> bool:
    """Within a degree or two of each other, and far from the origin, as a town's would be."""
    if (np.abs(coordinates) > (180, 90)).any() or not (coordinates % 1).any():
        return False
    return bool(np.ptp(coordinates, axis=0).max() < 2 and np.abs(coordinates).min(axis=0).max() > 5)


def project(degrees: Floats, around: Floats | None = None) -> Floats:
    """(longitude, latitude) as kilometres on a plane that is true in the middle of `around`."""
    longitude, latitude = np.radians(degrees).T
    across, up = (longitude, latitude) if around is None else np.radians(around).T
    middle = np.arctan2(np.sin(across).mean(), np.cos(across).mean())
    east = (longitude - middle + np.pi) % (2 * np.pi) - np.pi
    return EARTH_RADIUS_KM * np.column_stack([east * np.cos(up.mean()), latitude])


def wrapped(degrees: Floats) -> Floats:
    """With longitudes from -180 to 180."""
    turns = np.where(np.abs(degrees[:, 0]) > 180, np.round(degrees[:, 0] / 360), 0)
    result = degrees.copy()
    result[:, 0] = np.where(turns, (degrees[:, 0] - 360 * turns).round(12), degrees[:, 0])
    return result


def _on_sphere(degrees: Floats) -> Floats:
    longitude, latitude = np.radians(degrees).T
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])
