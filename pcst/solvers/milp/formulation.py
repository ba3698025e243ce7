"""The integer programs of Althaus and Blumenstock, section 2, as sparse matrices.

Cohen's formulation chooses one edge fewer than nodes and forbids cycles, which leaves a tree. The
directed cut formulation gives each chosen node one entering arc, and relies on `cuts` to connect
them all to the root. `both` is their intersection. Numbers in brackets are the paper's equations.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from pcst.model.arrays import Flags, Floats, Indices
from pcst.model.instance import Instance
from pcst.solvers.milp.subtrees import NodeLimits


class Constraints(NamedTuple):
    """The constraints `lower` ≤ `matrix` · values ≤ `upper`."""

    matrix: sparse.csr_array
    lower: float
    upper: float


@dataclass
class IntegerProgram:
    """Minimise edge costs less prizes. Columns 0 to n − 1 choose the nodes (y).

    Arc 2e runs along edge e and arc 2e + 1 against it. A kind of column that the formulation
    lacks is empty.
    """

    node_count: int
    objective: Floats = field(default_factory=lambda: np.empty(0))
    lower: Floats = field(default_factory=lambda: np.empty(0))
    integral: Flags = field(default_factory=lambda: np.empty(0, bool))
    rows: dict[str, Constraints] = field(default_factory=dict)
    edge_columns: Indices = field(default_factory=lambda: np.empty(0, np.int32))  # b
    arc_columns: Indices = field(default_factory=lambda: np.empty(0, np.int32))  # x
    root_columns: Indices = field(default_factory=lambda: np.empty(0, np.int32))  # as `roots`
    roots: Indices = field(default_factory=lambda: np.empty(0, np.int32))  # that may be the root
    ordered: bool = False  # the root is the first of `roots` that the tree holds

    def add_columns(self, objective: Floats, integral: ArrayLike) -> Indices:
        """Add variables between 0 and 1."""
        first, count = len(self.objective), len(objective)
        self.objective = np.concatenate([self.objective, objective])
        self.lower = np.concatenate([self.lower, np.zeros(count)])
        self.integral = np.concatenate([self.integral, np.broadcast_to(integral, count)])
        return np.arange(first, first + count, dtype=np.int32)

    def add_rows(
        self, name: str, sense: str, side: float, *terms: tuple[ArrayLike, ArrayLike, float]
    ) -> None:
        """Add constraints `sense` `side`. A term is (rows, columns, coefficient)."""
        parts = zip(*(np.broadcast_arrays(*term) for term in terms), strict=True)
        rows, columns, values = (np.concatenate(part) for part in parts)
        width = len(self.objective)
        matrix = sparse.csr_array((values, (rows, columns)), (2 * width, width))
        matrix = matrix[np.flatnonzero(np.diff(matrix.indptr))]  # the rows' numbers may have gaps
        lower, upper = -np.inf if sense == "<=" else side, np.inf if sense == ">=" else side
        self.rows[name] = Constraints(matrix, lower, upper)

    def edge_values(self, values: Floats) -> Floats:
        if len(self.edge_columns):
            return values[self.edge_columns]
        return values[self.arc_columns].reshape(-1, 2).sum(axis=1)


def formulate(
    instance: Instance,
    formulation: str,
    tighten: bool,
    root_hint: int = 0,
    limits: NodeLimits | None = None,
) -> IntegerProgram:
    """The program for the trees of two or more nodes; it may allow single nodes as well.

    The graph has no loops. `root_hint` is a node that is likely to be in the best tree.
    """
    program = IntegerProgram(instance.node_count)
    program.add_columns(-instance.prizes, True)
    program.lower[instance.required] = 1.0
    if formulation != "cuts":
        flows = _add_cohen(program, instance)
    if formulation != "cohen":
        _add_arcs(program, instance, tighten, root_hint, any_root=limits is not None)
    if formulation == "both":
        _combine(program, instance, flows)
    if tighten and (limits is None or limits.least == 1):  # such a leaf may make up the number
        _forbid_steiner_leaves(program, instance)
    if limits is not None:
        nodes = np.arange(instance.node_count)
        program.add_rows("least nodes", ">=", limits.least, (0, nodes, 1))
        program.add_rows("most nodes", "<=", limits.most or len(nodes), (0, nodes, 1))
    return program


def _add_cohen(program: IntegerProgram, instance: Instance) -> Indices:
    """Each chosen edge hands one unit to its ends, and no node takes a whole unit: no cycles."""
    nodes, ends = np.arange(instance.node_count), instance.edges.ravel()
    halves, share = np.arange(len(ends)), 1 / instance.node_count
    edges = program.edge_columns = program.add_columns(instance.costs, True)
    flows = program.add_columns(np.zeros(len(ends)), False)
    twice = edges[halves // 2]
    program.add_rows("(1)", "==", 1, (0, nodes, 1), (0, edges, -1))
    program.add_rows("(2)", "<=", 0, (halves, twice, 1), (halves, ends, -1))
    program.add_rows("(3)", "==", 0, (twice, flows, 1), (edges, edges, -1))
    program.add_rows("(4a)", "<=", 0, (ends, flows, 1), (nodes, nodes, share - 1))
    program.add_rows("(5)", ">=", 0, (halves, flows, 1), (halves, twice, -share))
    return flows


def _add_arcs(
    program: IntegerProgram, instance: Instance, tighten: bool, root_hint: int, any_root: bool
) -> None:
    """One arc enters each chosen node. The cuts (6) and (7) come later, as they are violated."""
    nodes, heads = np.arange(instance.node_count), instance.edges[:, ::-1].ravel()
    if len(program.edge_columns):  # which carry the costs, and settle one arc by the other
        arcs = program.add_columns(np.zeros(len(heads)), np.arange(len(heads)) % 2 == 0)
    else:
        arcs = program.add_columns(np.repeat(instance.costs, 2), True)
    roots: NDArray[np.integer]
    if len(instance.required):
        roots = instance.required[:1]
    elif tighten:
        roots = nodes if any_root else np.flatnonzero(instance.prizes > 0)
        roots = roots[np.lexsort((-instance.prizes[roots], roots != root_hint))]
    else:
        roots = np.roll(nodes, -root_hint)
    entries = program.add_columns(np.zeros(len(roots)), False)
    program.arc_columns, program.root_columns = arcs, entries
    program.roots, program.ordered = roots.astype(np.int32), tighten
    program.add_rows("one root", "==", 1, (0, entries, 1))
    program.add_rows("entry", "==", 0, (heads, arcs, 1), (roots, entries, 1), (nodes, nodes, -1))


def _combine(program: IntegerProgram, instance: Instance, flows: Indices) -> None:
    nodes, ends = np.arange(instance.node_count), instance.edges.ravel()
    edges = program.edge_columns
    twice = np.repeat(edges, 2)
    program.add_rows("(8)", "==", 0, (twice, program.arc_columns, 1), (edges, edges, -1))
    program.add_rows("(9)", ">=", 0, (ends, twice, 1), (nodes, nodes, -1))
    program.add_rows("(10)", ">=", 0, (ends, flows, 1), (nodes, nodes, -0.5))


def _forbid_steiner_leaves(program: IntegerProgram, instance: Instance) -> None:
    """A node without a prize is only worth passing through."""
    steiner = instance.prizes <= 0
    steiner[instance.required] = False
    nodes, tails = np.flatnonzero(steiner), instance.edges.ravel()
    if len(program.arc_columns):
        columns, needed = program.arc_columns, 1
    else:
        columns, needed = np.repeat(program.edge_columns, 2), 2
    leaving = (tails[steiner[tails]], columns[steiner[tails]], 1)
    program.add_rows("no Steiner leaf", ">=", 0, leaving, (nodes, nodes, -needed))
