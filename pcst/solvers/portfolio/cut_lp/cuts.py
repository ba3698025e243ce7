"""Cuts as rows and as sets of nodes. A set without the root gives a true row for each member."""

from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import as_int, bare_kernel, helper, loop
from pcst.model.arrays import Flags, Floats, Indices, Integers, Records, StopFlag
from pcst.solvers.ascent.problem.graph import FIXED, INFINITE, Graph
from pcst.solvers.portfolio.cut_lp.rows import CUT, Rows, has_space

# `member` lists the nodes of the set in hand; the others are by node.
MARK = np.dtype([("excess", np.float64), ("stamp", np.int32), ("member", np.int32)])
RAISED_CUT = np.dtype([("terminal", np.int64), ("time", np.int64), ("multiplier", np.float64)])


class Sets(NamedTuple):
    """Set i is `members[ends[i - 1]:ends[i]]`, and its first member is its target."""

    members: Indices
    ends: Indices
    multipliers: Floats


@loop
def add_cut(graph: Graph, marks: Records, size: int, store: Rows, multiplier: float) -> None:
    """The row for the arcs into the first `size` members. The first of these is its target."""
    nodes, arcs, last = graph.nodes, graph.arcs, store.used[1]
    stamp = marks[marks[0].member].stamp
    for index in range(size):
        record = nodes[marks[index].member]
        for arc in range(record.first, record.middle):
            if marks[arcs[arc].tail].stamp != stamp and arcs[arc].cost < INFINITE:
                store.terms[last] = arc
                last += 1
    add_row(store, last, len(arcs) + marks[0].member, multiplier)


@helper
def add_row(store: Rows, last: int, target: int, multiplier: float) -> None:
    """The cut whose arcs have been written behind those of the last row, up to `last`."""
    row = store.rows[store.used[0]]
    row.first, row.last, row.target = store.used[1], last, target
    row.multiplier, row.idle, row.kind = multiplier, 0, CUT
    store.used[0], store.used[1] = store.used[0] + 1, last


@bare_kernel
def add_sets(graph: Graph, sets: Sets, marks: Records, store: Rows) -> None:
    """A member of -1 is gone, and one of -2 - v has been merged into v. A set that such a merge
    has crossed is left out, since its multiplier would fall on other arcs.
    """
    last = as_int(0)
    for index in range(len(sets.ends)):
        first, last, size = last, as_int(sets.ends[index]), as_int(0)
        is_sound = sets.members[first] != -1
        for place in range(first, last):
            node = sets.members[place]
            if node >= 0 and node != graph.root:
                marks[node].stamp, marks[size].member = index + 1, node
                if graph.nodes[node].status == FIXED:  # the best target that there is
                    marks[size].member, marks[0].member, is_sound = marks[0].member, node, True
                size += 1
        for place in range(first, last):
            if sets.members[place] < -1:
                is_sound &= marks[-2 - sets.members[place]].stamp == index + 1
        if is_sound and size > 0 and has_space(store, len(graph.arcs)):
            add_cut(graph, marks, size, store, sets.multipliers[index])


@bare_kernel
def add_raised_cuts(
    graph: Graph, opened: Integers, raises: Records, marks: Records, store: Rows, flag: StopFlag
) -> None:
    """Add the cuts of an ascent's raises, as far as they fit. The raises are sorted by terminal and
    then by time, so each set is the one before and the nodes behind the arcs `opened` meanwhile.
    """
    nodes, arcs, terms = graph.nodes, graph.arcs, store.terms
    stamp = size = first = last = as_int(0)
    for index in range(len(raises)):
        if flag[0] or not has_space(store, len(arcs)):
            return
        terminal, time, scanned = raises[index].terminal, raises[index].time, size
        if index == 0 or terminal != raises[index - 1].terminal:
            stamp, scanned, size, first = stamp + 1, 0, 1, last
            marks[0].member, marks[terminal].stamp = terminal, stamp
        # The candidates are the arcs of the last cut, and then those into each new member.
        start = end = store.used[1]
        for term in range(first, last):
            terms[end] = terms[term]
            end += 1
        for term in range(start, start + len(arcs)):
            while term == end and scanned < size:
                record = nodes[marks[scanned].member]
                scanned += 1
                for arc in range(record.first, record.middle):
                    terms[end] = arc
                    end += arcs[arc].cost < INFINITE
            if term == end:
                break
            tail = arcs[terms[term]].tail
            if opened[terms[term]] <= time and marks[tail].stamp != stamp:
                marks[tail].stamp, marks[size].member = stamp, tail
                size += 1
        first = last = start
        for term in range(start, end):
            terms[last] = terms[term]
            last += marks[arcs[terms[term]].tail].stamp != stamp
        if marks[graph.root].stamp != stamp:
            add_row(store, last, len(arcs) + terminal, raises[index].multiplier)


@bare_kernel
def find_sets(
    graph: Graph, is_barred: Flags, store: Rows, marks: Records, sets: Sets, flag: StopFlag
) -> int:
    """For each row, the nodes that reach its target by arcs that are neither in the row nor barred.
    Returns how many sets fit.
    """
    nodes, arcs, members, size = graph.nodes, graph.arcs, sets.members, as_int(0)
    for index in range(len(sets.ends)):
        if flag[0] or size + len(nodes) > len(members):
            return index
        row = store.rows[index]
        for term in range(row.first, row.last):
            is_barred[store.terms[term]] = True
        members[size], scanned = row.target - len(arcs), size
        marks[members[size]].stamp = index + 1
        size += 1
        while scanned < size:
            record = nodes[members[scanned]]
            scanned += 1
            for arc in range(record.first, record.middle):
                tail = arcs[arc].tail
                if not is_barred[arc] and marks[tail].stamp != index + 1:
                    marks[tail].stamp, members[size] = index + 1, tail
                    size += 1
        for term in range(row.first, row.last):
            is_barred[store.terms[term]] = False
        sets.ends[index], sets.multipliers[index] = size, row.multiplier
    return len(sets.ends)
