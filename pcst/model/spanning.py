"""The edges that span a set of nodes."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import minimum_spanning_tree

from pcst.model.arrays import Flags, Indices


def first_forest(size: int, ends: Indices) -> Flags:
    """By edge: whether it joins two pieces when the edges are taken in order, as by Kruskal."""
    low, high = np.sort(ends, axis=1).astype(np.int64).T
    first = np.unique(low * size + high, return_index=True)[1]
    first = first[low[first] != high[first]]
    pairs = (low[first].astype(np.int32), high[first].astype(np.int32))
    ranks = minimum_spanning_tree(csr_array((first + 1.0, pairs), (size, size))).data
    joins = np.zeros(len(ends), bool)
    joins[ranks.astype(np.int64) - 1] = True
    return joins


def edges_among(size: int, ends: Indices, nodes: Indices) -> Indices:
    """The edges that have both ends among the nodes."""
    inside = np.zeros(size, bool)
    inside[nodes] = True
    return np.flatnonzero(inside[ends[:, 0]] & inside[ends[:, 1]]).astype(np.int32)
