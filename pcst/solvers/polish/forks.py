"""Key-vertex elimination without a limit on its reach, and with a search for the best new fork.

The move takes out a key node with all its key paths, or two key paths that meet at a node. One
search from each of the components that are left then finds the node whose distances to them have
the least sum. If that sum is below what was saved, the components are joined again there. On a
street network a fork may so move by a kilometre, which no insertion of a single node can do.
"""

from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import as_int, helper, loop
from pcst.kernels.lazy_heap import LazyHeap, pop, push
from pcst.model.arrays import Floats, Indices
from pcst.solvers.polish.moves import MARGIN, children, gather, lower_end, reconnect
from pcst.solvers.polish.tree import (
    OUTSIDE,
    TOP,
    LocalSearchState,
    cut_key_path,
    is_key,
    link,
    log_has_space,
    new_stamp,
    undo,
)

_MOST_PATHS = 4  # at a node; more are rare on sparse graphs, and their pairs are many
# A component's search goes as far as its own key path was long, and then this share of the others.
# It starts from the nodes that lie within the second share of the saving along the tree. Larger
# shares gain little, and the time grows with their square.
_BEYOND, _ALONG = 0.2, 0.6


class ForkWorkspace(NamedTuple):
    lows: Indices  # the lower ends of the key paths at a node
    anchors: Indices  # for each component, the node at which it was cut off
    lengths: Floats  # and the cost of that key path


def new_workspace() -> ForkWorkspace:
    lows, anchors = np.empty((2, _MOST_PATHS), np.int32)
    return ForkWorkspace(lows, anchors, np.empty(_MOST_PATHS))


@loop
def improve_at(state: LocalSearchState, own: ForkWorkspace, node: int) -> None:
    """Make the first move at this node that gains, if any. Its changes stay in the log."""
    record = state.nodes[node]
    if record.parent == OUTSIDE or record.degree > _MOST_PATHS:
        return
    count, has_parent = children(state, node, own.lows, 0, _MOST_PATHS), record.parent >= 0
    for path in range(count):
        own.lows[path] = lower_end(state, as_int(own.lows[path]))
    if has_parent:
        own.lows[count] = node
        count += 1
    # Each bit of `chosen` is a key path. All of them, with one more bit, stand for the node itself.
    with_node = (2 << count) - 1
    if has_parent and record.profit < np.inf:
        is_plain = record.profit <= 0 and count <= 3  # so its pairs could bring nothing more
        if _replace(state, own, node, count, with_node) or is_plain:
            return
    for one in range(count):
        for other in range(one + (count == 1)):
            if _replace(state, own, node, count, 1 << one | 1 << other):
                return


@loop
def _replace(
    state: LocalSearchState, own: ForkWorkspace, node: int, paths: int, chosen: int
) -> bool:
    """Take out the chosen key paths and rejoin the components, or else change nothing."""
    nodes, counters, tops = state.nodes, state.counters[0], state.components
    if not log_has_space(state):
        return False
    changes, gain, with_node = counters.changes, counters.gain, chosen >> paths
    own.anchors[0], own.lengths[0] = node, 0.0
    count, detached = 1 - with_node, 0
    for path in range(paths):
        if chosen >> path & 1:
            low = anchor = as_int(own.lows[path])
            while anchor == node or not is_key(nodes[anchor]):
                anchor = as_int(nodes[anchor].parent)
            own.anchors[count], own.lengths[count] = anchor, cut_key_path(state, low, node)
            count += 1
            if not (with_node and low == node):
                tops[detached] = low
                detached += 1
    if with_node:
        link(state, node, OUTSIDE, -1)
    left = (counters.gain - gain) * MARGIN
    if count > 1 and left > 0:
        centre = _best_centre(state, own, count, left)
        if centre < 0:
            left = 0.0
        elif nodes[centre].parent != OUTSIDE:
            nodes[centre].is_settled = False
        elif count > 2:
            link(state, centre, TOP, -1)
            tops[detached] = centre
            detached += 1
    # Each takes its cheapest way to another, which costs no more than the star at the centre.
    for component in range(detached):
        if left > 0:
            left -= reconnect(state, as_int(tops[component]), left)
    if left <= 0:
        undo(state, changes, gain)
        return False
    for component in range(count):
        nodes[own.anchors[component]].is_settled = False
    return True


@helper
def _best_centre(state: LocalSearchState, own: ForkWorkspace, count: int, limit: float) -> int:
    """The node with the least sum of distances to the components, if that is below the limit."""
    nodes, queue, heap = state.nodes, state.queue, LazyHeap(state.keys, state.items)
    centre, best = as_int(-1), limit
    earlier, least_total = 0, 0.0  # the stamp of the search before, and the least sum after it
    for turn in range(count):
        stamp, length = new_stamp(state), own.lengths[turn]
        radius = limit / 2 if count == 2 else length + _BEYOND * (limit - length)
        size, least = as_int(0), np.inf
        for source in range(gather(state, as_int(own.anchors[turn]), _ALONG * limit, stamp)[0]):
            nodes[queue[source]].seen = stamp
            size = push(heap, size, 0.0, queue[source])
        while size > 0 and heap.keys[0] + least_total < best:
            node, distance = heap.items[0], heap.keys[0]
            size, record = pop(heap, size), nodes[node]
            if distance > record.distance:
                continue
            if record.totalled == earlier or turn == 0:
                record.total = distance + (record.total if turn else 0.0)
                record.totalled, least = stamp, min(least, record.total)
                if turn == count - 1 and record.total < best:
                    centre, best = node, record.total
            if distance > radius or (record.parent != OUTSIDE and record.side != stamp):
                continue
            for arc in range(state.starts[node], state.starts[node + 1]):
                head = nodes[state.heads[arc]]
                earned = head.profit if head.parent == OUTSIDE else 0.0
                farther = distance + max(0.0, state.costs[state.arc_edges[arc]] - earned)
                if head.seen != stamp or farther < head.distance:
                    head.seen, head.distance = stamp, farther
                    size = push(heap, size, farther, state.heads[arc])
            state.counters[0].work -= 8 + state.starts[node + 1] - state.starts[node]
        earlier, least_total = stamp, least
    return centre
