"""Compiled searches for the node sets whose cuts are worth adding, and the cuts as matrix rows.

The cut of a set S for a target t in S says: if t is chosen, an arc enters S or the root is in S.
"""

from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import helper, kernel, loop
from pcst.kernels.lazy_heap import LazyHeap, pop, push
from pcst.kernels.neighbours import neighbours
from pcst.model.arrays import Floats, Indices, StopFlag

VIOLATION = 1e-4  # well above the LP solver's tolerance, so that an added cut stays satisfied
_EMPTY = 1e-11
_HAIR = 1e-7


class Arcs(NamedTuple):
    """The arcs into node v are `ids[starts[v]:starts[v + 1]]`. Arc a ^ 1 is the reverse of a."""

    starts: Indices
    tails: Indices
    ids: Indices


class Roots(NamedTuple):
    """By node. A root counts for a target only if its `rank` is at most the target's `reach`."""

    column: Indices  # -1 where the node cannot be the root
    rank: Indices
    reach: Indices


class Point(NamedTuple):
    """The values of a solution."""

    nodes: Floats
    arcs: Floats
    entries: Floats  # by node, of its arc from the artificial root


class Sets(NamedTuple):
    """Set k is `members[starts[k]:starts[k + 1]]`, with its target first."""

    starts: Indices
    members: Indices


def arcs_of(node_count: int, edges: Indices) -> Arcs:
    lists = neighbours(node_count, edges)
    ids = 2 * lists.edges + (edges[lists.edges, 0] != lists.heads)
    return Arcs(lists.starts, lists.heads, ids.astype(np.int32))


def room_for(sets: int, members: int) -> Sets:
    return Sets(np.zeros(sets + 1, np.int32), np.empty(members, np.int32))


class _CutSearch(NamedTuple):
    residual: Floats  # by arc
    supply: Floats  # by node: what is left of its root arc
    seen: Indices
    via: Indices  # the arc towards the target
    ahead: Indices  # that arc's head
    queue: Indices
    stamp: Indices  # one number: that of the current search in `seen`


@kernel
def find_violated(
    arcs: Arcs, roots: Roots, point: Point, targets: Indices, found: Sets, stop: StopFlag
) -> int:
    """Fill `found` by one maximum flow a target, and return the number of sets.

    Of the minimum cuts, one with few arcs is far stronger. So once a cut is known to be violated,
    the flow goes on over a hair of capacity on every arc.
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
            search.supply[node] = entries[node] * (roots.rank[node] <= roots.reach[target])
        missing, reached = _send(arcs, search, target, chosen[target], stop)
        if missing <= VIOLATION:
            continue
        _flood(arcs, search)
        # All the hairs together are too thin to hide the violation.
        hair = min(_HAIR, (missing - VIOLATION) / (2 * len(capacity)))
        for arc in range(len(capacity)):
            search.residual[arc] += hair
        reached = _send(arcs, search, target, missing, stop)[1]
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
def _send(
    arcs: Arcs, search: _CutSearch, target: int, missing: float, stop: StopFlag
) -> tuple[float, int]:
    """Send flow along shortest paths, found from the target backwards, until enough arrives.

    Returns what is still missing, and how many nodes the last search met: the least minimum cut.
    """
    residual, supply, seen, via, ahead, queue, stamp = search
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
                if residual[arc] <= _EMPTY or seen[tail] == stamp[0]:
                    continue
                via[tail], ahead[tail] = arc, node
                if supply[tail] <= _EMPTY:
                    seen[tail], queue[met] = stamp[0], tail
                    met += 1
                    continue
                flow, step = supply[tail], tail
                while step != target and flow > 0:
                    flow, step = min(flow, residual[via[step]]), ahead[step]
                missing -= flow
                supply[tail] -= flow
                while tail != target and flow > 0:
                    residual[via[tail]] -= flow
                    residual[via[tail] ^ 1] += flow
                    tail = ahead[tail]
    return missing, met


@loop
def _flood(arcs: Arcs, search: _CutSearch) -> None:
    """Make a source of every node that the root can still reach, which shortens later searches."""
    met = 0
    for node in range(len(search.supply)):
        if search.supply[node] > _EMPTY:
            search.supply[node], search.queue[met] = 1.0, node
            met += 1
    while met > 0:
        met -= 1
        node = search.queue[met]
        for slot in range(arcs.starts[node], arcs.starts[node + 1]):
            head = arcs.tails[slot]
            if search.residual[arcs.ids[slot] ^ 1] > _EMPTY and search.supply[head] <= _EMPTY:
                search.supply[head], search.queue[met] = 1.0, head
                met += 1


@kernel
def ascend(
    arcs: Arcs,
    slack: Floats,
    budget: Floats,
    root: int,
    heap: LazyHeap,
    found: Sets,
    stop: StopFlag,
) -> int:
    """Fill `found` with the sets that a dual ascent raises, and return their number.

    A node with a `budget` spends it on the arcs into the set that reaches it for free, until the
    root is in that set. The smallest cut goes first.
    """
    seen, size, count, stamp = np.zeros(len(budget), np.int32), 0, 0, 0
    for node in range(len(budget)):
        if budget[node] > 0 and node != root:
            size = push(heap, size, 0.0, node)
    while size > 0 and not stop[0]:
        first = found.starts[count]
        if count + 1 == len(found.starts) or first + len(budget) > len(found.members):
            break
        target, stamp = heap.items[0], stamp + 1
        size = pop(heap, size)
        last = _gather(arcs, slack, seen, stamp, root, target, found.members, first)
        if seen[root] == stamp:
            continue
        width, step = 0, budget[target]
        for node in found.members[first:last]:
            for slot in range(arcs.starts[node], arcs.starts[node + 1]):
                if seen[arcs.tails[slot]] != stamp:
                    width, step = width + 1, min(step, slack[arcs.ids[slot]])
        if size == 0 or width <= 1.25 * heap.keys[0]:
            for node in found.members[first:last]:
                for slot in range(arcs.starts[node], arcs.starts[node + 1]):
                    if seen[arcs.tails[slot]] != stamp:
                        slack[arcs.ids[slot]] -= step
            budget[target] -= step
            count += 1
            found.starts[count] = last
        if budget[target] > 0:
            size = push(heap, size, float(width), target)
    return count


@helper
def _gather(
    arcs: Arcs,
    slack: Floats,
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
            if slack[arcs.ids[slot]] <= _EMPTY and seen[tail] != stamp:
                seen[tail], members[last] = stamp, tail
                last += 1
    return last


@kernel
def write_rows(
    arcs: Arcs, roots: Roots, first_arc: int, sets: Sets, rows: tuple[Indices, Indices, Floats]
) -> int:
    """Write each set's cut as a row ≥ 0, as far as there is room; return the number of rows.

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
            if roots.column[node] >= 0 and (roots.rank[node] <= roots.reach[target]) == as_cut:
                columns[filled], values[filled] = roots.column[node], sign
                filled += 1
            for slot in range(arcs.starts[node], arcs.starts[node + 1]):
                if (inside[arcs.tails[slot]] != row) == as_cut:
                    columns[filled], values[filled] = first_arc + arcs.ids[slot], sign
                    filled += 1
        starts[row + 1] = filled
    return len(sets.starts) - 1
