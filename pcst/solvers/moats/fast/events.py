"""Moat growth in nearly linear time, after Hegde, Indyk and Schmidt. `state` defines the terms.

A cluster's heap is keyed by its leader's reach, which stands still while the cluster is inactive.
So a pause costs nothing, and a merge shifts one heap by the difference between the two leaders.
"""

import numpy as np

from pcst.kernels.calendar import begin_next_day, is_day_over, take
from pcst.kernels.jit import bare_kernel, helper
from pcst.kernels.offset_heap import meld
from pcst.model.arrays import Index, Record, Records, StopFlag
from pcst.solvers.moats.fast.queues import (
    enter,
    fetch_ahead,
    find,
    park,
    release_few,
    set_alarm,
    unpark,
)
from pcst.solvers.moats.fast.state import (
    ACTIVE,
    ASLEEP,
    DEAD,
    IN_CALENDAR,
    NOWHERE,
    ROOTED,
    Run,
    new_run,
)
from pcst.solvers.moats.growth import SPLIT, Growth
from pcst.solvers.moats.scaled import ScaledInstance

_TIGHT = 2.0**-46  # an edge is tight when less than this share of (its cost + the time) is unpaid
_MOST_DELAYS = 3
_ENTRIES_PER_VISIT = 4096  # more than one visit can add to the calendar


def grow(scaled: ScaledInstance, stop: StopFlag, split_room: int = 0, roominess: int = 1) -> Growth:
    """Grow until `scaled.survivors` clusters are active, or `stop[0]` is set."""
    run = new_run(scaled, split_room, roominess)
    first_splits = _first_splits(scaled, run) if split_room else run.splits
    handle_events(run, scaled.survivors, stop)
    end_time, moat_total, active, merges, splits, edge_events = run.tally[0].item()
    # Kernels cannot enlarge their arrays, so in the rare case that one is too small, start over.
    if active > scaled.survivors and not stop[0]:
        return grow(scaled, stop, split_room, 4 * roominess)
    if 0 < split_room < splits and not stop[0]:
        return grow(scaled, stop, splits, roominess)
    deaths = run.deaths[: run.node_count + merges]
    return Growth(
        run.merges[:merges],
        deaths,
        max(end_time, float(deaths.max())),  # nodes that started out dead may outlast all events
        moat_total,
        active > scaled.survivors,
        edge_events,
        np.concatenate([first_splits, run.splits[:splits]]) if split_room else first_splits,
    )


def _first_splits(scaled: ScaledInstance, run: Run) -> Records:
    """The split points that do not start in the middle, since one end starts out inactive."""
    ends = run.sites[np.sort(scaled.edges, axis=1)]
    inactive = ends["state"] != ACTIVE
    edges = np.flatnonzero((inactive[:, 0] != inactive[:, 1]) & (scaled.costs > 0))
    paid = ends["offset"][edges].sum(axis=1) / scaled.costs[edges]
    splits = np.zeros(len(edges), SPLIT)
    splits["edge"], splits["share"] = edges, np.where(inactive[edges, 0], paid, 1 - paid)
    return splits


@bare_kernel
def handle_events(run: Run, survivors: int, stop: StopFlag) -> None:
    tally, calendar = run.tally[0], run.calendar
    room = len(calendar.heap.keys) - _ENTRIES_PER_VISIT
    while tally.active > survivors and stop[0] == 0 and calendar.state[0].size < room:
        if is_day_over(calendar):
            begin_next_day(calendar)
            fetch_ahead(run)
        time, item = take(calendar)
        tally.moat_total += tally.active * (time - tally.now)
        tally.now = time
        index = np.int64(item if item >= 0 else -1 - item)
        site = run.sites[index]
        # Entries are never withdrawn, only left behind.
        if item >= 0:
            if site.place != IN_CALENDAR or run.bundles[index].key != time:
                continue
        elif site.leader != index or site.state != ACTIVE or run.clusters[index].alarm != time:
            continue
        leader, lead = find(run.sites, index)
        cluster, chief = run.clusters[leader], run.sites[leader]
        if chief.state == ACTIVE and cluster.death <= time:
            _die(run, leader)
            if tally.active <= survivors:
                return
        if chief.state != ACTIVE:
            if item >= 0 and chief.state == DEAD:
                park(run, index, leader, lead)
            continue
        if item < 0:
            cluster.alarm = np.inf
            index = np.int64(cluster.heap)
            if index >= 0 and run.bundles[index].key - chief.offset <= time:
                unpark(run, index, leader)
                enter(run, index, leader, find(run.sites, index)[1])
        elif run.bundles[index].due - lead - chief.offset <= time * (1 + _TIGHT):
            leader = _visit(run, leader, index, lead, survivors)
        elif site.delays < _MOST_DELAYS:
            site.delays += 1
            enter(run, index, leader, lead)
        else:
            park(run, index, leader, lead)
        if run.sites[leader].state == ACTIVE:
            set_alarm(run, leader)


@helper
def _die(run: Run, leader: Index) -> None:
    tally, site, cluster = run.tally[0], run.sites[leader], run.clusters[leader]
    site.state = DEAD
    site.offset += tally.now
    cluster.alarm = np.inf
    run.deaths[cluster.name] = tally.now
    tally.active -= 1


@helper
def _reach(run: Run, leader: Index) -> float:
    site = run.sites[leader]
    return site.offset + (run.tally[0].now if site.state == ACTIVE else 0.0)


@helper
def _visit(run: Run, leader: Index, index: Index, own_lead: float, survivors: int) -> Index:
    """Handle the due parts of a bundle whose turn has come. Returns the cluster's leader."""
    tally, bundle, site = run.tally[0], run.bundles[index], run.sites[index]
    reach = own_lead + _reach(run, leader)
    # Rounding in the offsets must not leave the part that brought us here undue.
    horizon = max(reach, bundle.due)
    site.place, site.delays = NOWHERE, 0
    next_due = np.inf
    for place in range(np.uint32(bundle.start), np.uint32(bundle.end)):
        part = run.parts[place]
        if (part.due > horizon and part.due >= next_due) or part.due == np.inf:
            continue
        # Looking at a part before it is due spares internal edges a trip through the heaps.
        other, lead = find(run.sites, part.other)
        if other == leader:
            part.due = np.inf
            continue
        if part.due <= horizon:
            tally.edge_events += 1
            other_reach = lead + _reach(run, other)
            slack = part.cost - reach - other_reach
            if slack <= _TIGHT * (part.cost + tally.now):
                part.due = np.inf
                if run.sites[other].state == ACTIVE and run.clusters[other].death <= tally.now:
                    _die(run, other)  # on a tie a death comes first, which lets pruning cut more
                if tally.active > survivors:
                    leader = _merge(run, leader, other, part.edge)
                if tally.active <= survivors or run.sites[leader].state == ROOTED:
                    return leader
                continue
            both_grow = run.sites[other].state == ACTIVE
            part.due = reach + (slack / 2 if both_grow else slack)
            _record_split(run, part, place)
            if run.sites[part.other].place != ASLEEP and run.sites[other].state != ROOTED:
                _hasten(run, part, other_reach + (slack / 2 if both_grow else 0.0), other, lead)
        next_due = min(next_due, part.due)
    bundle.due = next_due
    if next_due < np.inf:
        enter(run, index, leader, find(run.sites, index)[1])
    return leader


@helper
def _hasten(run: Run, part: Record, due: float, leader: Index, lead: float) -> None:
    """Move the split point as the twin part sees it."""
    run.parts[part.twin].due = due
    index = np.int64(part.other)
    if due < run.bundles[index].due:
        run.bundles[index].due = due
        if run.sites[index].place != IN_CALENDAR:
            unpark(run, index, leader)
        if run.sites[leader].state == ACTIVE:
            enter(run, index, leader, lead)
        else:
            park(run, index, leader, lead)


@helper
def _record_split(run: Run, part: Record, place: int) -> None:
    tally = run.tally[0]
    if tally.splits < len(run.splits):
        split = run.splits[tally.splits]
        split.time, split.share = tally.now, part.due / part.cost
        # Parts lie in the order of their nodes; the sign tells which end this share is for.
        split.edge = part.edge if np.int64(place) < part.twin else -1 - part.edge
    tally.splits += 1


@helper
def _merge(run: Run, near: Index, far: Index, edge: int) -> Index:
    """Join the active cluster `near` and any cluster `far`. Returns the new leader."""
    tally, sites, clusters = run.tally[0], run.sites, run.clusters
    record = run.merges[tally.merges]
    record.time, record.edge = tally.now, edge
    record.near, record.far = clusters[near].name, clusters[far].name
    far_state, death = sites[far].state, clusters[near].death
    if far_state == ACTIVE:
        death += clusters[far].death - tally.now
    tally.active -= far_state != DEAD
    if far_state == DEAD:
        sites[far].state = ACTIVE
        sites[far].offset -= tally.now
        release_few(run, far)

    swap = sites[far].rank > sites[near].rank
    leader, follower = (far, near) if swap else (near, far)
    reach = _reach(run, leader)
    lead = _reach(run, follower) - reach
    sites[leader].rank += sites[leader].rank == sites[follower].rank
    sites[follower].leader, sites[follower].offset = leader, lead
    cluster, joining = clusters[leader], clusters[follower]
    cluster.name, cluster.death = run.node_count + tally.merges, death
    tally.merges += 1
    if far_state == ROOTED:  # it never grows again, so it needs no heap
        sites[leader].state, sites[leader].offset = ROOTED, reach
    elif joining.heap >= 0:
        run.bundles[joining.heap].key -= lead
        cluster.heap = meld(run.bundles, cluster.heap, joining.heap)
        cluster.parked += joining.parked
    return leader
