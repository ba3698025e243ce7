"""The LP's rows, and what their multipliers make of the graph.

Every row says that some arcs together are used at least as much as one node, its target. The
columns are the arcs' slots, then the nodes.
"""

from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import as_int, bare_kernel, helper
from pcst.model.arrays import Indices, Integers, Records
from pcst.solvers.ascent.problem.graph import FIXED, GONE, INFINITE, Graph

# IN_DEGREE: the arcs into a node are used exactly as much as the node is. FLOW_BALANCE: the arcs
# out of a node without a prize are used at least as much, since no best tree ends there.
CUT, IN_DEGREE, FLOW_BALANCE = range(3)
ROW = np.dtype(
    [
        ("multiplier", np.float64),  # in units of the LP's `scale`
        ("first", np.uint32),
        ("last", np.uint32),
        ("target", np.uint32),  # a column
        ("idle", np.int16),  # rounds since it last had a multiplier
        ("kind", np.int8),
    ],
    align=True,
)
_PATIENCE = 6  # rounds for which a cut may be idle: it slows each, but may be needed again


class Rows(NamedTuple):
    rows: Records
    terms: Indices  # the rows' arcs
    used: Integers  # how many rows, and how many terms


def empty_like_free_part(store: Rows) -> Rows:
    """An empty store for as much as would still fit."""
    rows, terms, used = store
    return Rows(np.empty_like(rows[used[0] :]), np.empty_like(terms[used[1] :]), 0 * used)


def append(store: Rows, more: Rows) -> None:
    """As many of the rows as fit. They must be in the order of their terms."""
    rows, terms, used = store
    new = more.rows[: min(more.used[0], len(rows) - used[0])]
    new = new[new["last"] <= len(terms) - used[1]]
    size = int(new["last"].max(initial=0))
    new["first"] += int(used[1])
    new["last"] += int(used[1])
    rows[used[0] : used[0] + len(new)], terms[used[1] : used[1] + size] = new, more.terms[:size]
    used += (len(new), size)


@helper
def has_space(store: Rows, terms: int) -> bool:
    return store.used[0] < len(store.rows) and store.used[1] + terms <= len(store.terms)


@bare_kernel
def apply_multipliers(
    graph: Graph, store: Rows, scale: float, reduced: Integers, lagrangian: Graph
) -> float:
    """Weight the rows by whole numbers, and write the columns' `reduced` costs. Make them the costs
    and prizes of `lagrangian`, a copy of the graph, shifted so that none is negative.

    No tree that keeps the rows has a higher value there, however poor the multipliers are. Returns
    the most that the sizes of one tree's terms can sum to.
    """
    nodes, arcs = graph.nodes, graph.arcs
    for arc in range(len(arcs)):
        reduced[arc] = arcs[arc].cost
    for node in range(len(nodes)):
        reduced[len(arcs) + node] = -nodes[node].prize
    for index in range(store.used[0]):
        row = store.rows[index]
        multiplier = as_int(row.multiplier * scale)
        reduced[row.target] += multiplier
        for term in range(row.first, row.last if multiplier else row.first):
            reduced[store.terms[term]] -= multiplier
    size = 0.0
    for node in range(len(nodes)):
        record, node_cost = nodes[node], reduced[len(arcs) + node]
        shift = 0 if record.status == FIXED else max(0, node_cost)
        for arc in range(record.first, record.middle):
            shift = max(shift, -reduced[arc])
        lagrangian.nodes[node].prize, lagrangian.nodes[node].status = (
            shift - node_cost,
            record.status,
        )
        costliest = 0
        for arc in range(record.first, record.middle):
            lagrangian.arcs[arc].cost = INFINITE
            if arcs[arc].cost < INFINITE:
                lagrangian.arcs[arc].cost = reduced[arc] + shift
                costliest = max(costliest, reduced[arc] + shift)
        size += abs(shift - node_cost) + costliest
    return size


@bare_kernel
def drop_idle_rows(graph: Graph, store: Rows) -> None:
    """Drop the idle cuts, and all that has left the graph."""
    rows, terms, count, size = store.rows, store.terms, as_int(0), as_int(0)
    for index in range(store.used[0]):
        row = rows[index]
        row.idle = row.idle + 1 if row.multiplier == 0 and row.kind == CUT else 0
        if row.idle <= _PATIENCE and graph.nodes[row.target - len(graph.arcs)].status != GONE:
            first = size
            for term in range(row.first, row.last):
                terms[size] = terms[term]
                size += graph.arcs[terms[term]].cost < INFINITE
            row.first, row.last = first, size
            rows[count] = row
            count += 1
    store.used[0], store.used[1] = count, size
