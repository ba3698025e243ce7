"""Construction heuristics: grow a tree on the saturated arcs, then prune it.

This is SPHprune of Leitner et al. The shortest path heuristic (SPH) of Takahashi and Matsuyama
joins all terminals, and the strong pruning of Johnson, Minkoff and Phillips keeps the best subtree.
By complementary slackness, good trees tend to lie in the saturated arcs. The lengths only steer the
growth: pruning values the tree by the graph's true costs, and returns an infinite value if a fixed
node is missing. So any lengths are safe, as long as those of absent arcs are INFINITE.
"""

import numpy as np

from pcst.kernels.jit import as_int, helper, kernel
from pcst.kernels.node_heap import new_heap, pop, push
from pcst.model.arrays import Indices, Integers, Records, StopFlag
from pcst.solvers.ascent.problem.graph import FIXED, FREE, INFINITE, Graph, is_terminal
from pcst.solvers.ascent.problem.tree import OUTSIDE, START, PredecessorTree, Tree

# For pruning, `gain` is the profit of a node's subtree, and `needed` counts its fixed nodes.
_LABEL = np.dtype(
    [("distance", np.int64), ("gain", np.int64), ("arc", np.int32), ("needed", np.int32)],
    align=True,
)


@kernel
def find_tree(graph: Graph, slack: Integers, start: int, flag: StopFlag) -> PredecessorTree:
    """The best of three trees. The first is SPH's on the saturated arcs. The second takes those
    arcs in the order of their saturation, which is optimal once every node is fixed. The third
    spans the nodes of the better of these anew, with all arcs between them.
    """
    nodes, arcs = graph.nodes, graph.arcs
    lengths = np.empty(len(arcs), np.int64)
    best = PredecessorTree(INFINITE, np.empty(0, np.int32))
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
        tree = grow_tree(graph, lengths, start, attempt == 0, flag)
        if tree.value < best.value or attempt == 0:
            best = tree
        if best.value == INFINITE or flag[0]:
            break
    return best


@kernel
def grow_tree(
    graph: Graph, lengths: Integers, start: int, by_paths: bool, flag: StopFlag
) -> PredecessorTree:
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
    return PredecessorTree(_prune(graph, labels, inward, order, count), inward)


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


def undirected_spanning_tree(graph: Graph, start: int, arcs: Indices) -> Tree:
    """The pruned minimum spanning tree of these edges, for a graph that is still symmetric.

    A rooted graph may lack the twins of these arcs, so the heuristics of a search cannot use this.
    """
    both = np.concatenate([arcs, graph.arcs["twin"][arcs]])
    lengths = np.full(len(graph.arcs), INFINITE)
    lengths[both] = graph.arcs["cost"][both] - graph.nodes["entry"][graph.heads[both]]
    return Tree.of(grow_tree(graph, lengths, start, False, np.zeros(1, np.int32)))


@kernel
def best_single(graph: Graph) -> PredecessorTree:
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
    return PredecessorTree(best, inward)
