"""Upper bounds on the bottleneck Steiner distance, which Duin and Volgenant call the special
distance.

Cut a walk between two nodes at every fixed node on it, and take the longest piece. The least of
that over all walks is their bottleneck Steiner distance. Every tree holds the fixed nodes, so if a
tree falls into two halves with one of the two nodes in each, some piece joins the halves again for
no more than that. Any walk gives an upper bound, which can only make the tests miss a deletion. The
walks tried here are a short path, and those by way of the terminals nearest to each end.
"""

from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import as_int, bare_kernel, helper
from pcst.kernels.union_find import leader_of
from pcst.model.arrays import Indices, Integers, Records, StopFlag
from pcst.solvers.ascent.problem.graph import FIXED, INFINITE, Graph
from pcst.solvers.portfolio.extended.nearest import distance_in, nearest_ends

_TERMINALS_A_NODE = 3  # more give lower distances, and a query's time grows with their square
# A terminal's `gap` is the one before it. Its `place` counts from its parent's until the end.
_IN_ROW = np.dtype([(name, np.int64) for name in ("place", "gap", "parent", "size")])


class BottleneckDistances(NamedTuple):
    """The terminals stand in a row, in which the bottleneck distance between any two is the widest
    gap between them. `widest[k, i]` is the widest of the 2^k gaps after place i.
    """

    near: Records  # a node's nearest terminals, by their places in the row
    widest: Integers
    levels: Indices  # by a number of gaps, the k to look at
    balls: Records


def find_bottleneck_distances(
    graph: Graph, lengths: Integers, balls: Records, flag: StopFlag
) -> BottleneckDistances:
    """The lengths must be the same both ways."""
    fixed = graph.nodes["status"] == FIXED
    near, count = nearest_ends(graph, lengths, fixed, _TERMINALS_A_NODE, flag), int(fixed.sum())
    numbers = np.append(fixed.cumsum() - 1, 0)  # the last is for no terminal, which is out of reach
    distances, bases = near["distance"][:, 0], numbers[near["node"][:, 0]]
    tails, heads = graph.arcs["tail"], graph.heads
    links = np.flatnonzero((bases[tails] < bases[heads]) & (lengths < INFINITE))
    spans = distances[tails[links]] + lengths[links] + distances[heads[links]]
    hops = np.column_stack([bases[tails[links]], bases[heads[links]], spans])
    row = np.zeros(count, _IN_ROW)
    row["parent"], row["size"], row["gap"] = np.arange(count), 1, INFINITE
    _line_up(hops[np.argsort(spans, kind="stable")], np.arange(count, dtype=np.int32), row)
    near["node"] = row["place"][numbers[near["node"]]]
    widest = np.empty((count.bit_length(), count), np.int64)
    widest[:, row["place"] - 1] = row["gap"]
    for level in range(1, len(widest)):
        half = 1 << level - 1
        widest[level, :-half] = np.maximum(widest[level - 1, :-half], widest[level - 1, half:])
    return BottleneckDistances(near, widest, np.frexp(np.arange(count))[1] - 1, balls)


@bare_kernel
def _line_up(hops: Integers, leaders: Indices, row: Records) -> None:
    """Kruskal's algorithm. Of two rows that a hop joins, that of the later leader goes behind."""
    for hop in range(len(hops)):
        one, other = leader_of(leaders, hops[hop, 0]), leader_of(leaders, hops[hop, 1])
        if one != other:
            front, back = row[min(one, other)], row[max(one, other)]
            leaders[max(one, other)] = back.parent = min(one, other)
            back.place, back.gap = front.size, hops[hop, 2]
            front.size += back.size
    taken = 0
    for terminal in range(len(row)):
        if row[terminal].parent == terminal:
            row[terminal].place = taken
            taken += row[terminal].size
        else:
            row[terminal].place += row[row[terminal].parent].place


@helper
def bottleneck_distance(bottlenecks: BottleneckDistances, one: int, other: int) -> int:
    """By a path nearby, or by way of terminals near each."""
    best = distance_in(bottlenecks.balls[one], other)
    for rank in range(_TERMINALS_A_NODE):
        for other_rank in range(_TERMINALS_A_NODE):
            start, end = bottlenecks.near[one, rank], bottlenecks.near[other, other_rank]
            longest = max(start.distance, end.distance)
            if longest >= best:
                if other_rank == 0:
                    return best
                break
            low, high = as_int(min(start.node, end.node)), as_int(max(start.node, end.node))
            if low < high:
                level, widest = bottlenecks.levels[high - low], bottlenecks.widest
                longest = max(longest, widest[level, low], widest[level, high - (1 << level)])
            best = min(best, longest)
    return best
