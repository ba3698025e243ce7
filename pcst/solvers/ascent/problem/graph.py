"""The graph on which all else works: the asymmetric prize-collecting Steiner tree problem of
Leitner et al., in whole numbers.

A tree starts at one node, leads away from it along arcs, and holds every fixed node. Its value,
which is minimised, is the `entry` cost of its start, plus its arcs' costs, minus its nodes' prizes.
That is the paper's objective less the sum of all prizes, so it is often negative. Bounds and the
cutoff are such values too, and `floor` turns a sum of costs into a bound. Costs are never negative,
nor are the prizes of free nodes. The paper's fixed terminals are the FIXED nodes here, and its
potential terminals are the FREE nodes with a prize.

Arcs are stored by head, and each has a `twin` in the opposite direction, whose cost is INFINITE if
there is no such arc. So a node's slots `first` to `last` give all its neighbours: `arcs[slot]`
comes from `arcs[slot].tail`, and its twin goes there. Deleting only marks: a node becomes GONE, and
an arc's cost INFINITE. `packed` then makes a copy without them, in which nodes and arcs have new
numbers. Only their `origin` lasts. The "first graph" is the one that a `Reducer` began with.
"""

from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import as_int, helper, kernel, loop
from pcst.model.arrays import Flags, Indices, Record, Records

INFINITE = 1 << 61  # the cost of an arc that is not there
FREE, FIXED, GONE = 0, 1, 2
NO_ROOT = -1

NODE = np.dtype(
    [
        ("prize", np.int64),  # merging and cost shifting change it, so it is not the user's prize
        ("entry", np.int64),  # the cost of starting here; cost shifting lowers it with the arcs
        # The slots in [first, middle) hold the arcs into the node. Those in [middle, last) are
        # absent, and only stand for their twins.
        ("first", np.uint32),
        ("middle", np.uint32),
        ("last", np.uint32),
        ("origin", np.int32),  # the first graph's node that this one has grown from
        ("start", np.int32),  # and the one at which a tree that starts here starts
        ("saturated_degree", np.uint8),  # in the last ascent; for branching, as is the next
        ("tree_degree", np.uint8),
        ("status", np.int8),
        ("may_start", np.bool_),  # read only while there is no root
    ],
    align=True,
)
ARC = np.dtype(
    [
        ("cost", np.int64),
        ("tail", np.uint32),
        ("twin", np.uint32),  # the opposite arc, whose tail is this one's head
        ("origin", np.int32),  # see reductions/history.py
        ("tree_bits", np.int32),  # one bit for each guiding tree that uses the arc
    ],
    align=True,
)


class Graph(NamedTuple):
    """`symmetric` promises that there is no root and that a tree has the same value whichever of
    its nodes it starts at: `cost - entry of the head` is the same for an arc and its twin.

    `began_symmetric` promises only that the first graph was so. Each arc then stands for a path
    of that graph, which can be walked in either direction, and `cost - entry of the head` is that
    path's length.
    """

    nodes: Records
    arcs: Records
    root: int
    symmetric: bool
    began_symmetric: bool

    def copy(self) -> "Graph":
        return Graph(_copied(self.nodes), _copied(self.arcs), *self[2:])

    @property
    def heads(self) -> Indices:
        return self.arcs["tail"][self.arcs["twin"]]

    @property
    def terminals(self) -> Flags:
        """The nodes that are fixed or have a prize."""
        return (self.nodes["status"] == FIXED) | (self.nodes["prize"] > 0)

    @property
    def floor(self) -> int:
        """The value of starting at the cheapest node and collecting every prize for nothing."""
        return int(self.nodes["entry"].min(initial=INFINITE) - self.nodes["prize"].clip(0).sum())


def _copied(records: Records) -> Records:
    # NumPy copies a structured array field by field, many times slower than its bytes.
    return records.view(np.uint8).copy().view(records.dtype)


@helper
def is_terminal(node: Record) -> bool:
    """Can a tree have a reason to end at this node?"""
    return node.status == FIXED or (node.status == FREE and node.prize > 0)


@loop
def drop_node(nodes: Records, arcs: Records, node: int) -> None:
    nodes[node].status = GONE
    for arc in range(nodes[node].first, nodes[node].last):
        arcs[arc].cost = INFINITE
        arcs[arcs[arc].twin].cost = INFINITE


@kernel
def rooted_at(graph: Graph, root: int) -> Graph:
    """Keep only the trees that start at `root`. Changes the arrays."""
    nodes, arcs = graph.nodes, graph.arcs
    nodes[root].status = FIXED
    for arc in range(nodes[root].first, nodes[root].last):
        arcs[arc].cost = INFINITE
    return Graph(nodes, arcs, root, False, graph.began_symmetric)


@kernel
def exclude_root(graph: Graph, node: int) -> None:
    """Keep only the trees that are not also trees rooted at `node`. Changes the arrays."""
    graph.nodes[node].may_start = False
    if graph.symmetric:
        drop_node(graph.nodes, graph.arcs, node)


@kernel
def decide(graph: Graph, origin: int, keep: bool) -> Graph:
    """Fix or delete the node of this origin; without a root, make it the root or rule that out.
    A symmetric graph stays so until the rounds root it at a fixed node. Changes the arrays.
    """
    node = 0
    while graph.nodes[node].origin != origin:
        node += 1
    if keep and graph.root < 0 and not graph.symmetric:
        return rooted_at(graph, node)
    if keep:
        graph.nodes[node].status = FIXED
    elif graph.root >= 0:
        drop_node(graph.nodes, graph.arcs, node)
    else:
        exclude_root(graph, node)
    return graph


@kernel
def packed(graph: Graph) -> Graph:
    """A copy without the nodes that are gone and the absent arcs, sorted by head."""
    nodes, arcs = graph.nodes, graph.arcs
    renamed = np.empty(len(nodes), np.int32)
    count = 0
    for node in range(len(nodes)):
        renamed[node] = -1
        if nodes[node].status != GONE:
            renamed[node] = count
            count += 1
    new_nodes = np.empty(count, NODE)
    for node in range(len(nodes)):
        if renamed[node] >= 0:
            new_nodes[renamed[node]] = nodes[node]
    moved = np.empty(len(arcs), np.int32)
    new_arcs = np.empty(_assign_slots(arcs, renamed, new_nodes, moved), ARC)
    for arc in range(len(arcs)):
        slot = moved[arc]
        if slot >= 0:
            new_arcs[slot] = arcs[arc]
            new_arcs[slot].tail = renamed[arcs[arc].tail]
            new_arcs[slot].twin = moved[arcs[arc].twin]
    root = NO_ROOT if graph.root < 0 else as_int(renamed[graph.root])
    return Graph(new_nodes, new_arcs, root, graph.symmetric, graph.began_symmetric)


@helper
def _assign_slots(arcs: Records, renamed: Indices, new_nodes: Records, moved: Indices) -> int:
    """A counting sort by head, in which `middle` and `last` are first counts, then cursors."""
    for node in range(len(new_nodes)):
        new_nodes[node].middle = new_nodes[node].last = 0
    for arc in range(len(arcs)):
        twin = arcs[arcs[arc].twin]
        head = renamed[twin.tail]
        if min(arcs[arc].cost, twin.cost) == INFINITE or renamed[arcs[arc].tail] < 0:
            head = -1
        moved[arc] = head
        if head >= 0:
            new_nodes[head].middle += arcs[arc].cost < INFINITE
            new_nodes[head].last += 1
    total = 0
    for node in range(len(new_nodes)):
        record = new_nodes[node]
        present, slots = record.middle, record.last
        record.first = record.middle = total
        record.last = total + present
        total += slots
    for arc in range(len(arcs)):
        if moved[arc] >= 0:
            record = new_nodes[moved[arc]]
            if arcs[arc].cost < INFINITE:
                moved[arc] = record.middle
                record.middle += 1
            else:
                moved[arc] = record.last
                record.last += 1
    return total
