"""What the readers of group data share: groups from memberships, and the 0-1 scale."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from pcst.model.arrays import Floats, Indices
from pcst.model.groups import GroupGraph

Numbers = NDArray[np.integer]


def gather_groups(names: Sequence[str], groups: Numbers, nodes: Numbers) -> dict[str, Indices]:
    """Node `nodes[i]` is in the group `names[groups[i]]`. Groups without members are left out."""
    pairs = groups.astype(np.int64)
    pairs <<= 32
    pairs |= nodes
    pairs.sort()
    bounds = np.searchsorted(pairs, np.arange(len(names) + 1) << 32).tolist()
    members = pairs.astype(np.int32)  # the lower half
    ranges = zip(names, bounds, bounds[1:], strict=False)
    return {name: members[first:last] for name, first, last in ranges if last > first}


def normalised(graph: GroupGraph) -> GroupGraph:
    """Scale node weights and edge weights separately, so that each runs from 0 to 1."""
    notes = list(graph.notes)

    def scaled(weights: Floats, what: str) -> Floats:
        if not weights.any():
            return weights
        if span := np.ptp(weights):
            return (weights - weights.min()) / span
        notes.append(f"all {what} weights are equal, so each became 1")
        return np.ones_like(weights)

    of_nodes, of_edges = scaled(graph.node_weights, "node"), scaled(graph.edge_weights, "edge")
    return replace(graph, node_weights=of_nodes, edge_weights=of_edges, notes=tuple(notes))
