"""A* over labels: a label is the cheapest known tree from a node to a set of terminals.

Labels grow along an arc, and two at one node merge. One is dropped if its set can be joined to the
other terminals for less than it costs, as Hougardy, Silvanus and Vygen do.
"""

from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import as_int, bare_kernel, helper, loop
from pcst.kernels.node_heap import pop, push
from pcst.model.arrays import Indices, Integers, Record, Records, StopFlag
from pcst.solvers.ascent.problem.graph import INFINITE, Graph

# A set has a record too, with the node -1. Its `cost` joins all its terminals to the `anchors`.
LABEL = np.dtype(
    [(name, np.int64) for name in ("set", "cost", "anchors")]
    # It was made from the label `one` and the label `other`, or else the arc -1 - `other`.
    + [(name, np.int32) for name in ("node", "one", "other", "next")]
)
RUN = np.dtype([(name, np.int64) for name in ("labels", "open", "work", "cutoff", "answer")])


class Tables(NamedTuple):
    """Terminal i is bit i of a set. The root is the last, and in no set."""

    terminals: Indices
    distances: Integers  # by node and terminal
    # The rest of a tree costs at least the node's floor, less its `paid` for each of the set.
    floors: Integers
    paid: Integers


class Labels(NamedTuple):
    records: Records  # 0 stands for none
    slots: Indices  # a hash table of them, whose size is a power of two
    settled: Indices  # by node, the first of a list through `next`
    heap: Records
    runs: Records  # one record


@bare_kernel
def search(graph: Graph, tables: Tables, labels: Labels, flag: StopFlag) -> None:
    """Settle labels until the work, the room or the heap runs out, or there is an answer."""
    records, run, count = labels.records, labels.runs[0], len(tables.terminals) - 1
    nothing = as_int(0)
    for bit in range(count if run.labels == 0 else 0):
        _offer(tables, labels, as_int(tables.terminals[bit]), 1 << bit, nothing, nothing, nothing)
    while run.open > 0 and run.work > 0 and run.labels < len(records) - 2 and not flag[0]:
        run.open -= 1
        index = pop(labels.heap, run.open)
        label = records[index]
        node, whole = as_int(label.node), records[_find(labels, as_int(-1), label.set)]
        if label.cost > whole.cost:
            continue
        if node == graph.root and label.set == (1 << count) - 1:
            run.answer = index
            return
        _anchor(tables, whole, node, label.cost)
        record = graph.nodes[node]
        for arc in range(record.first, record.first if node == graph.root else record.last):
            cost, tail = label.cost + graph.arcs[arc].cost, as_int(graph.arcs[arc].tail)
            if cost <= whole.cost:
                _offer(tables, labels, tail, label.set, cost, index, -1 - as_int(arc))
        partner = as_int(labels.settled[node])
        label.next, labels.settled[node] = partner, index
        while partner > 0:
            other = records[partner]
            run.work -= 6
            if other.set & label.set == 0:
                both, cost = other.set | label.set, other.cost + label.cost
                _offer(tables, labels, node, both, cost, index, partner)
            partner = as_int(other.next)


@loop
def _find(labels: Labels, node: int, members: int) -> int:
    """The record for a node and a set; a new one has no cost yet. The last is used over and over
    once the room has run out, and nothing holds from then on.
    """
    records, slots, run = labels.records, labels.slots, labels.runs[0]
    place = (members * 0x2545F4914F6CDD1D + node * 0x61C8864680B583EB) >> 36 & len(slots) - 1
    run.work -= 60
    while slots[place] > 0:
        if records[slots[place]].set == members and records[slots[place]].node == node:
            return as_int(slots[place])
        place = place + 1 & len(slots) - 1
    if run.labels < len(records) - 2:
        slots[place] = run.labels + 1
    run.labels = min(run.labels + 1, len(records) - 1)
    new = records[run.labels]
    new.set, new.node, new.cost, new.anchors, new.one = members, node, INFINITE, 0, -1
    labels.heap[run.labels].place = -1
    return run.labels


@loop
def _offer(
    tables: Tables, labels: Labels, node: int, members: int, cost: int, one: int, other: int
) -> None:
    records, run, sets = labels.records, labels.runs[0], as_int(-1)
    key = cost + tables.floors[node]
    for bit in range(len(tables.terminals) - 1):
        key -= tables.paid[node, bit] * (members >> bit & 1)
    run.work -= len(tables.terminals)
    if key >= run.cutoff or run.labels >= len(records) - 2:
        return
    whole = records[_find(labels, sets, members)]
    if other > 0:  # what anchors both halves anchors the whole, unless each leans on the other
        left = records[_find(labels, sets, records[one].set)]
        right = records[_find(labels, sets, records[other].set)]
        leaning = left.anchors & right.set != 0 and right.anchors & left.set != 0
        if not leaning and left.cost + right.cost < whole.cost:
            whole.cost = left.cost + right.cost
            whole.anchors = (left.anchors | right.anchors) & ~members
    if cost <= whole.cost:
        index = _find(labels, node, members)
        label = records[index]
        if cost < label.cost:
            label.cost, label.one, label.other = cost, one, other
            run.open = push(labels.heap, run.open, index, key)
            run.work -= 200


@helper
def _anchor(tables: Tables, whole: Record, node: int, cost: int) -> None:
    """A tree over the set, and a path from its top or from a terminal of it to one outside."""
    count = len(tables.terminals)
    if whole.one < 0:  # the set's terminal that is nearest to one outside
        least = INFINITE
        for inner in range(count):
            for outer in range(count if whole.set >> inner & 1 else 0):
                distance = tables.distances[tables.terminals[inner], outer]
                if distance <= least and not whole.set >> outer & 1:
                    least, whole.one = distance, tables.terminals[inner]
    for outer in range(count):
        distance = min(tables.distances[node, outer], tables.distances[whole.one, outer])
        if cost + distance < whole.cost and not whole.set >> outer & 1:
            whole.cost, whole.anchors = cost + distance, 1 << outer
