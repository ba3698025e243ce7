"""What a moat trace implies for each cluster, and the order of its events."""

from dataclasses import dataclass

import numpy as np

from pcst.model.arrays import Bytes, Flags, Floats, Indices
from pcst.model.runs.trace import MoatTrace


@dataclass(frozen=True, eq=False)
class Clusters:
    """One entry a cluster."""

    size: Indices
    prize: Floats
    surplus: Floats  # the prize not yet spent on moats, at its birth
    seat: Indices  # the node that names it: the root, else one with a large prize
    series: Bytes  # its colour, handed down from the heavier of its two parts
    stripe: Bytes  # 0 and 1 by turns, from the inside out
    paid: Flags  # it reaches the cap, or holds a cluster that did
    parts: Indices  # by merge: the heavier and the lighter cluster


def describe_clusters(trace: MoatTrace, colours: int) -> Clusters:
    nodes = len(trace.prizes)
    children = np.argsort(trace.parent, kind="stable")[np.count_nonzero(trace.parent < 0) :]
    moat, died = (trace.stopped - trace.born).tolist(), trace.died.tolist()
    size, seat, stripe = [1] * nodes, list(range(nodes)), [0] * nodes
    prize, surplus, parts = trace.prizes.tolist(), trace.prizes.tolist(), []
    paid = np.isin(np.arange(len(moat)), trace.capped).tolist()
    for heavy, light in children.reshape(-1, 2).tolist():
        if (seat[light] == trace.root, paid[light], not died[light], prize[light]) > (
            seat[heavy] == trace.root,
            paid[heavy],
            not died[heavy],
            prize[heavy],
        ):
            heavy, light = light, heavy
        paid[len(size)] |= paid[heavy] or paid[light]
        parts.append((heavy, light))
        size.append(size[heavy] + size[light])
        prize.append(prize[heavy] + prize[light])
        surplus.append(max(0.0, surplus[heavy] - moat[heavy] + surplus[light] - moat[light]))
        seat.append(seat[heavy])
        stripe.append(stripe[heavy] ^ (moat[heavy] > 0))
    # The longest-lived lineages are the most visible, so they get different colours first.
    lifetime = np.zeros(nodes)
    np.maximum.at(lifetime, seat, trace.stopped)
    if trace.root is not None:
        lifetime[trace.root] = np.inf
    rank = np.argsort(np.argsort(-lifetime, kind="stable"))
    if len(trace.pairs) > 1:  # the nodes of a pair start in one colour
        for place, pair in reversed(list(enumerate(trace.pairs))):
            rank[list(pair)] = place
    return Clusters(
        np.array(size, np.int32),
        np.array(prize),
        np.array(surplus),
        np.array(seat, np.int32),
        (rank[seat] % colours).astype(np.uint8),
        np.array(stripe, np.uint8),
        np.array(paid, bool),
        np.array(parts, np.int32).reshape(-1, 2),
    )


@dataclass(frozen=True, eq=False)
class Events:
    """Merges, deaths and caps in order. A node without a prize is never active, so never dies."""

    cluster: Indices  # the one that is made, that dies, or that reaches the cap
    is_death: Flags
    is_merge: Flags
    time: Floats


def list_events(trace: MoatTrace) -> Events:
    nodes = len(trace.prizes)
    made = np.arange(nodes, len(trace.parent))
    # With pairs, a cluster stops in the merge that makes it, which is no event of its own.
    dying = np.flatnonzero(trace.died & (not trace.pairs))
    dying = dying[(dying >= nodes) | (trace.stopped[dying] > 0)]
    cluster = np.concatenate([made, dying, trace.capped])
    is_merge = np.arange(len(cluster)) < len(made)
    time = np.where(is_merge, trace.born[cluster], trace.stopped[cluster])
    # Among simultaneous events a cluster stops after its birth, and before it is merged again.
    order = np.lexsort((cluster + ~is_merge / 2, time))
    cluster, is_merge = cluster[order].astype(np.int32), is_merge[order]
    return Events(cluster, trace.died[cluster] & ~is_merge, is_merge, time[order])


def moats_grown(trace: MoatTrace, times: Floats) -> Floats:
    """The sum of all moats at each of these times."""

    def time_since(moments: Floats) -> Floats:
        moments = np.sort(moments)
        passed = np.searchsorted(moments, times)
        return passed * times - np.append(0, np.cumsum(moments))[passed]

    return time_since(trace.born) - time_since(trace.stopped)
