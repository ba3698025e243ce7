"""Decomposition: the components that a graph falls into without its root are solved apart, so that
their searches add up rather than multiply. This is not in the paper.

A tree's value is a sum over those components, and no choice in one restricts another. So the best
tree of the whole is the union of their best trees.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from pcst.kernels.jit import kernel
from pcst.model.arrays import Flags, Indices
from pcst.solvers.ascent.problem.graph import FIXED, FREE, GONE, INFINITE, Graph
from pcst.solvers.ascent.problem.subgraphs import induced
from pcst.solvers.ascent.search.settings import Settings
from pcst.solvers.ascent.search.state import SearchResult, Subsolver


class Components(NamedTuple):
    solved: int
    are_feasible: bool  # False if one has no tree, so that the whole graph has none
    ticks: int


NO_COMPONENTS = Components(0, True, 0)


def reattach_to_root(graph: Graph) -> int:
    """Let the root stand in for a fixed node as the tail of each arc that is on no cycle: both are
    in every tree. Behind an articulation point, that leaves a component of its own.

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


def solve_small_components(
    graph: Graph, settings: Settings, subsolver: Subsolver, is_over: Callable[[], bool]
) -> Components:
    """Leave nothing of each component but its best tree. The largest stays as it is, for the
    calling search to go on with. A truncated search makes do with any tree of a component.
    """
    labels, count = label_components(graph)
    if count < 2:
        return NO_COMPONENTS

    def solve(label: int) -> tuple[SearchResult, Indices] | None:
        if is_over():
            return None
        inside = labels == label
        inside[graph.root] = True
        component = induced(graph, inside)
        return subsolver.search(component.graph, settings.for_component(is_over)), component.arcs

    sizes = np.bincount(labels[labels >= 0])
    small = np.argsort(-sizes, kind="stable")[1:]  # the larger first, in case they run side by side
    results = subsolver.run_all(int(sizes[small].sum()), (partial(solve, each) for each in small))
    if None in results:
        return NO_COMPONENTS
    trees = {
        label: arcs[result.best.arcs]
        for label, (result, arcs) in zip(small, results, strict=True)
        if result.best is not None and (result.is_proven or settings.is_truncated)
    }
    if trees:
        _keep_only(graph, np.isin(labels, list(trees)), np.concatenate(list(trees.values())))
    are_feasible = not any(result.is_proven and result.best is None for result, _ in results)
    return Components(len(trees), are_feasible, sum(result.ticks for result, _ in results))


@kernel
def label_components(graph: Graph) -> tuple[Indices, int]:
    """Number the components that a graph falls into without its root, from 0, and count them. The
    root and the components that leave no choice of nodes get -1.
    """
    nodes, arcs = graph.nodes, graph.arcs
    labels, order = np.empty(len(nodes), np.int32), np.empty(len(nodes), np.int32)
    for node in range(len(nodes)):
        labels[node] = -1
    count = 0
    for seed in range(len(nodes)):
        if labels[seed] >= 0 or nodes[seed].status != FREE:
            continue
        labels[seed], order[0], waiting = count, seed, 1
        while waiting > 0:
            waiting -= 1
            node = order[waiting]
            for arc in range(nodes[node].first, nodes[node].last):
                other = arcs[arc].tail
                if labels[other] < 0 and other != graph.root:
                    labels[other], order[waiting] = count, other
                    waiting += 1
        count += 1
    return labels, count


def _keep_only(graph: Graph, inside: Flags, tree: Indices) -> None:
    """Leave nothing of the masked nodes and their arcs but the given arcs and their heads."""
    heads = graph.heads
    dropped = inside[heads] | inside[graph.arcs["tail"]]
    dropped[tree] = False
    graph.arcs["cost"][dropped] = INFINITE
    graph.nodes["status"][inside] = GONE
    graph.nodes["status"][heads[tree]] = FIXED
