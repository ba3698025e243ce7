"""The animation of branch-and-bound: what each reduction removed, and then the search's trees."""

from typing import Any, NamedTuple

import numpy as np

from pcst.model.arrays import Indices, Integers
from pcst.model.runs.trace import Role, Target, Trace, TraceBuilder
from pcst.model.words import counted, precise
from pcst.solvers.ascent.incumbent import Incumbent, Source
from pcst.solvers.ascent.problem.graph import FIXED, INFINITE, Graph
from pcst.solvers.ascent.problem.tree import Tree
from pcst.solvers.ascent.reductions.catalogue import (
    BOUND_INCLUSION,
    COST_SHIFT,
    EXTENSION,
    NTDK,
    REACH,
    REDUCTIONS,
    numbers_of,
)
from pcst.solvers.ascent.reductions.history import DELETED, MERGED, PRESENT, mark_fates
from pcst.solvers.ascent.reductions.reducer import Reducer
from pcst.solvers.ascent.search.frontier import Visit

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

_BY_BOUNDS = (*numbers_of("bound"), EXTENSION)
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


class _Size(NamedTuple):
    nodes: int
    arcs: int
    fixed: int

    @classmethod
    def of(cls, graph: Graph) -> "_Size":
        arcs, fixed = graph.arcs["cost"] < INFINITE, graph.nodes["status"] == FIXED
        return cls(len(graph.nodes), int(arcs.sum()), int(fixed.sum()))


class ReductionNarration:
    """`details` holds `sizes` (one row a reduction) and `visits`."""

    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent, self._problem = incumbent, incumbent.problem
        self._builder = TraceBuilder(PSEUDOCODE)
        self._time = 0.0
        instance = incumbent.instance
        counts = {"nodes": instance.node_count, "edges": instance.edge_count}
        self._merged_at = {target: np.full(count, np.inf) for target, count in counts.items()}
        self._deleted_at = {target: np.full(count, np.inf) for target, count in counts.items()}
        self.size = _Size.of(self._problem.graph)
        self._sizes = [["Input", self.size.nodes, self.size.arcs]]
        self._visits: list[dict[str, Any]] = []
        self._subproblems, self._counts = 0, np.zeros(len(REDUCTIONS), np.int64)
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

    def mark_stars(self, centres: Indices) -> None:
        """For the last step."""
        is_ray = np.isin(self._incumbent.instance.edges, centres).any(axis=1)
        rays = np.flatnonzero(is_ray & np.isinf(self._deleted_at["edges"]))
        self._builder.mark("nodes", "cut", centres, self._time - 1, self._time)
        self._builder.mark("edges", "cut", rays, self._time - 1, self._time, legend="star")

    def show_repetition(self, title: str, sentence: str, reducer: Reducer) -> None:
        if _Size.of(reducer.graph)[:2] != self.size[:2]:
            self._step(f"{sentence} {self._shrinkage(title, reducer)}", _ALTERNATIVES, "removed")

    def show_heuristics(self) -> None:
        self._mark_tree(1.0)
        best = self._figure(self._incumbent.best.value)
        self._step(f"The heuristics find a better tree of {best}.", _ASCENT, "tree")

    def show_ascent(self, bound: int) -> None:
        incumbent, before = self._incumbent, self._incumbent.bound
        incumbent.raise_bound(bound)
        is_better, best = incumbent.best is not self._last_shown, self._figure(incumbent.best.value)
        if is_better or incumbent.bound > before:
            sentence = f"After a dual ascent the bound is {self._figure(incumbent.bound)}"
            if is_better:
                sentence += f", and it shows a better tree of {best}."
            else:
                sentence += f"; the best tree has {best}."
            self._mark_tree(1.0)
            self._step(sentence, _ASCENT, "tight")

    def show_test(self, test: int, count: int, reducer: Reducer) -> None:
        _, _, title, reason = list(REDUCTIONS.values())[test]
        effect = self._shrinkage(title, reducer)
        if test == COST_SHIFT:
            effect = f"That changes {counted(count, 'node')}."
        elif test in (BOUND_INCLUSION, REACH):
            effect = f"{counted(self.size.fixed, 'node')} now fixed."
            fixed = reducer.graph.nodes["origin"][reducer.graph.nodes["status"] == FIXED]
            self._builder.mark("nodes", "active", fixed, self._time, self._time + 1, legend="fixed")
        line = _BOUNDS if test in _BY_BOUNDS else _ALTERNATIVES
        self._step(f"{title}: {reason}. {effect}", line, "removed")

    def _shrinkage(self, title: str, reducer: Reducer) -> str:
        """Note what has gone since the last call, and put it in a sentence."""
        before, size = self.size, _Size.of(reducer.graph)
        if size[:2] != before[:2]:
            self._sizes.append([title, size.nodes, size.arcs])
        self.size = size
        self._note_fates(reducer)
        nodes, arcs = before.nodes - size.nodes, before.arcs - size.arcs
        parts = [counted(nodes, "node")] * (nodes > 0) + [counted(arcs, "arc")] * (arcs > 0)
        left = f"{counted(size.nodes, 'node')} and {counted(size.arcs, 'arc')}"
        return f"{' and '.join(parts) or 'No node'} fewer, leaving {left}."

    def _note_fates(self, reducer: Reducer) -> None:
        graph, links = reducer.graph, reducer.history.all_links()
        first_arcs = self._problem.graph.arcs["origin"]
        node_fates = np.zeros(len(reducer.first.nodes), np.int8)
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

    def searched(self, subproblems: int, visits: list[Visit], counts: Integers) -> None:
        """Keep the top of the search tree, in the instance's terms, and its reductions' counts."""
        self._subproblems, self._counts = subproblems, counts
        objective = self._problem.objective
        for visit in sorted(visits):
            self._visits.append(visit._asdict() | {"bound": objective(visit.bound)})

    def _show_search(self) -> None:
        """Each better tree against the one before it, and where the last bound came from."""
        incumbent = self._incumbent
        for source, tree in incumbent.improvements:
            if tree.value < self._last_shown.value:
                self._show_better_tree(source, tree)
        if bounder := _BOUNDERS.get(incumbent.bound_source):
            self._mark_tree(1.0)
            bound = self._figure(incumbent.bound)
            self._step(
                f"Dual ascent stalls, but {bounder} gives the bound {bound}.", _LONG, "tight"
            )

    def _show_better_tree(self, source: Source, tree: Tree) -> None:
        before, (nodes, after) = self._problem.tree(self._last_shown)[1], self._problem.tree(tree)
        gained, lost = np.setdiff1d(after, before), np.setdiff1d(before, after)
        mark, when = self._builder.mark, (self._time, self._time + 1)
        mark("nodes", "tree", nodes, *when)
        mark("edges", "tree", np.intersect1d(before, after), *when, legend="best tree")
        mark("edges", "cut", gained, *when, legend="new in the tree")
        self._last_shown, (line, finder) = tree, _FINDERS[source]
        change = f"{counted(len(gained), 'edge')} in, {len(lost):,} out"
        self._step(f"{finder} a tree of {self._figure(tree.value)}: {change}.", line, "tree")

    def _extended_in_search(self) -> str:
        """Without a terminal, these tests must wait until the search has chosen a root."""
        stars, arcs = (int(self._counts[test]) for test in (NTDK, EXTENSION))
        deeds = [f"stars bypass {counted(stars, 'node')}"] * (stars > 0)
        deeds += [f"extension deletes {counted(arcs, 'arc')}"] * (arcs > 0)
        return f" In them, {' and '.join(deeds)}." if deeds else ""

    def finish(self) -> Trace:
        incumbent, builder = self._incumbent, self._builder
        if self._subproblems:
            work, left = (
                counted(self._subproblems, "subproblem"),
                counted(self.size.nodes, "node"),
            )
            sentence = f"The search works through {work} on the {left} left."
            self._step(sentence + self._extended_in_search(), _BRANCH, "cut")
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
