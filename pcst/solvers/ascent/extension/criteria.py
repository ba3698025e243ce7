"""What rules out a small tree: no best tree holds it and goes on only from its leaves.

Its inner nodes are free, so a tree may go round them.
"""

from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import as_int, helper, loop
from pcst.model.arrays import Integers, Record, Records
from pcst.solvers.ascent.problem.graph import INFINITE

TREE_NODE = np.dtype(
    [
        ("length", np.int64),  # of the edge to the parent
        ("worth", np.int64),  # of the node, which a tree loses if it goes round
        ("down", np.int64),  # its reduced cost from the parent
        (
            "turned",
            np.int64,
        ),  # what the reduced costs gain if the tree starts here, not at tree node 0
        ("stretch", np.int64),  # on the way from some tree node: since the last fork,
        ("longest", np.int64),  # and the longest such stretch
        ("node", np.int32),
        ("parent", np.int32),
        ("arc", np.int32),  # from the tree node to its parent
        ("degree", np.int32),  # 0 while it is left out
    ],
    align=True,
)


class ReducedCosts(NamedTuple):
    """Reduced costs. A tree that is worth finding has less than `gap` of them. That is also the
    `slack` of each arc that is absent or ruled out.
    """

    gap: int
    slack: Integers
    from_root: Integers
    onward: Records  # by node, the two terminals that it reaches for the least


class ExtensionTree(NamedTuple):
    tree_nodes: Records  # a parent comes before its children
    bottlenecks: Integers  # between any two tree nodes, the later one first
    leaves: Integers


@helper
def has_shortcut(tree: ExtensionTree, tree_node: int, size: int) -> bool:
    """Is the bottleneck distance from this tree node to an earlier one less than a stretch between
    them?
    """
    tree_nodes = tree.tree_nodes
    for other in range(size):
        tree_nodes[other].longest = -1
    tree_nodes[tree_node].longest = tree_nodes[tree_node].stretch = 0
    below = tree_node
    while below > 0:
        above = tree_nodes[below].parent
        _walk(tree_nodes[below], tree_nodes[above], tree_nodes[below].length)
        below = above
    found = False
    for other in range(tree_node):
        record = tree_nodes[other]
        if record.degree > 0:
            if record.longest < 0:
                _walk(tree_nodes[record.parent], record, record.length)
            found |= tree.bottlenecks[tree_node, other] < record.longest
    return found


@helper
def _walk(start: Record, end: Record, length: int) -> None:
    end.stretch = length + (max(start.stretch - start.worth, 0) if start.degree == 2 else 0)
    end.longest = max(start.longest, end.stretch)


@loop
def is_ruled_out(tree: ExtensionTree, reduced_costs: ReducedCosts, first: int, size: int) -> bool:
    """The tree nodes from `first` on are new."""
    tree_nodes, leaves = tree.tree_nodes, tree.leaves
    count, length, reduced = as_int(0), as_int(0), as_int(0)
    for tree_node in range(size):
        record = tree_nodes[tree_node]
        if record.degree > 0:
            length += record.length - record.worth * (record.degree > 1)
            reduced += record.down
        if record.degree == 1:
            leaves[count] = tree_node
            count += 1
    if _is_too_dear(tree, reduced_costs, count, reduced):
        return True
    for tree_node in range(first, size):
        if tree_nodes[tree_node].degree > 0 and has_shortcut(tree, tree_node, size):
            return True
    return count > 2 and _spanning_length(tree, count, length) < length


@helper
def _is_too_dear(
    tree: ExtensionTree, reduced_costs: ReducedCosts, count: int, reduced: int
) -> bool:
    """The root reaches one leaf, and each other leaf goes on to a terminal of its own."""
    tree_nodes, leaves, onward = tree.tree_nodes, tree.leaves, reduced_costs.onward
    for entry in range(count):
        total = (
            reduced
            + tree_nodes[leaves[entry]].turned
            + reduced_costs.from_root[tree_nodes[leaves[entry]].node]
        )
        for leaf in range(count):
            if leaf != entry and total < reduced_costs.gap:
                node = tree_nodes[leaves[leaf]].node
                # Of the leaves that share a nearest terminal, the one that gains most keeps it.
                gain, earlier_gain = onward[node, 1].distance - onward[node, 0].distance, 0
                for earlier in range(leaf):
                    other = tree_nodes[leaves[earlier]].node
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
    """Prim's algorithm over the bottleneck distances between the leaves, whose order it spoils."""
    tree_nodes, leaves, total = tree.tree_nodes, tree.leaves, 0
    for leaf in range(count):
        tree_nodes[leaves[leaf]].stretch = INFINITE
    joined = leaves[count - 1]
    while count > 1 and total < enough:
        count -= 1
        nearest = 0
        for leaf in range(count):
            tree_node = leaves[leaf]
            between = tree.bottlenecks[max(tree_node, joined), min(tree_node, joined)]
            tree_nodes[tree_node].stretch = min(tree_nodes[tree_node].stretch, between)
            if tree_nodes[tree_node].stretch < tree_nodes[leaves[nearest]].stretch:
                nearest = leaf
        joined, leaves[nearest] = leaves[nearest], leaves[count - 1]
        total += tree_nodes[joined].stretch
    return total
