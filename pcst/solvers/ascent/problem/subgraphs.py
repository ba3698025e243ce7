"""Parts of a graph as problems of their own."""

from typing import NamedTuple

import numpy as np

from pcst.model.arrays import Flags, Indices
from pcst.solvers.ascent.problem.graph import FIXED, GONE, INFINITE, Graph, packed
from pcst.solvers.ascent.problem.tree import BEST_TREE_BIT, Tree


class Subgraph(NamedTuple):
    """A subgraph, with the whole graph's number for each of its nodes and arcs."""

    graph: Graph
    nodes: Indices
    arcs: Indices

    def lift(self, tree: Tree) -> Tree:
        return Tree(tree.value, int(self.nodes[tree.start]), self.arcs[tree.arcs])


def renumbered(graph: Graph) -> Graph:
    """A copy without a past: each node and arc is its own origin."""
    copy = graph.copy()
    copy.nodes["origin"] = copy.nodes["start"] = np.arange(len(copy.nodes))
    copy.arcs["origin"] = np.arange(len(copy.arcs))
    return copy


def induced(graph: Graph, inside: Flags) -> Subgraph:
    """The nodes that the mask names, all fixed nodes among them, and the arcs between them."""
    copy = renumbered(graph)
    copy.nodes["status"][~inside] = GONE
    part = packed(copy)
    return Subgraph(part, part.nodes["origin"].copy(), part.arcs["origin"].copy())


def thinned(graph: Graph, used: Flags) -> Graph:
    """A copy with only these arcs, those of the best tree, and their twins."""
    used = used | (graph.arcs["tree_bits"] & BEST_TREE_BIT != 0)
    copy = graph.copy()
    copy.arcs["cost"][~(used | used[graph.arcs["twin"]])] = INFINITE
    return copy


def restricted(graph: Graph, allowed: Flags, forced: Flags) -> Graph:
    """A copy of a symmetric, unshifted graph with only the `allowed` edges. The `forced` ones
    cost nothing and their ends are fixed, so its trees must be evaluated anew.
    """
    copy, twins = graph.copy(), graph.arcs["twin"]
    copy.arcs["cost"][~(allowed | allowed[twins])] = INFINITE
    free = np.flatnonzero(forced | forced[twins])
    heads = graph.arcs["tail"][twins[free]]
    copy.arcs["cost"][free] = np.minimum(graph.arcs["cost"][free], graph.nodes["entry"][heads])
    copy.nodes["status"][heads] = FIXED
    return copy
