"""From grown moats to a Steiner forest: reverse deletion, the bound and the trace."""

from dataclasses import replace

import numpy as np

from pcst.kernels.jit import kernel
from pcst.model.arrays import Indices, Integers, Records
from pcst.model.errors import InfeasibleError
from pcst.model.instance import Instance
from pcst.model.pairs import pair_ends
from pcst.model.runs.trace import MoatTrace
from pcst.model.solution import Outcome
from pcst.solvers.moats.finish import bound_and_proof
from pcst.solvers.moats.forest.narration import ForestNarrator
from pcst.solvers.moats.growth import Growth
from pcst.solvers.moats.pruning import KEPT, PEEL, Forest, peel_leaves
from pcst.solvers.moats.recording import record
from pcst.solvers.moats.scaled import ScaledInstance


def finish_forest(
    instance: Instance, scaled: ScaledInstance, growth: Growth, pruning: str, trace: bool
) -> Outcome:
    """Every answer crosses every moat, so their sum is the bound.

    The prunings `gw` and `strong` are both reverse deletion, which leaves the least forest within
    the grown one.
    """
    ends = pair_ends(instance.pairs)
    apart = np.not_equal(*growth.outermost[ends].T)
    if apart.any():
        first, second = (instance.labels[node] for node in ends[apart.argmax()])
        raise InfeasibleError(f"no path joins {first} and {second}, which are paired")
    edges = growth.merge_edges if pruning == "none" else needed_edges(scaled, growth.merge_edges)
    forest = Forest(np.unique(scaled.edges[edges]), edges)
    bound, proven = bound_and_proof(instance, scaled, growth.moat_total, forest)
    recorded = _record(instance, scaled, growth, pruning, forest) if trace else None
    return Outcome(*forest, bound, proven, False, {"merges": len(growth.merges)}, recorded)


def needed_edges(scaled: ScaledInstance, forest_edges: Indices) -> Indices:
    """The edges of a forest without which some pair would be apart, in linear time.

    A forest has just one path for each pair, so these are what reverse deletion keeps.
    """
    peel, order = np.zeros(len(scaled.prizes), PEEL), np.empty(len(scaled.prizes), np.int32)
    peel_leaves(scaled.edges, scaled.costs, scaled.prizes, forest_edges, -1, peel, order)
    return _separating_edges(peel, order, scaled.pair_keys.copy())


@kernel
def _separating_edges(peel: Records, order: Indices, keys: Integers) -> Indices:
    """From the leaves inwards, `keys` becomes the XOR over each node's branch."""
    edges, count = np.empty(len(order), np.int32), 0
    for node in order:
        if peel[node].degree < 0 and keys[node] != 0:
            keys[peel[node].above] ^= keys[node]
            edges[count] = peel[node].edge
            count += 1
    return edges[:count]


def _record(
    instance: Instance, scaled: ScaledInstance, growth: Growth, pruning: str, forest: Forest
) -> MoatTrace:
    """Each deleted edge is a branch, with the nodes that it was the last edge of."""
    size = len(scaled.prizes)
    deleted = growth.merge_edges[~np.isin(growth.merge_edges, forest.edges)][::-1]
    last_turn = np.full(size, -1)
    np.maximum.at(last_turn, scaled.edges[deleted], np.arange(len(deleted))[:, None])
    last_turn[forest.nodes] = -1
    pruned = np.argsort(last_turn, kind="stable")[np.count_nonzero(last_turn < 0) :]
    starts = np.searchsorted(last_turn[pruned], np.arange(len(deleted) + 1))
    return replace(
        record(scaled, growth, pruning, forest, np.full(size, KEPT, np.int32)),
        pruned_nodes=pruned.astype(np.int32),
        branch_starts=starts.astype(np.int32),
        branch_edges=deleted,
        narrator=ForestNarrator,
        pairs=instance.pairs,
    )
