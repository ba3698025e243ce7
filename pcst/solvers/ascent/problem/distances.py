"""Dijkstra's algorithm over any lengths."""

import numpy as np

from pcst.kernels.jit import as_int, bare_kernel
from pcst.kernels.node_heap import new_heap, pop, push
from pcst.model.arrays import Flags, Indices, Integers, Records
from pcst.solvers.ascent.problem.graph import INFINITE, Graph


def distances_to(
    graph: Graph, lengths: Integers, ends: Flags | int, widest: bool = False
) -> tuple[Integers, Indices]:
    """By node, the length of a shortest path to one of `ends`, and which that is. With `widest`, a
    path is as long as its longest arc.
    """
    distances = np.full(len(graph.nodes), INFINITE)
    distances[ends] = 0
    bases = np.arange(len(distances), dtype=np.int32)
    _settle(graph, lengths, distances, bases, new_heap(len(distances)), widest)
    return distances, bases


@bare_kernel
def _settle(
    graph: Graph,
    lengths: Integers,
    distances: Integers,
    bases: Indices,
    heap: Records,
    widest: bool,
) -> None:
    nodes, size = graph.nodes, as_int(0)
    for node in range(len(nodes)):
        if distances[node] == 0:
            size = push(heap, size, node, distances[node])
    while size > 0:
        size -= 1
        node = pop(heap, size)
        for arc in range(nodes[node].first, nodes[node].last):
            tail, here = as_int(graph.arcs[arc].tail), distances[node]
            distance = max(here, lengths[arc]) if widest else here + lengths[arc]
            if distance < distances[tail]:
                distances[tail], bases[tail] = distance, bases[node]
                size = push(heap, size, tail, distance)
