"""Compiled searches for the node sets whose cuts are worth adding, and the cuts as matrix rows.

The cut of a set S for a target t in S says: if t is chosen, an arc enters S or the root is in S.
Take the LP's arc values as capacities. By the max-flow min-cut theorem, some cut for t is violated
exactly when less than t's value can flow from the root to t, and the nodes that can still reach t
after a maximum flow are such a set.
"""

from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import helper, kernel, loop
from pcst.kernels.lazy_heap import LazyHeap, pop, push
from pcst.kernels.neighbours import neighbours
from pcst.model.arrays import Floats, Indices, StopFlag

VIOLATION = 1e-4  # well above the LP solver's tolerance, so that an added cut stays satisfied
_ZERO = 1e-11
_CREEP_FLOW = 1e-7


class IncomingArcs(NamedTuple):
    """The arcs into node v are `ids[starts[v]:starts[v + 1]]`. Arc a ^ 1 is the reverse of a."""

    starts: Indices
    tails: Indices
    ids: Indices


class RootCandidates(NamedTuple):
    """By node. A root counts for a target if its `rank` is at most the target's `rank_limit`."""

    column: Indices  # -1 where the node cannot be the root
    rank: Indices
    rank_limit: Indices


class LpSolution(NamedTuple):
    """The values of a solution."""

    nodes: Floats
    arcs: Floats
    entries: Floats  # by node, of its arc from the artificial root


class NodeSets(NamedTuple):
    """Set k is `members[starts[k]:starts[k + 1]]`, with its target first."""

    starts: Indices
    members: Indices


def arcs_of(node_count: int, edges: Indices) -> IncomingArcs:
    lists = neighbours(node_count, edges)
    ids = 2 * lists.edges + (edges[lists.edges, 0] != lists.heads)
    return IncomingArcs(lists.starts, lists.heads, ids.astype(np.int32))


def allocate_sets(sets: int, members: int) -> NodeSets:
    return NodeSets(np.zeros(sets + 1, np.int32), np.empty(members, np.int32))


class _CutSearch(NamedTuple):
    residual: Floats  # by arc
    supply: Floats  # by node: what is left of its root arc
    seen: Indices
    via: Indices  # the arc towards the target
    successor: Indices  # that arc's head
    queue: Indices
    stamp: Indices  # one number: that of the current search in `seen`


@kernel
def find_violated(
    arcs: IncomingArcs,
    roots: RootCandidates,
    point: LpSolution,
    targets: Indices,
    found: NodeSets,
    stop: StopFlag,
) -> int:
    """Fill `found` by one maximum flow a target, and return the number of sets.

    Of the minimum cuts, one with few arcs is far stronger. So once a cut is known to be violated,
    every arc gets a tiny extra capacity (a creep flow), and the flow is augmented once more.
    """
    chosen, capacity, entries = point
    size, count = len(chosen), 0
    search = _CutSearch(
        capacity.copy(),
        entries.copy(),
        np.zeros(size, np.int32),
        np.zeros(size, np.int32),
        np.zeros(size, np.int32),
        np.zeros(size, np.int32),
        np.zeros(1, np.int32),
    )
    covered = np.zeros(size)
    for target in targets:
        if stop[0]:
            break
        if covered[target] >= chosen[target]:  # a cut for another target serves it as well
            continue
        for arc in range(len(capacity)):
            search.residual[arc] = capacity[arc]
        for node in range(size):
            search.supply[node] = entries[node] * (roots.rank[node] <= roots.rank_limit[target])
        missing, reached = _augment(arcs, search, target, chosen[target], stop)
        if missing <= VIOLATION:
            continue
        _extend_sources(arcs, search)
        # The extra capacities together are too small to hide the violation.
        creep = min(_CREEP_FLOW, (missing - VIOLATION) / (2 * len(capacity)))
        for arc in range(len(capacity)):
            search.residual[arc] += creep
        reached = _augment(arcs, search, target, missing, stop)[1]
        first = found.starts[count]
        if count + 1 == len(found.starts) or first + reached > len(found.members):
            break
        for place in range(reached):
            node = found.members[first + place] = search.queue[place]
            covered[node] = max(covered[node], chosen[target])
        count += 1
        found.starts[count] = first + reached
    return count


@loop
def _augment(
    arcs: IncomingArcs, search: _CutSearch, target: int, missing: float, stop: StopFlag
) -> tuple[float, int]:
    """Send flow along shortest paths, found from the target backwards, until enough arrives.

    Returns what is still missing, and how many nodes the last search met: the least minimum cut.
    """
    residual, supply, seen, via, successor, queue, stamp = search
    missing -= supply[target]
    supply[target], before, met = 0.0, np.inf, 0
    while VIOLATION < missing < before:
        before, stamp[0] = missing, stamp[0] + 1
        queue[0], seen[target], met, done = target, stamp[0], 1, 0
        while done < met and missing > VIOLATION and not stop[0]:
            node = queue[done]
            done += 1
            for slot in range(arcs.starts[node], arcs.starts[node + 1]):
                tail, arc = arcs.tails[slot], arcs.ids[slot]
                if residual[arc] <= _ZERO or seen[tail] == stamp[0]:
                    continue
                via[tail], successor[tail] = arc, node
                if supply[tail] <= _ZERO:
                    seen[tail], queue[met] = stamp[0], tail
                    met += 1
                    continue
                flow, step = supply[tail], tail
                while step != target and flow > 0:
                    flow, step = min(flow, residual[via[step]]), successor[step]
                missing -= flow
                supply[tail] -= flow
                while tail != target and flow > 0:
                    residual[via[tail]] -= flow
                    residual[via[tail] ^ 1] += flow
                    tail = successor[tail]
    return missing, met


@loop
def _extend_sources(arcs: IncomingArcs, search: _CutSearch) -> None:
    """Make a source of every node that the root can still reach, which shortens later searches."""
    met = 0
    for node in range(len(search.supply)):
        if search.supply[node] > _ZERO:
            search.supply[node], search.queue[met] = 1.0, node
            met += 1
    while met > 0:
        met -= 1
        node = search.queue[met]
        for slot in range(arcs.starts[node], arcs.starts[node + 1]):
            head = arcs.tails[slot]
            if search.residual[arcs.ids[slot] ^ 1] > _ZERO and search.supply[head] <= _ZERO:
                search.supply[head], search.queue[met] = 1.0, head
                met += 1


@kernel
def ascend(
    arcs: IncomingArcs,
    reduced_costs: Floats,
    remaining_prize: Floats,
    root: int,
    heap: LazyHeap,
    found: NodeSets,
    stop: StopFlag,
) -> int:
    """Fill `found` with the sets that a dual ascent raises, and return their number.

    A terminal's set holds the nodes that reach it over arcs of reduced cost 0. Its remaining prize
    lowers the reduced costs of the arcs into that set, until the prize is spent or the root is in
    the set. The set with the fewest entering arcs goes first.
    """
    seen, size, count, stamp = np.zeros(len(remaining_prize), np.int32), 0, 0, 0
    for node in range(len(remaining_prize)):
        if remaining_prize[node] > 0 and node != root:
            size = push(heap, size, 0.0, node)
    while size > 0 and not stop[0]:
        first = found.starts[count]
        if count + 1 == len(found.starts) or first + len(remaining_prize) > len(found.members):
            break
        target, stamp = heap.items[0], stamp + 1
        size = pop(heap, size)
        last = _saturated_component(
            arcs, reduced_costs, seen, stamp, root, target, found.members, first
        )
        if seen[root] == stamp:
            continue
        width, step = 0, remaining_prize[target]
        for node in found.members[first:last]:
            for slot in range(arcs.starts[node], arcs.starts[node + 1]):
                if seen[arcs.tails[slot]] != stamp:
                    width, step = width + 1, min(step, reduced_costs[arcs.ids[slot]])
        # Keys go stale as sets grow. Allowing a quarter more saves most of the requeueing.
        if size == 0 or width <= 1.25 * heap.keys[0]:
            for node in found.members[first:last]:
                for slot in range(arcs.starts[node], arcs.starts[node + 1]):
                    if seen[arcs.tails[slot]] != stamp:
                        reduced_costs[arcs.ids[slot]] -= step
            remaining_prize[target] -= step
            count += 1
            found.starts[count] = last
        if remaining_prize[target] > 0:
            size = push(heap, size, float(width), target)
    return count


@helper
def _saturated_component(
    arcs: IncomingArcs,
    reduced_costs: Floats,
    seen: Indices,
    stamp: int,
    root: int,
    target: int,
    members: Indices,
    first: int,
) -> int:
    members[first], seen[target], done, last = target, stamp, np.int64(first), first + 1
    while done < last and seen[root] != stamp:
        node = members[done]
        done += 1
        for slot in range(arcs.starts[node], arcs.starts[node + 1]):
            tail = arcs.tails[slot]
            if reduced_costs[arcs.ids[slot]] <= _ZERO and seen[tail] != stamp:
                seen[tail], members[last] = stamp, tail
                last += 1
    return last


@kernel
def write_rows(
    arcs: IncomingArcs,
    roots: RootCandidates,
    first_arc: int,
    sets: NodeSets,
    rows: tuple[Indices, Indices, Floats],
) -> int:
    """Write each set's cut as a row ≥ 0, as many as `rows` holds; return the number of rows.

    As one arc enters each chosen node, a cut can also be said with the arcs inside the set (as a
    subtour constraint). Whichever form has fewer terms is taken.
    """
    starts, columns, values = rows
    inside, filled = np.full(len(roots.rank), -1, np.int32), 0
    for row in range(len(sets.starts) - 1):
        members = sets.members[sets.starts[row] : sets.starts[row + 1]]
        target, entering, within = members[0], 0, len(members)
        for node in members:
            inside[node] = row
        for node in members:
            for slot in range(arcs.starts[node], arcs.starts[node + 1]):
                entering += inside[arcs.tails[slot]] != row
                within += inside[arcs.tails[slot]] == row
        as_cut = entering < within
        if filled + min(entering, within) + len(members) + 1 > len(columns):
            return row
        sign = 1.0 if as_cut else -1.0
        for node in members:
            if (node == target) == as_cut:
                columns[filled], values[filled] = node, -sign
                filled += 1
            if roots.column[node] >= 0 and (roots.rank[node] <= roots.rank_limit[target]) == as_cut:
                columns[filled], values[filled] = roots.column[node], sign
                filled += 1
            for slot in range(arcs.starts[node], arcs.starts[node + 1]):
                if (inside[arcs.tails[slot]] != row) == as_cut:
                    columns[filled], values[filled] = first_arc + arcs.ids[slot], sign
                    filled += 1
        starts[row + 1] = filled
    return len(sets.starts) - 1
