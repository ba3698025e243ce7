"""What every reader does to its edges, and the wording of the notes that count it."""

from collections.abc import Iterable
from typing import NoReturn, Protocol

import numpy as np
from numpy.typing import NDArray

from pcst.model.arrays import Floats, Indices
from pcst.model.errors import WarningNote
from pcst.model.questions import Choice
from pcst.model.words import counted

Rows = NDArray[np.intp]
_SIEVE_SLOTS = 1_000_003  # a prime


class Fail(Protocol):
    def __call__(self, cause: str, row: int, /, *choices: Choice) -> NoReturn: ...


def examples(names: Iterable[object], most: int = 5) -> str:
    """The first few names, for a note."""
    shown = [str(name)[:40] for name, _ in zip(names, range(most + 1), strict=False)]
    return ", ".join(shown[:most]) + (", ..." if len(shown) > most else "")


def simple_edges(
    edges: NDArray[np.integer], costs: Floats, directed: bool = False
) -> tuple[Indices, Floats, list[str]]:
    """Drop loops and all but the cheapest of repeated edges, which no best tree uses.

    Returns the edges and costs in their old order, and notes that count what went.
    """
    notes = []
    keep = edges[:, 0] != edges[:, 1]
    if loops := len(keep) - np.count_nonzero(keep):
        notes.append(f"left out {counted(int(loops), 'loop')} (from a node to itself)")
        edges, costs = edges.compress(keep, axis=0), costs[keep]
    tails, heads = edges[:, 0], edges[:, 1]
    pairs = (tails if directed else np.minimum(tails, heads)).astype(np.int64)
    pairs <<= 32
    pairs |= heads if directed else np.maximum(tails, heads)
    ranked = np.sort(pairs)
    again = ranked[1:][ranked[1:] == ranked[:-1]]
    if len(again):
        rows = _perhaps_among(pairs, again)
        rows = rows[np.argsort(pairs[rows])]
        starts = np.flatnonzero(np.diff(pairs[rows], prepend=-1))
        firsts = np.minimum.reduceat(rows, starts)
        costs, keep = costs.copy(), np.ones(len(pairs), bool)
        costs[firsts] = np.minimum.reduceat(costs[rows], starts)
        keep[rows] = False
        keep[firsts] = True
        what = counted(len(again), "repeated arc" if directed else "repeated edge")
        notes.append(f"left out {what}" + (", keeping the lowest cost" if costs.any() else ""))
        edges, costs = edges.compress(keep, axis=0), costs[keep]
    return edges.astype(np.int32, copy=False), costs, notes


def simple_rows(
    edges: NDArray[np.integer], costs: Floats, directed: bool = False
) -> tuple[Rows | slice, list[str]]:
    """The rows that `simple_edges` keeps, for edges that carry more than a cost."""
    notes = simple_edges(edges, costs, directed)[2]
    if not notes:
        return slice(None), notes
    # With its rank for a cost, the edge that survives tells which row it was.
    order = np.argsort(costs, kind="stable")
    ranks = np.empty(len(order))
    ranks[order] = np.arange(len(order))
    return order[simple_edges(edges, ranks, directed)[1].astype(np.intp)], notes


def prized_rows(
    edges: NDArray[np.integer], costs: Floats, prizes: Floats, directed: bool = False
) -> tuple[Rows, list[str]]:
    """Like `simple_rows`, but a repeated edge with a prize of its own stays, since it may pay."""
    plain = np.flatnonzero(prizes == 0)
    rows, notes = simple_rows(edges[plain], costs[plain], directed)
    loops = (edges[:, 0] == edges[:, 1]) & (prizes != 0)
    if loops.any():
        notes.append(WarningNote(f"left out {counted(int(loops.sum()), 'loop')} with a prize"))
    prized = np.flatnonzero((prizes != 0) & ~loops)
    ends = edges[prized] if directed else np.sort(edges[prized], axis=1)
    whole = np.column_stack([ends, costs[prized], prizes[prized]])
    firsts = np.unique(whole, axis=0, return_index=True)[1]
    if again := len(prized) - len(firsts):
        notes.append(
            WarningNote(f"left out {counted(again, 'exact repeat')} of an edge with a prize")
        )
    return np.sort(np.concatenate([plain[rows], prized[firsts]])), notes


def are_paired(edges: NDArray[np.integer], costs: Floats) -> bool:
    """Whether each arc has an opposite one of the same cost, so that together they are edges."""
    keys = edges.astype(np.int64)
    forth, back = (np.lexsort((costs, a << 32 | b)) for a, b in (keys.T, keys.T[::-1]))
    mirrored = np.array_equal(edges[forth], edges[back, ::-1])
    return mirrored and np.allclose(costs[forth], costs[back], rtol=1e-9, atol=0)


def _perhaps_among(pairs: NDArray[np.int64], wanted: NDArray[np.int64]) -> NDArray[np.intp]:
    """The rows with a wanted pair, and a few more: a sieve that spares ranking all the edges."""
    sieve = np.zeros(_SIEVE_SLOTS, bool)
    sieve[wanted % _SIEVE_SLOTS] = True
    return np.flatnonzero(sieve[pairs % _SIEVE_SLOTS])
