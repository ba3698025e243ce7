"""The state of the fast growth, and how it is set up.

Each edge is two *parts*, one at either end. A part is *due* when the moats around its node reach
its share of the cost (the paper's event value, mu). A node's parts lie side by side in *bundles* of
at most 32, and bundles, not single parts, wait for their turn. Bundle v belongs to node v; a node
with more parts gets further bundles, joined to its cluster from the start.

A bundle waits either in the calendar, for the time at which it is due if its cluster keeps growing,
or *parked* in its cluster's heap, where it does not matter how often the cluster pauses.
"""

from typing import Any, NamedTuple

import numpy as np

from pcst.kernels.arena import carve
from pcst.kernels.calendar import Calendar, add, calendar_layout, new_calendar
from pcst.kernels.jit import helper, kernel
from pcst.kernels.offset_heap import HEAP_FIELDS, insert
from pcst.moats.growth import ALIVE, MERGE, SPLIT
from pcst.moats.task import Task

BUNDLE_BITS = 5
BUNDLE_SIZE = 1 << BUNDLE_BITS
DEAD, ACTIVE, ROOTED = 0, 1, 2  # a cluster's states
# A bundle's places. One that is asleep is parked, and has never been looked at: all its parts are
# due as soon as its cluster is active.
IN_CALENDAR, PARKED, ASLEEP, NOWHERE = 0, 1, 2, 3
_SPARE_ENTRIES = 8192

_F, _I = np.float64, np.int32
_PART = np.dtype([("due", _F), ("cost", _F), ("other", _I), ("twin", _I), ("edge", _I)])
_BUNDLE = np.dtype([("due", _F), *HEAP_FIELDS, ("start", _I), ("end", _I)], align=True)
# Union-find over bundles. A bundle's reach (the sum of the moats around it) is its `offset` plus
# its leader's reach. A leader's reach is its `offset`, plus the time while its cluster is active.
# `delays` counts how often the calendar brought it up too early since it was last handled.
_SITE = np.dtype(
    [("offset", _F), ("leader", _I)]
    + [(name, np.int8) for name in ("state", "rank", "place", "delays")]
)
# A cluster has one entry of its own in the calendar, at `alarm`, for its death or its heap's top.
_CLUSTER = np.dtype(
    [("death", _F), ("alarm", _F), ("heap", _I), ("parked", _I), ("name", _I)], align=True
)
_TALLY = np.dtype(
    [("now", _F), ("moat_total", _F)]
    + [(name, np.int64) for name in ("active", "merges", "splits", "edge_events")]
)


class World(NamedTuple):
    parts: Any
    bundles: Any
    sites: Any
    clusters: Any  # by leader
    calendar: Calendar  # items are bundles, or -1 - leader for a cluster's alarm
    merges: Any
    deaths: Any
    splits: Any  # recorded while there is room
    tally: Any  # one record
    node_count: int


def new_world(task: Task, split_room: int, roominess: int = 1) -> World:
    """Lay the task out at time 0."""
    size = len(task.prizes)
    degrees, alone_until = np.zeros(size, _I), np.empty(size)
    part_count, bundle_count = _survey(task.edges, task.costs, task.prizes, degrees, alone_until)
    # A node that dies before any edge can reach it needs no event: it starts out dead, with its
    # whole moat. That is safe only for deaths before the growth can possibly have ended.
    earliest_end = np.inf
    if task.root >= 0:
        alone_until[task.root] = 0.0
    if task.survivors:
        place = size - task.survivors - 1
        earliest_end = np.partition(alone_until, place)[place] if place >= 0 else 0.0
    doomed = (alone_until == task.prizes) & (task.prizes < earliest_end) | (task.prizes == 0)
    capacity = roominess * (part_count // 4 + 3 * bundle_count + _SPARE_ENTRIES)
    layout = [(part_count, _PART), (bundle_count, _BUNDLE), (bundle_count, _SITE), (size, _CLUSTER)]
    parts, bundles, sites, clusters, *rest = carve(layout + calendar_layout(capacity, bundle_count))
    world = World(
        parts,
        bundles,
        sites,
        clusters,
        new_calendar(rest),
        np.empty(size, MERGE),
        np.full(2 * size, ALIVE),
        np.empty(split_room, SPLIT),
        np.zeros(1, _TALLY),
        size,
    )
    _populate(world, task.edges, task.costs, task.prizes, doomed, degrees, task.root)
    return world


@kernel
def _survey(edges: Any, costs: Any, prizes: Any, degrees: Any, alone_until: Any) -> tuple[int, int]:
    """Count parts and bundles, and find how long each node surely stays active and alone."""
    for node in range(len(prizes)):
        alone_until[node] = prizes[node]
    for edge in range(len(costs)):
        u, v, half = np.uint32(edges[edge, 0]), np.uint32(edges[edge, 1]), costs[edge] / 2
        if u != v:
            degrees[u] += 1
            degrees[v] += 1
            alone_until[u] = min(alone_until[u], half)
            alone_until[v] = min(alone_until[v], half)
    part_count, bundle_count = 0, 0
    for degree in degrees:
        part_count += degree
        bundle_count += 1 + (max(degree - 1, 0) >> BUNDLE_BITS)
    return part_count, bundle_count


@kernel
def _populate(
    world: World, edges: Any, costs: Any, prizes: Any, doomed: Any, filling: Any, root: int
) -> None:
    """`filling` comes as the degrees, and then holds the bundle that takes a node's next part."""
    _lay_out_nodes(world, prizes, doomed, filling, root)
    for edge in range(len(costs)):
        u, v = np.uint32(edges[edge, 0]), np.uint32(edges[edge, 1])
        if u != v:
            _add_edge(world, edge, costs[edge], _open(world, filling, u), _open(world, filling, v))
    for index in range(len(world.bundles)):
        bundle, site = world.bundles[index], world.sites[index]
        cluster = world.clusters[site.leader]
        if bundle.end == bundle.start:
            site.place = NOWHERE
        elif site.state == ACTIVE:
            bundle.key = bundle.due
            add(world.calendar, bundle.due, index)
        else:
            bundle.due = world.sites[site.leader].offset
            cluster.heap = insert(world.bundles, cluster.heap, index, bundle.due)
            cluster.parked += 1
        if site.state == ACTIVE and site.leader == index:
            cluster.alarm = cluster.death
            add(world.calendar, cluster.death, -1 - index)


@helper
def _lay_out_nodes(world: World, prizes: Any, doomed: Any, filling: Any, root: int) -> None:
    tally, start, spare = world.tally[0], 0, len(prizes)
    for node in range(len(prizes)):
        state = ROOTED if node == root else DEAD if doomed[node] else ACTIVE
        degree = filling[node]
        extra = max(degree - 1, 0) >> BUNDLE_BITS
        for count in range(extra + 1):
            index = node if count == 0 else spare + count - 1
            bundle, site = world.bundles[index], world.sites[index]
            bundle.start = bundle.end = start + count * BUNDLE_SIZE
            bundle.due = np.inf
            bundle.sibling = spare + count  # until the heaps are built: the bundle to fill next
            site.leader, site.state, site.rank = node, state, extra > 0
            site.place, site.delays = IN_CALENDAR if state == ACTIVE else ASLEEP, 0
            site.offset = 0.0
        cluster = world.clusters[node]
        cluster.death, cluster.heap, cluster.name = prizes[node], -1, node
        cluster.alarm, cluster.parked = np.inf, 0
        if state == DEAD:
            world.sites[node].offset = world.deaths[node] = prizes[node]
            tally.moat_total += prizes[node]
        tally.active += state == ACTIVE
        filling[node] = node
        start += degree
        spare += extra


@helper
def _open(world: World, filling: Any, node: Any) -> Any:
    bundle = world.bundles[np.uint32(filling[node])]
    if bundle.end - bundle.start == BUNDLE_SIZE:
        filling[node] = bundle.sibling
    return np.uint32(filling[node])


@helper
def _add_edge(world: World, edge: int, cost: float, first: Any, second: Any) -> None:
    one, two = world.bundles[first], world.bundles[second]
    near, far = world.parts[np.uint32(one.end)], world.parts[np.uint32(two.end)]
    near.cost, near.other, near.twin, near.edge = cost, second, two.end, edge
    far.cost, far.other, far.twin, far.edge = cost, first, one.end, edge
    one.end += 1
    two.end += 1
    near.due = _first_share(world, cost, first, second)
    far.due = _first_share(world, cost, second, first)
    one.due = min(one.due, near.due)
    two.due = min(two.due, far.due)


@helper
def _first_share(world: World, cost: float, own: Any, other: Any) -> float:
    """Half of the edge, or all that an inactive far end leaves unpaid; nothing while asleep."""
    site = world.sites[other]
    unpaid = cost - world.sites[np.uint32(site.leader)].offset
    share = unpaid if site.place == ASLEEP else cost / 2
    return 0.0 if world.sites[own].place == ASLEEP else share
