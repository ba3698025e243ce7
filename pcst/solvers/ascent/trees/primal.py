"""Primal heuristics: trees grown on the saturated arcs, then strongly pruned."""

from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import as_int, helper, kernel
from pcst.kernels.node_heap import new_heap, pop, push
from pcst.model.arrays import Indices, Integers, Records, StopFlag
from pcst.solvers.ascent.problem.graph import FIXED, FREE, INFINITE, Graph, is_terminal

OUTSIDE, START = -1, -2

_LABEL = np.dtype(
    [("distance", np.int64), ("gain", np.int64), ("arc", np.int32), ("needed", np.int32)],
    align=True,
)


class Tree(NamedTuple):
    value: int  # infinite where no tree was found
    inward: Indices  # by node: the arc that enters it, or OUTSIDE or START


@kernel
def find_tree(graph: Graph, slack: Integers, start: int, flag: StopFlag) -> Tree:
    """The best of three trees: SPH on the saturated arcs; those arcs in the order of their
    saturation, which is optimal once every node is fixed; and a new span of the better one's nodes.
    """
    nodes, arcs = graph.nodes, graph.arcs
    lengths = np.empty(len(arcs), np.int64)
    best = Tree(INFINITE, np.empty(0, np.int32))
    for attempt in range(3):
        for node in range(len(nodes)):
            inside = attempt == 2 and best.inward[node] != OUTSIDE
            if inside and best.inward[node] == START:
                start = node
            for arc in range(nodes[node].first, nodes[node].last):
                length, cost = INFINITE, arcs[arc].cost
                if inside and cost < INFINITE:
                    length = cost - nodes[node].entry  # the same both ways along an edge
                elif attempt < 2 and slack[arc] <= 0:
                    length = -slack[arc] if attempt else cost
                lengths[arc] = length
        tree = grow(graph, lengths, start, attempt == 0, flag)
        if tree.value < best.value or attempt == 0:
            best = tree
        if best.value == INFINITE or flag[0]:
            break
    return best


@kernel
def grow(graph: Graph, lengths: Integers, start: int, by_paths: bool, flag: StopFlag) -> Tree:
    """Grow a tree over the arcs of finite length, and prune it by the true costs.

    `by_paths` joins the nearest terminal by its shortest path, again and again (SPH); otherwise
    the shortest arc that leaves the tree is next, as in Prim's algorithm.
    """
    nodes, arcs = graph.nodes, graph.arcs
    labels = np.empty(len(nodes), _LABEL)
    inward = np.empty(len(nodes), np.int32)
    order = np.empty(len(nodes), np.int32)
    for node in range(len(nodes)):
        labels[node].distance, inward[node] = INFINITE, OUTSIDE
    heap = new_heap(len(nodes))
    labels[start].distance, inward[start], order[0] = 0, START, start
    count, size = 1, push(heap, as_int(0), start, as_int(0))
    while size > 0:
        size -= 1
        node = pop(heap, size)
        if inward[node] == OUTSIDE and (not by_paths or is_terminal(nodes[node])):
            step = node
            while inward[step] == OUTSIDE:
                count += 1
                step = arcs[labels[step].arc].tail
            step, place = node, count
            while inward[step] == OUTSIDE:
                place -= 1
                inward[step], order[place] = labels[step].arc, step
                # Once stopped, this ends as one plain search, since a tree is still wanted.
                if not (by_paths and flag[0]):
                    labels[step].distance = 0
                    if step != node:
                        size = push(heap, size, step, as_int(0))
                step = arcs[labels[step].arc].tail
        for slot in range(nodes[node].first, nodes[node].last):
            arc, head = arcs[slot].twin, arcs[slot].tail
            if lengths[arc] < INFINITE and inward[head] == OUTSIDE:
                distance = labels[node].distance + lengths[arc]
                if distance < labels[head].distance:
                    labels[head].distance, labels[head].arc = distance, arc
                    size = push(heap, size, as_int(head), distance)
    return Tree(_prune(graph, labels, inward, order, count), inward)


@helper
def _prune(graph: Graph, labels: Records, inward: Indices, order: Indices, count: int) -> int:
    """Strong pruning: keep the best subtree and return its value. Parents lead in `order`."""
    nodes, arcs = graph.nodes, graph.arcs
    fixed = 0
    for node in range(len(nodes)):
        labels[node].gain, labels[node].needed = nodes[node].prize, nodes[node].status == FIXED
        fixed += labels[node].needed
    top, best = -1, INFINITE
    for place in range(count - 1, -1, -1):
        node = order[place]
        label = labels[node]
        may_start = node == graph.root or (graph.root < 0 and nodes[node].may_start)
        if may_start and label.needed == fixed and nodes[node].entry - label.gain < best:
            top, best = node, nodes[node].entry - label.gain
        if place > 0:
            arc = arcs[inward[node]]
            if label.needed > 0 or label.gain > arc.cost:
                labels[arc.tail].gain += label.gain - arc.cost
                labels[arc.tail].needed += label.needed
            else:
                inward[node] = OUTSIDE
    for place in range(count):
        node = order[place]
        if node == top:
            inward[node] = START
        elif inward[node] < 0 or inward[arcs[inward[node]].tail] == OUTSIDE:
            inward[node] = OUTSIDE
    return best


@kernel
def best_single(graph: Graph) -> Tree:
    """The best tree of one node in a graph without a root."""
    nodes = graph.nodes
    inward = np.empty(len(nodes), np.int32)
    fixed = 0
    for node in range(len(nodes)):
        inward[node] = OUTSIDE
        fixed += nodes[node].status == FIXED
    top, best = -1, INFINITE
    for node in range(len(nodes)):
        record = nodes[node]
        alone = fixed == 0 if record.status == FREE else fixed == 1 and record.status == FIXED
        if alone and record.may_start and record.entry - record.prize < best:
            top, best = node, record.entry - record.prize
    if top >= 0:
        inward[top] = START
    return Tree(best, inward)
