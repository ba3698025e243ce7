"""Separation of the directed cuts (6) and (7) of Althaus and Blumenstock.

In a tree that is directed away from its root, every node set that holds a chosen node either holds
the root or has an arc coming in. There are too many such constraints to list, so the LP starts with
those that a dual ascent finds, and gets others when its solution violates them. Every cut holds for
every tree, so the choice of cuts changes the speed and never the optimum. `node_sets` has the
compiled searches.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from pcst.kernels.lazy_heap import new_heap
from pcst.model.arrays import Floats, Indices
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.solvers.milp import node_sets
from pcst.solvers.milp.formulation import IntegerProgram, formulate
from pcst.solvers.milp.node_sets import (
    VIOLATION,
    LpSolution,
    NodeSets,
    RootCandidates,
    allocate_sets,
    arcs_of,
)

# More cuts in a round mean fewer rounds, but a larger LP to solve in each.
_CUTS_PER_ROUND = 500
_TERMS_PER_ROUND = 200_000
# More initial cuts give a stronger first LP, which takes longer to build and to solve.
_MOST_SEED_CUTS = 20_000
_MOST_SEED_TERMS = 1_000_000


class Cuts(NamedTuple):
    """Rows ≥ 0, each with the node set that it stands for."""

    rows: sparse.csr_array
    sets: NodeSets

    def members(self, row: int) -> Indices:
        return self.sets.members[self.sets.starts[row] : self.sets.starts[row + 1]]


class CutSeparator:
    def __init__(self, instance: Instance, program: IntegerProgram, monitor: Monitor) -> None:
        self._instance, self._program, self._stop = instance, program, monitor.flag
        size = instance.node_count
        self._arcs = arcs_of(size, instance.edges)
        column, rank = np.full(size, -1, np.int32), np.full(size, size, np.int32)
        column[program.roots] = program.root_columns
        rank[program.roots] = np.arange(len(program.roots))
        self._roots = RootCandidates(
            column, rank, rank if program.ordered else np.full_like(rank, size)
        )
        self._wanted = instance.prizes > 0
        self._wanted[instance.required] = True

    def violated(self, values: Floats) -> Cuts | None:
        """Cuts that `values` violates; None only if there are none, or after a stop."""
        program, size = self._program, self._instance.node_count
        chosen, entries = values[:size], np.zeros(size)
        entries[program.roots] = values[program.root_columns]
        order = np.lexsort((self._roots.rank, -chosen)).astype(np.int32)
        order = order[chosen[order] > VIOLATION]
        capacity = values[program.arc_columns].clip(0)
        pairs = self._overused_edges(chosen, capacity)
        point, wanted = LpSolution(chosen, capacity, entries), self._wanted[order]
        found = allocate_sets(_CUTS_PER_ROUND, _TERMS_PER_ROUND + size)
        # Nodes without a prize come last: joining the others mostly joins them too.
        for targets in (order[wanted], order[~wanted]):
            count = node_sets.find_violated(
                self._arcs, self._roots, point, targets, found, self._stop
            )
            if self._stop[0]:  # the last set may be unfinished
                break
            if count or len(pairs):
                starts = np.concatenate([np.arange(0, len(pairs), 2), found.starts + len(pairs)])
                members = np.concatenate([pairs, found.members[: found.starts[count]]])
                sets = NodeSets(starts[: len(pairs) // 2 + count + 1].astype(np.int32), members)
                return self._as_rows(sets, _TERMS_PER_ROUND)
        return None

    def seeds(self) -> Cuts:
        """The cuts of a dual ascent towards the first root. They hold for any root."""
        instance = self._instance
        node_costs = -instance.prizes.clip(max=0)
        reduced_costs = np.repeat(instance.costs, 2) + node_costs[instance.edges[:, ::-1].ravel()]
        remaining_prize = instance.prizes.clip(0)
        remaining_prize[instance.required] = reduced_costs.sum() + 1
        found = allocate_sets(_MOST_SEED_CUTS, 4 * _MOST_SEED_TERMS + instance.node_count)
        root, heap = int(self._program.roots[0]), new_heap(instance.node_count)
        count = node_sets.ascend(
            self._arcs, reduced_costs, remaining_prize, root, heap, found, self._stop
        )
        # The cut of a single node is its entry constraint, which the program has already.
        sizes = np.diff(found.starts[: count + 1])
        members = found.members[: found.starts[count]][np.repeat(sizes > 1, sizes)]
        starts = np.concatenate([[0], sizes[sizes > 1].cumsum()]).astype(np.int32)
        return self._as_rows(NodeSets(starts, members), _MOST_SEED_TERMS)

    def _overused_edges(self, chosen: Floats, capacity: Floats) -> Indices:
        """(7), as sets of two: an edge is used more than one of its ends, which comes second."""
        edges = self._instance.edges
        used = capacity.reshape(-1, 2).sum(axis=1, keepdims=True)
        edge, side = np.nonzero(used > chosen[edges] + VIOLATION)
        return np.column_stack([edges[edge, 1 - side], edges[edge, side]]).ravel()

    def _as_rows(self, sets: NodeSets, terms: int) -> Cuts:
        width = len(self._program.objective)
        capacity = terms + 2 * width  # so that the first row always fits
        starts, columns = np.zeros_like(sets.starts), np.empty(capacity, np.int32)
        values, first_arc = np.empty(capacity), int(self._program.arc_columns[0])
        count = node_sets.write_rows(
            self._arcs, self._roots, first_arc, sets, (starts, columns, values)
        )
        arrays = values[: starts[count]], columns[: starts[count]], starts[: count + 1]
        return Cuts(sparse.csr_array(arrays, shape=(count, width)), sets)


def warm_up() -> None:
    instance = Instance(np.array([(0, 1)]), np.ones(1), np.full(2, 2.0))
    program = formulate(instance, "cuts", tighten=True)
    separator = CutSeparator(instance, program, Monitor())
    separator.seeds()
    separator.violated(np.ones(len(program.objective)))
