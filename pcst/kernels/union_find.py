"""Disjoint sets in one array, in which each item points towards its set's leader."""

import numpy as np

from pcst.kernels.jit import helper, kernel
from pcst.model.arrays import Index, Indices


@helper
def leader_of(leaders: Indices, item: Index) -> Index:
    """Find an item's leader, halving the path to it on the way."""
    while leaders[item] != item:
        leaders[item] = leaders[leaders[item]]
        item = leaders[item]
    return item


@kernel
def components(node_count: int, ends: Indices) -> tuple[Indices, int]:
    """By node, the least node of its component; and the first edge that closes a cycle, or -1."""
    leaders, closing = np.empty(node_count, np.int32), -1
    for node in range(node_count):
        leaders[node] = node
    for edge in range(len(ends)):
        one, other = leader_of(leaders, ends[edge, 0]), leader_of(leaders, ends[edge, 1])
        leaders[max(one, other)] = min(one, other)
        if one == other and closing < 0:
            closing = edge
    for node in range(node_count):
        leaders[node] = leaders[leaders[node]]
    return leaders, closing
