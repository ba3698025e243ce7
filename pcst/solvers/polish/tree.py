"""The tree that local search works on: parent pointers, with a log to undo a failed move."""

from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import as_int, helper, kernel, loop
from pcst.kernels.lazy_heap import LazyHeap, new_heap
from pcst.kernels.neighbours import neighbours
from pcst.model.arrays import Floats, Indices, Record, Records

TOP, OUTSIDE = -1, -2  # in place of a parent

_NODE = np.dtype(
    [(name, np.float64) for name in ("profit", "distance", "cheapest", "total")]
    + [(name, np.int32) for name in ("parent", "edge", "degree", "via", "seen", "side")]
    + [(name, np.int32) for name in ("totalled", "is_settled")]
)
_CHANGE = np.dtype([(name, np.int32) for name in ("node", "parent", "edge")])
_COUNTERS = np.dtype(
    [
        (name, np.int64)
        for name in ("work", "changes", "stamp", "moves", "tabu_edge", "random_state")
    ]
    + [(name, np.int64) for name in ("most_sources", "most_settled")]
    + [(name, np.float64) for name in ("gain", "fork_bias", "gap_to_best", "source_reach")]
)
_SPARE_LOG_ENTRIES = 4096
# How far `reconnect` looks: the nodes of a component from which a new path may start, how far they
# may lie from the cut along the tree, over the saving, and the nodes that the search may pass. The
# near limits keep a move's cost independent of the graph's size.
Reach = tuple[int, float, int]
NEAR: Reach = 24, np.inf, 256
FAR: Reach = 5000, 1.0, 1 << 30
MOST_COMPONENTS = 10  # into which removing a node may break the tree


class LocalSearchState(NamedTuple):
    """Edges are numbered cheapest first, so a search can leave a node's arcs early.

    A node's `profit` is infinite if it is required. `distance` and `via` belong to the search
    whose stamp is in `seen`. `cheapest` is the cost of its first edge. `total` sums the distances
    of several searches, up to the one in `totalled`, and `is_settled` says that `forks` has nothing
    new to try at the node.

    Of the counters, `work` is the number of steps that the search may still take, and `gain` is
    what the logged changes have brought. With a `fork_bias` above 0, insertion prefers to cut key
    paths that end at a weak fork. The rest serve annealing: no new path may use the `tabu_edge`,
    and `gap_to_best` says how much worse the tree is than the best one met.
    """

    ends: Indices
    costs: Floats
    starts: Indices
    heads: Indices
    arc_edges: Indices
    nodes: Records
    log: Records
    counters: Records  # one record
    keys: Floats  # of the heap
    items: Indices
    queue: Indices
    components: Indices


def new_state(ends: Indices, costs: Floats, profits: Floats) -> LocalSearchState:
    size = len(profits)
    nodes = np.zeros(size, _NODE)
    nodes["profit"] = profits
    heap: LazyHeap = new_heap(ends.size + 2 * size)
    log, counters = np.empty(_SPARE_LOG_ENTRIES + 4 * size, _CHANGE), np.zeros(1, _COUNTERS)
    counters["tabu_edge"] = -1
    set_reach(counters, NEAR)
    lists = neighbours(size, ends)
    if len(costs):
        nodes["cheapest"] = costs[lists.edges.take(lists.starts[:-1], mode="clip")]
    queue, components = np.empty(size, np.int32), np.empty(MOST_COMPONENTS, np.int32)
    return LocalSearchState(ends, costs, *lists, nodes, log, counters, *heap, queue, components)


def set_reach(counters: Records, reach: Reach) -> None:
    counters["most_sources"], counters["source_reach"], counters["most_settled"] = reach


@helper
def other_end(state: LocalSearchState, edge: int, node: int) -> int:
    return state.ends[edge, 0] ^ state.ends[edge, 1] ^ node


@helper
def new_stamp(state: LocalSearchState) -> int:
    state.counters[0].stamp += 1
    return state.counters[0].stamp


@helper
def is_key(record: Record) -> bool:
    """Key nodes are forks, leaves and prizes; a key path runs from one to the next."""
    return (record.degree != 2) | (record.profit > 0) | (record.parent == TOP)


@helper
def _set_parent(nodes: Records, node: int, parent: int, edge: int) -> None:
    record = nodes[node]
    if record.parent >= 0:
        record.degree -= 1
        nodes[record.parent].degree -= 1
    record.parent, record.edge = parent, edge
    if parent >= 0:
        record.degree += 1
        nodes[parent].degree += 1


@loop
def _change(
    nodes: Records,
    costs: Floats,
    log: Records,
    counters: Records,
    node: int,
    parent: int,
    edge: int,
) -> None:
    entry, record = log[counters[0].changes], nodes[node]
    entry.node, entry.parent, entry.edge = node, record.parent, record.edge
    counters[0].changes += 1
    gain = (costs[record.edge] if record.parent >= 0 else 0.0) - (costs[edge] if parent >= 0 else 0)
    if (parent == OUTSIDE) != (record.parent == OUTSIDE):
        gain += -record.profit if parent == OUTSIDE else record.profit
    counters[0].gain += gain
    _set_parent(nodes, node, parent, edge)


@helper
def link(state: LocalSearchState, node: int, parent: int, edge: int) -> None:
    """Give a node another parent, or TOP, or OUTSIDE."""
    nodes, costs, log, counters = state.nodes, state.costs, state.log, state.counters
    _change(nodes, costs, log, counters, as_int(node), as_int(parent), as_int(edge))


@helper
def reattach(state: LocalSearchState, node: int, parent: int, edge: int) -> None:
    """Attach the detached component of `node` under `parent`, with `node` as its new top."""
    while node >= 0:
        above, above_edge = state.nodes[node].parent, state.nodes[node].edge
        link(state, node, parent, edge)
        node, parent, edge = above, node, above_edge
        state.counters[0].work -= 1


@helper
def log_has_space(state: LocalSearchState) -> bool:
    """Enough to cut a path out and to reattach a component. Each meets a node at most once."""
    return state.counters[0].changes + 2 * len(state.nodes) < len(state.log)


@helper
def end_move(state: LocalSearchState, keep: bool) -> None:
    """End a move: keep its changes, or undo them."""
    counters = state.counters[0]
    counters.moves += keep
    undo(state, counters.changes if keep else 0, 0.0)
    counters.changes = 0


@helper
def undo(state: LocalSearchState, changes: int, gain: float) -> None:
    """Go back to when the log had so many changes, which had brought this gain."""
    counters = state.counters[0]
    for place in range(counters.changes - 1, changes - 1, -1):
        entry = state.log[place]
        _set_parent(state.nodes, entry.node, entry.parent, entry.edge)
    counters.changes, counters.gain = changes, gain


@helper
def cut_key_path(state: LocalSearchState, low: int, stop: int) -> float:
    """Take out the key path above `low`, ending at `stop` at the latest; return what it cost."""
    nodes = state.nodes
    saved, node, fate = 0.0, as_int(low), TOP
    while True:
        above = as_int(nodes[node].parent)
        saved += state.costs[nodes[node].edge]
        last = above == stop or is_key(nodes[above])
        link(state, node, fate, -1)
        state.counters[0].work -= 1
        if last:
            return saved
        saved -= nodes[above].profit
        node, fate = above, OUTSIDE


@kernel
def load_tree(state: LocalSearchState, top: int, edges: Indices) -> None:
    """Make a tree, given by its edges and one of its nodes, the current one."""
    nodes = state.nodes
    for node in range(len(nodes)):
        nodes[node].parent, nodes[node].edge, nodes[node].degree = OUTSIDE, -1, 0
        nodes[node].via, state.queue[node] = 0, 0
    # At a leaf, the XOR of the edges that are left is the edge to its parent.
    left = state.queue
    for edge in edges:
        for side in range(2):
            nodes[state.ends[edge, side]].via ^= edge
            left[state.ends[edge, side]] += 1
    nodes[top].parent = TOP
    for start in range(len(nodes)):
        node = start
        while left[node] == 1 and node != top:
            edge = nodes[node].via
            above = other_end(state, edge, node)
            _set_parent(nodes, node, above, edge)
            nodes[above].via ^= edge
            left[node] = 0
            left[above] -= 1
            node = above
    state.counters[0].work -= len(nodes)
