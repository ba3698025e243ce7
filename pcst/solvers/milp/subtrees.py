"""The best subtree of a spanning forest that has between so many and so many nodes.

This is the tree knapsack: for each node and each size, the cheapest subtree that the node tops.
"""

from typing import NamedTuple

import numpy as np

from pcst.kernels.neighbours import breadth_first_forest, neighbours
from pcst.model.arrays import Floats, Indices, Integers
from pcst.model.instance import Instance
from pcst.model.spanning import first_forest
from pcst.solvers.moats.pruning import Forest


class NodeLimits(NamedTuple):
    least: int
    most: int | None


class _Merge(NamedTuple):
    """By size after a child was merged in: the sizes before, of the node's part and the child's."""

    child: int
    own: Integers
    taken: Integers


def best_subtree(instance: Instance, edges: Integers, limits: NodeLimits) -> Forest | None:
    """Of the forest that `edges` span, preferring the earlier ones. None if no subtree fits."""
    size, required = instance.node_count, instance.required
    edges = edges[first_forest(size, instance.edges[edges])]
    ends = instance.edges[edges]
    tops = np.concatenate([required[:1], np.arange(size)]).astype(np.int32)
    order, via, component = breadth_first_forest(neighbours(size, ends), tops)
    if len(required) and (component[required] != required[0]).any():
        return None
    # Without a most, the last entry of a table stands for all sizes from the least on.
    cap, is_needed = limits.most or limits.least, np.isin(np.arange(size), required)
    order = order[np.isin(order, [*ends.ravel(), *required, instance.prizes.argmax()])]
    tables = {node: np.array([np.inf, -instance.prizes[node]]) for node in order.tolist()}
    merges: dict[int, list[_Merge]] = {node: [] for node in tables}
    best, top, count = np.inf, -1, 0
    for node in order[::-1].tolist():
        table = tables.pop(node)
        fitting = table[limits.least :]
        if len(fitting) and fitting.min() < best and (not len(required) or node == required[0]):
            best, top, count = fitting.min(), node, limits.least + int(fitting.argmin())
        if via[node] >= 0:
            parent = int(ends[via[node]].sum()) - node
            table += instance.costs[edges[via[node]]]
            table[0] = np.inf if is_needed[node] else 0.0
            is_needed[parent] |= is_needed[node]
            tables[parent], *sizes = _merged(tables[parent], table, cap, limits.most is None)
            merges[parent].append(_Merge(node, *sizes))
    if top < 0:
        return None
    nodes = _traced_back(merges, top, count)
    return Forest(nodes, edges[via[nodes[1:]]].astype(np.int32))


def _merged(
    own: Floats, child: Floats, cap: int, saturates: bool
) -> tuple[Floats, Integers, Integers]:
    sums = np.add.outer(own, child).ravel()
    sizes = np.add.outer(np.arange(len(own)), np.arange(len(child))).ravel()
    sizes = sizes.clip(max=cap if saturates else cap + 1)
    order = np.lexsort((sums, sizes))
    cheapest = order[np.searchsorted(sizes[order], np.arange(min(cap, sizes[-1]) + 1))]
    return sums[cheapest], cheapest // len(child), cheapest % len(child)


def _traced_back(merges: dict[int, list[_Merge]], top: int, count: int) -> Indices:
    """The top comes first."""
    nodes, pending = [], [(top, count)]
    while pending:
        node, count = pending.pop()
        nodes.append(node)
        for child, own, taken in reversed(merges[node]):
            if taken[count]:
                pending.append((child, taken[count]))
            count = own[count]
    return np.array(nodes, np.int32)
