"""Which nodes a baseline joins by shortest paths, and the pruning that makes a tree of them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import as_int, helper
from pcst.kernels.neighbours import Neighbours
from pcst.kernels.node_heap import push
from pcst.model.arrays import Floats, Index, Indices, Records
from pcst.model.errors import InfeasibleError
from pcst.model.instance import Instance
from pcst.solvers.moats.pruning import Forest, prune_strongly
from pcst.solvers.moats.scaled import as_scaled


class Paths(NamedTuple):
    """The state of Dijkstra's algorithm, by node."""

    distance: Floats
    via: Indices  # the last edge of its path; -1 where paths start


class Joined(NamedTuple):
    """A forest that was built path by path."""

    edges: Indices
    path: Indices  # by edge, in ascending order: the number of the path that brought it
    ends: Indices  # by path: the two nodes that it joins


def new_paths(size: int) -> Paths:
    return Paths(np.full(size, np.inf), np.full(size, -1, np.int32))


def terminals_of(instance: Instance) -> Indices:
    """The required nodes, then those with a prize, the largest first. There is at least one."""
    count = max(1 - len(instance.required), np.count_nonzero(instance.prizes > 0))
    richest = np.argsort(-instance.prizes, kind="stable")[:count]
    rest = richest[~np.isin(richest, instance.required)]
    return np.concatenate([instance.required, rest]).astype(np.int32)


def lengths_of(instance: Instance) -> Floats:
    """In MWCS, each edge bears half of the negative weight of either end."""
    if not instance.maximise:
        return instance.costs
    lengths: Floats = instance.costs - instance.prizes.clip(max=0)[instance.edges].sum(axis=1) / 2
    return lengths


def pruned(instance: Instance, edges: Indices) -> Forest:
    """The best subtree of a forest that holds the required nodes."""
    scaled, required = as_scaled(instance), instance.required
    tree = prune_strongly(replace(scaled, root=int(required[0]) if len(required) else -1), edges)
    for node in np.setdiff1d(required, tree.nodes)[:1]:
        first, second = instance.labels[required[0]], instance.labels[node]
        raise InfeasibleError(f"no path joins the terminals {first} and {second}")
    return tree


@helper
def relax(
    lists: Neighbours, lengths: Floats, paths: Paths, heap: Records, size: int, node: Index
) -> int:
    """Shorten the paths to a node's neighbours, and return the new size of the heap."""
    for arc in range(lists.starts[node], lists.starts[node + 1]):
        head, edge = lists.heads[arc], lists.edges[arc]
        reach = paths.distance[node] + lengths[edge]
        if reach < paths.distance[head]:
            paths.distance[head], paths.via[head] = reach, edge
            # Numbers of 0 or more are in the order of their bits.
            size = push(heap, size, as_int(head), as_int(np.float64(reach).view(np.int64)))
    return size
