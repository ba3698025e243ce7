"""Where bundles wait for their turn: the calendar, or their cluster's heap.

The heaps alone are the paper's scheme, and bound the work. But a large heap is a chain of cache
misses, so a bundle goes through the calendar wherever that costs only constant extra work.
"""

from typing import Any

import numpy as np

from pcst.kernels.calendar import add
from pcst.kernels.jit import helper
from pcst.kernels.offset_heap import insert, remove
from pcst.kernels.prefetch import prefetch
from pcst.moats.world import ASLEEP, IN_CALENDAR, PARKED, World

_FEW = 64
_FITS_IN_CACHE = 4_000  # bundles
_MOST_FETCHED = 2_000  # entries; more would push each other out of the cache


@helper
def find(sites: Any, bundle: Any) -> tuple[Any, float]:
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
def enter(world: World, index: Any, leader: Any, lead: float) -> None:
    """Put a bundle of an active cluster into the calendar."""
    bundle = world.bundles[index]
    bundle.key = max(world.tally[0].now, bundle.due - lead - world.sites[leader].offset)
    world.sites[index].place = IN_CALENDAR
    add(world.calendar, bundle.key, index)


@helper
def park(world: World, index: Any, leader: Any, lead: float) -> None:
    cluster = world.clusters[leader]
    cluster.heap = insert(world.bundles, cluster.heap, index, world.bundles[index].due - lead)
    cluster.parked += 1
    world.sites[index].place = PARKED


@helper
def unpark(world: World, index: Any, leader: Any) -> None:
    cluster = world.clusters[leader]
    cluster.heap = remove(world.bundles, np.int64(cluster.heap), index)
    cluster.parked -= 1


@helper
def release_few(world: World, leader: Any) -> None:
    """A cluster is revived: move its bundles to the calendar, if they are few."""
    cluster = world.clusters[leader]
    while 0 < cluster.parked <= _FEW:
        index = np.int64(cluster.heap)
        unpark(world, index, leader)
        enter(world, index, leader, find(world.sites, index)[1])


@helper
def set_alarm(world: World, leader: Any) -> None:
    """Make sure that the calendar brings an active cluster up in time."""
    cluster = world.clusters[leader]
    time = cluster.death
    if cluster.heap >= 0:
        time = min(time, world.bundles[cluster.heap].key - world.sites[leader].offset)
    if time < cluster.alarm:
        cluster.alarm = max(time, world.tally[0].now)
        add(world.calendar, cluster.alarm, -1 - leader)


@helper
def fetch_ahead(world: World) -> None:
    """Bring into cache what today's entries will touch: four steps outwards, each for all entries
    at once, so that the misses overlap instead of following each other."""
    count, items = world.calendar.state[0].due, world.calendar.heap.items
    if len(world.bundles) <= _FITS_IN_CACHE or count > _MOST_FETCHED:
        return
    for step in range(4):
        for place in range(count):
            index = items[place]
            if index < 0 or step == 0:
                _fetch_node(world, index if index >= 0 else -1 - index)
                continue
            bundle, site = world.bundles[index], world.sites[index]
            if site.place != IN_CALENDAR or bundle.key != world.calendar.heap.keys[place]:
                continue
            if step == 1:
                _fetch_node(world, site.leader)
                _fetch_parts(world, bundle)
                continue
            for each in range(bundle.start, bundle.end):
                part = world.parts[each]
                if part.due > bundle.due:
                    prefetch(world.sites, part.other)
                elif step == 2:
                    _fetch_node(world, part.other)
                    prefetch(world.parts, part.twin)
                else:
                    _fetch_beyond(world, part.other)


@helper
def _fetch_node(world: World, index: Any) -> None:
    prefetch(world.sites, index)
    prefetch(world.bundles, index)
    prefetch(world.clusters, index)


@helper
def _fetch_parts(world: World, bundle: Any) -> None:
    for place in range(bundle.start, bundle.end + 1, 2):
        prefetch(world.parts, place)


@helper
def _fetch_beyond(world: World, index: Any) -> None:
    bundle, site = world.bundles[index], world.sites[index]
    if site.place != ASLEEP:
        _fetch_node(world, site.leader)
        return
    for place in range(bundle.start, bundle.end):
        prefetch(world.sites, world.parts[place].other)
        prefetch(world.bundles, world.parts[place].other)
        prefetch(world.parts, world.parts[place].twin)
