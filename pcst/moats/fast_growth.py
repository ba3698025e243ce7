"""Moat growth in nearly linear time, after Hegde, Indyk and Schmidt. `world` defines the terms.

A cluster's heap is keyed by its leader's reach, which stands still while the cluster is inactive.
So a pause costs nothing, and a merge shifts one heap by the difference between the two leaders.
"""

from typing import Any

import numpy as np

from pcst.kernels.agenda import cancel, first_item, first_time, rename, schedule
from pcst.kernels.jit import helper, kernel
from pcst.kernels.offset_heap import insert, meld, pop, remove
from pcst.moats.growth import SPLIT, Growth
from pcst.moats.task import Task
from pcst.moats.world import ACTIVE, DEAD, ROOTED, World, new_world, next_event

_TIGHT = 2.0**-46  # an edge is tight when less than this share of (its cost + the time) is unpaid


def grow(task: Task, stop: Any, split_room: int = 0) -> Growth:
    """Grow until `task.survivors` clusters are active, or `stop[0]` is set."""
    world = new_world(task, split_room)
    first_splits = _first_splits(task, world) if split_room else world.splits
    _run(world, task.survivors, stop)
    end_time, moat_total, active, merges, splits, edge_events = world.tally[0].item()
    if 0 < split_room < splits and active <= task.survivors:
        return grow(task, stop, splits)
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
    edges = np.flatnonzero((ends["asleep"][:, 0] != ends["asleep"][:, 1]) & (task.costs > 0))
    paid = ends["offset"][edges].sum(axis=1) / task.costs[edges]
    splits = np.zeros(len(edges), SPLIT)
    splits["edge"], splits["share"] = edges, np.where(ends["asleep"][edges, 0], paid, 1 - paid)
    return splits


@kernel
def _run(world: World, survivors: int, stop: Any) -> None:
    _process_events(world, survivors, stop)


@helper
def _process_events(world: World, survivors: int, stop: Any) -> None:
    tally, agenda = world.tally[0], world.agenda
    while tally.active > survivors and stop[0] == 0:
        leader, time = np.int64(first_item(agenda)), first_time(agenda)
        if time > tally.now:
            tally.moat_total += tally.active * (time - tally.now)
            tally.now = time
        cluster = world.clusters[leader]
        if cluster.death <= time:
            _die(world, leader)
            continue
        bundle = np.int64(cluster.heap)
        cluster.heap = pop(world.bundles, bundle)
        leader = _visit(world, leader, bundle, survivors)
        if world.sites[leader].state == ACTIVE:
            schedule(agenda, leader, next_event(world, leader))


@helper
def _die(world: World, leader: Any) -> None:
    tally, site = world.tally[0], world.sites[leader]
    site.state = DEAD
    site.offset += tally.now
    world.deaths[world.clusters[leader].name] = tally.now
    tally.active -= 1
    cancel(world.agenda, leader)


@helper
def _find(sites: Any, bundle: Any) -> tuple[Any, float]:
    """A bundle's leader, and by how much its reach exceeds the leader's. Halves the path."""
    index, lead = np.uint32(bundle), 0.0
    while sites[index].leader != index:
        site = sites[index]
        above = sites[np.uint32(site.leader)]
        if above.leader != site.leader:
            site.offset += above.offset
            site.leader = above.leader
        lead += site.offset
        index = np.uint32(site.leader)
    return np.int64(index), lead


@helper
def _reach(world: World, leader: Any) -> float:
    site = world.sites[leader]
    return site.offset + (world.tally[0].now if site.state == ACTIVE else 0.0)


@helper
def _visit(world: World, leader: Any, index: Any, survivors: int) -> Any:
    """Handle the due parts of a bundle just taken off its heap. Returns the cluster's leader."""
    tally, bundle = world.tally[0], world.bundles[index]
    reach = _find(world.sites, index)[1] + _reach(world, leader)
    # Rounding in the heap's offsets must not leave the part that brought us here undue.
    horizon = np.finfo(np.float64).max if world.sites[index].asleep else max(reach, bundle.due)
    world.sites[index].asleep = False
    next_due = np.inf
    for place in range(np.uint32(bundle.start), np.uint32(bundle.end)):
        part = world.parts[place]
        if (part.due > horizon and part.due >= next_due) or part.due == np.inf:
            continue
        # Looking at a part before it is due spares internal edges a trip through the heaps.
        other, lead = _find(world.sites, part.other)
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
            if not world.sites[part.other].asleep and world.sites[other].state != ROOTED:
                _hasten(world, part, other_reach + (slack / 2 if both_grow else 0.0), other, lead)
        next_due = min(next_due, part.due)
    bundle.due = next_due
    if next_due < np.inf:
        cluster = world.clusters[leader]
        key = next_due - _find(world.sites, index)[1]
        cluster.heap = insert(world.bundles, cluster.heap, index, key)
    return leader


@helper
def _hasten(world: World, part: Any, due: float, leader: Any, lead: float) -> None:
    """Move the split point as the twin part sees it."""
    world.parts[part.twin].due = due
    index = np.int64(part.other)
    bundle, cluster = world.bundles[index], world.clusters[leader]
    if due < bundle.due:
        bundle.due = due
        top = remove(world.bundles, np.int64(cluster.heap), index)
        cluster.heap = insert(world.bundles, top, index, due - lead)
        if cluster.heap == index and world.sites[leader].state == ACTIVE:
            schedule(world.agenda, leader, next_event(world, leader))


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
        cancel(world.agenda, far)
    tally.active -= far_state != DEAD

    swap = sites[far].rank > sites[near].rank
    leader, follower = (far, near) if swap else (near, far)
    reach = _reach(world, leader)
    lead = _reach(world, follower) - reach
    sites[leader].rank += sites[leader].rank == sites[follower].rank
    sites[follower].leader, sites[follower].offset = leader, lead
    cluster, joining = clusters[leader], clusters[follower].heap
    cluster.name, cluster.death = world.node_count + tally.merges, death
    tally.merges += 1
    if far_state == ROOTED:  # it never grows again, so it needs no heap
        cancel(world.agenda, near)
        sites[leader].state, sites[leader].offset = ROOTED, reach
        return leader
    if sites[leader].state != ACTIVE:
        sites[leader].state, sites[leader].offset = ACTIVE, reach - tally.now
    if swap:
        rename(world.agenda, near, far)
    if joining >= 0:
        world.bundles[joining].key -= lead
    cluster.heap = meld(world.bundles, cluster.heap, joining)
    return leader
