"""The state of the fast growth, and how it is set up.

The *reach* of a node is the sum of the moats around it. As in Hegde et al., each edge is split into
two *parts*, one at either end. A part is *due* when its node's reach gets to its share of the cost
(the paper's event value, mu). We store a node's parts side by side in *bundles* of at most 32, and
queue bundles in place of single parts. Bundle v belongs to node v; a node with more parts gets
further bundles, joined to its cluster from the start.

A bundle waits in one of two queues. The global calendar queue holds it under the time at which it
is due if its cluster keeps growing. Its cluster's heap holds it under a reach, which stays right
however often the cluster pauses.
"""

from typing import NamedTuple

import numpy as np

from pcst.kernels.arena import carve
from pcst.kernels.calendar import (
    Calendar,
    add,
    calendar_layout,
    clear,
    new_calendar,
    small_calendar,
)
from pcst.kernels.jit import bare_kernel, either, helper
from pcst.kernels.offset_heap import HEAP_FIELDS, insert
from pcst.model.arrays import Floats, Index, Indices, Integers, Record, Records
from pcst.solvers.moats.growth import ALIVE, MERGE, SPLIT
from pcst.solvers.moats.scaled import ScaledInstance

BUNDLE_BITS = 5  # Larger bundles mean fewer queue operations, but a longer scan at each visit.
BUNDLE_SIZE = 1 << BUNDLE_BITS
DEAD, ACTIVE, ROOTED = 0, 1, 2  # a cluster's states
# Where a bundle waits. An unvisited one is in its cluster's heap and has never been looked at, so
# all its parts are due as soon as the cluster is active.
IN_CALENDAR, IN_HEAP, UNVISITED, UNQUEUED = 0, 1, 2, 3
_SPARE_ENTRIES = 8192  # Fewer save memory, but growth starts over if the calendar runs full.
_PRIZE_CLASSES = 256

_F, _I = np.float64, np.int32
_PART = np.dtype([("due", _F), ("cost", _F), ("other", _I), ("twin", _I), ("edge", _I)])
_BUNDLE = np.dtype([("due", _F), *HEAP_FIELDS, ("start", _I), ("end", _I)], align=True)
# Union-find over bundles. A bundle's reach (the sum of the moats around it) is its `offset` plus
# its leader's reach. A leader's reach is its `offset`, plus the time while its cluster is active.
# `delays` counts how often the calendar brought it up too early since it was last handled.
_MEMBER = np.dtype(
    [("offset", _F), ("leader", _I)]
    + [(name, np.int8) for name in ("state", "rank", "place", "delays")]
)
# A cluster has one entry in the calendar, at `next_event`: its death, or the top of its heap.
_CLUSTER = np.dtype(
    [("death", _F), ("next_event", _F), ("heap", _I), ("heap_size", _I), ("name", _I)], align=True
)
_CURSOR = np.dtype([("next", _I), ("start", _I), ("spare", _I)])
_COUNTERS = np.dtype(
    [("now", _F), ("moat_total", _F)]
    + [(name, np.int64) for name in ("active", "merges", "splits", "edge_events")]
)


class GrowthRun(NamedTuple):
    parts: Records
    bundles: Records
    members: Records
    clusters: Records  # by leader
    calendar: Calendar  # items are bundles, or -1 - leader for a cluster's next event
    merges: Records
    deaths: Floats
    splits: Records  # recorded while there is room
    counters: Records  # one record
    pair_keys: Integers  # by leader: 0 if the cluster separates no pair; empty without pairs
    node_count: int


def new_run(scaled: ScaledInstance, split_capacity: int, capacity_factor: int = 1) -> GrowthRun:
    """Lay the scaled instance out at time 0."""
    size = len(scaled.prizes)
    cursors, alone_until = np.zeros(size, _CURSOR), np.empty(size)
    part_count, bundle_count, second_longest = _count_parts(
        scaled.edges, scaled.costs, scaled.prizes, scaled.root, cursors, alone_until
    )
    # Growth cannot end while more than `survivors` nodes are active and alone.
    earliest_end = second_longest if scaled.survivors else np.inf
    if scaled.survivors > 1:
        place = size - scaled.survivors - 1
        earliest_end = np.partition(alone_until, place)[place] if place >= 0 else 0.0
    capacity = capacity_factor * _calendar_capacity(part_count, bundle_count)
    layout = [
        (part_count, _PART),
        (bundle_count, _BUNDLE),
        (bundle_count, _MEMBER),
        (size, _CLUSTER),
    ]
    parts, bundles, members, clusters, *rest = carve(
        layout + calendar_layout(capacity, bundle_count)
    )
    run = GrowthRun(
        parts,
        bundles,
        members,
        clusters,
        new_calendar(rest),
        np.empty(size, MERGE),
        np.empty(2 * size),
        np.empty(split_capacity, SPLIT),
        np.zeros(1, _COUNTERS),
        scaled.pair_keys.copy(),
        size,
    )
    _populate(
        run,
        scaled.edges,
        scaled.costs,
        scaled.prizes,
        scaled.root,
        cursors,
        alone_until,
        earliest_end,
    )
    _start(run, scaled.prizes, np.empty(size, np.int32), np.empty(_PRIZE_CLASSES + 1, np.int32))
    return run


@either
def small_run(edges: Indices, costs: Floats, prizes: Floats, root: int) -> GrowthRun:
    """`new_run` for one tree, from arrays that compiled code can make."""
    size = len(prizes)
    cursors, alone_until = np.zeros(size, _CURSOR), np.empty(size)
    parts, bundles, second_longest = _count_parts(edges, costs, prizes, root, cursors, alone_until)
    run = GrowthRun(
        np.empty(parts, _PART),
        np.empty(bundles, _BUNDLE),
        np.empty(bundles, _MEMBER),
        np.empty(size, _CLUSTER),
        small_calendar(_calendar_capacity(parts, bundles), bundles),
        np.empty(size, MERGE),
        np.empty(2 * size),
        np.empty(0, SPLIT),
        np.zeros(1, _COUNTERS),
        np.empty(0, np.int64),
        size,
    )
    earliest_end = second_longest if root < 0 else np.inf
    _populate(run, edges, costs, prizes, root, cursors, alone_until, earliest_end)
    _start(run, prizes, np.empty(size, np.int32), np.empty(_PRIZE_CLASSES + 1, np.int32))
    return run


@either
def _calendar_capacity(part_count: int, bundle_count: int) -> int:
    """Room in the calendar that nearly always suffices."""
    return part_count // 4 + 3 * bundle_count + _SPARE_ENTRIES


@bare_kernel
def _count_parts(
    edges: Indices, costs: Floats, prizes: Floats, root: int, cursors: Records, alone_until: Floats
) -> tuple[int, int, float]:
    """Count parts and bundles, and find how long each node surely stays active and alone.

    The second longest of those times is returned too.
    """
    for node in range(len(prizes)):
        alone_until[node] = 0.0 if node == root else prizes[node]
    for edge in range(len(costs)):
        u, v, half = np.uint32(edges[edge, 0]), np.uint32(edges[edge, 1]), costs[edge] / 2
        if u != v:
            cursors[u].next += 1
            cursors[v].next += 1
            alone_until[u] = min(alone_until[u], half)
            alone_until[v] = min(alone_until[v], half)
    part_count, bundle_count, longest, second = 0, 0, 0.0, 0.0
    for node in range(len(prizes)):
        degree = cursors[node].next
        part_count += degree
        bundle_count += 1 + (max(degree - 1, 0) >> BUNDLE_BITS)
        second = max(second, min(longest, alone_until[node]))
        longest = max(longest, alone_until[node])
    return part_count, bundle_count, second


@bare_kernel
def _populate(
    run: GrowthRun,
    edges: Indices,
    costs: Floats,
    prizes: Floats,
    root: int,
    cursors: Records,
    alone_until: Floats,
    earliest_end: float,
) -> None:
    """`cursors` come with the degrees in `next`, and end past each node's last part."""
    _lay_out_nodes(run, prizes, root, cursors, alone_until, earliest_end)
    _lay_out_parts(run.parts, edges, costs, cursors)
    _queue_bundles(run)


@helper
def _lay_out_nodes(
    run: GrowthRun,
    prizes: Floats,
    root: int,
    cursors: Records,
    alone_until: Floats,
    earliest_end: float,
) -> None:
    start, spare, active, moats = 0, len(prizes), 0, 0.0
    for node in range(len(prizes)):
        # A node that dies before any edge can reach it needs no event: it starts out dead, with
        # its whole moat. That is safe only for deaths before the growth can have ended.
        starts_dead = prizes[node] == 0 or alone_until[node] == prizes[node] < earliest_end
        state = ROOTED if node == root else DEAD if starts_dead else ACTIVE
        cursor, cluster = cursors[node], run.clusters[node]
        end, extra = start + cursor.next, max(cursor.next - 1, 0) >> BUNDLE_BITS
        cursor.next, cursor.start, cursor.spare = start, start, spare - 1
        for count in range(extra + 1):
            index = np.uint32(node if count == 0 else spare + count - 1)
            bundle, member = run.bundles[index], run.members[index]
            bundle.start = start + count * BUNDLE_SIZE
            bundle.end = min(end, bundle.start + BUNDLE_SIZE)
            member.offset, member.leader, member.state, member.rank = 0.0, node, state, extra > 0
            member.place, member.delays = IN_CALENDAR if state == ACTIVE else UNVISITED, 0
        run.deaths[node] = run.deaths[len(prizes) + node] = ALIVE
        cluster.death, cluster.next_event = prizes[node], np.inf
        cluster.heap, cluster.heap_size, cluster.name = -1, 0, node
        if state == DEAD:
            run.members[node].offset = run.deaths[node] = prizes[node]
            moats += prizes[node]
        active += state == ACTIVE
        start, spare = end, spare + extra
    run.counters[0].active, run.counters[0].moat_total = active, moats


@helper
def _claim(cursors: Records, node: Index) -> tuple[Index, Index]:
    """The place and the bundle of a node's next part."""
    cursor = cursors[node]
    place = cursor.next
    cursor.next = place + 1
    count = (place - cursor.start) >> BUNDLE_BITS
    return np.uint32(place), np.int32(cursor.spare + count) if count else np.int32(node)


@helper
def _lay_out_parts(parts: Records, edges: Indices, costs: Floats, cursors: Records) -> None:
    """Every part starts out due at once, which is right for the unvisited bundles."""
    for edge in range(len(costs)):
        u, v, cost = np.uint32(edges[edge, 0]), np.uint32(edges[edge, 1]), costs[edge]
        if u != v:
            (here, first), (there, second) = _claim(cursors, u), _claim(cursors, v)
            near, far = parts[here], parts[there]
            near.due, near.cost, near.other, near.twin, near.edge = 0.0, cost, second, there, edge
            far.due, far.cost, far.other, far.twin, far.edge = 0.0, cost, first, here, edge


@helper
def _queue_bundles(run: GrowthRun) -> None:
    """Split the edges of active nodes, and put the others' bundles into their heaps."""
    for index in range(len(run.bundles)):
        bundle, member = run.bundles[index], run.members[index]
        leader = np.uint32(member.leader)
        cluster = run.clusters[leader]
        if bundle.end == bundle.start:
            member.place = UNQUEUED
        elif member.state == ACTIVE:
            bundle.key = bundle.due = _split_edges(run, bundle)
        else:
            bundle.due = run.members[leader].offset
            cluster.heap = insert(run.bundles, cluster.heap, index, bundle.due)
            cluster.heap_size += 1


@bare_kernel
def _start(run: GrowthRun, prizes: Floats, order: Indices, counts: Indices) -> None:
    """Put the active bundles and clusters into the calendar: further bundles, then the nodes'."""
    clear(run.calendar)
    _sort_richest_first(prizes, order, counts)
    further = len(run.bundles) - len(order)
    for turn in range(len(run.bundles)):
        index = len(order) + turn if turn < further else order[turn - further]
        if run.members[index].place == IN_CALENDAR:
            add(run.calendar, run.bundles[index].key, index)
    for node in range(len(order)):
        if run.members[node].state == ACTIVE:
            cluster = run.clusters[node]
            cluster.next_event = cluster.death
            add(run.calendar, cluster.death, -1 - node)


@helper
def _sort_richest_first(prizes: Floats, order: Indices, counts: Indices) -> None:
    """Ties go to the richer node, which makes better trees where many edges cost the same. Four
    classes to a doubling of the prize are enough for that, and keep the order cache-friendly."""
    most = 0.0
    for node in range(len(prizes)):
        most = max(most, prizes[node])
    for prize_class in range(len(counts)):
        counts[prize_class] = 0
    for node in range(len(prizes)):
        counts[_prize_class(prizes[node], most) + 1] += 1
    for prize_class in range(_PRIZE_CLASSES):
        counts[prize_class + 1] += counts[prize_class]
    for node in range(len(prizes)):
        prize_class = _prize_class(prizes[node], most)
        order[counts[prize_class]] = node
        counts[prize_class] += 1


@helper
def _prize_class(prize: float, most: float) -> int:
    ours, top = np.float64(prize).view(np.int64) >> 50, np.float64(most).view(np.int64) >> 50
    return min(int(top - ours), _PRIZE_CLASSES - 1)


@helper
def _split_edges(run: GrowthRun, bundle: Record) -> float:
    """Give each part half of its edge, or all that an inactive far end leaves unpaid."""
    first_due = np.inf
    for place in range(np.uint32(bundle.start), np.uint32(bundle.end)):
        part = run.parts[place]
        other = run.members[np.uint32(part.other)]
        unpaid = part.cost - run.members[np.uint32(other.leader)].offset
        part.due = due = unpaid * (0.5 if other.state == ACTIVE else 1.0)
        first_due = min(first_due, due)
    return first_due
