"""Many working arrays from one allocation."""

from typing import Any

import numpy as np

_LINE = 64


def carve(layout: list[tuple[int, Any]]) -> list[Any]:
    """Uninitialised arrays of these lengths and dtypes, each starting on a cache line.

    NumPy asks for huge pages for a large block, which Numba does not; and the allocator keeps one
    block for the next call where it would give many back, to be faulted in again.
    """
    sizes = [(length * dtype.itemsize + _LINE - 1) & -_LINE for length, dtype in layout]
    block = np.empty(sum(sizes) + _LINE, np.uint8)
    start, arrays = -block.ctypes.data % _LINE, []
    for (length, dtype), size in zip(layout, sizes, strict=True):
        arrays.append(np.ndarray(length, dtype, block, start))
        start += size
    return arrays
