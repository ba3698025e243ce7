"""The method that solves the LP: the proximal method of multipliers.

Each of its iterations is a projection, which two sweeps of Hildreth's row-by-row method do well
enough. A column's `unclipped` value is its last value less its reduced cost, and its next value is
that, clipped to its range. There is no basis, so rows and columns may come and go at no cost. The
multipliers of inequalities never fall below 0, which is all that the bound needs of them.

On a large sparse graph, most rows are nested cuts of a hundred arcs, each of which differs from the
one before in a few. Such rows form a *chain*, along which a sweep visits only those few arcs.
"""

from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import as_int, bare_kernel, helper
from pcst.model.arrays import Floats, Indices, Integers, Record, Records, StopFlag
from pcst.solvers.portfolio.cut_lp.rows import IN_DEGREE, Rows

# A row joins the chain of the one before if it has so many arcs, and so many for each that differs.
_LONG_ROW, _ARCS_A_CHANGE = 20, 3
# Longer chains save more time, but their sums grow stale, and rows converge best in a random order.
_LONGEST_CHAIN = 24
_MOST_CHANGE = 0.01  # of all multipliers of a chain together, in one sweep
# What a row's arcs add to the sum: `base`, and `slope` times the change of the multipliers so far.
_TERM = np.dtype([("base", np.float64), ("slope", np.float64)])


class Chains(NamedTuple):
    """Chain i has the rows from `firsts[i]` up to `firsts[i + 1]`; most have only one.

    Row r has the arcs `changes[ends[2r]:ends[2r + 1]]` that the row before it lacks, and lacks that
    row's `changes[ends[2r + 1]:ends[2r + 2]]`.
    """

    firsts: Indices
    ends: Integers
    changes: Indices
    terms: Records  # by arc


def find_chains(store: Rows, arc_count: int) -> tuple[Chains, int]:
    """The chains, and how many arcs one sweep visits."""
    rows, terms = store.used
    firsts, ends = np.empty(rows + 1, np.int32), np.zeros(2 * rows + 1, np.int64)
    changes = np.empty(terms + 2 * arc_count, np.uint32)
    chains = Chains(firsts, ends, changes, np.empty(arc_count, _TERM))
    count, visits = _link(store, chains, np.full(arc_count, -2, np.int32))
    return chains._replace(firsts=firsts[: count + 1]), visits


@bare_kernel
def _link(store: Rows, chains: Chains, last_row: Indices) -> tuple[int, int]:
    """Fill in the chains, and count them and the visits. `last_row` is by arc."""
    rows, terms, changes, count, visits = store.rows, store.terms, chains.changes, 0, 0
    for index in range(store.used[0]):
        row, before, start = rows[index], rows[max(index - 1, 0)], chains.ends[2 * index]
        size, end = as_int(row.last - row.first), start
        is_linked = size >= _LONG_ROW and index > 0 and IN_DEGREE not in (row.kind, before.kind)
        for term in range(row.first, row.last if size >= _LONG_ROW else row.first):
            changes[end] = terms[term]
            end += last_row[terms[term]] != index - 1
            last_row[terms[term]] = index
        chains.ends[2 * index + 1] = end
        for term in range(before.first, before.last if is_linked else before.first):
            changes[end] = terms[term]
            end += last_row[terms[term]] != index
        is_linked = is_linked and index - chains.firsts[count - 1] < _LONGEST_CHAIN
        if not (is_linked and _ARCS_A_CHANGE * (end - start) <= size):
            chains.firsts[count], end = index, start
            count += 1
            visits += size
        chains.ends[2 * index + 2] = end
        visits += end - start
    chains.firsts[count] = store.used[0]
    return count, visits


@bare_kernel
def sweep(
    store: Rows,
    chains: Chains,
    order: Indices,
    unclipped: Floats,
    values: Floats,
    least: Floats,
    flag: StopFlag,
) -> None:
    """One iteration: through the chains in this order and back, and then the values move."""
    count = len(order)
    for place in range(0 if flag[0] else 2 * count):
        chain = order[min(place, 2 * count - 1 - place)]
        first, last = as_int(chains.firsts[chain]), as_int(chains.firsts[chain + 1]) - 1
        if first == last:
            _project_row(store.rows[first], store.terms, unclipped, least)
        else:
            start, end = (first, last) if place < count else (last, first)
            _project_chain(store, chains, start, end, unclipped, least)
    for column in range(len(values)):
        value = min(max(unclipped[column], least[column]), 1.0)
        unclipped[column] += value - values[column]
        values[column] = value


@helper
def _project_row(row: Record, terms: Indices, unclipped: Floats, least: Floats) -> None:
    deficit, moving = min(max(unclipped[row.target], least[row.target]), 1.0), 0
    for term in range(row.first, row.last):
        deficit -= max(unclipped[terms[term]], 0.0)
        moving += unclipped[terms[term]] > 0
    if deficit > 0:  # more columns may begin to move, and the step must not overshoot
        moving = 0
        for term in range(row.first, row.last):
            moving += unclipped[terms[term]] > -deficit
    change = deficit / max(moving + (least[row.target] == 0), 1)
    if row.kind != IN_DEGREE:
        change = max(change, -row.multiplier)
    if change != 0:
        row.multiplier += change
        unclipped[row.target] -= change
        for term in range(row.first, row.last):
            unclipped[terms[term]] += change


@helper
def _project_chain(
    store: Rows, chains: Chains, start: int, end: int, unclipped: Floats, least: Floats
) -> None:
    """The rows from `start` to `end`, in either direction. An arc gets the changes of all its rows
    when it leaves. Until then, it counts as moving if it was near enough to 0 to be able to.
    """
    rows, ends, changes = store.rows, chains.ends, chains.changes
    step = 1 if start < end else -1
    total = base = slope = 0.0
    for index in range(start, end + 2 * step, step):
        entering = leaving = store.terms[:0]
        if index == start:
            entering = store.terms[rows[start].first : rows[start].last]
        elif index == end + step:
            leaving = store.terms[rows[end].first : rows[end].last]
        else:
            at = 2 * max(index, index - step)
            gained, lost = changes[ends[at] : ends[at + 1]], changes[ends[at + 1] : ends[at + 2]]
            entering, leaving = (gained, lost) if step > 0 else (lost, gained)
        for arc in leaving:
            term = chains.terms[arc]
            unclipped[arc] += total
            base, slope = base - term.base, slope - term.slope
        for arc in entering:
            term, value = chains.terms[arc], unclipped[arc]
            term.slope = value > -_MOST_CHANGE
            term.base = max(value, 0.0) - term.slope * total
            unclipped[arc] = value - total
            base, slope = base + term.base, slope + term.slope
        if index != end + step:
            row = rows[index]
            deficit = min(max(unclipped[row.target], least[row.target]), 1.0) - base - slope * total
            change = deficit / max(slope + (least[row.target] == 0), 1.0)
            change = max(min(change, _MOST_CHANGE - total), -row.multiplier)
            row.multiplier += change
            unclipped[row.target] -= change
            total += change
