"""Moat growth in nearly linear time, by the edge splitting of Hegde, Indyk and Schmidt.

The two parts of an edge share out its cost, so the edge cannot be overpaid before one of them is
due. When a part comes due, either the edge is tight and its clusters merge, or the slack that is
left is split anew: in halves if both ends grow, and otherwise all to the end that does. So no event
needs to look at all edges of a cluster. `state` defines the terms.

A cluster's heap is keyed by its leader's reach, which stands still while the cluster is inactive.
So a pause costs nothing, and a merge shifts one heap by the difference between the two leaders.
"""

import numpy as np

from pcst.kernels.calendar import begin_next_day, is_day_over, take
from pcst.kernels.jit import bare_kernel, helper
from pcst.kernels.offset_heap import meld
from pcst.model.arrays import Index, Record, Records, StopFlag
from pcst.solvers.moats.fast.queues import (
    add_to_heap,
    find,
    prefetch_day,
    remove_from_heap,
    schedule,
    schedule_cluster,
    schedule_if_few,
)
from pcst.solvers.moats.fast.state import (
    ACTIVE,
    DEAD,
    IN_CALENDAR,
    ROOTED,
    UNQUEUED,
    UNVISITED,
    GrowthRun,
    new_run,
)
from pcst.solvers.moats.growth import SPLIT, Growth
from pcst.solvers.moats.scaled import ScaledInstance

_TIGHT = 2.0**-46  # an edge is tight when less than this share of (its cost + the time) is unpaid
# A bundle that comes up too early this often moves to the heap. The calendar is faster, but only
# the heap bounds the work when a cluster pauses again and again.
_MOST_DELAYS = 3
_ENTRIES_PER_VISIT = 4096  # more than one visit can add to the calendar


def grow(
    scaled: ScaledInstance, stop: StopFlag, split_capacity: int = 0, capacity_factor: int = 1
) -> Growth:
    """Grow until `scaled.survivors` clusters are active, or `stop[0]` is set."""
    run = new_run(scaled, split_capacity, capacity_factor)
    first_splits = _first_splits(scaled, run) if split_capacity else run.splits
    handle_events(run, scaled.survivors, stop)
    end_time, moat_total, active, merges, splits, edge_events = run.counters[0].item()
    # Kernels cannot enlarge their arrays, so in the rare case that one is too small, start over.
    if active > scaled.survivors and not stop[0]:
        return grow(scaled, stop, split_capacity, 4 * capacity_factor)
    if 0 < split_capacity < splits and not stop[0]:
        return grow(scaled, stop, splits, capacity_factor)
    deaths = run.deaths[: run.node_count + merges]
    return Growth(
        run.merges[:merges],
        deaths,
        max(end_time, float(deaths.max())),  # nodes that started out dead may outlast all events
        moat_total,
        active > scaled.survivors,
        edge_events,
        np.concatenate([first_splits, run.splits[:splits]]) if split_capacity else first_splits,
    )


def _first_splits(scaled: ScaledInstance, run: GrowthRun) -> Records:
    """The split points that do not start in the middle, since one end starts out inactive."""
    ends = run.members[np.sort(scaled.edges, axis=1)]
    inactive = ends["state"] != ACTIVE
    edges = np.flatnonzero((inactive[:, 0] != inactive[:, 1]) & (scaled.costs > 0))
    paid = ends["offset"][edges].sum(axis=1) / scaled.costs[edges]
    splits = np.zeros(len(edges), SPLIT)
    splits["edge"], splits["share"] = edges, np.where(inactive[edges, 0], paid, 1 - paid)
    return splits


@bare_kernel
def handle_events(run: GrowthRun, survivors: int, stop: StopFlag) -> None:
    counters, calendar = run.counters[0], run.calendar
    capacity = len(calendar.heap.keys) - _ENTRIES_PER_VISIT
    while counters.active > survivors and stop[0] == 0 and calendar.state[0].size < capacity:
        if is_day_over(calendar):
            begin_next_day(calendar)
            prefetch_day(run)
        time, item = take(calendar)
        counters.moat_total += counters.active * (time - counters.now)
        counters.now = time
        index = np.int64(item if item >= 0 else -1 - item)
        member = run.members[index]
        # Entries are never withdrawn, so the stale ones are skipped here.
        if item >= 0:
            if member.place != IN_CALENDAR or run.bundles[index].key != time:
                continue
        elif (
            member.leader != index
            or member.state != ACTIVE
            or run.clusters[index].next_event != time
        ):
            continue
        leader, extra_reach = find(run.members, index)
        cluster, leader_member = run.clusters[leader], run.members[leader]
        if leader_member.state == ACTIVE and cluster.death <= time:
            _deactivate(run, leader)
            if counters.active <= survivors:
                return
        if leader_member.state != ACTIVE:
            if item >= 0 and leader_member.state == DEAD:
                add_to_heap(run, index, leader, extra_reach)
            continue
        if item < 0:
            cluster.next_event = np.inf
            index = np.int64(cluster.heap)
            if index >= 0 and run.bundles[index].key - leader_member.offset <= time:
                remove_from_heap(run, index, leader)
                schedule(run, index, leader, find(run.members, index)[1])
        elif run.bundles[index].due - extra_reach - leader_member.offset <= time * (1 + _TIGHT):
            leader = _visit(run, leader, index, extra_reach, survivors)
        elif member.delays < _MOST_DELAYS:
            member.delays += 1
            schedule(run, index, leader, extra_reach)
        else:
            add_to_heap(run, index, leader, extra_reach)
        if run.members[leader].state == ACTIVE:
            schedule_cluster(run, leader)


@helper
def _deactivate(run: GrowthRun, leader: Index) -> None:
    counters, member, cluster = run.counters[0], run.members[leader], run.clusters[leader]
    member.state = DEAD
    member.offset += counters.now
    cluster.next_event = np.inf
    run.deaths[cluster.name] = counters.now
    counters.active -= 1


@helper
def _reach(run: GrowthRun, leader: Index) -> float:
    member = run.members[leader]
    return member.offset + (run.counters[0].now if member.state == ACTIVE else 0.0)


@helper
def _visit(
    run: GrowthRun, leader: Index, index: Index, own_extra_reach: float, survivors: int
) -> Index:
    """Handle the due parts of a bundle whose turn has come. Returns the cluster's leader."""
    counters, bundle, member = run.counters[0], run.bundles[index], run.members[index]
    reach = own_extra_reach + _reach(run, leader)
    # Rounding in the offsets must not leave the part that brought us here undue.
    horizon = max(reach, bundle.due)
    member.place, member.delays = UNQUEUED, 0
    next_due = np.inf
    for place in range(np.uint32(bundle.start), np.uint32(bundle.end)):
        part = run.parts[place]
        if (part.due > horizon and part.due >= next_due) or part.due == np.inf:
            continue
        # Looking at a part before it is due spares internal edges a trip through the heaps.
        other, extra_reach = find(run.members, part.other)
        if other == leader:
            part.due = np.inf
            continue
        if part.due <= horizon:
            counters.edge_events += 1
            other_reach = extra_reach + _reach(run, other)
            slack = part.cost - reach - other_reach
            if slack <= _TIGHT * (part.cost + counters.now):
                part.due = np.inf
                if run.members[other].state == ACTIVE and run.clusters[other].death <= counters.now:
                    _deactivate(
                        run, other
                    )  # on a tie a death comes first, which lets pruning cut more
                if counters.active > survivors:
                    leader = _merge(run, leader, other, part.edge)
                if run.members[leader].state == DEAD:  # the rest of the bundle waits for a revival
                    add_to_heap(run, index, leader, find(run.members, index)[1])
                if counters.active <= survivors or run.members[leader].state != ACTIVE:
                    return leader
                continue
            both_grow = run.members[other].state == ACTIVE
            part.due = reach + (slack / 2 if both_grow else slack)
            _record_split(run, part, place)
            if run.members[part.other].place != UNVISITED and run.members[other].state != ROOTED:
                _update_twin(
                    run, part, other_reach + (slack / 2 if both_grow else 0.0), other, extra_reach
                )
        next_due = min(next_due, part.due)
    bundle.due = next_due
    if next_due < np.inf:
        schedule(run, index, leader, find(run.members, index)[1])
    return leader


@helper
def _update_twin(
    run: GrowthRun, part: Record, due: float, leader: Index, extra_reach: float
) -> None:
    """Move the split point as the twin part sees it."""
    run.parts[part.twin].due = due
    index = np.int64(part.other)
    if due < run.bundles[index].due:
        run.bundles[index].due = due
        if run.members[index].place != IN_CALENDAR:
            remove_from_heap(run, index, leader)
        if run.members[leader].state == ACTIVE:
            schedule(run, index, leader, extra_reach)
        else:
            add_to_heap(run, index, leader, extra_reach)


@helper
def _record_split(run: GrowthRun, part: Record, place: int) -> None:
    counters = run.counters[0]
    if counters.splits < len(run.splits):
        split = run.splits[counters.splits]
        split.time, split.share = counters.now, part.due / part.cost
        # Parts lie in the order of their nodes; the sign tells which end this share is for.
        split.edge = part.edge if np.int64(place) < part.twin else -1 - part.edge
    counters.splits += 1


@helper
def _merge(run: GrowthRun, near: Index, far: Index, edge: int) -> Index:
    """Join the active cluster `near` and any cluster `far`. Returns the new leader."""
    counters, members, clusters = run.counters[0], run.members, run.clusters
    record = run.merges[counters.merges]
    record.time, record.edge = counters.now, edge
    record.near, record.far = clusters[near].name, clusters[far].name
    far_state, death = members[far].state, clusters[near].death
    if far_state == ACTIVE:
        death += clusters[far].death - counters.now
    counters.active -= far_state != DEAD
    if far_state == DEAD:
        members[far].state = ACTIVE
        members[far].offset -= counters.now
        schedule_if_few(run, far)

    swap = members[far].rank > members[near].rank
    leader, follower = (far, near) if swap else (near, far)
    reach = _reach(run, leader)
    extra_reach = _reach(run, follower) - reach
    members[leader].rank += members[leader].rank == members[follower].rank
    members[follower].leader, members[follower].offset = leader, extra_reach
    cluster, joining = clusters[leader], clusters[follower]
    cluster.name, cluster.death = run.node_count + counters.merges, death
    counters.merges += 1
    if far_state == ROOTED:  # it never grows again, so it needs no heap
        members[leader].state, members[leader].offset = ROOTED, reach
    elif joining.heap >= 0:
        run.bundles[joining.heap].key -= extra_reach
        cluster.heap = meld(run.bundles, cluster.heap, joining.heap)
        cluster.heap_size += joining.heap_size
    if len(run.pair_keys):
        run.pair_keys[leader] ^= run.pair_keys[follower]
        if run.pair_keys[leader] == 0:
            _deactivate(run, leader)
    return leader
