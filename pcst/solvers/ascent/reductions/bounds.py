"""Tests 1 to 3: what the reduced costs rule out of, or into, every tree below the cutoff."""

import numpy as np

from pcst.kernels.jit import as_int, kernel, loop
from pcst.kernels.node_heap import new_heap, pop, push
from pcst.model.arrays import Integers, Records
from pcst.solvers.ascent.ascent import Dual, can_start
from pcst.solvers.ascent.problem.graph import FIXED, FREE, INFINITE, Graph, drop_node, is_terminal
from pcst.solvers.ascent.reductions.log import BOUND_ARC, BOUND_INCLUSION, BOUND_NODE, ReductionLog


@kernel
def apply_bounds(graph: Graph, dual: Dual, cutoff: int, log: ReductionLog) -> int:
    """Mark the graph in place. Returns about how many arcs that affects."""
    nodes, arcs, slack, states = graph.nodes, graph.arcs, dual.slack, dual.states
    tests, counts = log.tests, log.counts
    gap = cutoff - dual.bound
    lowest = nodes[dual.start].entry - states[dual.start].load
    from_start, to_terminal = np.empty(len(nodes), np.int64), np.empty(len(nodes), np.int64)
    for node in range(len(nodes)):
        from_start[node] = gap
        if can_start(graph, node):
            from_start[node] = min(gap, nodes[node].entry - states[node].load - lowest)
        to_terminal[node] = 0 if is_terminal(nodes[node]) and node != graph.root else gap
    affected = 0
    if graph.root < 0 and tests >> BOUND_NODE & 1:
        for node in range(len(nodes)):
            if from_start[node] == gap and can_start(graph, node):
                counts[BOUND_NODE] += 1
                affected += 1
                if graph.symmetric:  # any tree that holds the node could start there
                    affected += nodes[node].last - nodes[node].first
                    drop_node(nodes, arcs, node)
                    to_terminal[node] = gap
                else:
                    nodes[node].may_start = False
    heap = new_heap(len(nodes))
    for direction in range(2):
        distances = to_terminal if direction else from_start
        _spread(nodes, arcs, slack, distances, heap, gap, direction == 0)
        if log.flag[0]:
            return affected

    for node in range(len(nodes)):
        record = nodes[node]
        if record.status == FREE:
            if tests >> BOUND_NODE & 1 and from_start[node] + to_terminal[node] >= gap:
                counts[BOUND_NODE] += 1
                affected += 1 + record.last - record.first
                drop_node(nodes, arcs, node)
            elif tests >> BOUND_INCLUSION & 1 and states[node].spare >= gap:
                counts[BOUND_INCLUSION] += 1
                affected += 1
                record.status = FIXED
        for arc in range(record.first, record.middle if tests >> BOUND_ARC & 1 else 0):
            if arcs[arc].cost < INFINITE:
                through = from_start[arcs[arc].tail] + max(slack[arc], 0) + to_terminal[node]
                if through >= gap:
                    counts[BOUND_ARC] += 1
                    affected += 1
                    arcs[arc].cost = INFINITE
                    if graph.symmetric:  # the tree could start on either side of the edge
                        arcs[arcs[arc].twin].cost = INFINITE
    return affected


@loop
def _spread(
    nodes: Records,
    arcs: Records,
    slack: Integers,
    distances: Integers,
    heap: Records,
    gap: int,
    ahead: bool,
) -> None:
    """Dijkstra's algorithm from all nodes nearer than `gap`, along the arcs or against them."""
    size = as_int(0)
    for node in range(len(nodes)):
        if distances[node] < gap:
            size = push(heap, size, node, distances[node])
    while size > 0:
        size -= 1
        node = pop(heap, size)
        for slot in range(nodes[node].first, nodes[node].last if ahead else nodes[node].middle):
            distance = distances[node] + max(slack[arcs[slot].twin if ahead else slot], 0)
            other = arcs[slot].tail
            if distance < distances[other]:
                distances[other] = distance
                size = push(heap, size, as_int(other), distance)
