"""The kinds of graph by which the portfolio shares out its time."""

from pcst.solvers.ascent.problem.graph import Graph

_SPARSE = 5.5  # arcs a node, up to which the LP tends to beat dual ascent
_LARGE = 20_000  # arcs


def is_sparse(graph: Graph) -> bool:
    return len(graph.arcs) <= _SPARSE * len(graph.nodes)


def is_large(graph: Graph) -> bool:
    """Is it so large and sparse that one LP takes seconds?"""
    return len(graph.arcs) > _LARGE and is_sparse(graph)


def is_large_without_root(graph: Graph) -> bool:
    """Each root then costs seconds, so it pays to choose well and to bound the rest first."""
    return graph.symmetric and is_large(graph)
