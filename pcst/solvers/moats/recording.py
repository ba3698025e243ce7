"""Turn a finished run into the trace that the player shows."""

import numpy as np

from pcst.kernels.jit import kernel
from pcst.kernels.union_find import leader_of
from pcst.model.arrays import Flags, Floats, Indices
from pcst.model.runs.trace import MoatTrace
from pcst.solvers.moats.growth import ALIVE, Growth
from pcst.solvers.moats.narration import Narrator
from pcst.solvers.moats.pruning import Forest
from pcst.solvers.moats.scaled import ScaledInstance


def record(
    scaled: ScaledInstance, growth: Growth, pruning: str, forest: Forest, fate: Indices | None
) -> MoatTrace:
    """`fate` is the result of GW pruning; None stands for strong pruning."""
    size, parent = len(scaled.prizes), growth.parent
    born = np.concatenate([np.zeros(size), growth.merges["time"]])
    died = growth.deaths != ALIVE
    stopped = np.where(died, growth.deaths, np.where(parent < 0, growth.end_time, born[parent]))
    cluster = scaled.root
    while cluster >= 0:
        stopped[cluster] = born[cluster]
        cluster = parent[cluster]
    kept = np.unique(growth.outermost[forest.nodes])
    if fate is None:
        fate = _hanging_branches(scaled, growth, forest, kept)
    cut = np.flatnonzero(fate >= 0)
    pruned = cut[np.argsort(-fate[cut], kind="stable")].astype(np.int32)
    starts = np.flatnonzero(np.diff(fate[pruned], prepend=-1))
    return MoatTrace(
        scaled.costs * scaled.unit,
        scaled.prizes * scaled.unit,
        scaled.root if scaled.root >= 0 else None,
        growth.end_time * scaled.unit,
        parent,
        born * scaled.unit,
        stopped * scaled.unit,
        died,
        growth.merge_edges,
        kept,
        pruning,
        pruned,
        np.append(starts, len(pruned)).astype(np.int32),
        growth.merge_edges[fate[pruned[starts]]],
        *_split_points(scaled, growth),
        Narrator,
        bound_offset=scaled.total,
    )


def _hanging_branches(
    scaled: ScaledInstance, growth: Growth, forest: Forest, kept: Indices
) -> Indices:
    """By node that pruning removed: the merge whose edge held its branch. Otherwise -1."""
    size = len(scaled.prizes)
    removed = np.isin(growth.outermost[:size], kept)
    removed[forest.nodes] = False
    return _label_branches(
        scaled.edges[growth.merge_edges], removed, np.arange(size, dtype=np.int32)
    )


@kernel
def _label_branches(ends: Indices, removed: Flags, leader: Indices) -> Indices:
    for merge in range(len(ends)):
        if removed[ends[merge, 0]] and removed[ends[merge, 1]]:
            leader[leader_of(leader, ends[merge, 0])] = leader_of(leader, ends[merge, 1])
    holder = np.empty(len(leader), np.int32)
    for merge in range(len(ends)):
        for end in range(2):
            if removed[ends[merge, end]] and not removed[ends[merge, 1 - end]]:
                holder[leader_of(leader, ends[merge, end])] = merge
    for node in range(len(leader)):
        holder[node] = holder[leader_of(leader, np.int32(node))] if removed[node] else -1
    return holder


def _split_points(scaled: ScaledInstance, growth: Growth) -> tuple[Floats, Indices, Floats]:
    """The kernel signs an edge by the order of its nodes; the trace goes by the listed order."""
    splits = growth.splits
    from_lower = splits["edge"] >= 0
    edges = np.where(from_lower, splits["edge"], -1 - splits["edge"]).astype(np.int32)
    from_first = from_lower == (scaled.edges[edges, 0] < scaled.edges[edges, 1])
    shares = np.where(from_first, splits["share"], 1 - splits["share"])
    return splits["time"] * scaled.unit, edges, shares
