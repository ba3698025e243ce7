"""What rules out a small tree: no best tree holds it and goes on only from its leaves.

Its inner nodes are free, so a tree may go round them.
"""

from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import as_int, helper, loop
from pcst.model.arrays import Integers, Record, Records
from pcst.solvers.ascent.problem.graph import INFINITE

TWIG = np.dtype(
    [
        ("length", np.int64),  # of the edge to the parent
        ("worth", np.int64),  # of the node, which a tree loses if it goes round
        ("down", np.int64),  # its reduced cost from the parent
        ("turned", np.int64),  # what the reduced costs gain if the tree starts here, not at twig 0
        ("stretch", np.int64),  # on the way from some twig: since the last fork,
        ("longest", np.int64),  # and the longest such stretch
        ("node", np.int32),
        ("parent", np.int32),
        ("arc", np.int32),  # from the twig to its parent
        ("degree", np.int32),  # 0 while it is left out
    ],
    align=True,
)


class Prices(NamedTuple):
    """Reduced costs. A tree that is worth finding has less than `gap` of them. That is also the
    `slack` of each arc that is absent or ruled out.
    """

    gap: int
    slack: Integers
    from_root: Integers
    onward: Records  # by node, the two terminals that it reaches for the least


class Sapling(NamedTuple):
    twigs: Records  # a parent comes before its children
    detours: Integers  # between any two twigs, the later one first
    leaves: Integers


@helper
def has_shortcut(sapling: Sapling, twig: int, size: int) -> bool:
    """Is the detour from this twig to an earlier one less than a stretch between them?"""
    twigs = sapling.twigs
    for other in range(size):
        twigs[other].longest = -1
    twigs[twig].longest = twigs[twig].stretch = 0
    below = twig
    while below > 0:
        above = twigs[below].parent
        _walk(twigs[below], twigs[above], twigs[below].length)
        below = above
    found = False
    for other in range(twig):
        record = twigs[other]
        if record.degree > 0:
            if record.longest < 0:
                _walk(twigs[record.parent], record, record.length)
            found |= sapling.detours[twig, other] < record.longest
    return found


@helper
def _walk(start: Record, end: Record, length: int) -> None:
    end.stretch = length + (max(start.stretch - start.worth, 0) if start.degree == 2 else 0)
    end.longest = max(start.longest, end.stretch)


@loop
def is_ruled_out(sapling: Sapling, prices: Prices, first: int, size: int) -> bool:
    """The twigs from `first` on are new."""
    twigs, leaves = sapling.twigs, sapling.leaves
    count, length, reduced = as_int(0), as_int(0), as_int(0)
    for twig in range(size):
        record = twigs[twig]
        if record.degree > 0:
            length += record.length - record.worth * (record.degree > 1)
            reduced += record.down
        if record.degree == 1:
            leaves[count] = twig
            count += 1
    if _is_too_dear(sapling, prices, count, reduced):
        return True
    for twig in range(first, size):
        if twigs[twig].degree > 0 and has_shortcut(sapling, twig, size):
            return True
    return count > 2 and _spanning_length(sapling, count, length) < length


@helper
def _is_too_dear(sapling: Sapling, prices: Prices, count: int, reduced: int) -> bool:
    """The root reaches one leaf, and each other leaf goes on to a terminal of its own."""
    twigs, leaves, onward = sapling.twigs, sapling.leaves, prices.onward
    for entry in range(count):
        total = reduced + twigs[leaves[entry]].turned + prices.from_root[twigs[leaves[entry]].node]
        for leaf in range(count):
            if leaf != entry and total < prices.gap:
                node = twigs[leaves[leaf]].node
                # Of the leaves that share a nearest terminal, the one that gains most keeps it.
                gain, rival = onward[node, 1].distance - onward[node, 0].distance, 0
                for earlier in range(leaf):
                    other = twigs[leaves[earlier]].node
                    if earlier != entry and onward[other, 0].node == onward[node, 0].node:
                        rival = max(rival, onward[other, 1].distance - onward[other, 0].distance)
                total += onward[node, 0].distance + min(gain, rival)
        if total < prices.gap:
            return False
    return True


@helper
def _spanning_length(sapling: Sapling, count: int, enough: int) -> int:
    """Prim's algorithm over the detours between the leaves, whose order it spoils."""
    twigs, leaves, total = sapling.twigs, sapling.leaves, 0
    for leaf in range(count):
        twigs[leaves[leaf]].stretch = INFINITE
    joined = leaves[count - 1]
    while count > 1 and total < enough:
        count -= 1
        nearest = 0
        for leaf in range(count):
            twig = leaves[leaf]
            between = sapling.detours[max(twig, joined), min(twig, joined)]
            twigs[twig].stretch = min(twigs[twig].stretch, between)
            if twigs[twig].stretch < twigs[leaves[nearest]].stretch:
                nearest = leaf
        joined, leaves[nearest] = leaves[nearest], leaves[count - 1]
        total += twigs[joined].stretch
    return total
