"""Lower bounds for group Steiner trees with node weights, by dual ascent on directed cuts.

Direct a tree away from its root, and let an arc cost its edge plus its head, so that each node is
paid for once. A set of nodes that holds a whole group but not the root must be entered by an arc of
the tree. Such a cut grows backwards from each group, and its dual variable is subtracted from the
arcs that enter it. What remains of an arc is its reduced cost, which never falls below 0.

A node's *potential* for a group is the dual value that the group had gathered when its cut took the
node in. Every path from the node to the group pays at least that much. So a tree weighs at least
its root's cost, plus the root's potentials, plus the reduced costs of its arcs. Dual ascent is the
method that Leitner et al. use for prize-collecting trees; this form for groups, which bounds all
roots in one run, is ours.
"""

from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import as_int, kernel, loop
from pcst.kernels.lazy_heap import LazyHeap, new_heap, pop, push
from pcst.model.arrays import Flags, Floats, Indices, Integers, StopFlag
from pcst.solvers.groups.network import POLL_MASK, CostNetwork, lowest_weight_paths
from pcst.solvers.groups.problem import GroupProblem


class DualBounds(NamedTuple):
    potentials: Floats  # (groups, nodes)
    root_bounds: Floats  # by root: no tree from it is lighter
    from_root: Floats  # by node: the least of a root's bound plus its reduced distance
    node_bounds: Floats  # no tree through the node is lighter
    edge_bounds: Floats


class _Cuts(NamedTuple):
    """Each array has a row or an entry for each group."""

    potentials: Floats  # infinite outside the cut
    dual_values: Floats  # the sum of the dual variables of the group's cuts so far
    boundaries: Indices  # the nodes inside that may have a neighbour outside
    boundary_sizes: Integers
    entering_arcs: Floats  # how many arcs enter the cut; infinite once it has stopped


class _Ascent(NamedTuple):
    reduced_costs: Floats  # arc a in the list of node v stands for the arc from `heads[a]` into v
    roots: Indices  # those whose bound is still below the cutoff come first
    root_bounds: Floats  # by node
    is_live_root: Flags
    tentative: Floats
    heap: LazyHeap


def dual_ascent(
    problem: GroupProblem, roots: Indices, groups: list[int], cutoff: float, flag: StopFlag
) -> DualBounds | None:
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
        cuts.potentials[row, problem.members[group]] = 0.0
        cuts.boundaries[row, : cuts.boundary_sizes[row]] = problem.members[group]
    reduced_costs = problem.length_factor * network.lengths + np.repeat(problem.node_costs, degrees)
    heap = new_heap(len(reduced_costs) + 1)
    ascent = _Ascent(
        reduced_costs,
        roots.copy(),
        problem.node_costs.copy(),
        np.zeros(size, np.bool_),
        np.full(size, np.inf),
        heap,
    )
    _ascend(network, cuts, ascent, cutoff, flag)
    if flag[0]:
        return None
    potentials = np.minimum(cuts.potentials, cuts.dual_values[:, None], out=cuts.potentials)
    root_bounds = problem.node_costs[roots] + potentials[:, roots].sum(axis=0)

    outward = np.empty_like(reduced_costs)
    _reverse_arcs(network, reduced_costs, outward, np.full(len(problem.graph.ends), -1, np.int32))
    free = network._replace(length_factor=1.0, node_costs=np.zeros(size))
    from_root, to_group, via = (
        np.full(size, np.inf),
        np.full(size, np.inf),
        np.empty(size, np.int32),
    )
    from_root[roots] = root_bounds
    lowest_weight_paths(free._replace(lengths=outward), from_root, via, flag, limit=cutoff)
    # Every node of a tree lies on the way to some group.
    to_group[np.concatenate([problem.members[group] for group in groups])] = 0.0
    lowest_weight_paths(
        free._replace(lengths=reduced_costs), to_group, via, flag, limit=cutoff - root_bounds.min()
    )
    edge_bounds = np.full(len(problem.graph.ends), np.inf)
    _bound_edges(network, reduced_costs, from_root, to_group, edge_bounds)
    return (
        None
        if flag[0]
        else DualBounds(potentials, root_bounds, from_root, from_root + to_group, edge_bounds)
    )


@kernel
def _ascend(
    network: CostNetwork, cuts: _Cuts, ascent: _Ascent, cutoff: float, flag: StopFlag
) -> None:
    """Grow the cut with the fewest entering arcs, until each holds all roots that can still win."""
    roots, live = ascent.roots, len(ascent.roots)
    for root in roots:
        ascent.is_live_root[root] = True
    while not flag[0]:
        row = as_int(0)
        for other in range(len(cuts.dual_values)):
            if cuts.entering_arcs[other] < cuts.entering_arcs[row]:
                row = other
        if cuts.entering_arcs[row] == np.inf:
            return
        potentials, before = cuts.potentials[row], cuts.dual_values[row]
        outside, least = as_int(0), np.inf
        for place in range(live):
            if potentials[roots[place]] == np.inf:
                outside += 1
                least = min(least, ascent.root_bounds[roots[place]])
        if outside == 0:
            cuts.entering_arcs[row] = np.inf
            continue
        most = before + max(0.0, cutoff - least)
        hit_cutoff = _grow_cut(network, cuts, ascent, row, outside, most, flag)
        _lower_reduced_costs(network, cuts, ascent, row, before)
        for place in range(live - 1, -1, -1):
            root = roots[place]
            ascent.root_bounds[root] += max(
                0.0, min(potentials[root], cuts.dual_values[row]) - before
            )
            if ascent.root_bounds[root] >= cutoff or (hit_cutoff and potentials[root] == np.inf):
                live -= 1
                roots[place], ascent.is_live_root[root] = roots[live], False


@loop
def _grow_cut(
    network: CostNetwork,
    cuts: _Cuts,
    ascent: _Ascent,
    row: int,
    outside: int,
    most: float,
    flag: StopFlag,
) -> bool:
    """One turn of Dijkstra's search in the reduced costs. Says whether it came to `most`.

    It cannot be `lowest_weight_paths`, since the other groups change those costs between turns.
    """
    potentials, boundary, heap = cuts.potentials[row], cuts.boundaries[row], ascent.heap
    dual_value, count = cuts.dual_values[row], cuts.boundary_sizes[row]
    # A turn rescans the boundary, so it scans as many new arcs again, which keeps the total linear.
    quota = 1 + cuts.entering_arcs[row]
    size = scanned = as_int(0)
    hit_cutoff = False
    while True:
        while scanned < count:
            for arc in range(
                network.starts[boundary[scanned]], network.starts[boundary[scanned] + 1]
            ):
                tail, reach = network.heads[arc], dual_value + ascent.reduced_costs[arc]
                if potentials[tail] == np.inf and reach < ascent.tentative[tail]:
                    ascent.tentative[tail] = reach
                    size = push(heap, size, reach, tail)
            scanned += 1
        while size and potentials[heap.items[0]] < np.inf:
            size = pop(heap, size)
        if outside == 0 or (count & POLL_MASK == 0 and flag[0]):
            break
        if size == 0 or heap.keys[0] >= most:
            dual_value, hit_cutoff = most, True
            break
        if quota <= 0 and heap.keys[0] > dual_value:
            break
        dual_value, node = heap.keys[0], heap.items[0]
        potentials[node], boundary[count], ascent.tentative[node] = dual_value, node, np.inf
        count += 1
        outside -= ascent.is_live_root[node]
        quota -= network.starts[node + 1] - network.starts[node]
    for place in range(size):
        ascent.tentative[heap.items[place]] = np.inf
    cuts.dual_values[row], cuts.boundary_sizes[row] = dual_value, count
    return hit_cutoff


@loop
def _lower_reduced_costs(
    network: CostNetwork, cuts: _Cuts, ascent: _Ascent, row: int, before: float
) -> None:
    """Charge each arc for as long as it entered the cut in this turn, and trim the boundary."""
    potentials, boundary, reduced_costs = (
        cuts.potentials[row],
        cuts.boundaries[row],
        ascent.reduced_costs,
    )
    kept = entering = 0
    for place in range(cuts.boundary_sizes[row]):
        node = boundary[place]
        since, earlier = max(potentials[node], before), entering
        for arc in range(network.starts[node], network.starts[node + 1]):
            until = potentials[network.heads[arc]]
            entering += until == np.inf
            paid = max(0.0, min(until, cuts.dual_values[row]) - since)
            reduced_costs[arc] = max(0.0, reduced_costs[arc] - paid)
        if entering > earlier:
            boundary[kept] = node
            kept += 1
    cuts.boundary_sizes[row], cuts.entering_arcs[row] = kept, entering


@kernel
def _reverse_arcs(
    network: CostNetwork, values: Floats, opposite: Floats, first_arc: Indices
) -> None:
    for arc in range(len(values)):
        twin = first_arc[network.edges[arc]]
        if twin < 0:
            first_arc[network.edges[arc]] = arc
        else:
            opposite[arc], opposite[twin] = values[twin], values[arc]


@kernel
def _bound_edges(
    network: CostNetwork, reduced_costs: Floats, from_root: Floats, to_group: Floats, bounds: Floats
) -> None:
    starts, tails, edges = network.starts, network.heads, network.edges
    for node in range(len(from_root)):
        for arc in range(starts[node], starts[node + 1]):
            bound = from_root[tails[arc]] + reduced_costs[arc] + to_group[node]
            bounds[edges[arc]] = min(bounds[edges[arc]], bound)
