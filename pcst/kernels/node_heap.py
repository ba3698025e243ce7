"""A 4-ary heap of nodes with whole-number keys that can be lowered. The caller keeps its size."""

import numpy as np

from pcst.kernels.jit import as_int, kernel, loop
from pcst.model.arrays import Records

# `key` and `item` are indexed by position in the heap, `place` by item.
SLOT = np.dtype([("key", np.int64), ("item", np.uint32), ("place", np.int32)], align=True)


@kernel
def new_heap(capacity: int) -> Records:
    heap = np.empty(capacity, SLOT)
    for item in range(capacity):
        heap[item].place = -1
    return heap


@loop
def push(heap: Records, size: int, item: int, key: int) -> int:
    """Insert an item or lower its key. Returns the new size."""
    place = as_int(heap[item].place)
    if place < 0:
        place = as_int(size)
        size += 1
    while place > 0:
        above = (place - 1) >> 2
        if heap[above].key <= key:
            break
        heap[place].key, heap[place].item = heap[above].key, heap[above].item
        heap[heap[place].item].place = place
        place = above
    heap[place].key, heap[place].item = key, item
    heap[item].place = place
    return size


@loop
def pop(heap: Records, size: int) -> int:
    """Remove and return the least item; `size` is the size without it."""
    least = heap[0].item
    key, item = heap[size].key, heap[size].item
    place = 0
    while 4 * place + 1 < size:
        below = 4 * place + 1
        lowest = heap[below].key
        for sibling in range(below + 1, min(below + 4, size)):
            if heap[sibling].key < lowest:
                below, lowest = sibling, heap[sibling].key
        if lowest >= key:
            break
        heap[place].key, heap[place].item = lowest, heap[below].item
        heap[heap[place].item].place = place
        place = below
    heap[place].key, heap[place].item = key, item
    heap[item].place = place
    heap[least].place = -1
    return as_int(least)


@loop
def clear(heap: Records, size: int) -> None:
    for place in range(size):
        heap[heap[place].item].place = -1
