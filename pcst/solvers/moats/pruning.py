"""The two prunings of the grown forest, each in linear time.

GW pruning, of Goemans and Williamson, drops each cluster that once died and hangs on a single edge.
Then no dead cluster is a leaf, from which follows: edge costs + 2 × lost prizes ≤ 2 × optimum.

Strong pruning, of Johnson, Minkoff and Phillips, is a dynamic program from the leaves up: a node's
payoff is its prize plus what each branch below it earns beyond its edge. It finds the subtree of
least objective, which is therefore at most 2 × optimum too. It may give up a prize to save a
slightly dearer edge, so the inequality with doubled prizes can fail for it.
"""

from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import kernel
from pcst.model.arrays import Flags, Floats, Indices, Records
from pcst.solvers.moats.growth import ALIVE, Growth
from pcst.solvers.moats.scaled import ScaledInstance

KEPT, OUTSIDE = -1, -2

# The XOR of a node's remaining neighbours and edges is, at a leaf, its last neighbour and edge.
PEEL = np.dtype(
    [("payoff", np.float64)] + [(name, np.int32) for name in ("degree", "above", "edge", "tree")]
)


class Forest(NamedTuple):
    nodes: Indices
    edges: Indices


def forest_on(scaled: ScaledInstance, forest_edges: Indices, kept: Flags) -> Forest:
    """The part of a forest that lies on the kept nodes (a boolean array)."""
    return Forest(
        np.flatnonzero(kept).astype(np.int32), _edges_within(scaled.edges, forest_edges, kept)
    )


@kernel
def _edges_within(edges: Indices, forest_edges: Indices, kept: Flags) -> Indices:
    within, count = np.empty(len(forest_edges), np.int32), 0
    for edge in forest_edges:
        within[count] = edge
        count += kept[edges[edge, 0]] & kept[edges[edge, 1]]
    return within[:count]


def prune_dead_clusters(scaled: ScaledInstance, growth: Growth) -> Indices:
    """GW pruning: drop each cluster that once died and now hangs on a single edge.

    Returns, by node, KEPT, OUTSIDE (of the surviving clusters), or the merge that was undone.
    """
    fate = np.full(len(growth.deaths), OUTSIDE, np.int32)
    fate[growth.surviving] = KEPT
    undo_merges(scaled.edges, growth.merges, growth.deaths, growth.parent, fate)
    return fate[: len(scaled.prizes)]


@kernel
def undo_merges(
    edges: Indices, merges: Records, deaths: Floats, parent: Indices, fate: Indices
) -> None:
    needed = np.zeros(len(fate), np.bool_)  # a later edge that stays has an end in this cluster
    for step in range(len(merges) - 1, -1, -1):
        merge = merges[step]
        fate[merge.near] = fate[merge.far] = fate[len(fate) - len(merges) + step]
        if fate[merge.far] != KEPT:
            continue
        if deaths[merge.far] != ALIVE and not needed[merge.far]:
            fate[merge.far] = step
            continue
        for end in range(2):
            cluster = edges[merge.edge, end]
            while cluster >= 0 and not needed[cluster]:
                needed[cluster] = True
                cluster = parent[cluster]


def prune_strongly(
    scaled: ScaledInstance, forest_edges: Indices, among: Flags | None = None
) -> Forest:
    """The best subtree of each tree of a forest, over all roots; of those, the `scaled.trees` best.

    A node without edges is a tree too. `among`, a boolean array, admits only some trees' nodes.
    """
    size = len(scaled.prizes)
    peel, order = np.zeros(size, PEEL), np.empty(size, np.int32)
    # Ending at the largest prize keeps it out of the sums that decide about small branches.
    anchor = scaled.root if scaled.root >= 0 else int(scaled.prizes.argmax())
    tops, payoffs = peel_leaves(
        scaled.edges, scaled.costs, scaled.prizes, forest_edges, anchor, peel, order
    )
    if among is not None:
        payoffs[~among[tops]] = -np.inf
    if scaled.root >= 0:
        tops[peel["tree"][anchor]], payoffs[peel["tree"][anchor]] = anchor, np.inf
    if scaled.trees == 1:
        chosen = payoffs.argmax(0, keepdims=True)
    else:
        chosen = np.argsort(-payoffs, kind="stable")[: scaled.trees]
        chosen = chosen[: max(1, np.count_nonzero(payoffs[chosen] > 0))]
    kept = np.zeros(size, np.bool_)
    kept[tops[chosen]] = True
    edges = keep_paying_branches(scaled.costs, peel, order, kept)
    return Forest(np.flatnonzero(kept).astype(np.int32), edges)


@kernel
def peel_leaves(
    edges: Indices,
    costs: Floats,
    prizes: Floats,
    forest_edges: Indices,
    anchor: int,
    peel: Records,
    order: Indices,
) -> tuple[Indices, Floats]:
    """Fill `order` leaves first, and give each node the payoff of the best subtree that it tops.

    Returns the best top of each tree, and its payoff.
    """
    size = len(prizes)
    for edge in forest_edges:
        for end in range(2):
            record = peel[edges[edge, end]]
            record.degree += 1
            record.above ^= edges[edge, 1 - end]
            record.edge ^= edge
    peeled = 0
    for start in range(size):
        node = start
        while peel[node].degree == 1 and node != anchor and node <= start:
            leaf = peel[node]
            above = peel[leaf.above]
            leaf.degree = -1
            leaf.payoff += prizes[node]
            above.payoff += max(0.0, leaf.payoff - costs[leaf.edge])
            above.degree -= 1
            above.above ^= node
            above.edge ^= leaf.edge
            order[peeled] = node
            peeled += 1
            node = leaf.above
    tops, payoffs = np.empty(size - peeled, np.int32), np.empty(size - peeled)
    tree = 0
    for node in range(size):
        if peel[node].degree == 0:
            peel[node].payoff += prizes[node]
            peel[node].tree, tops[tree], payoffs[tree] = tree, node, peel[node].payoff
            order[peeled + tree] = node
            tree += 1
    for place in range(peeled - 1, -1, -1):
        record = peel[order[place]]
        tree = record.tree = peel[record.above].tree
        if record.payoff >= payoffs[tree]:  # on a tie, the lower top gives the smaller tree
            tops[tree], payoffs[tree] = order[place], record.payoff
    return tops, payoffs


@kernel
def keep_paying_branches(costs: Floats, peel: Records, order: Indices, kept: Flags) -> Indices:
    edges, count = np.empty(len(order), np.int32), 0
    for place in range(len(order) - 1, -1, -1):
        record = peel[order[place]]
        if record.degree < 0 and kept[record.above] and record.payoff > costs[record.edge]:
            kept[order[place]] = True
            edges[count] = record.edge
            count += 1
    return edges[:count]
