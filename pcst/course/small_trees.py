"""Every tree of a graph of a dozen edges, with no compiled code."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pcst.model.instance import Instance
from pcst.model.pairs import Pairs
from pcst.model.solution import Graph


class Subtree(NamedTuple):
    objective: float
    nodes: list[int]
    edges: list[int]


def subtrees(graph: Graph) -> Iterator[tuple[list[int], list[int]]]:
    """The nodes and edges of each tree."""
    ends = graph.edges.tolist()
    yield from (([node], []) for node in range(graph.node_count))
    for size in range(1, graph.node_count):
        for edges in itertools.combinations(range(len(ends)), size):
            reached = set(ends[edges[0]])
            for _ in edges:
                reached.update(*(ends[e] for e in edges if not reached.isdisjoint(ends[e])))
            if len(reached) == size + 1:
                yield sorted(reached), list(edges)


def all_trees(instance: Instance) -> list[Subtree]:
    """Those that hold the root, if there is one. The best comes first."""
    prizes, costs = instance.prizes, instance.costs
    return sorted(
        Subtree(float(costs[edges].sum() + prizes.sum() - prizes[nodes].sum()), nodes, edges)
        for nodes, edges in subtrees(instance)
        if instance.root is None or instance.root in nodes
    )


def cheapest_forest(instance: Instance) -> tuple[float, list[int]]:
    """The cost and the edges of a best Steiner forest."""
    ends, costs = instance.edges.tolist(), instance.costs.tolist()
    subsets = (
        (sum(costs[edge] for edge in edges), list(edges))
        for size in range(instance.node_count)
        for edges in itertools.combinations(range(len(ends)), size)
    )
    return next(
        (cost, edges)
        for cost, edges in sorted(subsets)
        if not first_apart(instance.pairs, [ends[edge] for edge in edges])
    )


def first_apart(pairs: Pairs, ends: Sequence[Sequence[int]]) -> tuple[int, ...] | None:
    """The first pair that the edges with these ends do not connect."""
    for pair in pairs:
        reached = {pair[0]}
        for _ in ends:
            reached.update(*(each for each in ends if not reached.isdisjoint(each)))
        if not reached.issuperset(pair):
            return pair
    return None
