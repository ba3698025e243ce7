"""Cut or grow an answer until it just fits a number of nodes or a budget.

Shortest paths extend the answer to all other prizes. From a start, the nodes of that tree are put
in the order in which they earn most for the room that they take (Horn's rule for scheduling jobs
that depend on each other), and taken while they fit. This is done from several starts.
"""

import heapq
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from pcst.model.arrays import Flags, Floats, Indices
from pcst.model.instance import Instance
from pcst.model.spanning import edges_among, first_forest
from pcst.solvers.reformulation import Solver
from pcst.solvers.sizing.trials import Answer
from pcst.solvers.transformations.edge_prizes import net_costs, with_gainful_edges

_MOST_STARTS = 40
_WORK = 600_000  # arcs and nodes, over all starts
_NODE_WORK = 10  # a node costs Python as much as this many arcs cost SciPy
_MOST_ROUNDS = 4


@dataclass(frozen=True, eq=False)
class Goal:
    """`limit` is on the nodes or else on the costs. The least `merit` marks the best answer."""

    instance: Instance
    limit: float
    merit: Callable[[Answer], tuple[float, ...]]
    counts_nodes: bool = False


def fitted(goal: Goal, answers: list[Answer], solver: Solver) -> list[Answer]:
    """Answers that were made to fit, of these and from scratch. Some may still be too large."""
    network, found = _Network(goal), list[Answer]()
    met = np.zeros(goal.instance.node_count, bool)
    for start in network.starts(answers[0], met):
        for guide in (*answers, None):
            if answer := network.fit(start, guide):
                found.append(answer)
                met[answer.nodes] = True
        if found and solver.monitor.should_stop:
            break
    # The paths that lead out of an answer are shorter than those that led out of its guide.
    for _ in range(_MOST_ROUNDS if found else 0):
        best = min(found, key=goal.merit)
        start = next(network.starts(best, ~np.isin(np.arange(len(met)), best.nodes)))
        again = network.fit(start, best)
        if again is None or goal.merit(again) >= goal.merit(best):
            break
        found.append(again)
    return found


class _Network:
    """The instance's arcs, and one more node with an arc to each place where a tree may start."""

    def __init__(self, goal: Goal) -> None:
        self.goal, self.instance = goal, goal.instance
        instance, controls = goal.instance, goal.instance.controls
        self.top = size = instance.node_count
        self.is_forest = controls.tree_cost is not None
        self.tolls = np.zeros(size) if instance.node_costs is None else instance.node_costs
        self.costs = net_costs(instance) if goal.counts_nodes else instance.charged_costs
        sources = np.arange(size * self.is_forest) if controls.sources is None else controls.sources
        if self.is_forest and instance.root is not None:
            sources = np.union1d(sources, [instance.root])
        self.sources = sources[np.argsort(-instance.prizes[sources], kind="stable")].astype(
            np.int32
        )
        ends, edges = instance.edges, np.arange(instance.edge_count)
        if not instance.directed:
            ends, edges = np.vstack([ends, ends[:, ::-1]]), np.tile(edges, 2)
        ends = np.vstack([ends, np.column_stack([np.full(len(sources), size), sources])])
        costs = np.append(self.costs[edges], np.full(len(sources), controls.tree_cost or 0.0))
        edges = np.append(edges, np.full(len(sources), -1))
        keys = ends[:, 0].astype(np.int64) * (size + 1) + ends[:, 1]
        order = np.lexsort((costs, keys))
        order = order[np.diff(keys[order], prepend=-1) > 0]  # the cheapest of parallel arcs
        self.keys, self.arc_costs = keys[order], costs[order]
        self.arc_edges: Indices = edges[order].astype(np.int32)
        self.heads = ends[order, 1].astype(np.int32)
        self.offsets = np.searchsorted(ends[order, 0], np.arange(size + 2)).astype(np.int32)
        entry = self.tolls - np.minimum(instance.prizes, 0)
        self.lengths = self.arc_costs.clip(0) + entry[self.heads]
        self.appeal = instance.prizes.copy()
        if instance.edge_prizes is not None:
            np.add.at(self.appeal, instance.edges, instance.edge_prizes[:, None] / 2)

    def starts(self, answer: Answer, met: Flags) -> Iterator[int]:
        """The richest nodes; of many, only those that no answer has `met` so far."""
        instance = self.instance
        if self.is_forest or instance.root is not None:
            yield self.top if self.is_forest else int(instance.root or 0)
            return
        if instance.directed:
            yield int(np.setdiff1d(answer.nodes, instance.edges[answer.edges, 1])[0])
        if len(instance.terminals) and not instance.directed:
            yield int(instance.terminals[0])
            return
        richest = np.argsort(-self.appeal, kind="stable")[: max(1, np.sum(self.appeal > 0))]
        work = len(self.keys) + _NODE_WORK * (len(richest) + len(answer.nodes))
        most = int(np.clip(_WORK // work, 2, _MOST_STARTS))
        fresh = (node for node in richest.tolist() if not met[node])
        yield from (node for _, node in zip(range(most), fresh, strict=False))
        yield from richest[:most].tolist() if most == _MOST_STARTS else richest[:1].tolist()

    def fit(self, start: int, guide: Answer | None) -> Answer | None:
        """None if a required node cannot be reached from the start."""
        instance = self.instance
        above = self._paths(start, guide)
        if ((above[instance.required] < 0) & (instance.required != start)).any():
            return None
        wanted = np.union1d(np.flatnonzero(self.appeal > 0), instance.required).astype(np.int32)
        nodes = _with_ancestors(wanted, above)
        arcs = self._arcs(above[nodes], nodes)
        edges, costs = self.arc_edges[arcs], self.arc_costs[arcs] + self.tolls[nodes]
        if self.goal.counts_nodes:
            rooms, gains = np.ones(len(nodes)), instance.prizes[nodes] - costs
            first_room, pays = float(start != self.top), np.isin(nodes, wanted)
        else:
            rooms, gains = costs, instance.prizes[nodes]
            if instance.edge_prizes is not None:
                gains = gains + np.append(instance.edge_prizes, 0.0)[edges]
            first_room, pays = np.append(self.tolls, 0.0)[start], gains > 0
        parents = np.where(above[nodes] == start, -1, np.searchsorted(nodes, above[nodes]))
        required = np.flatnonzero(np.isin(nodes, instance.required)).tolist()
        order = [place for place in _by_yield(parents, gains, rooms) if pays[place]]
        # Sums in another order round differently, so what just fits may need a second try.
        for limit in (self.goal.limit, self.goal.limit * (1 - 1e-12)):
            taken = _take(required, order, parents, rooms, limit - first_room)
            chosen = np.append(nodes[taken], [start] * (start != self.top)).astype(np.int32)
            answer = self._finished(chosen, edges[taken][edges[taken] >= 0])
            if self.goal.counts_nodes or answer.spent <= self.goal.limit:
                break
        return answer

    def _arcs(self, tails: Indices, heads: Indices) -> Indices:
        return np.searchsorted(self.keys, tails * np.int64(self.top + 1) + heads).astype(np.int32)

    def _paths(self, start: int, guide: Answer | None) -> Indices:
        """By node: the one before it on a shortest path, along which the guide's edges are free."""
        lengths, instance = self.lengths.copy(), self.instance
        if guide is not None:
            tails, heads = instance.edges[guide.edges].T
            lengths[self._arcs(tails, heads)] *= 1e-9
            if not instance.directed:
                lengths[self._arcs(heads, tails)] *= 1e-9
        if self.is_forest and instance.root is not None:
            lengths[self._arcs(np.array([self.top]), np.array([instance.root]))] = 0.0
        if self.is_forest and guide is not None:
            firsts = self._firsts(guide)
            lengths[self._arcs(np.full(len(firsts), self.top), firsts)] *= 1e-9
        graph = csr_array((lengths, self.heads, self.offsets), (self.top + 1,) * 2)
        above: Indices = dijkstra(graph, indices=start, return_predecessors=True)[1]
        if self.is_forest and instance.root is not None:
            above[instance.root] = self.top
        return above

    def _firsts(self, forest: Answer) -> Indices:
        """The node at which each tree starts: in an undirected graph, its richest source."""
        ends = self.instance.edges[forest.edges]
        if self.instance.directed:
            return np.setdiff1d(forest.nodes, ends[:, 1])
        sources = self.sources[np.isin(self.sources, forest.nodes)]
        links = np.vstack([ends, np.column_stack([np.full(len(sources), self.top), sources])])
        firsts: Indices = sources[first_forest(self.top + 1, links)[len(ends) :]]
        return firsts

    def _finished(self, nodes: Indices, edges: Indices) -> Answer:
        """Span the nodes anew where that is cheaper, and add the edges that pay."""
        instance, goal = self.instance, self.goal
        if instance.directed:
            return Answer.of(instance, nodes, edges)
        among = edges_among(self.top, instance.edges, nodes)
        if not self.is_forest and (goal.counts_nodes or instance.edge_prizes is None):
            among = among[np.argsort(self.costs[among], kind="stable")]
            edges = among[first_forest(self.top, instance.edges[among])]
        if instance.edge_prizes is None:
            return Answer.of(instance, nodes, edges)
        if goal.counts_nodes:
            return Answer.of(instance, nodes, with_gainful_edges(instance, nodes, edges))
        left, more = goal.limit - Answer.of(instance, nodes, edges).spent, []
        spare = np.setdiff1d(among[instance.edge_prizes[among] > 0], edges)
        for edge in spare[np.argsort(self.costs[spare] / instance.edge_prizes[spare])].tolist():
            if self.costs[edge] <= left:
                left -= self.costs[edge]
                more.append(edge)
        return Answer.of(instance, nodes, np.append(edges, more))


def _with_ancestors(nodes: Indices, above: Indices) -> Indices:
    """Those of the nodes that were reached, and all on their paths but the start."""
    inside = np.zeros(len(above), bool)
    while len(nodes := nodes[(above[nodes] >= 0) & ~inside[nodes]]):
        inside[nodes] = True
        nodes = above[nodes]
    return np.flatnonzero(inside).astype(np.int32)


def _by_yield(parents: Indices, gains: Floats, rooms: Floats) -> list[int]:
    """Horn's order. The group with the best yield should follow its parent's at once."""
    size = len(parents)
    above = np.where(parents < 0, size, parents).tolist()
    gain, room = [*gains.tolist(), 0.0], [*(rooms + 1e-160).tolist(), 1.0]
    group, last, following = list(range(size + 1)), list(range(size + 1)), [-1] * (size + 1)
    heap = [(-gain[place] / room[place], place) for place in range(size)]
    heapq.heapify(heap)
    while heap:
        key, head = heapq.heappop(heap)
        if group[head] != head or key != -gain[head] / room[head]:
            continue
        host = above[head]
        while group[host] != host:
            group[host] = group[group[host]]
            host = group[host]
        group[head], following[last[host]], last[host] = host, head, last[head]
        gain[host], room[host] = gain[host] + gain[head], room[host] + room[head]
        if host != size:
            heapq.heappush(heap, (-gain[host] / room[host], host))
    order = [size]
    while following[order[-1]] >= 0:
        order.append(following[order[-1]])
    return order[1:]


def _take(
    required: list[int], order: list[int], parents: Indices, rooms: Floats, left: float
) -> Flags:
    """Take the path to each required node, and then to each other one for which there is room."""
    above, room = parents.tolist(), rooms.tolist()
    taken, too_far = [False] * len(above) + [True], [False] * len(above)
    for turn, target in enumerate(required + order):
        path, needed, place, must = [], 0.0, target, turn < len(required)
        while not taken[place] and not too_far[place] and (must or needed <= left):
            path.append(place)
            needed, place = needed + room[place], above[place]
        if taken[place] and (must or needed <= left):
            left -= needed
            for place in path:
                taken[place] = True
        elif path:
            too_far[target] = True  # what brings it nearer takes as much of the room
    return np.array(taken[:-1], bool)
