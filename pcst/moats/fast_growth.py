"""Moat growth in nearly linear time, after Hegde, Indyk and Schmidt. `world` defines the terms.

A cluster's heap is keyed by its leader's reach, which stands still while the cluster is inactive.
So a pause costs nothing, and a merge shifts one heap by the difference between the two leaders.
"""

from typing import Any

import numpy as np

from pcst.kernels.calendar import begin_next_day, is_day_over, take
from pcst.kernels.jit import bare_kernel, helper
from pcst.kernels.offset_heap import meld
from pcst.moats.growth import SPLIT, Growth
from pcst.moats.task import Task
from pcst.moats.waiting import (
    enter,
    fetch_ahead,
    find,
    park,
    release_few,
    set_alarm,
    unpark,
)
from pcst.moats.world import ACTIVE, ASLEEP, DEAD, IN_CALENDAR, NOWHERE, ROOTED, World, new_world

_TIGHT = 2.0**-46  # an edge is tight when less than this share of (its cost + the time) is unpaid
_MOST_DELAYS = 3
_ENTRIES_PER_VISIT = 4096  # more than one visit can add to the calendar


def grow(task: Task, stop: Any, split_room: int = 0, roominess: int = 1) -> Growth:
    """Grow until `task.survivors` clusters are active, or `stop[0]` is set."""
    world = new_world(task, split_room, roominess)
    first_splits = _first_splits(task, world) if split_room else world.splits
    _run(world, task.survivors, stop)
    end_time, moat_total, active, merges, splits, edge_events = world.tally[0].item()
    # Kernels cannot enlarge their arrays, so in the rare case that one is too small, start over.
    if active > task.survivors and not stop[0]:
        return grow(task, stop, split_room, 4 * roominess)
    if 0 < split_room < splits and not stop[0]:
        return grow(task, stop, splits, roominess)
    deaths = world.deaths[: world.node_count + merges]
    return Growth(
        world.merges[:merges],
        deaths,
        max(end_time, float(deaths.max())),  # nodes that started out dead may outlast all events
        moat_total,
        active > task.survivors,
        edge_events,
        np.concatenate([first_splits, world.splits[:splits]]) if split_room else first_splits,
    )


def _first_splits(task: Task, world: World) -> Any:
    """The split points that do not start in the middle, since one end starts out inactive."""
    ends = world.sites[np.sort(task.edges, axis=1)]
    inactive = ends["state"] != ACTIVE
    edges = np.flatnonzero((inactive[:, 0] != inactive[:, 1]) & (task.costs > 0))
    paid = ends["offset"][edges].sum(axis=1) / task.costs[edges]
    splits = np.zeros(len(edges), SPLIT)
    splits["edge"], splits["share"] = edges, np.where(inactive[edges, 0], paid, 1 - paid)
    return splits


@bare_kernel
def _run(world: World, survivors: int, stop: Any) -> None:
    tally, calendar = world.tally[0], world.calendar
    room = len(calendar.heap.keys) - _ENTRIES_PER_VISIT
    while tally.active > survivors and stop[0] == 0 and calendar.state[0].size < room:
        if is_day_over(calendar):
            begin_next_day(calendar)
            fetch_ahead(world)
        time, item = take(calendar)
        tally.moat_total += tally.active * (time - tally.now)
        tally.now = time
        index = np.int64(item if item >= 0 else -1 - item)
        site = world.sites[index]
        # Entries are never withdrawn, only left behind.
        if item >= 0:
            if site.place != IN_CALENDAR or world.bundles[index].key != time:
                continue
        elif site.leader != index or site.state != ACTIVE or world.clusters[index].alarm != time:
            continue
        leader, lead = find(world.sites, index)
        cluster, chief = world.clusters[leader], world.sites[leader]
        if chief.state == ACTIVE and cluster.death <= time:
            _die(world, leader)
            if tally.active <= survivors:
                return
        if chief.state != ACTIVE:
            if item >= 0 and chief.state == DEAD:
                park(world, index, leader, lead)
            continue
        if item < 0:
            cluster.alarm = np.inf
            index = np.int64(cluster.heap)
            if index >= 0 and world.bundles[index].key - chief.offset <= time:
                unpark(world, index, leader)
                enter(world, index, leader, find(world.sites, index)[1])
        elif world.bundles[index].due - lead - chief.offset <= time * (1 + _TIGHT):
            leader = _visit(world, leader, index, lead, survivors)
        elif site.delays < _MOST_DELAYS:
            site.delays += 1
            enter(world, index, leader, lead)
        else:
            park(world, index, leader, lead)
        if world.sites[leader].state == ACTIVE:
            set_alarm(world, leader)


@helper
def _die(world: World, leader: Any) -> None:
    tally, site, cluster = world.tally[0], world.sites[leader], world.clusters[leader]
    site.state = DEAD
    site.offset += tally.now
    cluster.alarm = np.inf
    world.deaths[cluster.name] = tally.now
    tally.active -= 1


@helper
def _reach(world: World, leader: Any) -> float:
    site = world.sites[leader]
    return site.offset + (world.tally[0].now if site.state == ACTIVE else 0.0)


@helper
def _visit(world: World, leader: Any, index: Any, own_lead: float, survivors: int) -> Any:
    """Handle the due parts of a bundle whose turn has come. Returns the cluster's leader."""
    tally, bundle, site = world.tally[0], world.bundles[index], world.sites[index]
    reach = own_lead + _reach(world, leader)
    # Rounding in the offsets must not leave the part that brought us here undue.
    horizon = max(reach, bundle.due)
    site.place, site.delays = NOWHERE, 0
    next_due = np.inf
    for place in range(np.uint32(bundle.start), np.uint32(bundle.end)):
        part = world.parts[place]
        if (part.due > horizon and part.due >= next_due) or part.due == np.inf:
            continue
        # Looking at a part before it is due spares internal edges a trip through the heaps.
        other, lead = find(world.sites, part.other)
        if other == leader:
            part.due = np.inf
            continue
        if part.due <= horizon:
            tally.edge_events += 1
            other_reach = lead + _reach(world, other)
            slack = part.cost - reach - other_reach
            if slack <= _TIGHT * (part.cost + tally.now):
                part.due = np.inf
                if world.sites[other].state == ACTIVE and world.clusters[other].death <= tally.now:
                    _die(world, other)  # on a tie a death comes first, which lets pruning cut more
                if tally.active > survivors:
                    leader = _merge(world, leader, other, part.edge)
                if tally.active <= survivors or world.sites[leader].state == ROOTED:
                    return leader
                continue
            both_grow = world.sites[other].state == ACTIVE
            part.due = reach + (slack / 2 if both_grow else slack)
            _record_split(world, part, place)
            if world.sites[part.other].place != ASLEEP and world.sites[other].state != ROOTED:
                _hasten(world, part, other_reach + (slack / 2 if both_grow else 0.0), other, lead)
        next_due = min(next_due, part.due)
    bundle.due = next_due
    if next_due < np.inf:
        enter(world, index, leader, find(world.sites, index)[1])
    return leader


@helper
def _hasten(world: World, part: Any, due: float, leader: Any, lead: float) -> None:
    """Move the split point as the twin part sees it."""
    world.parts[part.twin].due = due
    index = np.int64(part.other)
    if due < world.bundles[index].due:
        world.bundles[index].due = due
        if world.sites[index].place != IN_CALENDAR:
            unpark(world, index, leader)
        if world.sites[leader].state == ACTIVE:
            enter(world, index, leader, lead)
        else:
            park(world, index, leader, lead)


@helper
def _record_split(world: World, part: Any, place: Any) -> None:
    tally = world.tally[0]
    if tally.splits < len(world.splits):
        split = world.splits[tally.splits]
        split.time, split.share = tally.now, part.due / part.cost
        # Parts lie in the order of their nodes; the sign tells which end this share is for.
        split.edge = part.edge if np.int64(place) < part.twin else -1 - part.edge
    tally.splits += 1


@helper
def _merge(world: World, near: Any, far: Any, edge: int) -> Any:
    """Join the active cluster `near` and any cluster `far`. Returns the new leader."""
    tally, sites, clusters = world.tally[0], world.sites, world.clusters
    record = world.merges[tally.merges]
    record.time, record.edge = tally.now, edge
    record.near, record.far = clusters[near].name, clusters[far].name
    far_state, death = sites[far].state, clusters[near].death
    if far_state == ACTIVE:
        death += clusters[far].death - tally.now
    tally.active -= far_state != DEAD
    if far_state == DEAD:
        sites[far].state = ACTIVE
        sites[far].offset -= tally.now
        release_few(world, far)

    swap = sites[far].rank > sites[near].rank
    leader, follower = (far, near) if swap else (near, far)
    reach = _reach(world, leader)
    lead = _reach(world, follower) - reach
    sites[leader].rank += sites[leader].rank == sites[follower].rank
    sites[follower].leader, sites[follower].offset = leader, lead
    cluster, joining = clusters[leader], clusters[follower]
    cluster.name, cluster.death = world.node_count + tally.merges, death
    tally.merges += 1
    if far_state == ROOTED:  # it never grows again, so it needs no heap
        sites[leader].state, sites[leader].offset = ROOTED, reach
    elif joining.heap >= 0:
        world.bundles[joining.heap].key -= lead
        cluster.heap = meld(world.bundles, cluster.heap, joining.heap)
        cluster.parked += joining.parked
    return leader
