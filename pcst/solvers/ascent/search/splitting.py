"""Parts of a rooted graph that can be solved apart, so that their searches add up rather than
multiply.
"""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from pcst.model.arrays import Flags
from pcst.solvers.ascent.problem.graph import FIXED, INFINITE, Graph
from pcst.solvers.ascent.problem.pieces import label_branches


def hang_on_root(graph: Graph) -> int:
    """Let the root stand in for a fixed node as the tail of each arc that is on no cycle: both are
    in every tree. Behind an articulation point, that leaves a part which meets only the root.

    Returns how many arcs that changes. The graph must then be packed.
    """
    nodes, arcs = graph.nodes, graph.arcs
    present = np.flatnonzero(arcs["cost"] < INFINITE)
    tails, heads = arcs["tail"][present], graph.heads[present]
    adjacency = csr_array((np.ones(len(present)), (heads, tails)), (len(nodes),) * 2)
    labels = connected_components(adjacency, connection="strong")[1]
    moved = (labels[tails] != labels[heads]) & (nodes["status"][tails] == FIXED)
    moved &= tails != graph.root
    arcs["tail"][present[moved]] = graph.root
    return int(moved.sum())


def small_branches(graph: Graph) -> Iterator[Flags]:
    """The parts that meet only at the root, without it, smallest first and all but the largest."""
    labels, count = label_branches(graph)
    if count > 1:
        for label in np.argsort(np.bincount(labels[labels >= 0]), kind="stable")[:-1]:
            yield labels == label
