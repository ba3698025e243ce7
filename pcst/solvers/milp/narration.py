"""The animation of a `milp` run: the reductions, then the LP solutions round by round."""

import numpy as np

from pcst.model.arrays import Integers
from pcst.model.instance import Instance
from pcst.model.runs.trace import Role, Trace, TraceBuilder
from pcst.model.words import counted, precise
from pcst.solvers.milp.incumbent import Incumbent
from pcst.solvers.milp.options import STAGES
from pcst.solvers.milp.reducible_graph import ReducedInstance, ReducibleGraph
from pcst.solvers.milp.search import CutRound

_PSEUDOCODE = (
    "find a first tree with gw-polish",
    "shrink the graph while a rule applies",
    "solve the LP, where edges may be partial",
    "  if a cut carries too little: add it",
    "  else if there are fractions: branch",
    "stop when the bound meets the best tree",
)
# These limits trade the detail of the animation against the size of its trace.
_MOST_ROUNDS = 120
_MOST_REDUCTIONS = 40
_MOST_MARKS = 400_000
_VISIBLE = 0.01  # smaller values are not drawn
_WIDEST = 1.8  # the width of an edge of value 1


class MilpNarration:
    """Step k lasts from time k to k + 1."""

    def __init__(
        self, instance: Instance, best: Incumbent, relaxed: bool, is_limited: bool
    ) -> None:
        self._is_limited = is_limited
        self._instance, self._best, self._relaxed = instance, best, relaxed
        self._builder = TraceBuilder(_PSEUDOCODE)
        self._time = self._marks = self._rounds = 0
        self._last: CutRound | None = None
        self._owners: tuple[Integers, ...] = ()
        self._present = np.ones(instance.edge_count, bool)
        self._hidden_from = np.full(instance.edge_count, np.inf)
        self._held_back: tuple[int, CutRound, float, ReducedInstance] | None = None
        if not relaxed and len(best.nodes):
            self._show_tree(1)
            self._step(f"A heuristic gives the tree to beat: {precise(best.objective)}.", 0, "tree")

    def reduced(self, rule: str, graph: ReducibleGraph) -> None:
        if self._time > _MOST_REDUCTIONS:
            return
        present = np.zeros_like(self._present)
        present[graph.input_edges()] = True
        gone, now = np.flatnonzero(self._present & ~present), self._time
        self._builder.mark("edges", "removed", gone, now, now + 1, legend="ruled out")
        self._hidden_from[gone] = now + 1
        self._present = present
        nodes, edges = graph.size
        left = f"{counted(nodes, 'node')} and {counted(edges, 'edge')} are left"
        self._step(f"{STAGES[rule]}: {left}.", 1, "removed")

    def round(self, number: int, state: CutRound, bound: float, reduced: ReducedInstance) -> None:
        last, self._last = self._last, state
        if last and not last.cuts and np.array_equal(last.edges, state.edges):
            return  # SCIP asks once more before it branches
        if self._rounds == _MOST_ROUNDS or self._marks > _MOST_MARKS:
            self._held_back = number, state, bound, reduced
        else:
            self._show_round(number, state, bound, reduced)

    def _show_round(
        self, number: int, state: CutRound, bound: float, reduced: ReducedInstance
    ) -> None:
        self._rounds += 1
        node_owner, inner_owner, superedge_owner = self._owners = self._owners or self._own(reduced)
        # The owner -1 picks the zero at the end.
        chosen, used = np.append(state.nodes, 0.0), np.append(state.edges, 0.0)
        values, now = chosen[inner_owner] + used[superedge_owner], self._time
        whole = values > 1 - _VISIBLE
        part = np.flatnonzero((values > _VISIBLE) & ~whole)
        mark = self._builder.mark
        mark("edges", "tree", np.flatnonzero(whole), now, now + 1, legend="value 1", weight=_WIDEST)
        legend = "fraction, by width"
        mark("edges", "active", part, now, now + 1, legend=legend, weight=_WIDEST * values[part])
        shown = np.flatnonzero(chosen[node_owner] > _VISIBLE)
        full = chosen[node_owner[shown]] > 1 - _VISIBLE
        mark("nodes", "tree", shown[full], now, now + 1, legend="value 1")
        mark("nodes", "active", shown[~full], now, now + 1, legend=legend)
        self._marks += len(shown) + int(whole.sum()) + len(part)
        place = "" if state.search_nodes <= 1 else f", search node {state.search_nodes:,}"
        opening = f"Round {number}{place}: the bound is {precise(bound)}"
        if state.cuts is None:
            split = np.count_nonzero((state.edges > 1e-6) & (state.edges < 1 - 1e-6))
            sentence = f"{opening}. No constraint is violated. Fractional edges: {split:,}."
            self._step(sentence, 4 if split else 2, "active")
            return
        row = int(state.violations.argmax())
        members = state.cuts.members(row)
        inside = np.isin(node_owner, members)
        sides = np.isin(reduced.instance.edges, members)
        crossing = np.isin(superedge_owner, np.flatnonzero(sides[:, 0] != sides[:, 1]))
        crossing &= inside[self._instance.edges].any(axis=1)
        nodes, idle = np.flatnonzero(inside), np.flatnonzero(crossing & (values <= _VISIBLE))
        mark("nodes", "cut", nodes, now, now + 1, legend="violated cut", weight=1.2)
        mark("edges", "cut", idle, now, now + 1, legend="violated cut", weight=0.4)
        self._marks += len(nodes) + len(idle)
        need = state.nodes[members[0]]
        label = self._instance.labels[reduced.supernodes[members[0]].nodes[0]]
        count = len(state.violations)
        self._step(
            f"{opening}. Node {label} has the value {need:.2f}, but only "
            f"{max(0.0, need - state.violations[row]):.2f} flows into the marked "
            f"nodes. {'This cut is' if count == 1 else f'{count:,} such cuts are'} added.",
            3,
            "cut",
        )

    def finish(self, finished: bool) -> Trace:
        if self._held_back:  # of the rounds beyond the limit, the last is shown
            self._show_round(*self._held_back)
        relaxed = self._relaxed
        best, gone = self._best, np.flatnonzero(~self._present)
        self._builder.mark("edges", "hidden", gone, self._hidden_from[gone], self._time)
        bound = best.as_objective(best.bound)
        worth = precise(best.objective)
        sentence = f"No tree can beat {worth}: this one is optimal."
        if self._is_limited:
            sentence = sentence.replace("No tree", "No tree of an allowed size")
        if not finished:
            sentence = f"Interrupted with the best tree at {worth}, bound {precise(bound)}."
        if relaxed and self._rounds:  # the last LP solution is the result
            return self._builder.build(self._time - 0.01)
        if relaxed:
            sentence = f"The bound ends at {precise(bound)}; this tree is worth {worth}."
        self._show_tree(np.inf)
        self._step(sentence, 5, "tree")
        return self._builder.build(self._time)

    def _own(self, reduced: ReducedInstance) -> tuple[Integers, ...]:
        """By node, its supernode; by edge, its supernode and its superedge; -1 for none."""
        nodes = np.full(self._instance.node_count, -1)
        inner, superedges = np.full((2, self._instance.edge_count), -1)
        for index, supernode in enumerate(reduced.supernodes):
            nodes[supernode.nodes], inner[supernode.edges] = index, index
        for index, superedge in enumerate(reduced.superedges):
            superedges[list(superedge.edges)] = index
        return nodes, inner, superedges

    def _show_tree(self, end: float) -> None:
        best, now = self._best, self._time
        self._builder.mark("edges", "added", best.edges, now, end, legend="best tree", weight=1.4)
        self._builder.mark("nodes", "added", best.nodes, now, end, legend="best tree")

    def _step(self, sentence: str, line: int, role: Role) -> None:
        self._builder.step(self._time, sentence, line, role)
        self._time += 1
