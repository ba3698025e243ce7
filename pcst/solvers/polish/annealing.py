"""Simulated annealing with the moves of the local search, for when there is time to spare."""

import math

import numpy as np

from pcst.kernels.jit import as_int, bare_kernel, helper
from pcst.model.arrays import Flags, Record, StopFlag
from pcst.solvers.polish.moves import insert, reconnect, replace
from pcst.solvers.polish.tree import (
    OUTSIDE,
    TOP,
    LocalSearchState,
    cut_key_path,
    is_key,
    link,
    settle,
)

_MOST_LEAN = 0.6
_REPLACING = 0.3  # the share of its turns that a key node takes, since they cost more


@bare_kernel
def anneal(state: LocalSearchState, temperature: float, best: Flags, stop: StopFlag) -> None:
    """Make moves at random nodes while the work lasts. One that loses x is kept with probability
    exp(−x / `temperature`). `best` gets the nodes of the best tree met.
    """
    tally, nodes, nothing = state.tally[0], state.nodes, as_int(-1)
    while tally.work > 0 and not stop[0]:
        node = as_int(_random(tally) * len(nodes))
        record = nodes[node]
        tally.work -= 4
        if record.parent == TOP or (record.parent >= 0 and not is_key(record)):
            continue
        slack, choice, whole = -temperature * math.log(1 - _random(tally)), _random(tally), True
        if record.parent == OUTSIDE and record.profit > 0 and choice < 0.5:
            link(state, node, TOP, nothing)
            whole = reconnect(state, node, record.profit + slack) < np.inf
        elif record.parent == OUTSIDE:
            tally.lean = _MOST_LEAN * choice * choice
            insert(state, node)
        elif record.degree == 1 and record.profit < np.inf and choice < 0.5:
            cut_key_path(state, node, -1)
            link(state, node, OUTSIDE, nothing)
        elif _random(tally) < _REPLACING:
            tally.banned = record.edge  # or most moves would put back what they took out
            whole = replace(state, node, choice < 0.5, slack)
        tally.banned, tally.lean = -1, 0.0
        keep = whole and tally.gain + slack > 0
        if keep:
            tally.behind -= tally.gain
        settle(state, keep)
        if tally.behind < -1e-9 * temperature:
            tally.behind = 0.0
            for other in range(len(nodes)):
                best[other] = nodes[other].parent != OUTSIDE
            tally.work -= len(nodes) // 4


@helper
def _random(tally: Record) -> float:
    """In [0, 1), from Knuth's linear congruential generator."""
    tally.noise = tally.noise * 6364136223846793005 + 1442695040888963407
    return ((tally.noise >> 11) & (2**53 - 1)) / 2**53
