"""The animation of branch-and-bound. To be told apart, the reductions first run one at a time."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pcst.model.runs.trace import Role, Target, Trace, TraceBuilder
from pcst.model.words import counted, precise
from pcst.solvers.ascent.options import REDUCTIONS
from pcst.solvers.ascent.problem.graph import FIXED, INFINITE, Graph, rooted_at
from pcst.solvers.ascent.problem.pieces import Found
from pcst.solvers.ascent.reductions import ledger
from pcst.solvers.ascent.reductions.history import DELETED, MERGED, PRESENT, mark_fates
from pcst.solvers.ascent.reductions.reducer import Reducer, Rules
from pcst.solvers.ascent.search.branching import Search
from pcst.solvers.ascent.search.incumbent import Incumbent, Source
from pcst.solvers.ascent.search.settings import Settings
from pcst.solvers.ascent.search.tighten import Plan, choose_root

PSEUDOCODE = (
    "start from a heuristic tree",
    "delete and merge where nothing is lost",
    "ascend: a bound, perhaps a better tree",
    "keep only what a better tree can use",
    "repeat; then branch, and so in each branch",
    "if that takes long: the LP, annealing, unions",
    "no branch left: the best tree is optimal",
)
_START, _ALTERNATIVES, _ASCENT, _BOUNDS, _BRANCH, _LONG, _END = range(len(PSEUDOCODE))

_ALTERNATIVE_TESTS = (
    ledger.UNREACHABLE,
    ledger.DEGREE_ONE,
    ledger.DEGREE_TWO,
    ledger.MIN_ADJACENCY,
    ledger.ASYMMETRIC_ADJACENCY,
    ledger.MIN_SUCCESSOR,
    ledger.SINGLE_SUCCESSOR,
    ledger.COST_SHIFT,
    ledger.LEAST_COST,
    ledger.SPECIAL_DISTANCE,
    ledger.BOTTLENECK,
    ledger.NEAREST_VERTEX,
    ledger.SHORT_LINK,
)
_FORCING_TESTS = (ledger.NEAREST_VERTEX, ledger.SHORT_LINK)  # minimum adjacency does their merging
_BOUND_TESTS = (ledger.BOUND_NODE, ledger.BOUND_ARC, ledger.BOUND_INCLUSION)
_REASONS = {
    ledger.BOUND_ARC: "no better tree can afford these arcs",
    ledger.BOUND_NODE: "no better tree can afford these nodes",
    ledger.BOUND_INCLUSION: "no better tree can leave these nodes out",
    ledger.LEAST_COST: "another path is no dearer",
    ledger.MIN_ADJACENCY: "neighbours that both pay for their cheapest edge go together",
    ledger.ASYMMETRIC_ADJACENCY: "neighbours go together once their costs are balanced",
    ledger.MIN_SUCCESSOR: "a node hangs best on the one that all its paths pass",
    ledger.SINGLE_SUCCESSOR: "there is only one useful way in",
    ledger.UNREACHABLE: "no path leads there",
    ledger.DEGREE_ONE: "a leaf pays for its edge or goes",
    ledger.DEGREE_TWO: "a poor node between two others is only a passage",
    ledger.COST_SHIFT: "prizes move into the arcs that collect them",
    ledger.SPECIAL_DISTANCE: "a detour by other prizes is no dearer",
    ledger.BOTTLENECK: "shorter hops from terminal to terminal join the edge's ends",
    ledger.NEAREST_VERTEX: "a terminal's cheapest edge leads to another, and beats its second",
    ledger.SHORT_LINK: "a region's cheapest way out beats its second, path and all",
}
_FINDERS = {
    "search": (_BRANCH, "The search finds"),
    "annealing": (_LONG, "Annealing, which also takes steps for the worse, finds"),
    "unions": (_LONG, "An exact search on the nodes of several good trees finds"),
    "subsets": (_LONG, "The dynamic program over sets of terminals finds"),
}
_BOUNDERS = {
    "lp": "the LP of the directed cuts",
    "subsets": "the dynamic program over sets of terminals",
}
_MOST_PASSES = 6
_MOST_EDGES = 400_000  # beyond that, one test at a time takes too long


class _Size(NamedTuple):
    nodes: int
    arcs: int
    fixed: int

    @classmethod
    def of(cls, graph: Graph) -> "_Size":
        arcs, fixed = graph.arcs["cost"] < INFINITE, graph.nodes["status"] == FIXED
        return cls(len(graph.nodes), int(arcs.sum()), int(fixed.sum()))


class ShrinkingStory:
    """`details` holds `sizes` (one row a reduction) and `visits`."""

    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent, self._problem = incumbent, incumbent.problem
        self._builder = TraceBuilder(PSEUDOCODE)
        self._time = 0.0
        instance = incumbent.instance
        counts = {"nodes": instance.node_count, "edges": instance.edge_count}
        self._merged_at = {target: np.full(count, np.inf) for target, count in counts.items()}
        self._deleted_at = {target: np.full(count, np.inf) for target, count in counts.items()}
        self._size = _Size.of(self._problem.graph)
        self._sizes = [["Input", self._size.nodes, self._size.arcs]]
        self._visits: list[dict[str, Any]] = []
        self._subproblems = 0
        self._mark_tree(1.0)
        self._step(
            f"The first tree has {self._figure(incumbent.best.value)}. Can any beat it?",
            _START,
            "tree",
        )

    def _figure(self, value: int) -> str:
        return precise(self._problem.objective(value))

    def _step(self, sentence: str, line: int, role: Role) -> None:
        self._builder.step(self._time, sentence, line, role)
        self._time += 1

    def _mark_tree(self, duration: float) -> None:
        self._last_shown, end = self._incumbent.best, self._time + duration
        nodes, edges = self._problem.tree(self._last_shown)
        self._builder.mark("edges", "tree", edges, self._time, end, legend="best tree")
        self._builder.mark("nodes", "tree", nodes, self._time, end)

    def shrink(self, reducer: Reducer, settings: Settings) -> None:
        """Apply each test in turn until none strikes, and record what each one did."""
        incumbent, rules = self._incumbent, settings.rules
        for done in range(_MOST_PASSES if incumbent.instance.edge_count <= _MOST_EDGES else 0):
            before = self._size
            if done == 1 and not incumbent.closed:
                self._try_heuristics(reducer, settings)
            for test in (*_ALTERNATIVE_TESTS, *_BOUND_TESTS):
                if rules.flag[0] or incumbent.closed:
                    return
                if not rules.tests >> test & 1:
                    continue
                if test == _BOUND_TESTS[0] and reducer.has_regions:
                    self._repeat(reducer, rules)
                merging = (test in _FORCING_TESTS) << ledger.MIN_ADJACENCY
                alone, struck = replace(rules, tests=1 << test), int(rules.counts[test])
                if test in _BOUND_TESTS:
                    self._bound(reducer, alone)
                else:
                    reducer.reduce(alone, incumbent.best.value - incumbent.margin)
                if rules.counts[test] > struck:
                    if merging:
                        reducer.reduce(replace(rules, tests=merging & rules.tests), INFINITE)
                    self._show_test(test, int(rules.counts[test]) - struck, reducer)
            if done > 0 and self._size == before:
                return

    def _repeat(self, reducer: Reducer, rules: Rules) -> None:
        """The regions' tests end with the choice of a root, so they are used up before it."""
        reducer.exhaust(rules, self._incumbent.best.value - self._incumbent.margin)
        if _Size.of(reducer.graph)[:2] != self._size[:2]:
            effect = self._shrinkage("All these tests again", reducer)
            sentence = f"Each test makes work for the others, so all repeat. {effect}"
            self._step(sentence, _ALTERNATIVES, "removed")

    def _try_heuristics(self, reducer: Reducer, settings: Settings) -> None:
        """The bound tests need a good tree. Without a root, the search's first choice stands in."""
        incumbent, graph = self._incumbent, reducer.graph
        root = graph.root if graph.root >= 0 else choose_root(graph)
        if root < 0 or settings.heuristic is None:
            return
        before, rooted = incumbent.best, rooted_at(graph.copy(), root)
        for found in settings.heuristic(rooted, before.value, settings):
            incumbent.offer(reducer.lift(found))
        graph.arcs["guides"] = rooted.arcs["guides"]
        if incumbent.best is not before:
            self._mark_tree(1.0)
            sentence = f"The heuristics find a better tree of {self._figure(incumbent.best.value)}."
            self._step(sentence, _ASCENT, "tree")

    def _bound(self, reducer: Reducer, rules: Rules) -> None:
        incumbent = self._incumbent
        before = incumbent.bound
        cutoff = np.array([incumbent.best.value - incumbent.margin])
        verdict, found = reducer.tighten(rules, Plan(cutoff, incumbent.margin, 1, 0, 0, 0))
        incumbent.offer(found)
        incumbent.raise_bound(verdict.bound)
        if found is not None or incumbent.bound > before:
            sentence = f"After a dual ascent the bound is {self._figure(incumbent.bound)}"
            if found is None:
                sentence += f"; the best tree has {self._figure(incumbent.best.value)}."
            else:
                sentence += f", and it shows a better tree of {self._figure(found.value)}."
            self._mark_tree(1.0)
            self._step(sentence, _ASCENT, "tight")

    def _show_test(self, test: int, strikes: int, reducer: Reducer) -> None:
        title = list(REDUCTIONS.values())[test]
        effect = self._shrinkage(title, reducer)
        if test == ledger.COST_SHIFT:
            effect = f"That changes {counted(strikes, 'node')}."
        elif test == ledger.BOUND_INCLUSION:
            effect = f"{counted(self._size.fixed, 'node')} now fixed."
            fixed = reducer.graph.nodes["origin"][reducer.graph.nodes["status"] == FIXED]
            self._builder.mark("nodes", "active", fixed, self._time, self._time + 1, legend="fixed")
        line = _BOUNDS if test in _BOUND_TESTS else _ALTERNATIVES
        self._step(f"{title}: {_REASONS[test]}. {effect}", line, "removed")

    def _shrinkage(self, title: str, reducer: Reducer) -> str:
        """Note what has gone since the last call, and put it in a sentence."""
        before, size = self._size, _Size.of(reducer.graph)
        if size[:2] != before[:2]:
            self._sizes.append([title, size.nodes, size.arcs])
        self._size = size
        self._note_fates(reducer)
        nodes, arcs = before.nodes - size.nodes, before.arcs - size.arcs
        parts = [counted(nodes, "node")] * (nodes > 0) + [counted(arcs, "arc")] * (arcs > 0)
        left = f"{counted(size.nodes, 'node')} and {counted(size.arcs, 'arc')}"
        return f"{' and '.join(parts) or 'No node'} fewer, leaving {left}."

    def _note_fates(self, reducer: Reducer) -> None:
        graph, links = reducer.graph, reducer.history.all_links()
        first_arcs = self._problem.graph.arcs["origin"]
        node_fates = np.zeros(reducer.first_size, np.int8)
        arc_fates = np.zeros(len(first_arcs) + len(links), np.int8)
        node_fates[graph.nodes["origin"]] = PRESENT
        arc_fates[graph.arcs["origin"][graph.arcs["cost"] < INFINITE]] = PRESENT
        mark_fates(links, node_fates, arc_fates)
        node_fates[links["kept"][(links["kept"] >= 0) & (node_fates[links["kept"]] != DELETED)]] = (
            MERGED
        )
        edge_fates = np.zeros(self._incumbent.instance.edge_count, np.int8)
        np.maximum.at(edge_fates, first_arcs >> 1, arc_fates[: len(first_arcs)])
        for target, fates in (("nodes", node_fates), ("edges", edge_fates)):
            for fate, times in ((MERGED, self._merged_at), (DELETED, self._deleted_at)):
                times[target][(fates == fate) & np.isinf(times[target])] = self._time

    def searched(self, search: Search, graph: Graph) -> None:
        """Keep the top of the search tree, in the instance's terms."""
        self._subproblems = search.visited
        origins, objective = graph.nodes["origin"], self._problem.objective
        for visit in sorted(search.visits):
            node = int(origins[visit.node]) if visit.node >= 0 else -1
            self._visits.append(visit._asdict() | {"node": node, "bound": objective(visit.bound)})

    def _show_search(self) -> None:
        """Each better tree against the one before it, and where the last bound came from."""
        incumbent = self._incumbent
        for source, found in incumbent.improvements:
            if found.value < self._last_shown.value:
                self._show_better_tree(source, found)
        if bounder := _BOUNDERS.get(incumbent.bound_source):
            self._mark_tree(1.0)
            bound = self._figure(incumbent.bound)
            self._step(
                f"Dual ascent stalls, but {bounder} gives the bound {bound}.", _LONG, "tight"
            )

    def _show_better_tree(self, source: Source, found: Found) -> None:
        before, (nodes, after) = self._problem.tree(self._last_shown)[1], self._problem.tree(found)
        gained, lost = np.setdiff1d(after, before), np.setdiff1d(before, after)
        mark, when = self._builder.mark, (self._time, self._time + 1)
        mark("nodes", "tree", nodes, *when)
        mark("edges", "tree", np.intersect1d(before, after), *when, legend="best tree")
        mark("edges", "cut", gained, *when, legend="new in the tree")
        self._last_shown, (line, finder) = found, _FINDERS[source]
        change = f"{counted(len(gained), 'edge')} in, {len(lost):,} out"
        self._step(f"{finder} a tree of {self._figure(found.value)}: {change}.", line, "tree")

    def finish(self) -> Trace:
        incumbent, builder = self._incumbent, self._builder
        if self._subproblems:
            work, left = (
                counted(self._subproblems, "subproblem"),
                counted(self._size.nodes, "node"),
            )
            self._step(f"The search works through {work} on the {left} left.", _BRANCH, "cut")
        end = self._time
        target: Target
        for target in ("edges", "nodes"):
            merged_at, deleted_at = self._merged_at[target], self._deleted_at[target]
            merged, deleted = np.flatnonzero(merged_at < end), np.flatnonzero(deleted_at < end)
            legends = ("merged", "deleted now") if target == "edges" else ("", "")
            until = np.minimum(deleted_at[merged], end)
            builder.mark(target, "added", merged, merged_at[merged], until, legend=legends[0])
            when = deleted_at[deleted]
            builder.mark(target, "removed", deleted, when, when + 1, legend=legends[1])
            builder.mark(target, "hidden", deleted, when + 1, end)
        if self._subproblems:
            self._show_search()  # on the whole graph, since annealing works on that
        self._mark_tree(np.inf)
        best, bound = self._figure(incumbent.best.value), incumbent.objective_bound(incumbent.bound)
        sentence = f"Nothing can beat the tree of {best}: it is optimal."
        if not incumbent.proven:
            sentence = f"The run ends with a tree of {best} and the bound {precise(bound)}."
        self._step(sentence, _END, "tree")
        return builder.build(self._time, sizes=self._sizes, visits=self._visits)
