"""A graph under reduction, which remembers what each node and edge stands for."""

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


def check_size(instance: Instance) -> None:
    if instance.edge_count > MOST_EDGES:
        raise InputError(
            f"the graph has {instance.edge_count:,} edges, and the methods built on SCIP take at "
            f"most {MOST_EDGES:,}; branch-and-bound and gw-polish take more"
        )


class Link(NamedTuple):
    """An edge of the shrinking graph: a path of the input, with all that hangs on it."""

    cost: float
    edges: tuple[int, ...]


class Piece(NamedTuple):
    """A subtree of the input: the nodes that were merged, and all its edges."""

    nodes: list[int]
    edges: list[int]

    def tree(self, source: Instance) -> tuple[Indices, Indices]:
        """Its edges, and all their ends: a node that was bypassed is not among `nodes`."""
        edges = np.array(self.edges, np.int32)
        return np.union1d(source.edges[edges], self.nodes[:1]).astype(np.int32), edges


class InterruptError(Exception):
    """The time limit or a stop came while the graph was being copied."""


@dataclass(frozen=True, eq=False)
class Reduced:
    """A smaller instance. Its tree has the loss `offset` + edge costs − prizes of its nodes."""

    instance: Instance
    offset: float
    pieces: list[Piece]  # by node
    links: list[Link]  # by edge

    def expand(self, nodes: Indices, edges: Indices, source: Instance) -> tuple[Indices, Indices]:
        """The tree of the input that a tree of the reduced instance stands for."""
        pieces = [self.pieces[node] for node in nodes.tolist()]
        parts: list[Piece | Link] = [*pieces, *(self.links[edge] for edge in edges.tolist())]
        return Piece(pieces[0].nodes, [edge for part in parts for edge in part.edges]).tree(source)


class Shrinking:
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
        self.best_alone: Piece | None = None  # the best node that was deleted
        self._best_profit = -math.inf
        self._merged: dict[int, Piece] = {}
        usable = profits >= -loss
        self.around: dict[int, dict[int, Link]] = {v: {} for v in np.flatnonzero(usable).tolist()}
        kept = np.flatnonzero(usable[instance.edges].all(axis=1) & (instance.costs <= loss))
        for start in range(0, len(kept), 4096):
            if monitor.should_stop:
                raise InterruptError
            batch = kept[start : start + 4096]
            columns = batch.tolist(), instance.edges[batch].tolist(), instance.costs[batch].tolist()
            for edge, (one, other), cost in zip(*columns, strict=True):
                self.join(one, other, Link(cost, (edge,)))

    @property
    def size(self) -> tuple[int, int]:
        return len(self.around), sum(map(len, self.around.values())) // 2

    def piece(self, node: int) -> Piece:
        return self._merged.get(node) or Piece([node], [])

    def input_edges(self) -> list[int]:
        """The edges of the input that are still part of some node or edge, with repeats."""
        pieces = (piece for node, piece in self._merged.items() if node in self.around)
        links = chain.from_iterable(map(dict.values, self.around.values()))
        parts: list[Piece | Link] = [*pieces, *links]
        return [edge for part in parts for edge in part.edges]

    def join(self, one: int, other: int, link: Link) -> None:
        """Add an edge, unless it is a loop or there is one as cheap."""
        parallel = self.around[one].get(other)
        if one != other and (parallel is None or link.cost < parallel.cost):
            self.around[one][other] = self.around[other][one] = link

    def cut(self, one: int, other: int) -> None:
        del self.around[one][other], self.around[other][one]

    def delete(self, node: int) -> None:
        """Remove a node that no best tree needs, unless it is that tree all by itself."""
        if not self.rooted and self.profit[node] > self._best_profit:
            self._best_profit, self.best_alone = self.profit[node], self.piece(node)
        for neighbour in self.around.pop(node):
            del self.around[neighbour][node]

    def bypass(self, node: int) -> None:
        """Replace a node of degree 2 by an edge."""
        (one, first), (other, second) = self.around[node].items()
        edges = (*first.edges, *self.piece(node).edges, *second.edges)
        self.delete(node)
        self.join(one, other, Link(first.cost + second.cost - self.profit[node], edges))

    def contract(self, one: int, other: int) -> int:
        """Merge two neighbours, and return the one that stands for both."""
        if len(self.around[one]) < len(self.around[other]):
            one, other = other, one
        link = self.around[one][other]
        profits = self.profit[one], self.profit[other]
        self.profit[one] = sum(profits) - link.cost
        if self.profit[one] == math.inf:
            self.offset += link.cost - sum(profit for profit in profits if profit < math.inf)
        small, large = sorted((self.piece(one), self.piece(other)), key=lambda p: len(p.edges))
        large.nodes.extend(small.nodes)
        large.edges.extend((*small.edges, *link.edges))
        self._merged[one] = large
        self._merged.pop(other, None)
        for neighbour, moved in self.around.pop(other).items():
            del self.around[neighbour][other]
            self.join(one, neighbour, moved)
        return one

    def freeze(self, monitor: Monitor) -> Reduced | None:
        """What is left, as an instance; None if nothing is."""
        if not self.around:
            return None
        index = {node: place for place, node in enumerate(self.around)}
        ends, links, pieces = array("i"), [], []
        for node, around in self.around.items():
            if monitor.flag[0]:
                raise InterruptError
            pieces.append(self.piece(node))
            for other, link in around.items():
                if node < other:
                    ends.extend((index[node], index[other]))
                    links.append(link)
        profits = np.array([self.profit[node] for node in self.around])
        instance = Instance(
            np.array(ends, np.int32).reshape(-1, 2),
            np.array([link.cost for link in links]),
            np.where(np.isinf(profits), 0.0, profits),
            terminals=np.flatnonzero(np.isinf(profits)).astype(np.int32),
            maximise=self.maximise,
        )
        return Reduced(instance, self.offset, pieces, links)
