"""Goemans-Williamson as a student works it: at each event, every candidate with its reason.

Whole numbers and their halves are exact as floats, so nothing here has a tolerance.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from pcst.course.small_trees import first_apart
from pcst.model.sketch import Sketch

Cluster = frozenset[int]
Widths = Mapping[Cluster, float]  # of the moats, each after those inside it


class ExerciseGraph:
    """A sketch whose costs are all given, with the names and sums that exercises speak of."""

    def __init__(self, sketch: Sketch) -> None:
        self.sketch, self.root = sketch, sketch.root
        self.ends = [(edge.u, edge.v) for edge in sketch.edges]
        self.costs = [edge.cost or 0.0 for edge in sketch.edges]
        self.nodes, self.edges = range(len(sketch.nodes)), range(len(sketch.edges))

    def edge_name(self, edge: int) -> str:
        return "–".join(self.sketch.nodes[end].label for end in self.ends[edge])

    def name(self, nodes: Iterable[int]) -> str:
        return "{" + ",\u00a0".join(self.sketch.nodes[node].label for node in sorted(nodes)) + "}"

    def prize(self, nodes: Iterable[int]) -> float:
        return sum(self.sketch.nodes[node].prize for node in nodes)

    def leaves(self, edge: int, cluster: Cluster) -> bool:
        u, v = self.ends[edge]
        return (u in cluster) != (v in cluster)

    def separates(self, cluster: Cluster) -> bool:
        return any(0 < len(cluster & {*pair}) < len(pair) for pair in self.sketch.pairs)

    def payments(self, edge: int, widths: Widths) -> list[float]:
        return [width for each, width in widths.items() if width and self.leaves(edge, each)]


def spending(cluster: Cluster, widths: Widths) -> list[float]:
    """The moats that a cluster's prizes pay for."""
    return [width for each, width in widths.items() if width and each <= cluster]


class GrowthEvent(NamedTuple):
    """An edge goes tight or a cluster dies, at an infinite time if it is not on its way."""

    time: float
    edge: int | None = None
    cluster: Cluster = frozenset()
    speed: int = 1


@dataclass(frozen=True)
class Moment:
    graph: ExerciseGraph
    time: float
    clusters: tuple[Cluster, ...]
    widths: Widths = field(default_factory=dict)
    died: tuple[Cluster, ...] = ()  # so far, revived or not; with pairs, the inactive ones
    taken: tuple[int, ...] = ()

    def cluster_of(self, node: int) -> Cluster:
        return next(cluster for cluster in self.clusters if node in cluster)

    def status(self, cluster: Cluster) -> str:
        return (
            "root" if self.graph.root in cluster else "dead" if cluster in self.died else "active"
        )

    @cached_property
    def active(self) -> list[Cluster]:
        return [cluster for cluster in self.clusters if self.status(cluster) == "active"]

    @property
    def is_last(self) -> bool:
        return len(self.active) <= (self.graph.root is None and not self.graph.sketch.pairs)

    @cached_property
    def candidates(self) -> list[GrowthEvent]:
        """When each would come, if nothing else came first."""
        graph, events = self.graph, []
        for edge in (edge for edge in graph.edges if edge not in self.taken):
            speed = sum(graph.leaves(edge, cluster) for cluster in self.active)
            slack = graph.costs[edge] - sum(graph.payments(edge, self.widths))
            events.append(
                GrowthEvent(self.time + slack / speed if speed else math.inf, edge, speed=speed)
            )
        for cluster in [] if graph.sketch.pairs else self.active:
            surplus = graph.prize(cluster) - sum(spending(cluster, self.widths))
            events.append(GrowthEvent(self.time + surplus, cluster=cluster))
        return events

    @property
    def next_event(self) -> GrowthEvent:
        return min(self.candidates, key=lambda event: event.time)

    def after(self, event: GrowthEvent) -> "Moment":
        widths = dict(self.widths)
        for cluster in self.active:
            widths[cluster] = widths.get(cluster, 0.0) + event.time - self.time
        grown = replace(self, time=event.time, widths=widths)
        if event.edge is None:
            return replace(grown, died=(*self.died, event.cluster))
        first, second = map(self.cluster_of, self.graph.ends[event.edge])
        others = [cluster for cluster in self.clusters if cluster not in (first, second)]
        clusters = tuple(sorted([*others, first | second], key=min))
        if self.graph.sketch.pairs and not self.graph.separates(first | second):
            grown = replace(grown, died=(*self.died, first | second))
        return replace(grown, clusters=clusters, taken=(*self.taken, event.edge))

    def revived_by(self, event: GrowthEvent) -> Cluster | None:
        ends = () if event.edge is None else map(self.cluster_of, self.graph.ends[event.edge])
        return next((cluster for cluster in ends if cluster in self.died), None)


class WorkedRun:
    """A whole run: `events[i]` leads from `moments[i]` to the next. Then GW pruning, or with
    pairs reverse deletion.
    """

    def __init__(self, moments: list[Moment]) -> None:
        self.moments, self.last = moments, moments[-1]
        self.events = [moment.next_event for moment in moments[:-1]]
        graph = self.graph = self.last.graph
        self.pruned: list[tuple[Cluster, int]] = []  # each with the edge that it hung on
        self.kept, self.tree = frozenset(graph.nodes), list(self.last.taken)
        if graph.sketch.pairs:
            self._delete_in_reverse()
        else:
            self._prune()
        self.edge_cost = sum(graph.costs[edge] for edge in self.tree)
        self.lost = graph.prize(set(graph.nodes) - self.kept)
        self.total = sum(self.last.widths.values())
        self.bound = self.total - self.last.time * len(self.last.active)

    def _prune(self) -> None:
        self.grown = self.kept = next(c for c in self.last.clusters if c not in self.last.died)
        self.tree = [edge for edge in self.tree if self._joins(edge, self.kept)]
        while hanging := next((c for c in self.last.died if len(self.leaving(c)) == 1), None):
            self.pruned.append((hanging, self.leaving(hanging)[0]))
            self.kept -= hanging
            self.tree = [edge for edge in self.tree if self._joins(edge, self.kept)]

    def _delete_in_reverse(self) -> None:
        ends = self.graph.ends
        for edge in reversed(self.last.taken):
            if not first_apart(self.graph.sketch.pairs, [ends[e] for e in self.tree if e != edge]):
                self.tree.remove(edge)
        self.kept = frozenset(node for edge in self.tree for node in ends[edge])

    def leaving(self, cluster: Cluster) -> list[int]:
        return [edge for edge in self.tree if self.graph.leaves(edge, cluster)]

    def _joins(self, edge: int, nodes: Cluster) -> bool:
        return nodes.issuperset(self.graph.ends[edge])


def work_through(graph: ExerciseGraph) -> WorkedRun | None:
    """None if two events tie, or one comes at a time that is not a multiple of a half."""
    alone = tuple(frozenset([node]) for node in graph.nodes)
    unpaired = tuple(each for each in alone if graph.sketch.pairs and not graph.separates(each))
    moments = [Moment(graph, 0.0, alone, died=unpaired)]
    while not (now := moments[-1]).is_last:
        time = now.next_event.time
        if time % 0.5 or sum(event.time == time for event in now.candidates) > 1:
            return None
        moments.append(now.after(now.next_event))
    return WorkedRun(moments)
