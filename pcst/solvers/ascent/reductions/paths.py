"""Test 4 and the special distance test: arcs that a path can always replace."""

import numpy as np

from pcst.kernels.jit import as_int, kernel
from pcst.kernels.node_heap import clear, new_heap, pop, push
from pcst.solvers.ascent.problem.graph import FIXED, INFINITE, Graph
from pcst.solvers.ascent.reductions.log import LEAST_COST, SPECIAL_DISTANCE, ReductionLog

_LABEL = np.dtype(
    [
        ("stretch", np.int64),  # the dearest end piece of the path, prizes on it taken off
        ("peak", np.int64),  # the dearest piece anywhere on the path, as an edge's cost
        ("length", np.int64),
        ("seen", np.int32),
        ("settled", np.int32),
        ("beside", np.int32),  # the source that has the arc `direct` to this node
        ("direct", np.int32),
    ],
    align=True,
)


@kernel
def drop_long_arcs(graph: Graph, effort: int, log: ReductionLog) -> None:
    """Search a little way from each node, scanning `effort` arcs for each of its own.

    An arc goes if a path to its head is no longer. In a symmetric graph it is enough that no piece
    of the path, less the prizes inside the piece, costs more than the edge: some piece rejoins the
    two halves of a tree that loses the edge.
    """
    nodes, arcs = graph.nodes, graph.arcs
    special = graph.symmetric and log.tests >> SPECIAL_DISTANCE & 1 == 1
    plain = log.tests >> LEAST_COST & 1 == 1
    labels = np.empty(len(nodes), _LABEL)
    for node in range(len(nodes)):
        labels[node].seen = labels[node].settled = labels[node].beside = -1
    heap = new_heap(len(nodes))
    for source in range(len(nodes) if special or plain else 0):
        if log.flag[0]:
            break
        size, reach = as_int(0), -INFINITE
        labels[source].seen = labels[source].settled = source
        for slot in range(nodes[source].first, nodes[source].last):
            head, cost = as_int(arcs[slot].tail), arcs[arcs[slot].twin].cost
            label = labels[head]
            if cost < INFINITE and label.seen != source:
                label.seen = label.beside = source
                label.direct, label.stretch, label.length = arcs[slot].twin, cost, cost
                label.peak = cost - nodes[head].entry if special else cost
                reach = max(reach, label.peak)
                size = push(heap, size, head, label.peak)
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
            carried = here.stretch
            if special:
                carried = 0 if nodes[node].status == FIXED else max(0, carried - nodes[node].prize)
            for slot in range(nodes[node].first, nodes[node].last):
                head, cost = as_int(arcs[slot].tail), arcs[arcs[slot].twin].cost
                entry = nodes[head].entry if special else 0
                peak = max(here.peak, carried + cost - entry)
                label = labels[head]
                if cost == INFINITE or peak > reach or label.settled == source:
                    continue
                if label.beside == source and peak <= arcs[label.direct].cost - entry:
                    direct = arcs[label.direct]
                    is_short = plain and here.length + cost <= direct.cost
                    log.counts[LEAST_COST if is_short else SPECIAL_DISTANCE] += 1
                    direct.cost, label.beside, label.seen = INFINITE, -1, -1
                    if graph.symmetric:
                        arcs[direct.twin].cost = INFINITE
                if label.seen != source or peak < label.peak:
                    label.seen, label.peak = source, peak
                    label.stretch, label.length = carried + cost, here.length + cost
                    size = push(heap, size, head, peak)
        clear(heap, size)
