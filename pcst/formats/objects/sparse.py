"""SciPy sparse matrices as instances: each stored entry is an edge, and its value the cost."""

from typing import Any

import numpy as np
from scipy import sparse

from pcst.formats.objects.columns import Columns
from pcst.formats.objects.keywords import HeldGraph, instance_of
from pcst.model.coercion import numbers
from pcst.model.errors import InputError
from pcst.model.instance import Instance


def from_sparse(matrix: object, *, directed: bool | None = None, **keywords: Any) -> Instance:
    """The keywords are those of `from_networkx`. The nodes are the rows' numbers."""
    entries = sparse.coo_array(matrix, copy=True)
    if entries.ndim != 2 or entries.shape[0] != entries.shape[1]:
        raise InputError(f"a matrix of edges must be square, not of shape {entries.shape}")
    entries.sum_duplicates()
    tails, heads = entries.row, entries.col
    kept = np.ones(len(tails), bool)
    if not directed and not (entries != entries.T).nnz:
        kept = (tails <= heads) | (entries.data == 0)  # a stored zero may have no mirror image
    elif directed is None and (tails < heads).any() and (tails > heads).any():
        raise InputError(
            "the matrix is not symmetric; its entries may be arcs from row to column "
            "(directed=True), or edges (directed=False)"
        )
    ends, costs = np.column_stack([tails, heads])[kept], numbers(entries.data[kept], "the entries")
    # Edges have names only for the sake of amounts that are given by edge.
    by_edge = any(keywords.get(role) is not None for role in ("cost", "edge_prize"))
    edges = Columns("edge", list(map(tuple, ends.tolist())) if by_edge else range(len(ends)))
    if (costs != 1).any():  # ones only say which edges there are
        edges.cells["cost"] = costs
    nodes = Columns("node", range(entries.shape[0]))
    return instance_of(HeldGraph("", nodes, edges, ends, bool(directed)), **keywords)[0]
