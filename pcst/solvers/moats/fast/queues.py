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
from pcst.solvers.moats.fast.state import ASLEEP, IN_CALENDAR, PARKED, Run

_FEW = 64
_FITS_IN_CACHE = 4_000  # bundles
_MOST_FETCHED = 2_000  # entries; more would push each other out of the cache


@helper
def find(sites: Records, bundle: Index) -> tuple[Index, float]:
    """A bundle's leader, and its *lead*: by how much its reach exceeds the leader's."""
    index, lead = np.uint32(bundle), 0.0
    while sites[index].leader != index:
        site = sites[index]
        above = sites[np.uint32(site.leader)]
        if above.leader != site.leader:  # halve the path
            site.offset += above.offset
            site.leader = above.leader
        lead += site.offset
        index = np.uint32(site.leader)
    return np.int64(index), lead


@helper
def enter(run: Run, index: Index, leader: Index, lead: float) -> None:
    """Put a bundle of an active cluster into the calendar."""
    bundle = run.bundles[index]
    bundle.key = max(run.tally[0].now, bundle.due - lead - run.sites[leader].offset)
    run.sites[index].place = IN_CALENDAR
    add(run.calendar, bundle.key, index)


@helper
def park(run: Run, index: Index, leader: Index, lead: float) -> None:
    cluster = run.clusters[leader]
    cluster.heap = insert(run.bundles, cluster.heap, index, run.bundles[index].due - lead)
    cluster.parked += 1
    run.sites[index].place = PARKED


@helper
def unpark(run: Run, index: Index, leader: Index) -> None:
    cluster = run.clusters[leader]
    cluster.heap = remove(run.bundles, np.int64(cluster.heap), index)
    cluster.parked -= 1


@helper
def release_few(run: Run, leader: Index) -> None:
    """A cluster is revived: move its bundles to the calendar, if they are few."""
    cluster = run.clusters[leader]
    while 0 < cluster.parked <= _FEW:
        index = np.int64(cluster.heap)
        unpark(run, index, leader)
        enter(run, index, leader, find(run.sites, index)[1])


@helper
def set_alarm(run: Run, leader: Index) -> None:
    """Make sure that the calendar brings an active cluster up in time."""
    cluster = run.clusters[leader]
    time = cluster.death
    if cluster.heap >= 0:
        time = min(time, run.bundles[cluster.heap].key - run.sites[leader].offset)
    if time < cluster.alarm:
        cluster.alarm = max(time, run.tally[0].now)
        add(run.calendar, cluster.alarm, -1 - leader)


@helper
def fetch_ahead(run: Run) -> None:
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
            bundle, site = run.bundles[index], run.sites[index]
            if site.place != IN_CALENDAR or bundle.key != run.calendar.heap.keys[place]:
                continue
            if step == 1:
                _fetch_node(run, site.leader)
                _fetch_parts(run, bundle)
                continue
            for each in range(bundle.start, bundle.end):
                part = run.parts[each]
                if part.due > bundle.due:
                    prefetch(run.sites, part.other)
                elif step == 2:
                    _fetch_node(run, part.other)
                    prefetch(run.parts, part.twin)
                else:
                    _fetch_beyond(run, part.other)


@helper
def _fetch_node(run: Run, index: Index) -> None:
    prefetch(run.sites, index)
    prefetch(run.bundles, index)
    prefetch(run.clusters, index)


@helper
def _fetch_parts(run: Run, bundle: Record) -> None:
    for place in range(bundle.start, bundle.end + 1, 2):
        prefetch(run.parts, place)


@helper
def _fetch_beyond(run: Run, index: Index) -> None:
    bundle, site = run.bundles[index], run.sites[index]
    if site.place != ASLEEP:
        _fetch_node(run, site.leader)
        return
    for place in range(bundle.start, bundle.end):
        prefetch(run.sites, run.parts[place].other)
        prefetch(run.bundles, run.parts[place].other)
        prefetch(run.parts, run.parts[place].twin)
