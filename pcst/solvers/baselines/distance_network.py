"""`distance-network`: Mehlhorn's spanning tree of the distances between the terminals.

Only terminals whose Voronoi regions touch need to be compared, so one search finds all the paths.
"""

import numpy as np

from pcst.kernels.jit import as_int, kernel
from pcst.kernels.neighbours import Neighbours, neighbours
from pcst.kernels.node_heap import new_heap, pop, push
from pcst.kernels.union_find import leader_of
from pcst.model.arrays import Floats, Indices, Integers
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.model.solution import Outcome
from pcst.solvers.baselines.joining import (
    Joined,
    Paths,
    lengths_of,
    new_paths,
    pruned,
    relax,
    terminals_of,
)
from pcst.solvers.baselines.narration import distance_network_trace


def solve(instance: Instance, monitor: Monitor, *, trace: bool = False) -> Outcome:
    """Within 2 − 2/t times the best Steiner tree on t terminals. With prizes it has no factor."""
    ends, terminals, lengths = instance.edges, terminals_of(instance), lengths_of(instance)
    paths = new_paths(instance.node_count)
    base = _voronoi(neighbours(instance.node_count, ends), ends, lengths, terminals, paths)
    borders = np.flatnonzero(base[ends[:, 0]] != base[ends[:, 1]])
    spans = lengths[borders] + paths.distance[ends[borders]].sum(axis=1)
    joined = Joined(*_kruskal(ends, borders[np.argsort(spans, kind="stable")], base, paths.via))
    tree = pruned(instance, joined.edges)
    crossed = spans[np.isin(borders, joined.edges)]  # each path has one edge across a border
    stats = {"paths_cost": float(crossed.sum())}  # where paths run together, each counts
    if not trace:
        return Outcome(*tree, stats=stats)
    recorded = distance_network_trace(instance, terminals, lengths, paths, base, joined, tree)
    return Outcome(*tree, stats=stats, trace=recorded)


@kernel
def _voronoi(
    lists: Neighbours, ends: Indices, lengths: Floats, terminals: Indices, paths: Paths
) -> Indices:
    """By node: its nearest terminal, or -1 where there is none in reach."""
    base, heap = np.full(len(paths.via), -1, np.int32), new_heap(len(paths.via))
    size = as_int(0)
    for terminal in terminals:
        paths.distance[terminal] = 0.0
        size = push(heap, size, as_int(terminal), as_int(0))
    while size:
        size -= 1
        node = pop(heap, size)
        edge = paths.via[node]
        base[node] = node if edge < 0 else base[ends[edge, 0] + ends[edge, 1] - node]
        size = relax(lists, lengths, paths, heap, size, node)
    return base


@kernel
def _kruskal(
    ends: Indices, borders: Integers, base: Indices, via: Indices
) -> tuple[Indices, Indices, Indices]:
    """The paths through those of `borders` that join two trees, as the fields of `Joined`."""
    size = len(base)
    leaders, in_tree = np.arange(size).astype(np.int32), via < 0
    edges, path = np.empty(size, np.int32), np.empty(size, np.int32)
    pairs = np.empty((size, 2), np.int32)
    count = joins = 0
    for border in borders:
        first, second = base[ends[border, 0]], base[ends[border, 1]]
        if leader_of(leaders, first) == leader_of(leaders, second):
            continue
        leaders[leader_of(leaders, first)] = leader_of(leaders, second)
        edges[count], path[count] = border, joins
        count += 1
        for side in range(2):
            node = ends[border, side]
            while not in_tree[node]:
                in_tree[node], edges[count], path[count] = True, via[node], joins
                count += 1
                node = ends[via[node], 0] + ends[via[node], 1] - node
        pairs[joins, 0], pairs[joins, 1] = first, second
        joins += 1
    return edges[:count], path[:count], pairs[:joins]


def warm_up() -> None:
    solve(Instance(np.array([(0, 1)]), np.ones(1), np.full(2, 2.0)), Monitor())
