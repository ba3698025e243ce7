"""What is near each node: its nearest terminals, and a ball of the nodes around it.

Both are variants of Dijkstra's algorithm that keep several labels a node. The distances to the
terminals are exact, so they serve as lower bounds too. Those in a ball are only the lengths of some
path.
"""

import numpy as np

from pcst.kernels.jit import as_int, bare_kernel, helper
from pcst.kernels.node_heap import clear, new_heap, pop, push
from pcst.model.arrays import Flags, Integers, Record, Records, StopFlag
from pcst.solvers.ascent.problem.graph import INFINITE, Graph

NEAR = np.dtype([("distance", np.int64), ("node", np.int32)], align=True)
# Larger balls know more short paths, and take more time and memory for every node.
_BALL_BITS = 6
_BALL_SLOTS, _BALL_NODES = 1 << _BALL_BITS, 32
_LATE_NODES = 8  # more that the last node may bring; the table must never be full
_BALL_ARCS = 8 * _BALL_NODES  # so that hubs do not make it slow


def nearest_ends(
    graph: Graph, lengths: Integers, ends: Flags, count: int, flag: StopFlag, reach: int = INFINITE
) -> Records:
    """By node, the `count` nearest of `ends`, and the lengths of the paths to them. Where there
    are fewer within `reach`, the others are node -1 at that distance. Void once the flag is set.
    """
    near = np.zeros((len(graph.nodes), count), NEAR)
    near["distance"], near["node"] = reach, -1
    near["distance"][ends, 0], near["node"][ends, 0] = 0, np.flatnonzero(ends)
    _settle_ranks(graph, lengths, near, new_heap(len(near)), flag)
    return near


@bare_kernel
def _settle_ranks(
    graph: Graph, lengths: Integers, near: Records, heap: Records, flag: StopFlag
) -> None:
    """One search for each rank. A node's next end is one that a neighbour has at no later rank."""
    nodes, arcs = graph.nodes, graph.arcs
    for rank in range(near.shape[1]):
        if flag[0]:
            return
        size = as_int(0)
        for node in range(len(nodes)):
            for slot in range(nodes[node].first, nodes[node].last if rank else 0):
                for earlier in range(rank):
                    onward = near[arcs[slot].tail, earlier]
                    _improve(near, node, rank, onward, lengths[arcs[slot].twin])
            if near[node, rank].node >= 0:
                size = push(heap, size, node, near[node, rank].distance)
        while size > 0:
            size -= 1
            node = pop(heap, size)
            for arc in range(nodes[node].first, nodes[node].last):
                tail = as_int(arcs[arc].tail)
                if _improve(near, tail, rank, near[node, rank], lengths[arc]):
                    size = push(heap, size, tail, near[tail, rank].distance)


@helper
def _improve(near: Records, node: int, rank: int, onward: Record, length: int) -> bool:
    label = near[node, rank]
    is_better = onward.distance + length < label.distance
    for earlier in range(rank):
        is_better &= near[node, earlier].node != onward.node
    if is_better:
        label.distance, label.node = onward.distance + length, onward.node
    return is_better


def new_balls(node_count: int) -> Records:
    """For each node, a hash table of the nodes around it. `fill_balls` sets them."""
    return np.empty((node_count, _BALL_SLOTS), NEAR)


@bare_kernel
def fill_balls(
    graph: Graph,
    lengths: Integers,
    balls: Records,
    flag: StopFlag,
    centres: Integers,
    heap: Records,
) -> None:
    """A short search by Dijkstra's algorithm from each centre."""
    nodes, arcs = graph.nodes, graph.arcs
    for centre in centres:
        if flag[0]:
            return
        ball = balls[centre]
        for slot in range(_BALL_SLOTS):
            ball[slot].node, ball[slot].distance = -1, INFINITE
        own = ball[_slot_of(ball, centre)]
        own.node, own.distance = centre, 0
        size, free, budget = push(heap, as_int(0), centre, as_int(0)), _BALL_NODES, _BALL_ARCS
        while size > 0 and budget > 0 and free > 0:
            size -= 1
            here = heap[0].key
            record = nodes[pop(heap, size)]
            for arc in range(record.first, min(record.last, record.first + budget)):
                tail = as_int(arcs[arc].tail)
                entry, distance = ball[_slot_of(ball, tail)], here + lengths[arc]
                if distance < entry.distance and (entry.node >= 0 or free > -_LATE_NODES):
                    free -= entry.node < 0
                    entry.node, entry.distance = tail, distance
                    size = push(heap, size, tail, distance)
            budget -= record.last - record.first
        clear(heap, size)


@helper
def _slot_of(ball: Records, node: int) -> int:
    slot = (node * 2654435761 >> 16) & (_BALL_SLOTS - 1)
    while ball[slot].node != node and ball[slot].node >= 0:
        slot = (slot + 1) & (_BALL_SLOTS - 1)
    return slot


@helper
def distance_in(ball: Records, node: int) -> int:
    """The length of some path from the ball's centre, or infinite."""
    return ball[_slot_of(ball, node)].distance
