"""Disjoint sets in one array, in which each item points towards its set's leader."""

from typing import Any

from pcst.kernels.jit import helper


@helper
def leader_of(leaders: Any, item: Any) -> Any:
    """Find an item's leader, halving the path to it on the way."""
    while leaders[item] != item:
        leaders[item] = leaders[leaders[item]]
        item = leaders[item]
    return item
