"""Which reductions are switched on, and the record of what they did."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from pcst.kernels.jit import either, helper
from pcst.model.arrays import Integers, Records, StopFlag
from pcst.solvers.ascent.reductions.catalogue import REDUCTIONS, bits_of
from pcst.solvers.ascent.reductions.history import LINK, History


@either
def is_on(enabled: int, reduction: int) -> bool:
    return enabled >> reduction & 1 == 1


def _no_counts() -> Integers:
    return np.zeros(len(REDUCTIONS), np.int64)


@dataclass(frozen=True, eq=False)
class Rules:
    """What all reductions of one solve share."""

    flag: StopFlag
    enabled: int = bits_of(REDUCTIONS)
    counts: Integers = field(default_factory=_no_counts)  # how often each has applied

    def allow(self, reduction: int) -> bool:
        return is_on(self.enabled, reduction)

    def only(self, reduction: int) -> "Rules":
        return replace(self, enabled=self.enabled & 1 << reduction)

    def uncounted(self) -> "Rules":
        """For work on a copy or a subgraph, so that the counts tell only of the real graph."""
        return Rules(self.flag, self.enabled)


class ReductionContext(NamedTuple):
    """The rules as one call of compiled code takes them, with room for its additions to the
    history. `Reducer` makes one for each call, and collects the counts and links afterwards.
    """

    enabled: int
    flag: StopFlag  # once it is set, the tests do no more than they must to leave a sound graph
    counts: Integers
    links: Records
    link_count: Integers  # one number
    first_id: int  # of `links[0]`

    @classmethod
    def of(cls, rules: Rules, history: History, node_count: int) -> "ReductionContext":
        # Nothing checks this bound: a test may make two links for each node that it removes.
        links, link_count = np.empty(2 * node_count, LINK), np.zeros(1, np.int64)
        return cls(rules.enabled, rules.flag, _no_counts(), links, link_count, history.next_id)

    @property
    def new_links(self) -> Records:
        return self.links[: self.link_count[0]]


@helper
def add_link(
    context: ReductionContext, kept: int, absorbed: int, forward: int, backward: int
) -> int:
    """Record a merge or a joined arc (see `history`), and return its id."""
    count = context.link_count[0]
    link = context.links[count]
    link.kept, link.absorbed, link.forward, link.backward = kept, absorbed, forward, backward
    context.link_count[0] = count + 1
    return context.first_id + count
