"""`shortest-path`: Takahashi and Matsuyama's tree, which grows towards the nearest terminal.

One search from the tree serves all terminals: it is resumed after each path, with the path's nodes
at distance 0.
"""

import numpy as np

from pcst.kernels.jit import as_int, kernel
from pcst.kernels.neighbours import Neighbours, neighbours
from pcst.kernels.node_heap import new_heap, pop, push
from pcst.model.arrays import Floats, Indices, StopFlag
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
from pcst.solvers.baselines.narration import shortest_path_trace


def solve(instance: Instance, monitor: Monitor, *, trace: bool = False) -> Outcome:
    """Within 2 − 2/t times the best Steiner tree on t terminals. With prizes it has no factor."""
    size, terminals, lengths = instance.node_count, terminals_of(instance), lengths_of(instance)
    # A half-grown tree misses required nodes, so with those there is no answer to stop with.
    stop = Monitor().flag if len(instance.terminals) else monitor.flag
    lists = neighbours(size, instance.edges)
    joined = Joined(*_grow(lists, instance.edges, lengths, terminals, new_paths(size), stop))
    tree = pruned(instance, joined.edges)
    recorded = shortest_path_trace(instance, terminals, lengths, joined, tree) if trace else None
    return Outcome(*tree, interrupted=bool(stop[0]), trace=recorded)


@kernel
def _grow(
    lists: Neighbours,
    ends: Indices,
    lengths: Floats,
    terminals: Indices,
    paths: Paths,
    stop: StopFlag,
) -> tuple[Indices, Indices, Indices]:
    """A tree in each component that has a terminal, as the fields of `Joined`."""
    distance, via = paths
    missing, in_tree = np.zeros(len(via), np.bool_), np.zeros(len(via), np.bool_)
    for terminal in terminals:
        missing[terminal] = True
    edges, path = np.empty(len(via), np.int32), np.empty(len(via), np.int32)
    pairs, heap = np.empty((len(terminals), 2), np.int32), new_heap(len(via))
    count = joins = 0
    left = len(terminals)
    for start in terminals:
        if not missing[start]:
            continue
        distance[start], in_tree[start], missing[start] = 0.0, True, False
        size, left = push(heap, as_int(0), as_int(start), as_int(0)), left - 1
        while size and left and not stop[0]:
            size -= 1
            node = pop(heap, size)
            if not missing[node]:
                size = relax(lists, lengths, paths, heap, size, node)
                continue
            missing[node], pairs[joins, 0] = False, node
            while not in_tree[node]:
                distance[node], in_tree[node] = 0.0, True
                size = push(heap, size, node, as_int(0))
                edges[count], path[count] = via[node], joins
                count += 1
                node = ends[via[node], 0] + ends[via[node], 1] - node
            pairs[joins, 1] = node
            joins, left = joins + 1, left - 1
        if stop[0]:
            break
    return edges[:count], path[:count], pairs[:joins]


def warm_up() -> None:
    solve(Instance(np.array([(0, 1)]), np.ones(1), np.full(2, 2.0)), Monitor())
