"""The bound-based tests, 1 to 3 of Leitner et al., who credit Duin, and Polzin and Vahdati
Daneshmand, with similar ones for the Steiner tree problem.

A tree's value is at least the dual bound, plus the reduced costs of its arcs, plus the unspent
prizes that it leaves out. Some best tree has only terminals for leaves, so if it holds a node or an
arc, it holds a path from its start through there to a terminal. Where the shortest such path in
reduced costs closes the gap to the cutoff, the node or arc is deleted. Where a node's unspent prize
closes the gap, the node is fixed.
"""

import numpy as np

from pcst.kernels.jit import as_int, kernel
from pcst.kernels.node_heap import new_heap
from pcst.solvers.ascent.dual_ascent import Dual, can_start
from pcst.solvers.ascent.problem.distances import SUM, dijkstra
from pcst.solvers.ascent.problem.graph import FIXED, FREE, INFINITE, Graph, drop_node, is_terminal
from pcst.solvers.ascent.reductions.catalogue import BOUND_ARC, BOUND_INCLUSION, BOUND_NODE
from pcst.solvers.ascent.reductions.rules import ReductionContext, is_on


@kernel
def apply_bounds(graph: Graph, dual: Dual, cutoff: int, context: ReductionContext) -> int:
    """Mark the graph in place. Returns about how many arcs that affects."""
    nodes, arcs, slack, states = graph.nodes, graph.arcs, dual.slack, dual.states
    enabled, counts = context.enabled, context.counts
    gap = cutoff - dual.bound
    lowest = nodes[dual.start].entry - states[dual.start].load
    from_start, to_terminal = np.empty(len(nodes), np.int64), np.empty(len(nodes), np.int64)
    for node in range(len(nodes)):
        from_start[node] = gap
        if can_start(graph, node):
            from_start[node] = min(gap, nodes[node].entry - states[node].load - lowest)
        to_terminal[node] = 0 if is_terminal(nodes[node]) and node != graph.root else gap
    affected = 0
    if graph.root < 0 and is_on(enabled, BOUND_NODE):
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
    heap, no_sources = new_heap(len(nodes)), np.empty(0, np.int32)
    for direction in range(2):
        distances = to_terminal if direction else from_start
        dijkstra(graph, slack, distances, gap, direction == 0, as_int(SUM), no_sources, heap)
        if context.flag[0]:
            return affected

    for node in range(len(nodes)):
        record = nodes[node]
        if record.status == FREE:
            if is_on(enabled, BOUND_NODE) and from_start[node] + to_terminal[node] >= gap:
                counts[BOUND_NODE] += 1
                affected += 1 + record.last - record.first
                drop_node(nodes, arcs, node)
            elif is_on(enabled, BOUND_INCLUSION) and states[node].spare >= gap:
                counts[BOUND_INCLUSION] += 1
                affected += 1
                record.status = FIXED
        for arc in range(record.first, record.middle if is_on(enabled, BOUND_ARC) else 0):
            if arcs[arc].cost < INFINITE:
                through = from_start[arcs[arc].tail] + max(slack[arc], 0) + to_terminal[node]
                if through >= gap:
                    counts[BOUND_ARC] += 1
                    affected += 1
                    arcs[arc].cost = INFINITE
                    if graph.symmetric:  # the tree could start on either side of the edge
                        arcs[arcs[arc].twin].cost = INFINITE
    return affected
