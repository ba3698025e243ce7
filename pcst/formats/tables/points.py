"""Join bare points by edges, and read the shape of an edge."""

import itertools

import numpy as np
from numpy.typing import NDArray

from pcst.formats import limits
from pcst.model.arrays import Floats

_NEIGHBOURS = 10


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
