"""The least cost test (test 4 of Leitner et al.) and the special distance test, which delete arcs
that a path can always replace.

An arc can go if another path to its head is no longer. In an undirected graph less is needed. A
tree that loses an edge falls into two halves, and some piece of any path between the edge's ends
joins them again and collects the prizes inside it. So the edge can go if no piece of the path, less
those prizes, costs more than the edge. The special distance is Duin and Volgenant's, and Uchoa
carried it over to prizes. Arcs are deleted one at a time, so two equal paths never delete each
other.
"""

import numpy as np

from pcst.kernels.jit import as_int, kernel
from pcst.kernels.node_heap import clear, new_heap, pop, push
from pcst.solvers.ascent.problem.graph import FIXED, INFINITE, Graph
from pcst.solvers.ascent.reductions.catalogue import LEAST_COST, SPECIAL_DISTANCE
from pcst.solvers.ascent.reductions.rules import ReductionContext, is_on

_LABEL = np.dtype(
    [
        ("end_piece", np.int64),  # the costliest piece that ends here, less the prizes on it
        ("worst_piece", np.int64),  # the costliest piece anywhere on the path, as an edge's cost
        ("length", np.int64),
        ("seen", np.int32),
        ("settled", np.int32),
        ("beside", np.int32),  # the source that has the arc `direct` to this node
        ("direct", np.int32),
    ],
    align=True,
)


@kernel
def apply_path_tests(graph: Graph, effort: int, context: ReductionContext) -> None:
    """Search a little way from each node, scanning `effort` arcs for each of its own."""
    nodes, arcs = graph.nodes, graph.arcs
    special = graph.symmetric and is_on(context.enabled, SPECIAL_DISTANCE)
    plain = is_on(context.enabled, LEAST_COST)
    labels = np.empty(len(nodes), _LABEL)
    for node in range(len(nodes)):
        labels[node].seen = labels[node].settled = labels[node].beside = -1
    heap = new_heap(len(nodes))
    for source in range(len(nodes) if special or plain else 0):
        if context.flag[0]:
            break
        size, limit = as_int(0), -INFINITE
        labels[source].seen = labels[source].settled = source
        for slot in range(nodes[source].first, nodes[source].last):
            head, cost = as_int(arcs[slot].tail), arcs[arcs[slot].twin].cost
            label = labels[head]
            if cost < INFINITE and label.seen != source:
                label.seen = label.beside = source
                label.direct, label.end_piece, label.length = arcs[slot].twin, cost, cost
                label.worst_piece = cost - nodes[head].entry if special else cost
                limit = max(limit, label.worst_piece)
                size = push(heap, size, head, label.worst_piece)
        budget = effort * size if size > 1 else 0
        while size > 0 and budget > 0:
            size -= 1
            node = pop(heap, size)
            here = labels[node]
            here.settled = source
            degree = nodes[node].last - nodes[node].first
            if degree > 2 * budget:
                continue
            budget -= degree
            carried = here.end_piece
            if special:
                carried = 0 if nodes[node].status == FIXED else max(0, carried - nodes[node].prize)
            for slot in range(nodes[node].first, nodes[node].last):
                head, cost = as_int(arcs[slot].tail), arcs[arcs[slot].twin].cost
                entry = nodes[head].entry if special else 0
                worst_piece = max(here.worst_piece, carried + cost - entry)
                label = labels[head]
                if cost == INFINITE or worst_piece > limit or label.settled == source:
                    continue
                if label.beside == source and worst_piece <= arcs[label.direct].cost - entry:
                    direct = arcs[label.direct]
                    is_short = plain and here.length + cost <= direct.cost
                    context.counts[LEAST_COST if is_short else SPECIAL_DISTANCE] += 1
                    direct.cost, label.beside, label.seen = INFINITE, -1, -1
                    if graph.symmetric:
                        arcs[direct.twin].cost = INFINITE
                if label.seen != source or worst_piece < label.worst_piece:
                    label.seen, label.worst_piece = source, worst_piece
                    label.end_piece, label.length = carried + cost, here.length + cost
                    size = push(heap, size, head, worst_piece)
        clear(heap, size)
