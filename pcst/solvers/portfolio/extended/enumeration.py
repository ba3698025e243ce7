"""The two extended tests, which enumerate extension trees until each is ruled out.

A leaf without a prize cannot end a best tree. So an extension tree is also ruled out if, at one
such leaf, every extension by a non-empty set of its edges is. The test `extension` starts from one
edge, and deletes it if it is ruled out. The test `star` is the NTD-k test, or pseudo-elimination.
It starts from each set of three or more edges at a node. If all are ruled out, a best tree at most
passes through the node, so the node can be replaced by an edge for each pair of neighbours that is
not ruled out too.

The enumeration is depth-first, with a stack in place of recursion, so that it compiles without
allocations.
"""

from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import as_int, bare_kernel, helper, loop
from pcst.model.arrays import Integers, Records, StopFlag
from pcst.solvers.ascent.problem.graph import FREE, Graph, is_terminal
from pcst.solvers.portfolio.extended.bottleneck import BottleneckDistances, bottleneck_distance
from pcst.solvers.portfolio.extended.criteria import (
    VERTEX,
    ExtensionTree,
    ReducedCosts,
    has_shortcut,
    is_ruled_out,
)

# The time grows exponentially with each of these limits, and the deletions only slowly.
MOST_DEPTH = 4
_MOST_EDGES = 5  # at one leaf, not counting those that a shortcut rules out at once
_MOST_DEGREE = 12
_MOST_VERTICES = 2 + _MOST_EDGES * (MOST_DEPTH + 1)
KEPT, PAIR_SLOTS = -1, 8  # see `ExtensionPass.pairs`

# A leaf is extended by the `subset`, in bits, of the vertices from `first` up to `size`.
_FRAME = np.dtype([(name, np.int64) for name in ("leaf", "first", "size", "subset")])


class ExtensionPass(NamedTuple):
    """What all threads of one pass share."""

    graph: Graph
    lengths: Integers
    bottlenecks: BottleneckDistances
    reduced_costs: ReducedCosts
    depth: int
    edges: bool  # whether to try each arc
    pseudo_elimination: bool
    # By node, unless it is KEPT: no best tree branches there, and bit 8i + j says if one may pass
    # between its i-th and j-th slot.
    pairs: Integers


class ExtensionWorkspace(NamedTuple):
    """What each thread has of its own."""

    tree: ExtensionTree
    stack: Records  # one for each depth
    visited: Integers  # one number


def new_workspace() -> ExtensionWorkspace:
    table = np.zeros((_MOST_VERTICES, _MOST_VERTICES), np.int64)
    tree = ExtensionTree(
        np.zeros(_MOST_VERTICES, VERTEX), table, np.zeros(_MOST_VERTICES, np.int64)
    )
    return ExtensionWorkspace(tree, np.zeros(MOST_DEPTH + 1, _FRAME), np.zeros(1, np.int64))


@bare_kernel
def apply_at_nodes(
    shared: ExtensionPass, own: ExtensionWorkspace, chosen: Integers, flag: StopFlag
) -> int:
    """Raise the slack of the arcs at these nodes that are ruled out, and set their `pairs`.
    Returns the number of vertices looked at.
    """
    graph, vertices = shared.graph, own.tree.vertices
    for node in chosen:
        if flag[0]:
            break
        record = graph.nodes[node]
        vertices[0].node, vertices[0].worth = node, record.prize - record.entry
        for arc in range(record.first, record.last if shared.edges else record.first):
            _apply_to_arc(shared, own, as_int(arc))
        is_steiner_node = record.status == FREE and record.prize == record.entry == 0
        if shared.pseudo_elimination and is_steiner_node:
            shared.pairs[node] = _pairs_at(shared, own, node)
    return own.visited[0]


@helper
def _apply_to_arc(shared: ExtensionPass, own: ExtensionWorkspace, arc: int) -> None:
    """In a symmetric graph both directions go or stay, and are tried from the lower end."""
    vertices, record = own.tree.vertices, shared.graph.arcs[arc]
    gap, slack = shared.reduced_costs.gap, shared.reduced_costs.slack
    is_edge = shared.graph.symmetric
    if (_is_open(shared, arc) and record.tail > vertices[0].node) if is_edge else slack[arc] < gap:
        vertices[0].degree = 1
        _add_vertex(shared, own, as_int(0), arc, as_int(1))
        vertices[1].degree = 1
        if not is_edge:  # so the tree must come from the tail's side
            vertices[1].down, vertices[1].turned = gap, slack[arc] - gap
        if _is_ruled_out_by_extension(shared, own, as_int(2)):
            slack[arc] = slack[record.twin if is_edge else arc] = gap


@helper
def _is_open(shared: ExtensionPass, arc: int) -> bool:
    slack = shared.reduced_costs.slack
    return min(slack[arc], slack[shared.graph.arcs[arc].twin]) < shared.reduced_costs.gap


@helper
def _pairs_at(shared: ExtensionPass, own: ExtensionWorkspace, node: int) -> int:
    """KEPT also if there would be more new edges than old ones."""
    record, arcs, vertices = shared.graph.nodes[node], shared.graph.arcs, own.tree.vertices
    size = as_int(1)
    if record.last - record.first > PAIR_SLOTS:
        return KEPT
    for arc in range(record.first, record.last):
        if _is_open(shared, arc):
            if size > _MOST_EDGES or shared.pairs[arcs[arc].tail] != KEPT:
                return KEPT
            _add_vertex(shared, own, as_int(0), as_int(arc), size)
            vertices[size].degree = 1
            size += 1
    pairs, allowed = 0, size - 1
    for wanted in range(2 if size > 3 else 0):  # first the sets of three or more, then the pairs
        for subset in range(3, 1 << size - 1):
            vertices[0].degree = 0
            degree = _take_subset(vertices, as_int(0), as_int(1), size, subset)
            is_wanted = degree == 2 if wanted else degree > 2
            if is_wanted and not _is_ruled_out_by_extension(shared, own, size):
                allowed -= 1
                if degree > 2 or allowed < 0:
                    return KEPT
                bit = 0
                for vertex in range(1, size):
                    if vertices[vertex].degree:
                        bit = PAIR_SLOTS * bit + vertices[vertex].arc - record.first
                pairs |= 1 << bit
    return pairs if size > 3 else KEPT


@helper
def _take_subset(vertices: Records, leaf: int, first: int, size: int, subset: int) -> int:
    """Go on from the leaf to the vertices that the bits name. Returns its degree."""
    for vertex in range(first, size):
        vertices[vertex].degree = subset >> vertex - first & 1
        vertices[leaf].degree += vertices[vertex].degree
    return vertices[leaf].degree


@loop
def _add_vertex(
    shared: ExtensionPass, own: ExtensionWorkspace, parent: int, arc: int, vertex: int
) -> None:
    """`arc` leads from the new vertex's node into the parent's."""
    vertices, slack = own.tree.vertices, shared.reduced_costs.slack
    record = shared.graph.arcs[arc]
    new = vertices[vertex]
    new.node, new.parent, new.arc, new.length = record.tail, parent, arc, shared.lengths[arc]
    new.worth = shared.graph.nodes[new.node].prize - shared.graph.nodes[new.node].entry
    new.down = slack[record.twin]
    new.turned = vertices[parent].turned + slack[arc] - new.down
    for other in range(vertex):
        if vertices[other].degree > 0 or vertices[other].parent == parent or other == 0:
            between = bottleneck_distance(
                shared.bottlenecks, as_int(new.node), as_int(vertices[other].node)
            )
            own.tree.bottlenecks[vertex, other] = between
    own.visited[0] += vertex


@loop
def _is_ruled_out_by_extension(shared: ExtensionPass, own: ExtensionWorkspace, size: int) -> bool:
    """Is the tree of the first `size` vertices ruled out, or every extension at one leaf?

    Leaves are tried in the order of the vertices, so that no tree is grown twice. `is_out` is
    the answer for the tree in hand; while it holds, the top of the stack takes its next subset.
    """
    tree, stack, vertices = own.tree, own.stack, own.tree.vertices
    depth, first, leaf = 0, as_int(1), as_int(-1)
    is_out = is_ruled_out(tree, shared.reduced_costs, first, size)
    while True:
        if not is_out and depth < shared.depth and leaf + 1 < size:
            leaf += 1
            end = _add_extensions(shared, own, leaf, size) if vertices[leaf].degree == 1 else -1
            if end < 0:
                continue
            frame = stack[depth]
            frame.leaf, frame.first, frame.size, frame.subset = leaf, size, end, 0
            depth, is_out = depth + 1, True
        if depth == 0:
            return is_out
        frame = stack[depth - 1]
        leaf, first, size = frame.leaf, frame.first, frame.size
        vertices[leaf].degree = 1
        frame.subset += 1
        if is_out and frame.subset < 1 << size - first:
            _take_subset(vertices, leaf, first, size, frame.subset)
            is_out = is_ruled_out(tree, shared.reduced_costs, first, size)
            own.visited[0] += size
        else:
            depth, size = depth - 1, first


@helper
def _add_extensions(shared: ExtensionPass, own: ExtensionWorkspace, leaf: int, size: int) -> int:
    """Add the vertices that a tree may go on to from the leaf, left out for now. Returns the new
    size, or -1 if the tree may end there or has too many edges to go on by.
    """
    arcs, vertices = shared.graph.arcs, own.tree.vertices
    record, end = shared.graph.nodes[vertices[leaf].node], size
    if is_terminal(record) or record.last - record.first > _MOST_DEGREE:
        return -1
    came_by = arcs[vertices[leaf].arc].twin if leaf else vertices[1].arc
    vertices[leaf].degree = 3  # a shortcut that holds at a branching holds anyway
    for arc in range(record.first, record.last):
        if arc != came_by and _is_open(shared, arc) and end >= 0:
            _add_vertex(shared, own, leaf, as_int(arc), end)
            vertices[end].degree = 0
            if not has_shortcut(own.tree, end, end):
                end = end + 1 if end - size < _MOST_EDGES - 1 else -1
    vertices[leaf].degree = 1
    return end
