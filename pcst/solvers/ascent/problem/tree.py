"""Trees of a `Graph`, and the guiding trees that it remembers.

Dual ascent gives another bound, and other reduced costs, for each good tree that guides its order
of cuts (the guiding solutions of Leitner et al., section 5.4). Such trees are kept as bits in each
arc's `tree_bits`, so that they last through the reductions. The lowest bit is the best tree's.
"""

from typing import NamedTuple

import numpy as np

from pcst.model.arrays import Indices
from pcst.solvers.ascent.problem.graph import Graph

GUIDING_TREES = 11  # the best tree, and the ten of the paper's heuristic phase
BEST_TREE_BIT = 1
LATEST_TREE_BIT = 1 << GUIDING_TREES  # for the tree that the search built after its last ascent
OUTSIDE, START = -1, -2


class PredecessorTree(NamedTuple):
    """A tree in the form in which compiled code builds it."""

    value: int  # infinite where no tree was found
    inward: Indices  # by node: the arc that enters it, or OUTSIDE or START


class Tree(NamedTuple):
    """Its numbers are those of one graph. `Reducer.lift` and `Subgraph.lift` translate them."""

    value: int
    start: int
    arcs: Indices

    @classmethod
    def of(cls, tree: PredecessorTree) -> "Tree":
        return cls(tree.value, int(np.argmax(tree.inward == START)), tree.inward[tree.inward >= 0])

    @classmethod
    def evaluated(cls, graph: Graph, start: int, arcs: Indices) -> "Tree":
        """The tree of these arcs, with its value in the graph."""
        nodes = cls(0, start, arcs).nodes(graph)
        gain = graph.nodes["prize"][nodes].sum() - graph.arcs["cost"][arcs].sum()
        return cls(int(graph.nodes["entry"][start] - gain), start, arcs)

    def nodes(self, graph: Graph) -> Indices:
        heads = graph.arcs["tail"][graph.arcs["twin"][self.arcs]]
        return np.append(heads, self.start).astype(np.int32)


def mark_guiding_tree(graph: Graph, bit: int, tree: Tree) -> None:
    """Let the tree replace the one that this bit stood for."""
    graph.arcs["tree_bits"] &= ~bit
    graph.arcs["tree_bits"][tree.arcs] |= bit
