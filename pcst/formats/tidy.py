"""What every reader does to its edges, and the wording of the notes that count it."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from pcst.model.instance import Floats, Indices


def counted(count: int, singular: str, plural: str | None = None) -> str:
    """`1 loop`, `1,200 loops`."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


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
        edges, costs = edges[keep], costs[keep]
    tails, heads = edges[:, 0], edges[:, 1]
    pairs = (tails if directed else np.minimum(tails, heads)).astype(np.int64)
    pairs <<= 32
    pairs |= heads if directed else np.maximum(tails, heads)
    ranked = np.sort(pairs)
    starts = np.flatnonzero(ranked[1:] != ranked[:-1]) + 1
    if len(pairs) and (repeats := len(pairs) - len(starts) - 1):
        order, starts = np.argsort(pairs), np.concatenate([[0], starts])
        first = np.minimum.reduceat(order, starts)
        cheapest = np.empty_like(costs)
        cheapest[first] = np.minimum.reduceat(costs[order], starts)
        first.sort()
        what = counted(repeats, "repeated arc" if directed else "repeated edge")
        notes.append(f"left out {what}" + (", keeping the lowest cost" if costs.any() else ""))
        edges, costs = edges[first], cheapest[first]
    return edges.astype(np.int32, copy=False), costs, notes
