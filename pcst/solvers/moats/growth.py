"""The result of moat growth, whichever implementation made it."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from pcst.model.arrays import Floats, Indices, Records
from pcst.model.runs.trace import outermost_clusters

# Merge k makes cluster n + k from `near`, which was active, and `far`, which may not have been.
MERGE = np.dtype(
    [("time", np.float64), ("edge", np.int32), ("near", np.int32), ("far", np.int32)], align=True
)
SPLIT = np.dtype([("time", np.float64), ("share", np.float64), ("edge", np.int32)], align=True)
ALIVE = -1.0


@dataclass(frozen=True, eq=False)
class Growth:
    """The laminar family and its times, in the scaled instance's unit. Clusters 0 to n - 1 are the
    nodes.
    """

    merges: Records  # MERGE records
    deaths: Floats  # by cluster: when it ran out of prize, or ALIVE
    end_time: float
    moat_total: float
    interrupted: bool = False
    edge_events: int = 0
    splits: Records = field(default_factory=lambda: np.empty(0, SPLIT))

    @cached_property
    def merge_edges(self) -> Indices:
        return self.merges["edge"].copy()

    @cached_property
    def parent(self) -> Indices:
        """By cluster: the cluster that it merged into, or -1."""
        parent = np.full(len(self.deaths), -1, np.int32)
        made = np.arange(len(parent) - len(self.merges), len(parent), dtype=np.int32)
        parent[self.merges["near"]] = made
        parent[self.merges["far"]] = made
        return parent

    @cached_property
    def outermost(self) -> Indices:
        return outermost_clusters(self.parent)

    @cached_property
    def surviving(self) -> Indices:
        """The outermost clusters that never died: the active ones, and the root's."""
        surviving = np.flatnonzero((self.parent < 0) & (self.deaths == ALIVE))
        # With no prize anywhere nothing is active, and any one node is a best answer.
        return (surviving if len(surviving) else self.outermost[:1]).astype(np.int32)
