"""Coordinates: project latitude and longitude, measure edges, and join bare points by edges."""

import numpy as np
from numpy.typing import NDArray

from pcst.formats import limits
from pcst.model.arrays import Floats

EARTH_RADIUS_KM = 6371.0088
_NEIGHBOURS = 10


def project(degrees: Floats) -> Floats:
    """(longitude, latitude) as kilometres on a plane that is true near the points' middle."""
    longitude, latitude = np.radians(degrees).T
    middle = np.arctan2(np.sin(longitude).mean(), np.cos(longitude).mean())
    east = (longitude - middle + np.pi) % (2 * np.pi) - np.pi
    return EARTH_RADIUS_KM * np.column_stack([east * np.cos(latitude.mean()), latitude])


def lengths(coordinates: Floats, edges: NDArray[np.integer], on_globe: bool) -> Floats:
    """Straight distances, or great-circle kilometres between (longitude, latitude) pairs."""
    if not on_globe:
        return np.hypot(*(coordinates[edges[:, 0]] - coordinates[edges[:, 1]]).T)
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
    triangles = Delaunay(unit, qhull_options="QJ").simplices.astype(np.int64)
    nearest = KDTree(unit).query(unit, _NEIGHBOURS + 1)[1]
    tails = np.concatenate([triangles.ravel(), np.repeat(np.arange(size), _NEIGHBOURS + 1)])
    heads = np.concatenate([np.roll(triangles, 1, axis=1).ravel(), nearest.ravel()])
    pairs = np.sort((np.minimum(tails, heads) * size + np.maximum(tails, heads))[tails != heads])
    note = (
        f"with over {limits.COMPLETE_GRAPH_POINTS:,} points, each is joined only to its Delaunay "
        f"neighbours and its {_NEIGHBOURS} nearest; bounds and optima hold for these edges"
    )
    return np.column_stack(np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], size)), [note]


def _on_sphere(degrees: Floats) -> Floats:
    longitude, latitude = np.radians(degrees).T
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])
