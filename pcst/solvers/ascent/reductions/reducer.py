"""A graph that shrinks, and the way back from its trees to the graph that it began as."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from pcst.model.arrays import Flags, Indices, Integers, StopFlag
from pcst.solvers.ascent.ascent import Dual
from pcst.solvers.ascent.problem.graph import FIXED, Graph, packed
from pcst.solvers.ascent.problem.pieces import Found, renumbered
from pcst.solvers.ascent.reductions.bounds import apply_bounds
from pcst.solvers.ascent.reductions.history import History, unfold
from pcst.solvers.ascent.reductions.log import (
    ALL_TESTS,
    LINK_COUNT,
    ReductionLog,
    new_reduction_log,
)
from pcst.solvers.ascent.reductions.regions import apply_regions
from pcst.solvers.ascent.search.tighten import Plan, ReductionResult, decide, reduce_once, tighten

THOROUGH_PATHS = 6  # arcs that tests 4 and special distance may scan for each arc of the graph
_LEAST_GAIN = 40  # arcs, for which a pass costs less than the search would


@dataclass(frozen=True, eq=False)
class Rules:
    """What all reductions of one solve share. `counts` says how often each test has struck."""

    flag: StopFlag
    tests: int = ALL_TESTS
    counts: Integers = field(default_factory=lambda: np.zeros(LINK_COUNT + 1, np.int64))


@dataclass(slots=True, eq=False)
class Reducer:
    graph: Graph
    history: History
    first: Graph
    first_heads: Indices

    @classmethod
    def of(cls, graph: Graph) -> "Reducer":
        heads = graph.heads.astype(np.int32)
        return cls(renumbered(graph), History(len(heads)), graph, heads)

    def child(self, decisions: Iterable[tuple[int, bool]]) -> "Reducer":
        """A copy that keeps or goes without the nodes of these origins."""
        graph = packed(self.graph)
        for origin, keep in decisions:
            graph = decide(graph, origin, keep)
        return Reducer(graph, self.history, self.first, self.first_heads)

    def reduce(self, rules: Rules, cutoff: int, path_effort: int = THOROUGH_PATHS) -> None:
        """One pass of the tests that need no bound."""
        log = new_reduction_log(rules.tests, self.history, len(self.graph.nodes), rules.flag)
        if path_effort > 0 and self.has_regions and not rules.flag[0]:
            apply_regions(self.graph, log)
        self._record(reduce_once(self.graph, cutoff, path_effort, log), log, rules)

    def exhaust(self, rules: Rules, cutoff: int) -> None:
        """Repeat those tests while they pay. Paths are searched once the costs are shifted."""
        self.reduce(rules, cutoff, 0)
        while not rules.flag[0]:
            before = len(self.graph.arcs)
            self.reduce(rules, cutoff)
            gain = before - len(self.graph.arcs)
            # The regions' tests advance an edge at a time, so smaller shares are worth a pass.
            enough = max(0.01 * before, _LEAST_GAIN) if self.has_regions else math.inf
            if gain <= min(0.1 * before, enough):
                break

    @property
    def has_regions(self) -> bool:
        return self.graph.symmetric and int((self.graph.nodes["status"] == FIXED).sum()) > 1

    def tighten(self, rules: Rules, plan: Plan) -> tuple[ReductionResult, Found | None]:
        """Bound and reduce. A tree below the cutoff comes back as one of the first graph."""
        log = new_reduction_log(rules.tests, self.history, len(self.graph.nodes), rules.flag)
        verdict, found = tighten(self.graph, plan, log), None
        if len(verdict.origins):
            history = self.history.extended(log.links[: verdict.link_count])
            start, origins = int(verdict.origins[0]), verdict.origins[1:]
            found = self._unfolded(history, start, origins)
        self._record(verdict.graph, log, rules)
        return verdict, found

    def apply_bounds(self, rules: Rules, dual: Dual, cutoff: int) -> None:
        """Tests 1 to 3 alone. Nodes and arcs keep their places."""
        log = new_reduction_log(rules.tests, self.history, 0, rules.flag)
        apply_bounds(self.graph, dual, cutoff, log)
        self._record(self.graph, log, rules)

    def lift(self, found: Found) -> Found:
        """A tree of the present graph as one of the first, where it may be better."""
        start = int(self.graph.nodes["start"][found.start])
        return self._unfolded(self.history, start, self.graph.arcs["origin"][found.arcs])

    def edges_behind(self, chosen: Flags) -> Flags:
        """The first graph's arcs behind these of a graph with a root, in either direction."""
        graph, first, links = self.graph, self.first, self.history.all_links()
        start, origins = int(graph.nodes["start"][graph.root]), graph.arcs["origin"][chosen]
        behind = np.zeros(len(first.arcs), bool)
        behind[unfold(links, self.first_heads, len(first.nodes), start, origins)] = True
        return behind

    def _unfolded(self, history: History, start: int, origins: Indices) -> Found:
        first, heads = self.first, self.first_heads
        arcs = unfold(history.all_links(), heads, len(first.nodes), start, origins)
        if np.bincount(heads[arcs]).max(initial=0) > 1:  # the centre of a star, entered twice
            return Found.spanning(first, start, arcs)
        return Found.valued(first, start, arcs)

    def _record(self, graph: Graph, log: ReductionLog, rules: Rules) -> None:
        self.graph, self.history = graph, self.history.extended(log.new_links)
        np.add(rules.counts, log.counts, out=rules.counts)
