"""What a moat trace implies for each cluster, and the order of its events."""

from dataclasses import dataclass

import numpy as np

from pcst.model.arrays import Bytes, Flags, Floats, Indices
from pcst.model.trace import MoatTrace


@dataclass(frozen=True, eq=False)
class Clusters:
    """One entry a cluster."""

    size: Indices
    prize: Floats
    surplus: Floats  # the prize not yet spent on moats, at its birth
    seat: Indices  # the node that names it: the root, else one with a large prize
    series: Bytes  # its colour, handed down from the heavier of its two parts
    stripe: Bytes  # 0 and 1 by turns, from the inside out
    parts: Indices  # by merge: the heavier and the lighter cluster


def describe_clusters(trace: MoatTrace, colours: int) -> Clusters:
    nodes = len(trace.prizes)
    children = np.argsort(trace.parent, kind="stable")[np.count_nonzero(trace.parent < 0) :]
    moat, died = (trace.stopped - trace.born).tolist(), trace.died.tolist()
    size, seat, stripe = [1] * nodes, list(range(nodes)), [0] * nodes
    prize, surplus, parts = trace.prizes.tolist(), trace.prizes.tolist(), []
    for heavy, light in children.reshape(-1, 2).tolist():
        if (seat[light] == trace.root, not died[light], prize[light]) > (
            seat[heavy] == trace.root,
            not died[heavy],
            prize[heavy],
        ):
            heavy, light = light, heavy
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
    return Clusters(
        np.array(size, np.int32),
        np.array(prize),
        np.array(surplus),
        np.array(seat, np.int32),
        (rank[seat] % colours).astype(np.uint8),
        np.array(stripe, np.uint8),
        np.array(parts, np.int32).reshape(-1, 2),
    )


@dataclass(frozen=True, eq=False)
class Events:
    """Merges and deaths in order. A node without a prize is never active, so it has no death."""

    cluster: Indices  # the one that is made, or that dies
    is_death: Flags
    time: Floats


def list_events(trace: MoatTrace) -> Events:
    nodes = len(trace.prizes)
    made = np.arange(nodes, len(trace.parent))
    dying = np.flatnonzero(trace.died)
    dying = dying[(dying >= nodes) | (trace.stopped[dying] > 0)]
    cluster = np.concatenate([made, dying])
    is_death = np.arange(len(cluster)) >= len(made)
    time = np.concatenate([trace.born[made], trace.stopped[dying]])
    # Among simultaneous events a cluster dies after its birth, and before it is merged again.
    order = np.lexsort((cluster + is_death / 2, time))
    return Events(cluster[order].astype(np.int32), is_death[order], time[order])


def moats_grown(trace: MoatTrace, times: Floats) -> Floats:
    """The sum of all moats at each of these times."""

    def time_since(moments: Floats) -> Floats:
        moments = np.sort(moments)
        passed = np.searchsorted(moments, times)
        return passed * times - np.append(0, np.cumsum(moments))[passed]

    return time_since(trace.born) - time_since(trace.stopped)
