"""Pixel grids as graphs. Nodes are numbered column by column, as in the HAND instances."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from pcst.model.arrays import Indices
from pcst.model.solution import Graph

Value = TypeVar("Value", bound=np.generic)

_LEAST_PIXELS = 64  # a smaller grid is clearer as a graph


def grid_edges(rows: int, columns: int, neighbours: int = 4) -> Indices:
    """The edges of a grid, in the order of their first ends, which keeps solvers in cache."""
    node = np.arange(rows * columns, dtype=np.int32)
    row, has_right = node % rows, node < rows * (columns - 1)
    steps = [(1, row < rows - 1), (rows, has_right)]
    if neighbours == 8:
        steps += [(rows - 1, has_right & (row > 0)), (rows + 1, has_right & (row < rows - 1))]
    present = np.column_stack([where for _, where in steps])
    seconds = node[:, None] + np.array([step for step, _ in steps], np.int32)
    return np.column_stack([node.repeat(present.sum(axis=1)), seconds[present]])


def grid_shape(graph: Graph) -> tuple[int, int] | None:
    """(rows, columns) if the graph is a whole grid with one edge cost and no positions."""
    size, costs = graph.node_count, graph.costs
    if graph.positions is not None or size < _LEAST_PIXELS or not size < len(costs) < 4 * size:
        return None
    if costs.min() != costs.max():
        return None
    low, high = graph.edges.min(axis=1).astype(np.int64), graph.edges.max(axis=1)
    longest = int((high - low).max())
    for rows, neighbours in ((longest, 4), (longest - 1, 8)):
        if rows > 1 and size % rows == 0:
            first, second = grid_edges(rows, size // rows, neighbours).T.astype(np.int64)
            if np.array_equal(np.sort(low * size + high), np.sort(first * size + second)):
                return rows, size // rows
    return None


def as_picture(values: NDArray[Value], shape: tuple[int, ...]) -> NDArray[Value]:
    """One value a node, as rows and columns."""
    return np.reshape(values, shape, order="F")


def as_nodes(picture: NDArray[Value]) -> NDArray[Value]:
    """Rows and columns, as one value a node."""
    return np.ravel(picture, order="F")
