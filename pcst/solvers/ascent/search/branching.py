"""The branching rules, which choose the node that one child fixes and the other deletes.

Any free node gives a correct search, since the two children share out all trees and dual ascent
solves a graph without free nodes exactly. The rule decides only how long the search takes. The
rules here are that of Leitner et al. and a variant of it.

To add a rule, put it into `BRANCHING_RULES`, and its name among the choices of the option
`branching` in `portfolio.options`. Rules are not asked while there is no root (see `choose_root`),
nor in subproblems where the portfolio's LP has a fractional node to offer. The truncated searches
of the heuristics always use the default rule. A rule sees costs and prizes as the reductions have
left them, and cost shifting takes many prizes down to 0.
"""

from collections.abc import Callable

from pcst.kernels.jit import as_int, kernel
from pcst.model.arrays import Indices
from pcst.solvers.ascent.problem.graph import FREE, INFINITE, Graph

# Takes a subproblem's reduced, rooted graph, and for each node's `origin` how often a branch on it
# was pruned. Returns a FREE node of that graph, and -1 only if there is none.
BranchingRule = Callable[[Graph, Indices], int]

BRANCHING_RULES: dict[str, BranchingRule] = {
    "tree-degree": lambda graph, prunings: _most_often_pruned(graph, prunings, True),
    "saturated-degree": lambda graph, prunings: _most_often_pruned(graph, prunings, False),
}


@kernel
def choose_root(graph: Graph) -> int:
    """The start with the largest prize, whose loss costs the other branch most; or -1."""
    best, best_rank = -1, (-INFINITE, -INFINITE)
    for node in range(len(graph.nodes)):
        record = graph.nodes[node]
        if record.may_start and (record.prize, -record.entry) > best_rank:
            best, best_rank = node, (record.prize, -record.entry)
    return best


@kernel
def _most_often_pruned(graph: Graph, prunings: Indices, tree_first: bool) -> int:
    """The free node whose branches were pruned most often, or -1. Ties go by the degree in the
    saturated arcs and in the last tree, in either order.
    """
    best, best_rank = -1, -1
    for node in range(len(graph.nodes)):
        record = graph.nodes[node]
        saturated, in_tree = as_int(record.saturated_degree), as_int(record.tree_degree)
        degrees = in_tree << 8 | saturated if tree_first else saturated << 8 | in_tree
        rank = as_int(prunings[record.origin]) << 16 | degrees
        if record.status == FREE and rank > best_rank:
            best, best_rank = node, rank
    return best
