"""Every tree of a graph of a dozen edges, with no compiled code."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

from pcst.model.instance import Instance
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
