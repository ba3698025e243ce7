"""A lower bound that holds with node weights: dual ascent, which shares each arc among the groups.

Direct a tree away from its root, and let an arc cost its edge and its head. A cut grows backwards

from each group and uses up the cost of the arcs that enter it, so no cost is counted twice. A
node's `level` for a group is how much that cut had grown when it took the node in: every path from
the node to the group pays at least that, out of the group's share. A tree therefore weighs at least
its root's cost, the root's levels, and what is left of its arcs.
"""

from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import as_int, kernel, loop
from pcst.kernels.lazy_heap import LazyHeap, new_heap, pop, push
from pcst.model.arrays import Flags, Floats, Indices, Integers, StopFlag
from pcst.solvers.groups.network import POLL_MASK, Network, spread
from pcst.solvers.groups.problem import GroupProblem


class Shares(NamedTuple):
    levels: Floats  # (groups, nodes)
    root_bounds: Floats  # by root: no tree from it is lighter
    floors: Floats  # by node: the least root bound plus leftover cost of a path from that root
    node_bounds: Floats  # no tree through the node is lighter
    edge_bounds: Floats


class _Cuts(NamedTuple):
    """Each array has a row or an entry for each group."""

    levels: Floats  # infinite outside the cut
    reach: Floats  # how far the cut has grown
    rims: Indices  # the nodes inside that may have a neighbour outside
    rim_sizes: Integers
    rim_arcs: Floats  # how many arcs enter the cut; infinite once it has stopped


class _Ascent(NamedTuple):
    leftover: Floats  # arc a in the list of node v stands for the arc from `heads[a]` into v
    roots: Indices  # those whose bound is still below the cutoff come first
    root_bounds: Floats  # by node
    is_live_root: Flags
    tentative: Floats
    heap: LazyHeap


def share_costs(
    problem: GroupProblem, roots: Indices, groups: list[int], cutoff: float, flag: StopFlag
) -> Shares | None:
    """Bounds for the trees from `roots` to `groups`, exact below `cutoff`. None if stopped."""
    network, size = problem.network, problem.node_count
    degrees = np.diff(network.starts)
    cuts = _Cuts(
        np.full((len(groups), size), np.inf),
        np.zeros(len(groups)),
        np.empty((len(groups), size), np.int32),
        np.array([len(problem.members[group]) for group in groups]),
        np.array([degrees[problem.members[group]].sum() for group in groups], np.float64),
    )
    for row, group in enumerate(groups):
        cuts.levels[row, problem.members[group]] = 0.0
        cuts.rims[row, : cuts.rim_sizes[row]] = problem.members[group]
    leftover = problem.length_factor * network.lengths + np.repeat(problem.node_costs, degrees)
    heap = new_heap(len(leftover) + 1)
    ascent = _Ascent(
        leftover,
        roots.copy(),
        problem.node_costs.copy(),
        np.zeros(size, np.bool_),
        np.full(size, np.inf),
        heap,
    )
    _ascend(network, cuts, ascent, cutoff, flag)
    if flag[0]:
        return None
    levels = np.minimum(cuts.levels, cuts.reach[:, None], out=cuts.levels)
    root_bounds = problem.node_costs[roots] + levels[:, roots].sum(axis=0)

    outward = np.empty_like(leftover)
    _reverse_arcs(network, leftover, outward, np.full(len(problem.links.ends), -1, np.int32))
    free = network._replace(length_factor=1.0, node_costs=np.zeros(size))
    floors, onward, via = np.full(size, np.inf), np.full(size, np.inf), np.empty(size, np.int32)
    floors[roots] = root_bounds
    spread(free._replace(lengths=outward), floors, via, flag, limit=cutoff)
    # Every node of a tree lies on the way to some group.
    onward[np.concatenate([problem.members[group] for group in groups])] = 0.0
    spread(free._replace(lengths=leftover), onward, via, flag, limit=cutoff - root_bounds.min())
    edge_bounds = np.full(len(problem.links.ends), np.inf)
    _bound_edges(network, leftover, floors, onward, edge_bounds)
    return None if flag[0] else Shares(levels, root_bounds, floors, floors + onward, edge_bounds)


@kernel
def _ascend(network: Network, cuts: _Cuts, ascent: _Ascent, cutoff: float, flag: StopFlag) -> None:
    """Give turns to the narrowest cut, until each holds all roots that can still win."""
    roots, live = ascent.roots, len(ascent.roots)
    for root in roots:
        ascent.is_live_root[root] = True
    while not flag[0]:
        row = as_int(0)
        for other in range(len(cuts.reach)):
            if cuts.rim_arcs[other] < cuts.rim_arcs[row]:
                row = other
        if cuts.rim_arcs[row] == np.inf:
            return
        levels, before = cuts.levels[row], cuts.reach[row]
        outside, least = as_int(0), np.inf
        for place in range(live):
            if levels[roots[place]] == np.inf:
                outside += 1
                least = min(least, ascent.root_bounds[roots[place]])
        if outside == 0:
            cuts.rim_arcs[row] = np.inf
            continue
        most = before + max(0.0, cutoff - least)
        hopeless = _grow(network, cuts, ascent, row, outside, most, flag)
        _pay(network, cuts, ascent, row, before)
        for place in range(live - 1, -1, -1):
            root = roots[place]
            ascent.root_bounds[root] += max(0.0, min(levels[root], cuts.reach[row]) - before)
            if ascent.root_bounds[root] >= cutoff or (hopeless and levels[root] == np.inf):
                live -= 1
                roots[place], ascent.is_live_root[root] = roots[live], False


@loop
def _grow(
    network: Network,
    cuts: _Cuts,
    ascent: _Ascent,
    row: int,
    outside: int,
    most: float,
    flag: StopFlag,
) -> bool:
    """One turn of Dijkstra's search in the leftover costs. Says whether it came to `most`."""
    levels, rim, heap = cuts.levels[row], cuts.rims[row], ascent.heap
    level, count = cuts.reach[row], cuts.rim_sizes[row]
    # A turn rescans the rim, so it scans as many new arcs again, which keeps the total linear.
    quota = 1 + cuts.rim_arcs[row]
    size = scanned = as_int(0)
    hopeless = False
    while True:
        while scanned < count:
            for arc in range(network.starts[rim[scanned]], network.starts[rim[scanned] + 1]):
                tail, reach = network.heads[arc], level + ascent.leftover[arc]
                if levels[tail] == np.inf and reach < ascent.tentative[tail]:
                    ascent.tentative[tail] = reach
                    size = push(heap, size, reach, tail)
            scanned += 1
        while size and levels[heap.items[0]] < np.inf:
            size = pop(heap, size)
        if outside == 0 or (count & POLL_MASK == 0 and flag[0]):
            break
        if size == 0 or heap.keys[0] >= most:
            level, hopeless = most, True
            break
        if quota <= 0 and heap.keys[0] > level:
            break
        level, node = heap.keys[0], heap.items[0]
        levels[node], rim[count], ascent.tentative[node] = level, node, np.inf
        count += 1
        outside -= ascent.is_live_root[node]
        quota -= network.starts[node + 1] - network.starts[node]
    for place in range(size):
        ascent.tentative[heap.items[place]] = np.inf
    cuts.reach[row], cuts.rim_sizes[row] = level, count
    return hopeless


@loop
def _pay(network: Network, cuts: _Cuts, ascent: _Ascent, row: int, before: float) -> None:
    """Charge each arc for as long as it entered the cut in this turn, and trim the rim."""
    levels, rim, leftover = cuts.levels[row], cuts.rims[row], ascent.leftover
    kept = entering = 0
    for place in range(cuts.rim_sizes[row]):
        node = rim[place]
        since, earlier = max(levels[node], before), entering
        for arc in range(network.starts[node], network.starts[node + 1]):
            until = levels[network.heads[arc]]
            entering += until == np.inf
            paid = max(0.0, min(until, cuts.reach[row]) - since)
            leftover[arc] = max(0.0, leftover[arc] - paid)
        if entering > earlier:
            rim[kept] = node
            kept += 1
    cuts.rim_sizes[row], cuts.rim_arcs[row] = kept, entering


@kernel
def _reverse_arcs(network: Network, values: Floats, opposite: Floats, first_arc: Indices) -> None:
    for arc in range(len(values)):
        twin = first_arc[network.edges[arc]]
        if twin < 0:
            first_arc[network.edges[arc]] = arc
        else:
            opposite[arc], opposite[twin] = values[twin], values[arc]


@kernel
def _bound_edges(
    network: Network, leftover: Floats, floors: Floats, onward: Floats, bounds: Floats
) -> None:
    starts, tails, edges = network.starts, network.heads, network.edges
    for node in range(len(floors)):
        for arc in range(starts[node], starts[node + 1]):
            bound = floors[tails[arc]] + leftover[arc] + onward[node]
            bounds[edges[arc]] = min(bounds[edges[arc]], bound)
