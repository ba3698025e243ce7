"""Where bundles wait for their turn: the calendar, or their cluster's heap.

The heaps alone are the paper's scheme, and bound the work. But a large heap is a chain of cache
misses, so a bundle goes through the calendar wherever that costs only constant extra work.
"""

import numpy as np

from pcst.kernels.calendar import add
from pcst.kernels.jit import helper
from pcst.kernels.offset_heap import insert, remove
from pcst.kernels.prefetch import prefetch
from pcst.model.arrays import Index, Record, Records
from pcst.solvers.moats.fast.state import IN_CALENDAR, IN_HEAP, UNVISITED, GrowthRun

# A revived cluster moves up to this many bundles back to the calendar. More would spare heap
# operations, at a higher cost for each revival.
_MOST_RESCHEDULED = 64
_FITS_IN_CACHE = 4_000  # With so few bundles, prefetching costs more than it saves.
_MOST_FETCHED = 2_000  # entries; more would push each other out of the cache


@helper
def find(members: Records, bundle: Index) -> tuple[Index, float]:
    """A bundle's leader, and by how much its reach exceeds the leader's."""
    index, extra_reach = np.uint32(bundle), 0.0
    while members[index].leader != index:
        member = members[index]
        above = members[np.uint32(member.leader)]
        if above.leader != member.leader:  # halve the path
            member.offset += above.offset
            member.leader = above.leader
        extra_reach += member.offset
        index = np.uint32(member.leader)
    return np.int64(index), extra_reach


@helper
def schedule(run: GrowthRun, index: Index, leader: Index, extra_reach: float) -> None:
    """Put a bundle of an active cluster into the calendar."""
    bundle = run.bundles[index]
    bundle.key = max(run.counters[0].now, bundle.due - extra_reach - run.members[leader].offset)
    run.members[index].place = IN_CALENDAR
    add(run.calendar, bundle.key, index)


@helper
def add_to_heap(run: GrowthRun, index: Index, leader: Index, extra_reach: float) -> None:
    cluster = run.clusters[leader]
    cluster.heap = insert(run.bundles, cluster.heap, index, run.bundles[index].due - extra_reach)
    cluster.heap_size += 1
    run.members[index].place = IN_HEAP


@helper
def remove_from_heap(run: GrowthRun, index: Index, leader: Index) -> None:
    cluster = run.clusters[leader]
    cluster.heap = remove(run.bundles, np.int64(cluster.heap), index)
    cluster.heap_size -= 1


@helper
def schedule_if_few(run: GrowthRun, leader: Index) -> None:
    """A cluster is revived: move its bundles to the calendar, if they are few."""
    cluster = run.clusters[leader]
    while 0 < cluster.heap_size <= _MOST_RESCHEDULED:
        index = np.int64(cluster.heap)
        remove_from_heap(run, index, leader)
        schedule(run, index, leader, find(run.members, index)[1])


@helper
def schedule_cluster(run: GrowthRun, leader: Index) -> None:
    """Make sure that the calendar brings an active cluster up in time."""
    cluster = run.clusters[leader]
    time = cluster.death
    if cluster.heap >= 0:
        time = min(time, run.bundles[cluster.heap].key - run.members[leader].offset)
    if time < cluster.next_event:
        cluster.next_event = max(time, run.counters[0].now)
        add(run.calendar, cluster.next_event, -1 - leader)


@helper
def prefetch_day(run: GrowthRun) -> None:
    """Bring into cache what today's entries will touch: four steps outwards, each for all entries
    at once, so that the misses overlap instead of following each other."""
    count, items = run.calendar.state[0].due, run.calendar.heap.items
    if len(run.bundles) <= _FITS_IN_CACHE or count > _MOST_FETCHED:
        return
    for step in range(4):
        for place in range(count):
            index = items[place]
            if index < 0 or step == 0:
                _fetch_node(run, index if index >= 0 else -1 - index)
                continue
            bundle, member = run.bundles[index], run.members[index]
            if member.place != IN_CALENDAR or bundle.key != run.calendar.heap.keys[place]:
                continue
            if step == 1:
                _fetch_node(run, member.leader)
                _fetch_parts(run, bundle)
                continue
            for each in range(bundle.start, bundle.end):
                part = run.parts[each]
                if part.due > bundle.due:
                    prefetch(run.members, part.other)
                elif step == 2:
                    _fetch_node(run, part.other)
                    prefetch(run.parts, part.twin)
                else:
                    _fetch_beyond(run, part.other)


@helper
def _fetch_node(run: GrowthRun, index: Index) -> None:
    prefetch(run.members, index)
    prefetch(run.bundles, index)
    prefetch(run.clusters, index)


@helper
def _fetch_parts(run: GrowthRun, bundle: Record) -> None:
    for place in range(bundle.start, bundle.end + 1, 2):
        prefetch(run.parts, place)


@helper
def _fetch_beyond(run: GrowthRun, index: Index) -> None:
    bundle, member = run.bundles[index], run.members[index]
    if member.place != UNVISITED:
        _fetch_node(run, member.leader)
        return
    for place in range(bundle.start, bundle.end):
        prefetch(run.members, run.parts[place].other)
        prefetch(run.bundles, run.parts[place].other)
        prefetch(run.parts, run.parts[place].twin)
