"""Simulated annealing with the moves of the local search, for when there is time to spare.

Descent stops at the first local optimum. Here a random move is kept even if it loses, with a
probability that falls with the loss and with the temperature. The state is a tree after every move,
and the best one met is kept aside, so the search can stop at any moment.
"""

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
    end_move,
    is_key,
    link,
)

_MOST_FORK_BIAS = 0.6
_REPLACE_PROBABILITY = 0.3  # the share of its turns that a key node takes, since they cost more


@bare_kernel
def anneal(state: LocalSearchState, temperature: float, best: Flags, stop: StopFlag) -> None:
    """Make moves at random nodes while the work lasts. One that loses x is kept with probability
    exp(−x / `temperature`). `best` gets the nodes of the best tree met.
    """
    counters, nodes, nothing = state.counters[0], state.nodes, as_int(-1)
    while counters.work > 0 and not stop[0]:
        node = as_int(_random(counters) * len(nodes))
        record = nodes[node]
        counters.work -= 4
        if record.parent == TOP or (record.parent >= 0 and not is_key(record)):
            continue
        allowance, choice, whole = (
            -temperature * math.log(1 - _random(counters)),
            _random(counters),
            True,
        )
        if record.parent == OUTSIDE and record.profit > 0 and choice < 0.5:
            link(state, node, TOP, nothing)
            whole = reconnect(state, node, record.profit + allowance) < np.inf
        elif record.parent == OUTSIDE:
            counters.fork_bias = _MOST_FORK_BIAS * choice * choice
            insert(state, node)
        elif record.degree == 1 and record.profit < np.inf and choice < 0.5:
            cut_key_path(state, node, -1)
            link(state, node, OUTSIDE, nothing)
        elif _random(counters) < _REPLACE_PROBABILITY:
            counters.tabu_edge = record.edge  # or most moves would put back what they took out
            whole = replace(state, node, choice < 0.5, allowance)
        counters.tabu_edge, counters.fork_bias = -1, 0.0
        keep = whole and counters.gain + allowance > 0
        if keep:
            counters.gap_to_best -= counters.gain
        end_move(state, keep)
        if counters.gap_to_best < -1e-9 * temperature:
            counters.gap_to_best = 0.0
            for other in range(len(nodes)):
                best[other] = nodes[other].parent != OUTSIDE
            counters.work -= len(nodes) // 4


@helper
def _random(counters: Record) -> float:
    """In [0, 1), from Knuth's linear congruential generator."""
    counters.random_state = counters.random_state * 6364136223846793005 + 1442695040888963407
    return ((counters.random_state >> 11) & (2**53 - 1)) / 2**53
