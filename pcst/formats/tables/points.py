"""Coordinates: project latitude and longitude, measure edges, and join bare points by edges."""

import itertools
import re

import numpy as np
from numpy.typing import NDArray

from pcst.formats import limits
from pcst.model.arrays import Floats

EARTH_RADIUS_KM = 6371.0088
UNNAMED_CRS = "unknown"  # coordinates in a plane, in a system that the file does not name
_NEIGHBOURS = 10
# Most EPSG codes from 4001 to 4999 are for systems of degrees.
_GEOGRAPHIC = re.compile(
    r"epsg:[\d.]*:?4\d{3}\b|epsg/0/4\d{3}\b|crs:?84|proj=(longlat|latlong)|^wgs ?84$|^geog",
    re.IGNORECASE,
)


def are_degrees(coordinates: Floats, crs: str | None) -> bool:
    """Whether x and y in the named system are longitude and latitude, as in WGS 84 and its kin."""
    if not crs or (np.abs(coordinates) > (360, 90)).any():
        return False
    return _GEOGRAPHIC.search(crs) is not None or resemble_degrees(coordinates)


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


def lengths(coordinates: Floats, edges: NDArray[np.integer], on_globe: bool) -> Floats:
    """Straight distances, or great-circle kilometres between (longitude, latitude) pairs."""
    if not on_globe:
        return np.hypot.reduce(coordinates[edges[:, 0]] - coordinates[edges[:, 1]], axis=1)
    space = _on_sphere(coordinates)
    chords = np.linalg.norm(space[edges[:, 0]] - space[edges[:, 1]], axis=1)
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chords / 2, 1))


def join_points(positions: Floats) -> tuple[NDArray[np.integer], list[str]]:
    """Edges between all pairs of a few points, or between the neighbours among many."""
    size = len(positions)
    if size <= limits.COMPLETE_GRAPH_POINTS:
        return np.column_stack(np.triu_indices(size, 1)), []
    from scipy.spatial import Delaunay, KDTree

    # Qhull needs points of about unit size. Its joggle (QJ) lets them coincide or lie on a line.
    centred = positions - positions.mean(axis=0)
    unit = centred / (np.abs(centred).max() or 1)
    cells = Delaunay(unit, qhull_options="QJ").simplices.astype(np.int64)
    sides = cells[:, list(itertools.combinations(range(cells.shape[1]), 2))].reshape(-1, 2)
    nearest = KDTree(unit).query(unit, _NEIGHBOURS + 1)[1]
    tails = np.concatenate([sides[:, 0], np.repeat(np.arange(size), _NEIGHBOURS + 1)])
    heads = np.concatenate([sides[:, 1], nearest.ravel()])
    pairs = np.sort((np.minimum(tails, heads) * size + np.maximum(tails, heads))[tails != heads])
    note = (
        f"with over {limits.COMPLETE_GRAPH_POINTS:,} points, each is joined only to its Delaunay "
        f"neighbours and its {_NEIGHBOURS} nearest; bounds and optima hold for these edges"
    )
    return np.column_stack(np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], size)), [note]


def line_of_wkt(text: str) -> Floats:
    """The points of `LINESTRING (x y, x y)`, as OSMnx writes a street's bends. Else none."""
    try:
        inner = text.partition("LINESTRING (")[2].removesuffix(")")
        line = np.array([pair.split() for pair in inner.split(",")], float)
    except ValueError:
        return np.empty((0, 2))
    return line if line.shape[1] == 2 and np.isfinite(line).all() else np.empty((0, 2))


def _on_sphere(degrees: Floats) -> Floats:
    longitude, latitude = np.radians(degrees).T
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])
