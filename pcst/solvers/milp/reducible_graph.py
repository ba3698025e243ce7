"""A graph under reduction, which remembers the part of the input behind each node and edge.

Every tree of this graph stands for a tree of the input with the same loss, and
`ReducedInstance.expand` finds it.
"""

import math
from array import array
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np

from pcst.model.arrays import Indices
from pcst.model.errors import InputError
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor

# Beyond this, SCIP has no chance, and single steps of the set-up would outlast a stop's second.
MOST_EDGES = 200_000
_EDGES_PER_POLL = 4096  # Fewer would notice a stop sooner, and spend more time on asking.


def check_size(instance: Instance) -> None:
    if instance.edge_count > MOST_EDGES:
        raise InputError(
            f"the graph has {instance.edge_count:,} edges, and the methods built on SCIP take at "
            f"most {MOST_EDGES:,}; branch-and-bound and gw-polish take more"
        )


class Superedge(NamedTuple):
    """An edge of the reduced graph: a path of the input, with all that hangs on it."""

    cost: float
    edges: tuple[int, ...]


class Supernode(NamedTuple):
    """A node of the reduced graph: the input's nodes that were merged, and the edges between."""

    nodes: list[int]
    edges: list[int]

    def tree(self, source: Instance) -> tuple[Indices, Indices]:
        """Its edges, and all their ends: a node that was bypassed is not among `nodes`."""
        edges = np.array(self.edges, np.int32)
        return np.union1d(source.edges[edges], self.nodes[:1]).astype(np.int32), edges


class InterruptError(Exception):
    """The time limit or a stop came while the graph was being copied."""


@dataclass(frozen=True, eq=False)
class ReducedInstance:
    """A smaller instance. Its tree has the loss `offset` + edge costs − prizes of its nodes."""

    instance: Instance
    offset: float
    supernodes: list[Supernode]  # by node
    superedges: list[Superedge]  # by edge

    def expand(self, nodes: Indices, edges: Indices, source: Instance) -> tuple[Indices, Indices]:
        """The tree of the input that a tree of the reduced instance stands for."""
        supernodes = [self.supernodes[node] for node in nodes.tolist()]
        parts: list[Supernode | Superedge] = [
            *supernodes,
            *(self.superedges[edge] for edge in edges.tolist()),
        ]
        return Supernode(supernodes[0].nodes, [edge for part in parts for edge in part.edges]).tree(
            source
        )


class ReducibleGraph:
    """Required nodes have an infinite profit here, so no rule needs a case for them.

    A tree's loss is its edge costs, its negative weights and the prizes that it leaves out. Given
    the loss of any tree, whatever alone would lose more is decided at once. That also keeps huge
    numbers away from the LP solver.
    """

    def __init__(self, instance: Instance, monitor: Monitor, loss: float = math.inf) -> None:
        profits = np.where(instance.prizes > loss, np.inf, instance.prizes)
        profits[instance.required] = np.inf
        free = np.isfinite(profits)
        self.maximise = instance.maximise
        self.rooted = not free.all()
        self.offset = float(profits[free].clip(0).sum() - instance.prizes[~free].clip(max=0).sum())
        self.profit: list[float] = profits.tolist()
        self.best_single_node: Supernode | None = None  # the best node that was deleted
        self._best_profit = -math.inf
        self._merged: dict[int, Supernode] = {}
        usable = profits >= -loss
        self.adjacency: dict[int, dict[int, Superedge]] = {
            v: {} for v in np.flatnonzero(usable).tolist()
        }
        kept = np.flatnonzero(usable[instance.edges].all(axis=1) & (instance.costs <= loss))
        for start in range(0, len(kept), _EDGES_PER_POLL):
            if monitor.should_stop:
                raise InterruptError
            batch = kept[start : start + _EDGES_PER_POLL]
            columns = batch.tolist(), instance.edges[batch].tolist(), instance.costs[batch].tolist()
            for edge, (one, other), cost in zip(*columns, strict=True):
                self.add_edge(one, other, Superedge(cost, (edge,)))

    @property
    def size(self) -> tuple[int, int]:
        return len(self.adjacency), sum(map(len, self.adjacency.values())) // 2

    def supernode(self, node: int) -> Supernode:
        return self._merged.get(node) or Supernode([node], [])

    def input_edges(self) -> list[int]:
        """The edges of the input that are still part of some node or edge, with repeats."""
        supernodes = (
            supernode for node, supernode in self._merged.items() if node in self.adjacency
        )
        superedges = chain.from_iterable(map(dict.values, self.adjacency.values()))
        parts: list[Supernode | Superedge] = [*supernodes, *superedges]
        return [edge for part in parts for edge in part.edges]

    def add_edge(self, one: int, other: int, superedge: Superedge) -> None:
        """Add an edge, unless it is a loop or there is one as cheap."""
        parallel = self.adjacency[one].get(other)
        if one != other and (parallel is None or superedge.cost < parallel.cost):
            self.adjacency[one][other] = self.adjacency[other][one] = superedge

    def delete_edge(self, one: int, other: int) -> None:
        del self.adjacency[one][other], self.adjacency[other][one]

    def delete(self, node: int) -> None:
        """Remove a node that no best tree needs, unless it is that tree all by itself."""
        if not self.rooted and self.profit[node] > self._best_profit:
            self._best_profit, self.best_single_node = self.profit[node], self.supernode(node)
        for neighbour in self.adjacency.pop(node):
            del self.adjacency[neighbour][node]

    def bypass(self, node: int) -> None:
        """Replace a node of degree 2 by an edge."""
        (one, first), (other, second) = self.adjacency[node].items()
        edges = (*first.edges, *self.supernode(node).edges, *second.edges)
        self.delete(node)
        self.add_edge(one, other, Superedge(first.cost + second.cost - self.profit[node], edges))

    def contract(self, one: int, other: int) -> int:
        """Merge two neighbours, and return the one that stands for both."""
        if len(self.adjacency[one]) < len(self.adjacency[other]):
            one, other = other, one
        superedge = self.adjacency[one][other]
        profits = self.profit[one], self.profit[other]
        self.profit[one] = sum(profits) - superedge.cost
        if self.profit[one] == math.inf:
            self.offset += superedge.cost - sum(profit for profit in profits if profit < math.inf)
        small, large = sorted(
            (self.supernode(one), self.supernode(other)), key=lambda p: len(p.edges)
        )
        large.nodes.extend(small.nodes)
        large.edges.extend((*small.edges, *superedge.edges))
        self._merged[one] = large
        self._merged.pop(other, None)
        for neighbour, moved in self.adjacency.pop(other).items():
            del self.adjacency[neighbour][other]
            self.add_edge(one, neighbour, moved)
        return one

    def to_instance(self, monitor: Monitor) -> ReducedInstance | None:
        """What is left, as an instance; None if nothing is."""
        if not self.adjacency:
            return None
        index = {node: place for place, node in enumerate(self.adjacency)}
        ends, superedges, supernodes = array("i"), [], []
        for node, incident in self.adjacency.items():
            if monitor.flag[0]:
                raise InterruptError
            supernodes.append(self.supernode(node))
            for other, superedge in incident.items():
                if node < other:
                    ends.extend((index[node], index[other]))
                    superedges.append(superedge)
        profits = np.array([self.profit[node] for node in self.adjacency])
        instance = Instance(
            np.array(ends, np.int32).reshape(-1, 2),
            np.array([superedge.cost for superedge in superedges]),
            np.where(np.isinf(profits), 0.0, profits),
            terminals=np.flatnonzero(np.isinf(profits)).astype(np.int32),
            maximise=self.maximise,
        )
        return ReducedInstance(instance, self.offset, supernodes, superedges)
