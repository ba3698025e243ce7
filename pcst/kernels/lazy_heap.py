"""A 4-ary min-heap without decrease-key: push an item again, and skip it when it pops stale.

The caller holds the size, which keeps it in a register, and provides enough room.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcst.kernels.jit import helper
from pcst.model.arrays import Index


class LazyHeap(NamedTuple):
    """The least entry is at index 0."""

    keys: NDArray[np.float64]
    items: NDArray[np.int32]


def new_heap(capacity: int) -> LazyHeap:
    """Room that is never reached costs no memory, so the capacity can be generous."""
    return LazyHeap(np.empty(capacity), np.empty(capacity, np.int32))


def doubled(heap: LazyHeap, size: int) -> LazyHeap:
    larger = new_heap(2 * len(heap.keys))
    larger.keys[:size], larger.items[:size] = heap.keys[:size], heap.items[:size]
    return larger


@helper
def push(heap: LazyHeap, size: int, key: float, item: Index) -> int:
    """Add an entry and return the new size."""
    keys, items = heap
    place = size
    while place > 0:
        parent = (place - 1) >> 2
        if keys[parent] <= key:
            break
        keys[place], items[place] = keys[parent], items[parent]
        place = parent
    keys[place], items[place] = key, item
    return size + 1


@helper
def pop(heap: LazyHeap, size: int) -> int:
    """Drop the least entry and return the new size."""
    keys, items = heap
    size -= 1
    key, item = keys[size], items[size]
    place = 0
    while True:
        first = 4 * place + 1
        if first + 3 < size:
            # A tournament of comparisons turned into numbers has no branch to mispredict.
            left = first + (keys[first + 1] < keys[first])
            right = first + 2 + (keys[first + 3] < keys[first + 2])
            least = left + (right - left) * (keys[right] < keys[left])
        elif first < size:
            least = first
            for child in range(first + 1, size):
                if keys[child] < keys[least]:
                    least = child
        else:
            break
        if keys[least] >= key:
            break
        keys[place], items[place] = keys[least], items[least]
        place = least
    keys[place], items[place] = key, item
    return size
