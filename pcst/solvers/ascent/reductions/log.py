"""Which tests are on, how often each has struck, and the links that they made."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import helper
from pcst.model.arrays import Integers, Records, StopFlag
from pcst.solvers.ascent.options import REDUCTIONS
from pcst.solvers.ascent.reductions.history import LINK, History

(
    BOUND_ARC,
    BOUND_NODE,
    BOUND_INCLUSION,
    LEAST_COST,
    MIN_ADJACENCY,
    ASYMMETRIC_ADJACENCY,
    MIN_SUCCESSOR,
    SINGLE_SUCCESSOR,
    UNREACHABLE,
    DEGREE_ONE,
    DEGREE_TWO,
    COST_SHIFT,
    SPECIAL_DISTANCE,
    SPLIT,
    ARTICULATION,
    BOTTLENECK,
    NEAREST_VERTEX,
    SHORT_LINK,
    REACH,
    NTDK,
    EXTENSION,
) = range(len(REDUCTIONS))
LP_ROUNDS, LINK_COUNT = len(REDUCTIONS), len(REDUCTIONS) + 1  # places in `counts` after the tests'


class ReductionLog(NamedTuple):
    tests: int  # one bit a test
    first_id: int  # of `links[0]`
    links: Records
    counts: Integers
    flag: StopFlag  # once set, the tests do no more than they must to leave a sound graph

    @property
    def new_links(self) -> Records:
        return self.links[: self.counts[LINK_COUNT]]


def new_reduction_log(
    tests: int, history: History, node_count: int, flag: StopFlag
) -> ReductionLog:
    # Every node that goes makes at most two links.
    links = np.empty(2 * node_count, LINK)
    return ReductionLog(tests, history.next_id, links, np.zeros(LINK_COUNT + 1, np.int64), flag)


def switched_on(names: Iterable[str]) -> int:
    return sum(1 << list(REDUCTIONS).index(name) for name in set(names))


ALL_TESTS = switched_on(REDUCTIONS)


@helper
def add_link(log: ReductionLog, kept: int, absorbed: int, forward: int, backward: int) -> int:
    count = log.counts[LINK_COUNT]
    link = log.links[count]
    link.kept, link.absorbed, link.forward, link.backward = kept, absorbed, forward, backward
    log.counts[LINK_COUNT] = count + 1
    return log.first_id + count
