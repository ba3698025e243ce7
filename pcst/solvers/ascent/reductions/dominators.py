"""Test 9 of Leitner et al., and the cut nodes and cut arcs behind their tests 7 and 8.

A node dominates another if every path from the root to the other passes it. So a tree that holds a
node holds all its dominators, and never uses an arc from the node back to one of them. The paper
finds cut nodes as articulation points, and names dominators as the stronger way. They are computed
here by iterating to a fixed point. Only the fixed point is sure to be right, so nothing is
concluded if the iteration is cut short.
"""

import numpy as np

from pcst.kernels.jit import kernel
from pcst.model.arrays import Indices
from pcst.solvers.ascent.problem.graph import FIXED, FREE, INFINITE, Graph, drop_node
from pcst.solvers.ascent.reductions.catalogue import MIN_SUCCESSOR, SINGLE_SUCCESSOR, UNREACHABLE
from pcst.solvers.ascent.reductions.rules import ReductionContext, is_on

_MOVES_AN_ARC = 40  # the iteration is quadratic at worst, so it gives up after this much work


@kernel
def find_dominators(graph: Graph, context: ReductionContext) -> Indices:
    """For each node, the last node that every path from the root passes before it; -1 if unknown.

    Drops the nodes that no start reaches and the arcs that lead back to a dominator, and fixes the
    dominators of fixed nodes.
    """
    nodes, arcs, root = graph.nodes, graph.arcs, graph.root
    above, rank = np.empty(len(nodes), np.int32), np.empty(len(nodes), np.int32)
    order = np.empty(len(nodes), np.int32)
    count, scanned = 0, 0
    for node in range(len(nodes)):
        above[node] = rank[node] = -1
        if node == root or (root < 0 and nodes[node].may_start):
            order[count], rank[node] = node, count
            count += 1
    while scanned < count and not graph.symmetric:
        node = order[scanned]
        scanned += 1
        for slot in range(nodes[node].first, nodes[node].last):
            head = arcs[slot].tail
            if rank[head] < 0 and arcs[arcs[slot].twin].cost < INFINITE:
                order[count], rank[head], above[head] = head, count, node
                count += 1
    for node in range(len(nodes) if is_on(context.enabled, UNREACHABLE) else 0):
        if rank[node] < 0 and nodes[node].status == FREE:
            context.counts[UNREACHABLE] += 1
            drop_node(nodes, arcs, node)

    # Start from the search tree and move each node up to where all its predecessors meet. Sweeps
    # run both ways, since a change must often travel back along a cycle.
    wanted = root >= 0 and context.enabled & (1 << MIN_SUCCESSOR | 1 << SINGLE_SUCCESSOR) != 0
    budget = _MOVES_AN_ARC * len(arcs) + 1 if wanted else 0
    changed, sweeps = True, 0
    while changed and budget > 0 and not context.flag[0]:
        changed = False
        sweeps += 1
        for step in range(1, count):
            node = order[step if sweeps & 1 else count - step]
            meeting = above[node]
            for arc in range(nodes[node].first, nodes[node].middle):
                other = np.int32(arcs[arc].tail)
                if meeting == root or budget <= 0:
                    break
                if arcs[arc].cost < INFINITE and rank[other] >= 0:
                    while other != meeting:
                        budget -= 1
                        if rank[other] > rank[meeting]:
                            other = above[other]
                        else:
                            meeting = above[meeting]
            budget -= 1
            changed |= meeting != above[node]
            above[node] = meeting
    if changed or budget <= 0:
        for node in range(len(nodes)):
            above[node] = -1
        return above

    for step in range(count - 1, 0, -1):
        node = order[step]
        if is_on(context.enabled, MIN_SUCCESSOR) and nodes[node].status == FIXED:
            context.counts[MIN_SUCCESSOR] += nodes[above[node]].status == FREE
            nodes[above[node]].status = FIXED
        for arc in range(nodes[node].first, nodes[node].middle):
            other = np.int32(arcs[arc].tail)
            while rank[other] > step and budget > 0:
                budget -= 1
                other = above[other]
            if (
                other == node
                and arcs[arc].cost < INFINITE
                and is_on(context.enabled, SINGLE_SUCCESSOR)
            ):
                context.counts[SINGLE_SUCCESSOR] += 1
                arcs[arc].cost = INFINITE
    return above
