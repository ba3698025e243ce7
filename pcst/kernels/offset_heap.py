"""Pairing heaps that merge, and shift all their keys, in constant time.

All heaps live in one record array, and a heap is known by its top item (-1 when empty). An item's
key is an offset from its parent's, so only the top holds a true key: add to it to shift them all.
"""

import numpy as np

from pcst.kernels.jit import helper
from pcst.model.arrays import Index, Records

# `previous` is the left sibling, or the parent of a first child. Records may hold more fields.
HEAP_FIELDS = [
    ("key", np.float64),
    ("child", np.int32),
    ("sibling", np.int32),
    ("previous", np.int32),
]


@helper
def _link(items: Records, first: Index, second: Index) -> Index:
    swap = items[second].key < items[first].key
    upper = second if swap else first
    lower = first if swap else second
    above, below = items[upper], items[lower]
    below.key -= above.key
    below.sibling = above.child
    below.previous = upper
    if above.child >= 0:
        items[above.child].previous = lower
    above.child = lower
    return upper


@helper
def meld(items: Records, first: Index, second: Index) -> Index:
    """Join two heaps and return the new top."""
    if first < 0 or second < 0:
        return max(first, second)
    return _link(items, first, second)


@helper
def insert(items: Records, top: Index, item: Index, key: float) -> Index:
    """Add an item and return the new top."""
    items[item].key = key
    items[item].child = -1
    return meld(items, top, item)


@helper
def pop(items: Records, item: Index) -> Index:
    """Join an item's children into one heap, with keys in the item's own frame."""
    paired: Index = -1  # a stack of linked pairs, through `sibling`
    first = items[item].child
    while first >= 0:
        second = items[first].sibling
        rest = -1
        if second >= 0:
            rest = items[second].sibling
            first = _link(items, first, second)
        items[first].sibling = paired
        paired, first = first, rest
    if paired < 0:
        return -1
    top, rest = paired, items[paired].sibling
    while rest >= 0:
        following = items[rest].sibling
        top = _link(items, top, rest)
        rest = following
    items[top].key += items[item].key
    return top


@helper
def remove(items: Records, top: Index, item: Index) -> Index:
    """Take any item out and return the new top."""
    heir = pop(items, item)
    if item == top:
        return heir
    before, after = items[item].previous, items[item].sibling
    if heir >= 0:
        items[heir].previous = before
        items[heir].sibling = after
    if after >= 0:
        items[after].previous = heir if heir >= 0 else before
    successor = heir if heir >= 0 else after
    if items[before].child == item:
        items[before].child = successor
    else:
        items[before].sibling = successor
    return top
