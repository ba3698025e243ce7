"""What a solver did, recorded once so that the player can draw any moment of it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pcst.model.arrays import Floats, Indices
from pcst.model.pairs import Pairs

# What a mark means. The player picks the colour for the light or the dark theme; `series` takes
# it from a categorical palette, by the mark's `series` number.
Role = Literal[
    "tree", "active", "tight", "cut", "added", "removed", "muted", "faded", "hidden", "series"
]
Target = Literal["nodes", "edges", "arcs"]


@dataclass(frozen=True)
class Step:
    """An event on the timeline."""

    time: float
    sentence: str  # plain text, with the event's numbers
    line: int = -1  # of the pseudocode, from 0
    role: Role = "active"  # colours its tick on the timeline


@dataclass(frozen=True, eq=False)
class Marks:
    """Nodes or edges that are drawn in one role, each from its `start` until its `end`.

    Later marks cover earlier ones. The role `hidden` takes items out of the picture. `arcs` are
    edges with an arrowhead: item 2e runs along edge e as listed and 2e + 1 against it.
    """

    target: Target
    role: Role
    legend: str  # empty for none
    items: Indices
    start: Floats
    end: Floats
    weight: Floats  # scales the width or radius; 1 is normal
    series: Indices


@dataclass(frozen=True, eq=False)
class Trace:
    """An animation made of marks. Its clock runs from 0 to `duration`, in any unit."""

    duration: float
    steps: tuple[Step, ...]  # in order of time
    marks: tuple[Marks, ...]
    pseudocode: tuple[str, ...] = ()
    details: dict[str, Any] = field(default_factory=dict)  # for a page's own charts

    @property
    def ends_at(self) -> float:
        """The time of the last step, from which on the result is shown."""
        return self.steps[-1].time if self.steps else 0.0


class TraceBuilder:
    """Collects steps and marks, and joins the marks that look alike."""

    def __init__(self, pseudocode: tuple[str, ...] = ()) -> None:
        self._pseudocode = pseudocode
        self._steps: list[Step] = []
        self._marks: dict[tuple[Target, Role, str], list[tuple[NDArray[np.generic], ...]]] = {}

    def step(self, time: float, sentence: str, line: int = -1, role: Role = "active") -> None:
        self._steps.append(Step(float(time), sentence, line, role))

    def mark(
        self,
        target: Target,
        role: Role,
        items: ArrayLike,
        start: ArrayLike,
        end: ArrayLike = math.inf,
        *,
        legend: str = "",
        weight: ArrayLike = 1.0,
        series: ArrayLike = 0,
    ) -> None:
        """Show `items` from `start` until `end`. Each figure is one number, or one an item."""
        columns = np.broadcast_arrays(np.atleast_1d(items), start, end, weight, series)
        self._marks.setdefault((target, role, legend), []).append(tuple(columns))

    def build(self, duration: float, **details: Any) -> Trace:
        types = (np.int32, np.float64, np.float64, np.float64, np.int32)
        marks = []
        for look, rows in self._marks.items():
            columns = zip(zip(*rows, strict=True), types, strict=True)
            arrays: list[Any] = [np.concatenate(parts).astype(dtype) for parts, dtype in columns]
            marks.append(Marks(*look, *arrays))
        steps = tuple(sorted(self._steps, key=lambda step: step.time))
        return Trace(float(duration), steps, tuple(marks), self._pseudocode, details)


class MoatNarrator(Protocol):
    """The solver's words for the moments of a `MoatTrace`."""

    def pseudocode(self) -> tuple[str, ...]: ...
    def start(self) -> str: ...
    def merge(self, cluster: int) -> str: ...
    def death(self, cluster: int) -> str: ...
    def capping(self, cluster: int) -> str: ...
    def end_of_growth(self) -> str: ...
    def branch(self, nodes: Indices, edge: int, cost: float) -> str: ...


# The lines of its pseudocode. A run with a cap has one more after DIE, which moves the rest down.
START, LOOP, GROW, MERGE, DIE, PRUNE, POLISH = range(7)


def _no_indices() -> Indices:
    return np.empty(0, np.int32)


@dataclass(frozen=True, eq=False)
class MoatTrace:
    """A run of Goemans-Williamson: the laminar family with its times, then the pruning.

    Clusters 0 to n - 1 are the nodes; merge k makes cluster n + k. A cluster's moat grows from
    `born` until `stopped`.
    """

    costs: Floats  # as the growth saw them, which differs from the instance for MWCS
    prizes: Floats
    root: int | None
    end_time: float
    parent: Indices  # by cluster; -1 for the outermost
    born: Floats
    stopped: Floats
    died: NDArray[np.bool_]  # it ran out of prize at `stopped`
    merge_edges: Indices  # by merge
    kept: Indices  # the outermost clusters that growth ends with and pruning starts from
    pruning: str
    pruned_nodes: Indices  # every node that pruning removed, branch by branch
    branch_starts: Indices  # where each branch begins in `pruned_nodes`, and where the last ends
    branch_edges: Indices  # the edge that each branch hung on; -1 for a whole tree
    # The fast variant's split points: at `split_times`, the first end of `split_edges` was given
    # `split_shares` of the cost to pay.
    split_times: Floats
    split_edges: Indices
    split_shares: Floats
    narrator: Callable[..., MoatNarrator]  # of the graph, this trace, its clusters and any grid
    epilogue: Trace | None = None  # what a later stage did to the pruned tree; it draws the tree
    # With a price on each tree, a cluster stops for good once the moats around one of its sources
    # add up to the `cap`. Neither it nor a cluster around it dies or grows again, as at a root.
    cap: float | None = None
    capped: Indices = field(default_factory=_no_indices)  # each reaches it at its `stopped`
    cap_nodes: Indices = field(default_factory=_no_indices)  # for each, that source
    preface: str = ""  # a sentence on how the instance was changed for this run
    multiplier: float = 1.0  # of the prizes, to meet a size or a budget
    # The user's objective is at least this plus the bound that the moats give; a weight in MWCS is
    # at most this less that bound. It is None where the user asked another question.
    bound_offset: float | None = 0.0
    # In a Steiner forest, a cluster that separates no pair counts as dead from its birth. Each edge
    # that reverse deletion takes is a branch, with the nodes that it leaves without an edge.
    pairs: Pairs = ()

    @property
    def survivors(self) -> int:
        """How many clusters are still active when growth ends."""
        if self.cap is not None:
            return 0
        return int(np.count_nonzero((self.parent < 0) & ~self.died)) - (self.root is not None)


def outermost_clusters(parent: Indices) -> Indices:
    """By cluster: the last cluster that holds it."""
    top = np.where(parent < 0, np.arange(len(parent), dtype=np.int32), parent)
    while not np.array_equal(top, higher := top[top]):
        top = higher
    return top


def sums_outwards(parent: Indices, values: Floats) -> Floats:
    """By cluster: its own value and those of all clusters around it."""
    top = np.where(parent < 0, np.arange(len(parent), dtype=np.int32), parent)
    below = np.where(parent < 0, 0.0, values)  # up to `top`, which doubles its distance each round
    while not np.array_equal(top, higher := top[top]):
        below, top = below + below[top], higher
    return below + values[top]


AnyTrace = Trace | MoatTrace
