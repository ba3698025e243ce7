"""Parts of a graph as problems of their own, and trees as sets of arcs."""

from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import kernel
from pcst.model.arrays import Flags, Indices
from pcst.solvers.ascent.problem.graph import FIXED, FREE, GONE, INFINITE, Graph, packed
from pcst.solvers.ascent.trees.primal import START, Tree, grow


class Found(NamedTuple):
    """A tree of some graph."""

    value: int
    start: int
    arcs: Indices

    @classmethod
    def of(cls, tree: Tree) -> "Found":
        return cls(tree.value, int(np.argmax(tree.inward == START)), tree.inward[tree.inward >= 0])

    @classmethod
    def valued(cls, graph: Graph, start: int, arcs: Indices) -> "Found":
        nodes = cls(0, start, arcs).nodes(graph)
        gain = graph.nodes["prize"][nodes].sum() - graph.arcs["cost"][arcs].sum()
        return cls(int(graph.nodes["entry"][start] - gain), start, arcs)

    @classmethod
    def spanning(cls, graph: Graph, start: int, arcs: Indices) -> "Found":
        """The pruned minimum spanning tree of these edges of a symmetric graph."""
        both = np.concatenate([arcs, graph.arcs["twin"][arcs]])
        lengths = np.full(len(graph.arcs), INFINITE)
        lengths[both] = graph.arcs["cost"][both] - graph.nodes["entry"][graph.heads[both]]
        return cls.of(grow(graph, lengths, start, False, np.zeros(1, np.int32)))

    def nodes(self, graph: Graph) -> Indices:
        heads = graph.arcs["tail"][graph.arcs["twin"][self.arcs]]
        return np.append(heads, self.start).astype(np.int32)


class Piece(NamedTuple):
    """A subgraph, with the whole graph's number for each of its nodes and arcs."""

    graph: Graph
    nodes: Indices
    arcs: Indices

    def lift(self, found: Found) -> Found:
        return Found(found.value, int(self.nodes[found.start]), self.arcs[found.arcs])


def mark_guide(graph: Graph, guide: int, found: Found) -> None:
    graph.arcs["guides"] &= ~guide
    graph.arcs["guides"][found.arcs] |= guide


def renumbered(graph: Graph) -> Graph:
    """A copy without a past: each node and arc is its own origin."""
    copy = graph.copy()
    copy.nodes["origin"] = copy.nodes["start"] = np.arange(len(copy.nodes))
    copy.arcs["origin"] = np.arange(len(copy.arcs))
    return copy


def induced(graph: Graph, inside: Flags) -> Piece:
    """The nodes that the mask names, all fixed nodes among them, and the arcs between them."""
    copy = renumbered(graph)
    copy.nodes["status"][~inside] = GONE
    part = packed(copy)
    return Piece(part, part.nodes["origin"].copy(), part.arcs["origin"].copy())


def thinned(graph: Graph, used: Flags) -> Graph:
    """A copy with only these arcs, those of the best tree (the first guide), and their twins."""
    used = used | (graph.arcs["guides"] & 1 != 0)
    copy = graph.copy()
    copy.arcs["cost"][~(used | used[graph.arcs["twin"]])] = INFINITE
    return copy


def restricted(graph: Graph, allowed: Flags, granted: Flags) -> Graph:
    """A copy of a symmetric, unshifted graph with only the `allowed` edges. The `granted` ones are
    free and their ends fixed, so its trees must be valued anew.
    """
    copy, twins = graph.copy(), graph.arcs["twin"]
    copy.arcs["cost"][~(allowed | allowed[twins])] = INFINITE
    free = np.flatnonzero(granted | granted[twins])
    heads = graph.arcs["tail"][twins[free]]
    copy.arcs["cost"][free] = np.minimum(graph.arcs["cost"][free], graph.nodes["entry"][heads])
    copy.nodes["status"][heads] = FIXED
    return copy


@kernel
def label_branches(graph: Graph) -> tuple[Indices, int]:
    """Number the parts that a graph falls into without its root, from 0, and count them. The root
    and the parts that leave no choice of nodes get -1.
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


def settle(graph: Graph, inside: Flags, tree: Indices) -> None:
    """Leave nothing of the masked nodes and their arcs but the given arcs and their heads."""
    heads = graph.heads
    dropped = inside[heads] | inside[graph.arcs["tail"]]
    dropped[tree] = False
    graph.arcs["cost"][dropped] = INFINITE
    graph.nodes["status"][inside] = GONE
    graph.nodes["status"][heads[tree]] = FIXED
