"""`gw-textbook`: Goemans-Williamson as Feofiloff et al. implement it, in O(n² log n).

It is written to be read, and to check `gw` against. Each cluster keeps the edge of least slack to
every neighbouring cluster, in one heap for active neighbours and one for inactive ones. All slacks
in one heap shrink at the same rate, so its order never changes, and the next event is found among
the tops of the heaps. Every step widens all active moats explicitly.
"""

import heapq
import math
from dataclasses import dataclass, field

import numpy as np

from pcst.model.arrays import Indices
from pcst.model.errors import InputError
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.model.solution import Outcome
from pcst.solvers.moats.finish import finish, unpruned
from pcst.solvers.moats.forest.finish import finish_forest
from pcst.solvers.moats.growth import ALIVE, MERGE, Growth
from pcst.solvers.moats.pruning import KEPT
from pcst.solvers.moats.scaled import ScaledInstance, as_scaled

NODE_LIMIT = 3_000


@dataclass(eq=False)
class Cluster:
    name: int
    nodes: list[int]
    surplus: float  # its prizes less the moats inside it (the paper's Delta)
    active: bool
    holds_root: bool = False
    moat: float = 0.0
    outermost: bool = True
    # Its row of the table A: for each neighbouring cluster, the joining edge with the least slack.
    best_edge: dict["Cluster", int] = field(default_factory=dict)
    # The paper's H0 and H1: inactive and active neighbours, the nearest first.
    heaps: tuple[list[tuple[float, int]], list[tuple[float, int]]] = field(
        default_factory=lambda: ([], [])
    )


class TextbookGrowth:
    """The state of the growth."""

    def __init__(self, scaled: ScaledInstance) -> None:
        self.ends: list[list[int]] = scaled.edges.tolist()
        self.costs: list[float] = scaled.costs.tolist()
        self.pair_keys = scaled.pair_keys
        self.time = 0.0
        self.reach = [0.0] * len(scaled.prizes)  # the moats around each node (the paper's d)
        self.clusters = [
            Cluster(node, [node], prize, prize > 0 and node != scaled.root, node == scaled.root)
            for node, prize in enumerate(scaled.prizes.tolist())
        ]
        self.active = [cluster for cluster in self.clusters if cluster.active]
        self.deaths = {c.name: 0.0 for c in self.clusters if not (c.active or c.holds_root)}
        self.merges: list[tuple[float, int, int, int]] = []
        for edge in np.argsort(scaled.costs, kind="stable").tolist():
            first, second = (self.clusters[end] for end in self.ends[edge])
            if first is not second and second not in first.best_edge:
                self.connect(first, second, edge)

    def slack(self, edge: int) -> float:
        """The part of an edge's cost that no moat pays yet."""
        u, v = self.ends[edge]
        return self.costs[edge] - self.reach[u] - self.reach[v]

    def connect(self, first: Cluster, second: Cluster, edge: int) -> None:
        first.best_edge[second] = second.best_edge[first] = edge
        self.push_neighbour(first, second)
        self.push_neighbour(second, first)

    def push_neighbour(self, owner: Cluster, neighbour: Cluster) -> None:
        """Put a neighbour into the right heap. Slacks in one heap shrink together, so adding back
        what has grown gives a key that stays put."""
        grown = owner.moat + (self.time if neighbour.active else 0.0)
        key = self.slack(owner.best_edge[neighbour]) + grown
        heapq.heappush(owner.heaps[neighbour.active], (key, neighbour.name))

    def nearest(self, cluster: Cluster, active: bool) -> Cluster | None:
        """The top of one heap, once neighbours that have merged or died are dropped."""
        heap = cluster.heaps[active]
        while heap:
            neighbour = self.clusters[heap[0][1]]
            if neighbour.outermost and neighbour.active == active:
                return neighbour
            heapq.heappop(heap)
        return None

    def step(self) -> None:
        """Grow all active moats until the next event, and handle it."""
        poorest = min(self.active, key=lambda cluster: cluster.surplus)
        wait, meeting = math.inf, None
        for cluster in self.active:
            for active, speed in ((False, 1), (True, 2)):
                if neighbour := self.nearest(cluster, active):
                    until_tight = self.slack(cluster.best_edge[neighbour]) / speed
                    if until_tight < wait:
                        wait, meeting = until_tight, (cluster, neighbour)
        self.grow(max(0.0, min(poorest.surplus, wait)))
        if meeting and poorest.surplus > 0:
            self.merge(*meeting)
        else:
            self.deactivate(poorest)

    def grow(self, width: float) -> None:
        if width == 0:
            return
        self.time += width
        for cluster in self.active:
            cluster.moat += width
            cluster.surplus -= width
            for node in cluster.nodes:
                self.reach[node] += width

    def deactivate(self, cluster: Cluster) -> None:
        cluster.active = False
        self.active.remove(cluster)
        self.deaths[cluster.name] = self.time
        for neighbour in cluster.best_edge:
            self.push_neighbour(neighbour, cluster)

    def merge(self, near: Cluster, far: Cluster) -> None:
        self.merges.append((self.time, near.best_edge[far], near.name, far.name))
        nodes, surplus = near.nodes + far.nodes, near.surplus + far.surplus
        union = Cluster(len(self.clusters), nodes, surplus, not far.holds_root, far.holds_root)
        self.clusters.append(union)
        near.outermost = far.outermost = False
        self.active = [c for c in (*self.active, union) if c.outermost and c.active]
        for neighbour in near.best_edge | far.best_edge:
            if neighbour.outermost:
                row = neighbour.best_edge
                edges = [row.pop(part) for part in (near, far) if part in row]
                self.connect(union, neighbour, min(edges, key=self.slack))
        for part in (near, far):
            part.nodes, part.best_edge, part.heaps = [], {}, ([], [])
        if len(self.pair_keys) and np.bitwise_xor.reduce(self.pair_keys[nodes]) == 0:
            self.deactivate(union)  # it separates no pair


def grow(scaled: ScaledInstance, monitor: Monitor) -> Growth:
    """Step until `scaled.survivors` clusters are active."""
    moats = TextbookGrowth(scaled)
    while len(moats.active) > scaled.survivors and not monitor.should_stop:
        moats.step()
    return Growth(
        np.array(moats.merges, MERGE),
        np.array([moats.deaths.get(cluster.name, ALIVE) for cluster in moats.clusters]),
        moats.time,
        math.fsum(cluster.moat for cluster in moats.clusters),
        interrupted=len(moats.active) > scaled.survivors,
    )


def reverse_delete(scaled: ScaledInstance, growth: Growth) -> Indices:
    """GW pruning in O(n²): latest merge first, drop a dead cluster that only one edge leaves.

    The paper goes by when clusters were made. That can visit a cluster before the older one that
    hangs on it, and keep it by mistake; going by when they were joined cannot.
    """
    fate = unpruned(scaled, growth)
    members = list(np.eye(len(fate), dtype=bool))
    for merge in growth.merges:
        members.append(members[merge["near"]] | members[merge["far"]])
    first, second = scaled.edges[growth.merge_edges].T
    for step in reversed(range(len(growth.merges))):
        cluster = growth.merges[step]["far"]
        if growth.deaths[cluster] != ALIVE:
            inside, kept = members[cluster], fate == KEPT
            leaving = kept[first] & kept[second] & (inside[first] != inside[second])
            if np.count_nonzero(leaving) == 1:
                fate[inside & kept] = step
    return fate


def solve(
    instance: Instance,
    monitor: Monitor,
    *,
    trace: bool = False,
    pruning: str = "gw",
    trees: int = 1,
) -> Outcome:
    if instance.node_count > NODE_LIMIT:
        raise InputError(
            f"gw-textbook keeps a table of all pairs of clusters, so its limit is {NODE_LIMIT} "
            f"nodes; this graph has {instance.node_count}. gw runs the same process on any size"
        )
    scaled = as_scaled(instance, trees)
    if instance.pairs:
        return finish_forest(instance, scaled, grow(scaled, Monitor()), pruning, trace)
    growth = grow(scaled, Monitor() if len(instance.terminals) else monitor)
    return finish(instance, scaled, growth, pruning, reverse_delete, trace)


def warm_up() -> None:
    """The growth is plain Python; strong pruning and recording are compiled."""
    instance = Instance(np.array([(0, 1)]), np.ones(1), np.ones(2))
    for pruning in ("gw", "strong"):
        solve(instance, Monitor(), pruning=pruning, trace=True)
    solve(Instance(instance.edges, instance.costs, np.zeros(2), pairs=((0, 1),)), Monitor())
