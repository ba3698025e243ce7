"""The cells of a raster, and where they lie."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pcst.formats import limits
from pcst.model.arrays import Floats
from pcst.model.errors import InputError

_LARGEST_COST = 3.4e38  # programs fill gaps with the largest 32-bit float, and may not say so


@dataclass(frozen=True, eq=False)
class Grid:
    """The first row is the northern one, and the first column the western."""

    name: str
    values: Floats  # by row and column; NaN for NoData
    corner: Floats  # the outer corner of the first cell
    steps: Floats  # (2, 2): the way to the next column, and to the next row
    crs: str | None  # None where the file names none
    notes: tuple[str, ...] = ()

    def centres(self, columns: ArrayLike, rows: ArrayLike) -> Floats:
        return self.corner + (np.column_stack([columns, rows]) + 0.5) @ self.steps

    def offsets(self, points: Floats) -> Floats:
        """How many columns and rows each point lies from the corner."""
        offsets = np.linalg.solve(self.steps.T, (points - self.corner).T).T
        return offsets.round(9).astype(float)  # a point on a border stays on it


def check_shape(rows: int, columns: int) -> None:
    """Call it before the cells are unpacked."""
    if rows * columns > limits.NODES:
        raise InputError(
            f"the raster has {rows * columns:,} cells, and the limit is {limits.NODES:,}; "
            "clip it, or resample it to larger cells"
        )


def checked_grid(
    name: str, values: Floats, corner: Floats, steps: Floats, crs: str | None, *notes: str
) -> Grid:
    """Turned so that north is up. Infinite costs are barriers too."""
    if not np.isfinite([corner, *steps]).all() or np.linalg.det(steps) == 0:
        raise InputError("the raster's cells have no size or no place")
    values = np.where(np.abs(values) < _LARGEST_COST, values, np.nan)
    if np.isnan(values).all():
        raise InputError("every cell of the raster is NoData")
    if len(negative := np.argwhere(values < 0)):
        row, column = negative[0]
        raise InputError(
            f"row {row + 1}, column {column + 1} has the negative cost {values[row, column]:g}; "
            "if that marks a barrier, make it the raster's NoData value"
        )
    for axis, is_reversed in enumerate((steps[0, 0] < 0, steps[1, 1] > 0)):
        if is_reversed:
            values = np.flip(values, 1 - axis)
            corner = corner + values.shape[1 - axis] * steps[axis]
            steps[axis] *= -1
    return Grid(name, values, corner, steps, crs, notes)
