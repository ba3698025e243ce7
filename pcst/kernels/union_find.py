"""Disjoint sets in one array, in which each item points towards its set's leader."""

from pcst.kernels.jit import helper
from pcst.model.arrays import Index, Indices


@helper
def leader_of(leaders: Indices, item: Index) -> Index:
    """Find an item's leader, halving the path to it on the way."""
    while leaders[item] != item:
        leaders[item] = leaders[leaders[item]]
        item = leaders[item]
    return item
