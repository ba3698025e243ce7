"""How unlike the neighbourhoods at the two ends of each edge are."""

import numpy as np
from numpy.typing import NDArray

from pcst.kernels.jit import kernel
from pcst.kernels.neighbours import Indices, Neighbours, neighbours


def jaccard_distances(node_count: int, edges: Indices) -> NDArray[np.float64]:
    """1 - common neighbours / neighbours of either, in a graph without loops or repeated edges."""
    distances = np.empty(len(edges))
    _measure(neighbours(node_count, edges), np.zeros(node_count, np.uint8), distances)
    return distances


@kernel
def _measure(lists: Neighbours, marked: NDArray[np.uint8], distances: NDArray[np.float64]) -> None:
    starts, heads, edges = lists
    for node in range(len(marked)):
        first, last = starts[node], starts[node + 1]
        for arc in range(first, last):
            marked[heads[arc]] = 1
        for arc in range(first, last):
            # Scanning the shorter list of the two keeps hubs from costing their degree squared.
            other = heads[arc]
            degree = starts[other + 1] - starts[other]
            if degree < last - first or (degree == last - first and other < node):
                common = 0
                for onward in range(starts[other], starts[other + 1]):
                    common += marked[heads[onward]]
                distances[edges[arc]] = 1 - common / (degree + last - first - common)
        for arc in range(first, last):
            marked[heads[arc]] = 0


def warm_up() -> None:
    jaccard_distances(2, np.array([(0, 1)], np.int32))
