"""One tree of a small graph in one compiled call, for callers who make thousands of them.

On a tiny graph, the Python between the kernels of `gw` takes longer than they do. This runs the
same kernels with compiled code between them, and a test holds it to the same answers.
"""

import numpy as np

from pcst.kernels.jit import helper, kernel
from pcst.model.arrays import Flags, Floats, Indices, Integers, Records
from pcst.solvers.moats.fast.events import handle_events
from pcst.solvers.moats.fast.state import small_run
from pcst.solvers.moats.growth import ALIVE
from pcst.solvers.moats.pruning import (
    KEPT,
    OUTSIDE,
    PEEL,
    keep_paying_branches,
    peel_leaves,
    undo_merges,
)
from pcst.solvers.moats.scaled import natural_unit, rescale

_LARGEST_USUAL = 1e100


@kernel
def one_tree(
    pairs: Integers, prizes: Floats, costs: Floats, root: int, strong: bool
) -> tuple[Indices, Indices]:
    """The sorted nodes and edges after GW or strong pruning. It overwrites prizes and costs.

    No node comes back if anything is unusual. The general way then names the fault, or copes.
    """
    size = len(prizes)
    edges = np.empty((len(costs), 2), np.int32)
    kept, chosen = np.zeros(size, np.bool_), np.zeros(len(costs), np.bool_)
    if _copy_edges(pairs, edges, size) and _are_usual(prizes) and _are_usual(costs):
        unit, survivors = natural_unit(costs, prizes), int(root < 0)
        rescale(costs, unit, costs)
        rescale(prizes, unit, prizes)
        run = small_run(edges, costs, prizes, root)
        handle_events(run, survivors, np.zeros(1, np.int32))
        merges = run.merges[: run.counters[0].merges]
        parent, fate = (
            np.empty(size + len(merges), np.int32),
            np.empty(size + len(merges), np.int32),
        )
        # Where the calendar ran full, or no node has a prize, nothing is kept.
        if run.counters[0].active <= survivors and _mark_surviving(
            merges, run.deaths, parent, fate
        ):
            grown = np.empty(len(merges), np.int32)
            for step in range(len(merges)):
                grown[step] = merges[step].edge
            if strong:
                peel, order = np.zeros(size, PEEL), np.empty(size, np.int32)
                anchor = root if root >= 0 else _richest(prizes)
                tops, payoffs = peel_leaves(edges, costs, prizes, grown, anchor, peel, order)
                kept[root if root >= 0 else _best_top(tops, payoffs, fate)] = True
                grown = keep_paying_branches(costs, peel, order, kept)
            else:
                undo_merges(edges, merges, run.deaths, parent, fate)
                for node in range(size):
                    kept[node] = fate[node] == KEPT
            for edge in grown:
                chosen[edge] = kept[edges[edge, 0]] & kept[edges[edge, 1]]
    return _places(kept), _places(chosen)


@helper
def _copy_edges(pairs: Integers, edges: Indices, size: int) -> bool:
    fit = pairs.shape == edges.shape
    for edge in range(len(edges) if fit else 0):
        for end in range(2):
            edges[edge, end] = pairs[edge, end]
            fit &= 0 <= pairs[edge, end] < size
    return fit


@helper
def _are_usual(values: Floats) -> bool:
    usual = True
    for index in range(len(values)):
        usual &= 0 <= values[index] <= _LARGEST_USUAL
    return usual and len(values) > 0


@helper
def _mark_surviving(merges: Records, deaths: Floats, parent: Indices, fate: Indices) -> bool:
    """Fill `parent`, and `fate` with KEPT inside a cluster that never died. Is there one?"""
    for cluster in range(len(parent)):
        parent[cluster] = -1
    for step in range(len(merges)):
        parent[merges[step].near] = parent[merges[step].far] = len(parent) - len(merges) + step
    found = False
    for cluster in range(len(parent) - 1, -1, -1):
        if parent[cluster] >= 0:
            fate[cluster] = fate[parent[cluster]]
        else:
            fate[cluster] = KEPT if deaths[cluster] == ALIVE else OUTSIDE
            found |= fate[cluster] == KEPT
    return found


@helper
def _richest(prizes: Floats) -> int:
    richest = 0
    for node in range(len(prizes)):
        if prizes[node] > prizes[richest]:
            richest = node
    return richest


@helper
def _best_top(tops: Indices, payoffs: Floats, fate: Indices) -> int:
    best, most = 0, -np.inf
    for tree in range(len(tops)):
        if fate[tops[tree]] == KEPT and payoffs[tree] > most:
            best, most = tops[tree], payoffs[tree]
    return best


@kernel
def _places(flags: Flags) -> Indices:
    """`np.flatnonzero`, as 32-bit numbers and far quicker to compile."""
    places, count = np.empty(len(flags) + 1, np.int32), 0
    for place in range(len(flags)):
        places[count] = place
        count += flags[place]
    return places[:count].copy()
