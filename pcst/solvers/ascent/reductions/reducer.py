"""A graph that shrinks, and the way back from its trees to the graph that it began as.

This is how all other code applies reductions. At any time, `lift` turns a tree of the present graph
into one of the first graph whose value is no higher.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from pcst.model.arrays import Flags, Indices
from pcst.solvers.ascent.dual_ascent import Dual
from pcst.solvers.ascent.heuristics.construction import undirected_spanning_tree
from pcst.solvers.ascent.problem.graph import FIXED, Graph, decide, packed
from pcst.solvers.ascent.problem.subgraphs import renumbered
from pcst.solvers.ascent.problem.tree import Tree
from pcst.solvers.ascent.reductions.bounds import apply_bounds
from pcst.solvers.ascent.reductions.history import History, unfold
from pcst.solvers.ascent.reductions.rounds import (
    RoundSettings,
    RoundsResult,
    reduce_and_bound,
    reduce_once,
)
from pcst.solvers.ascent.reductions.rules import ReductionContext, Rules
from pcst.solvers.ascent.reductions.voronoi import apply_voronoi_tests

# The arcs that the path tests may scan for each arc of the graph. More find longer paths.
THOROUGH_PATHS = 6
# Another pass must be expected to pay: the last one must have removed this share of the arcs. The
# Voronoi tests advance an edge at a time, so with them a smaller share will do, if it is at least
# the number of arcs that the search would handle in the time of a pass.
_LEAST_GAIN, _LEAST_VORONOI_GAIN, _FEWEST_ARCS = 0.1, 0.01, 40


@dataclass(slots=True, eq=False)
class Reducer:
    graph: Graph  # most methods replace it, and renumber its nodes and arcs
    history: History
    first: Graph  # is never changed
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
        context = ReductionContext.of(rules, self.history, len(self.graph.nodes))
        if path_effort > 0 and self.has_voronoi_regions and not rules.flag[0]:
            apply_voronoi_tests(self.graph, context)
        self._record(reduce_once(self.graph, cutoff, path_effort, context), context, rules)

    def exhaust(self, rules: Rules, cutoff: int) -> None:
        """Repeat those tests while they pay. Paths are searched once the costs are shifted."""
        self.reduce(rules, cutoff, 0)
        while not rules.flag[0]:
            before = len(self.graph.arcs)
            self.reduce(rules, cutoff)
            gain = before - len(self.graph.arcs)
            enough = _LEAST_GAIN * before
            if self.has_voronoi_regions:
                enough = min(enough, max(_LEAST_VORONOI_GAIN * before, _FEWEST_ARCS))
            if gain <= enough:
                break

    @property
    def has_voronoi_regions(self) -> bool:
        return self.graph.symmetric and int((self.graph.nodes["status"] == FIXED).sum()) > 1

    def reduce_and_bound(
        self, rules: Rules, settings: RoundSettings
    ) -> tuple[RoundsResult, Tree | None]:
        """Run the rounds. A tree below the cutoff comes back as one of the first graph."""
        context = ReductionContext.of(rules, self.history, len(self.graph.nodes))
        result, tree = reduce_and_bound(self.graph, settings, context), None
        if len(result.origins):
            history = self.history.extended(context.links[: result.link_count])
            start, origins = int(result.origins[0]), result.origins[1:]
            tree = self._unfolded(history, start, origins)
        self._record(result.graph, context, rules)
        return result, tree

    def apply_bounds(self, rules: Rules, dual: Dual, cutoff: int) -> None:
        """Tests 1 to 3 alone. Nodes and arcs keep their places."""
        context = ReductionContext.of(rules, self.history, 0)
        apply_bounds(self.graph, dual, cutoff, context)
        self._record(self.graph, context, rules)

    def lift(self, tree: Tree) -> Tree:
        """A tree of the present graph as one of the first, where it may be better."""
        start = int(self.graph.nodes["start"][tree.start])
        return self._unfolded(self.history, start, self.graph.arcs["origin"][tree.arcs])

    def edges_behind(self, chosen: Flags) -> Flags:
        """The first graph's arcs behind these of a graph with a root, in either direction."""
        graph, first, links = self.graph, self.first, self.history.all_links()
        start, origins = int(graph.nodes["start"][graph.root]), graph.arcs["origin"][chosen]
        behind = np.zeros(len(first.arcs), bool)
        behind[unfold(links, self.first_heads, len(first.nodes), start, origins)] = True
        return behind

    def _unfolded(self, history: History, start: int, origins: Indices) -> Tree:
        first, heads = self.first, self.first_heads
        arcs = unfold(history.all_links(), heads, len(first.nodes), start, origins)
        if np.bincount(heads[arcs]).max(initial=0) > 1:  # a pseudo-eliminated node, entered twice
            return undirected_spanning_tree(first, start, arcs)
        return Tree.evaluated(first, start, arcs)

    def _record(self, graph: Graph, context: ReductionContext, rules: Rules) -> None:
        self.graph, self.history = graph, self.history.extended(context.new_links)
        np.add(rules.counts, context.counts, out=rules.counts)
