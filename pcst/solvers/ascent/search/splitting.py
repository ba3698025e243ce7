"""Parts of a rooted graph that can be solved apart, so that their searches add up rather than
multiply.
"""

from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from pcst.model.arrays import Flags, Indices
from pcst.solvers.ascent.problem.graph import FIXED, INFINITE, Graph
from pcst.solvers.ascent.problem.pieces import induced, label_branches, settle

if TYPE_CHECKING:
    from pcst.solvers.ascent.search.branching import BranchAndBound

_STEPS_A_NODE = 10_000  # of a part, at a guess


class Parts(NamedTuple):
    settled: int
    have_trees: bool
    steps: int


NO_PARTS = Parts(0, True, 0)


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


def solve_parts(search: "BranchAndBound", graph: Graph) -> Parts:
    """Of the parts that meet only at the root, leave nothing but their best trees; but for the
    largest, which stays as it is. A truncated search makes do with any tree of a part.
    """
    labels, count = label_branches(graph)
    if count < 2:
        return NO_PARTS
    sizes = np.bincount(labels[labels >= 0])
    small = np.argsort(-sizes, kind="stable")[1:]  # the larger first, so that threads end together
    jobs = (partial(_solve_part, search, graph, labels, label) for label in small)
    results = search.settings.cores.run(_STEPS_A_NODE * int(sizes[small].sum()), *jobs)
    if None in results:
        return NO_PARTS
    trees = {
        label: arcs[part.best.arcs]
        for label, (part, arcs) in zip(small, results, strict=True)
        if part.best is not None and (part.finished or part.settings.is_truncated)
    }
    if trees:
        settle(graph, np.isin(labels, list(trees)), np.concatenate(list(trees.values())))
    have_trees = not any(part.finished and part.best is None for part, _ in results)
    return Parts(len(trees), have_trees, sum(part.steps for part, _ in results))


def _solve_part(
    search: "BranchAndBound", graph: Graph, labels: Indices, label: int
) -> tuple["BranchAndBound", Indices] | None:
    if search.is_over():
        return None
    inside: Flags = labels == label
    inside[graph.root] = True
    piece = induced(graph, inside)
    part = type(search)(piece.graph, search.settings.for_part(search.is_over))
    part.run()
    return part, piece.arcs
