"""The criteria that rule out an extension tree: a small tree, of which we ask whether a best tree
can hold it and go on only from its leaves.

Its inner vertices are then free nodes with no other edges in the best tree, so that tree could do
without them. Any of three things rules it out:

- Two of its vertices have a bottleneck Steiner distance below the length of a key path between
  them, less the prizes on that path. A key path is one without branchings.
- A spanning tree of its leaves, by those distances, is shorter than it is.
- Its reduced costs, with those from the root to one leaf and from each other leaf to a terminal of
  its own, reach the gap between the bound and the cutoff.

A "vertex" is a place in the extension tree, and a "node" is one of the graph. The package's opening
lines name the authors.
"""

from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import as_int, helper, loop
from pcst.model.arrays import Integers, Record, Records
from pcst.solvers.ascent.problem.graph import INFINITE

VERTEX = np.dtype(
    [
        ("length", np.int64),  # of the edge to the parent
        ("worth", np.int64),  # of the node, which a tree loses if it does without it
        ("down", np.int64),  # its reduced cost from the parent
        ("turned", np.int64),  # what the reduced costs gain if the tree starts here, not at 0
        ("key_path", np.int64),  # on the way from some vertex: the length since the last branching,
        ("longest", np.int64),  # and the longest such key path
        ("node", np.int32),
        ("parent", np.int32),
        ("arc", np.int32),  # from the vertex to its parent
        ("degree", np.int32),  # 0 while it is left out
    ],
    align=True,
)


class ReducedCosts(NamedTuple):
    """The reduced costs of a tree below the cutoff sum to less than `gap`. An arc that is absent or
    ruled out has the whole gap as its `slack`.
    """

    gap: int
    slack: Integers
    from_root: Integers
    onward: Records  # by node, the two terminals that it reaches for the least


class ExtensionTree(NamedTuple):
    vertices: Records  # a parent comes before its children
    bottlenecks: Integers  # between any two vertices, the later one first
    leaves: Integers


@helper
def has_shortcut(tree: ExtensionTree, vertex: int, size: int) -> bool:
    """Does a bottleneck distance from this vertex to an earlier one beat a key path?"""
    vertices = tree.vertices
    for other in range(size):
        vertices[other].longest = -1
    vertices[vertex].longest = vertices[vertex].key_path = 0
    below = vertex
    while below > 0:
        above = vertices[below].parent
        _follow_edge(vertices[below], vertices[above], vertices[below].length)
        below = above
    found = False
    for other in range(vertex):
        record = vertices[other]
        if record.degree > 0:
            if record.longest < 0:
                _follow_edge(vertices[record.parent], record, record.length)
            found |= tree.bottlenecks[vertex, other] < record.longest
    return found


@helper
def _follow_edge(start: Record, end: Record, length: int) -> None:
    end.key_path = length + (max(start.key_path - start.worth, 0) if start.degree == 2 else 0)
    end.longest = max(start.longest, end.key_path)


@loop
def is_ruled_out(tree: ExtensionTree, reduced_costs: ReducedCosts, first: int, size: int) -> bool:
    """The vertices from `first` on are new."""
    vertices, leaves = tree.vertices, tree.leaves
    count, length, reduced = as_int(0), as_int(0), as_int(0)
    for vertex in range(size):
        record = vertices[vertex]
        if record.degree > 0:
            length += record.length - record.worth * (record.degree > 1)
            reduced += record.down
        if record.degree == 1:
            leaves[count] = vertex
            count += 1
    if _exceeds_gap(tree, reduced_costs, count, reduced):
        return True
    for vertex in range(first, size):
        if vertices[vertex].degree > 0 and has_shortcut(tree, vertex, size):
            return True
    return count > 2 and _spanning_length(tree, count, length) < length


@helper
def _exceeds_gap(
    tree: ExtensionTree, reduced_costs: ReducedCosts, count: int, reduced: int
) -> bool:
    """The root reaches one leaf, and each other leaf goes on to a terminal of its own."""
    vertices, leaves, onward = tree.vertices, tree.leaves, reduced_costs.onward
    for entry in range(count):
        first = vertices[leaves[entry]]
        total = reduced + first.turned + reduced_costs.from_root[first.node]
        for leaf in range(count):
            if leaf != entry and total < reduced_costs.gap:
                node = vertices[leaves[leaf]].node
                # Of the leaves that share a nearest terminal, the one that gains most keeps it.
                gain, earlier_gain = onward[node, 1].distance - onward[node, 0].distance, 0
                for earlier in range(leaf):
                    other = vertices[leaves[earlier]].node
                    if earlier != entry and onward[other, 0].node == onward[node, 0].node:
                        earlier_gain = max(
                            earlier_gain, onward[other, 1].distance - onward[other, 0].distance
                        )
                total += onward[node, 0].distance + min(gain, earlier_gain)
        if total < reduced_costs.gap:
            return False
    return True


@helper
def _spanning_length(tree: ExtensionTree, count: int, enough: int) -> int:
    """Prim's algorithm over the bottleneck distances between the leaves, whose order it spoils.
    Each leaf's `key_path` serves as its distance to those joined.
    """
    vertices, leaves, total = tree.vertices, tree.leaves, 0
    for leaf in range(count):
        vertices[leaves[leaf]].key_path = INFINITE
    joined = leaves[count - 1]
    while count > 1 and total < enough:
        count -= 1
        nearest = 0
        for leaf in range(count):
            vertex = leaves[leaf]
            between = tree.bottlenecks[max(vertex, joined), min(vertex, joined)]
            vertices[vertex].key_path = min(vertices[vertex].key_path, between)
            if vertices[vertex].key_path < vertices[leaves[nearest]].key_path:
                nearest = leaf
        joined, leaves[nearest] = leaves[nearest], leaves[count - 1]
        total += vertices[joined].key_path
    return total
