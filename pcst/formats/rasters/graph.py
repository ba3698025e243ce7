"""Join each cell to its eight neighbours, and make the sites the first nodes."""

from dataclasses import replace

import numpy as np

from pcst.formats.rasters.grid import Grid
from pcst.formats.text.sources import Source
from pcst.model.arrays import Floats, Indices, Integers
from pcst.model.coordinate_system import CoordinateSystem
from pcst.model.instance import Instance
from pcst.model.raster import Raster

_STEPS = ((0, 1), (1, -1), (1, 0), (1, 1))  # in columns and rows; the other four are their reverses
_MEASURED_COLUMNS = 65


def raster_instance(
    grid: Grid, system: CoordinateSystem, sites: Instance, site_cells: Integers
) -> Instance:
    """`sites` with the cells added. A step costs the mean of its two cells times its length."""
    count, (rows, columns) = sites.node_count, grid.values.shape
    values = grid.values.T.ravel()
    cells = np.append(site_cells, np.setdiff1d(np.flatnonzero(values >= 0), site_cells, True))
    node_of = np.full(len(values), -1, np.int32)
    node_of[cells[::-1]] = np.arange(len(cells))[::-1]
    edges, costs = _steps(grid, system, node_of.reshape(columns, rows))
    # The first site in a cell stands for it. Others hang on that one by edges that cost nothing.
    if len(later := np.flatnonzero(node_of[site_cells] != np.arange(count))):
        edges = np.vstack([edges, np.column_stack([node_of[site_cells[later]], later])])
        costs = np.append(costs, np.zeros(len(later)))
    across, down = np.divmod(cells, rows)
    middle = grid.centres([columns / 2] * 2, [rows / 2] * 2)
    width, height = system.lengths(middle, middle + grid.steps).tolist()
    raster = Raster(
        grid.centres(across, down),
        system=system,
        shape=(rows, columns),
        cell_size=(width, height),
        cells=cells.astype(np.int32),
        cell_costs=values[cells],
        site_count=count,
    )
    added = (0, len(cells) - count)
    return replace(
        sites,
        edges=edges,
        costs=costs,
        prizes=np.pad(sites.prizes, added),
        node_costs=None if sites.node_costs is None else np.pad(sites.node_costs, added),
        labels=[*sites.labels, *_cell_names(across[count:], down[count:], sites)],
        positions=raster.flat(raster.coordinates),
        name=Source(grid.name, b"").stem,
        geography=raster,
    )


def _steps(grid: Grid, system: CoordinateSystem, node_of: Indices) -> tuple[Indices, Floats]:
    """The edges in the order of their first cells, which keeps solvers in cache."""
    columns, rows = node_of.shape
    nodes, values = np.pad(node_of, 1), np.pad(grid.values.T, 1, constant_values=np.nan)
    ends, costs = np.empty((columns, rows, 4, 2), np.int32), np.empty((columns, rows, 4))
    for way, (across, down) in enumerate(_STEPS):
        there = np.s_[1 + across : 1 + across + columns, 1 + down : 1 + down + rows]
        ends[:, :, way, 0], ends[:, :, way, 1] = node_of, nodes[there]
        means = (values[1:-1, 1:-1] + values[there]) / 2
        costs[:, :, way] = means * _lengths(grid, system, np.array([across, down]) @ grid.steps)
    passable = np.isfinite(costs).ravel()
    return ends.reshape(-1, 2).compress(passable, axis=0), costs.ravel()[passable]


def _lengths(grid: Grid, system: CoordinateSystem, step: Floats) -> Floats:
    """By column and row. Lengths change so slowly along a row that a few columns tell the rest."""
    rows, columns = grid.values.shape
    for count in (min(columns, _MEASURED_COLUMNS), columns):
        measured = np.linspace(0, columns - 1, count)
        starts = grid.centres(measured.repeat(rows), np.tile(np.arange(rows), count))
        lengths = system.lengths(starts, starts + step).reshape(count, rows)
        if count == columns:
            break
        if np.isfinite(lengths).all():  # a map of the world has corners that are off the globe
            return np.transpose([np.interp(np.arange(columns), measured, row) for row in lengths.T])
    return lengths


def _cell_names(columns: Integers, rows: Integers, sites: Instance) -> list[str]:
    """`r2c7` is the seventh cell of the second row. The player names cells in the same way."""
    firsts = np.array([f"r{row + 1}" for row in range(rows.max(initial=0) + 1)], object)
    lasts = np.array([f"c{column + 1}" for column in range(columns.max(initial=0) + 1)], object)
    taken = set(sites.labels)
    return [f"cell {name}" if name in taken else name for name in firsts[rows] + lasts[columns]]
