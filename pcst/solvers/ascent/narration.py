"""The animation of one dual ascent, replayed from the raises that it recorded."""

import numpy as np

from pcst.model.arrays import Indices, Records
from pcst.model.pixels.grid import grid_shape
from pcst.model.runs.trace import Role, Trace, TraceBuilder
from pcst.model.words import precise
from pcst.solvers.ascent.dual_ascent import RAISE, Dual
from pcst.solvers.ascent.incumbent import Incumbent
from pcst.solvers.ascent.problem.graph import FIXED, INFINITE, Graph
from pcst.solvers.ascent.problem.tree import Tree

_MOST_MARKS = 60_000
_MOST_LATE_ARCS = 500_000
_BATCHES = 40
_NAMES_LISTED = 4
_COMPONENT_LEGEND = "active component"

PSEUDOCODE = (
    "slack = cost for every arc; bound = 0",
    "while an unreached terminal has prize:",
    "  W = all that reach it with no slack",
    "  Δ = least slack into W, or prize left",
    "  lower both by Δ; raise the bound by Δ",
    "grow a tree on saturated arcs; prune it",
    "try for a better tree and bound",
)
_BEGIN, _LOOP, _COMPONENT, _, _RAISE, _TREE, _IMPROVE = range(len(PSEUDOCODE))


def room_for_raises(graph: Graph) -> Records:
    """Room for the raises to be shown one by one. On a large graph they are too small to see."""
    return np.empty(600 if len(graph.nodes) <= 1000 else 10, RAISE)


class AscentNarration:
    """Make it once the ascent's own tree has been offered; finish it when the solve ends."""

    def __init__(self, incumbent: Incumbent, graph: Graph, dual: Dual, raises: Records) -> None:
        self._incumbent, self._graph, self._dual, self._raises = incumbent, graph, dual, raises
        self._first_tree, self._cut_short = incumbent.best, bool(incumbent.monitor.flag[0])
        self._builder = TraceBuilder(PSEUDOCODE)
        self._tails, self._heads = graph.arcs["tail"], graph.heads
        self._slack = graph.arcs["cost"].copy()
        self._spare = graph.nodes["prize"].copy()
        self._saturated_at = np.where(self._slack == 0, 0.0, np.inf)
        self._time = 0.0

    def finish(self) -> Trace:
        self._introduce()
        self._replay()
        self._fast_forward()
        self._conclude()
        saturated = np.flatnonzero(np.isfinite(self._saturated_at))
        self._builder.mark(
            "arcs",
            "tight",
            self._graph.arcs["origin"][saturated],
            self._saturated_at[saturated],
            self._time,
            legend="saturated arc",
        )
        self._show_trees()
        return self._builder.build(self._time)

    def _name(self, node: int) -> str:
        return str(self._incumbent.instance.labels[node])

    def _amount(self, whole: int) -> str:
        return f"{self._incumbent.problem.scale.to_float(int(whole)):.6g}"

    def _objective(self, value: int) -> str:
        return precise(self._incumbent.problem.objective(int(value)))

    def _step(self, sentence: str, line: int, role: Role = "active") -> None:
        self._builder.step(self._time, sentence, line, role)
        self._time += 1

    def _introduce(self) -> None:
        graph, instance = self._graph, self._incumbent.instance
        sentence = "Every arc starts with its cost as slack."
        if graph.nodes["entry"].any():
            sentence = "Every arc starts with its cost, and the cost of its head, as slack."
        if graph.root >= 0:
            role = "root" if instance.root is not None else "terminal"
            sentence += (
                f" Arcs must lead from the {role} {self._name(graph.root)} to the terminals."
            )
        else:
            sentence += " There is no root, so the bound is that of the best node to start at."
        self._step(sentence, _BEGIN)

    def _component(self, terminal: int) -> tuple[Indices, Indices]:
        """The nodes that reach a terminal by saturated arcs, and the arcs that enter them."""
        nodes, members, entering = self._graph.nodes, [terminal], []
        inside = {terminal}
        for member in members:
            for arc in range(nodes["first"][member], nodes["middle"][member]):
                tail = int(self._tails[arc])
                if self._slack[arc] == 0 and tail not in inside:
                    inside.add(tail)
                    members.append(tail)
                elif self._slack[arc] < INFINITE:
                    entering.append((arc, tail))
        return np.array(members), np.array(
            [arc for arc, tail in entering if tail not in inside], int
        )

    def _replay(self) -> None:
        """Two steps a raise, until the trace is full."""
        graph, builder = self._graph, self._builder
        starts = graph.nodes["may_start"] & ((graph.nodes["prize"] > 0) | (not graph.symmetric))
        starts = np.flatnonzero(starts) if graph.root < 0 else np.array([graph.root])
        load = np.zeros(len(graph.nodes), np.int64)
        value, marks = -int(self._spare.sum()), 0
        for terminal, amount in self._raises.tolist():
            if marks > _MOST_MARKS:
                return
            members, cut = self._component(terminal)
            marks += len(members) + int((graph.nodes["last"] - graph.nodes["first"])[members].sum())
            start, end = self._time, self._time + 2
            builder.mark(
                "nodes", "active", members, start, end, legend=_COMPONENT_LEGEND, weight=1.5
            )
            builder.mark("arcs", "cut", graph.arcs["origin"][cut], start, end, legend="its cut")
            self._step(self._describe_cut(terminal, members, cut), _COMPONENT, "cut")

            self._slack[cut] -= amount
            self._spare[terminal] -= amount
            load[members] += amount
            value += amount
            bound = value + (graph.nodes["entry"][starts] - load[starts]).min()
            saturated = cut[self._slack[cut] == 0]
            self._saturated_at[saturated] = self._time
            effect = self._describe_effect(terminal, saturated)
            sentence = f"Raise the cut by {self._amount(amount)}: {effect}."
            self._step(f"{sentence} The bound is {self._objective(bound)}.", _RAISE, "tight")

    def _describe_cut(self, terminal: int, members: Indices, cut: Indices) -> str:
        who = f"Terminal {self._name(terminal)} stands alone"
        if len(members) > 1:
            others = [self._name(node) for node in members[1 : _NAMES_LISTED + 1]]
            many = len(members) - 1 > _NAMES_LISTED
            source = f"{len(members) - 1:,} nodes" if many else _listed(others)
            who = f"Saturated arcs reach terminal {self._name(terminal)} from {source}"
        if len(cut) == 0:
            return f"{who}, and no arc enters."
        least = self._amount(self._slack[cut].min())
        if len(cut) == 1:
            return f"{who}. One arc enters, with slack {least}."
        return f"{who}. {len(cut):,} arcs enter; the least slack is {least}."

    def _describe_effect(self, terminal: int, saturated: Indices) -> str:
        effects = []
        if len(saturated) > _NAMES_LISTED:
            effects.append(f"{len(saturated):,} arcs are saturated")
        elif len(saturated):
            ends = zip(self._tails[saturated], self._heads[saturated], strict=True)
            arcs = _listed([f"{self._name(tail)}→{self._name(head)}" for tail, head in ends])
            effects.append(f"{arcs} {'is' if len(saturated) == 1 else 'are'} saturated")
        if self._graph.nodes["status"][terminal] != FIXED:
            left = self._spare[terminal]
            has = f"has {self._amount(left)} of its prize left" if left else "has spent its prize"
            effects.append(f"{self._name(terminal)} {has}")
        return ", and ".join(effects)

    def _fast_forward(self) -> None:
        """Show the arcs that the replay did not reach in batches, in the order of saturation."""
        slack = self._dual.slack
        late = np.flatnonzero((slack <= 0) & np.isinf(self._saturated_at))
        if not 0 < len(late) <= _MOST_LATE_ARCS:
            return
        late = late[np.argsort(-slack[late], kind="stable")]
        for batch in np.array_split(late, min(_BATCHES, 1 + len(late) // 10)):
            self._saturated_at[batch] = self._time
            saturated = np.isfinite(self._saturated_at).sum()
            self._step(f"Many raises later, {saturated:,} arcs are saturated.", _RAISE, "tight")
        if grid_shape(self._incumbent.instance):  # pixels show no arcs, so their tails stand in
            pixels, first = np.unique(self._tails[late], return_index=True)
            since = self._saturated_at[late[first]]
            self._builder.mark("nodes", "muted", pixels, since, self._time, legend="has joined")
            self._builder.mark("nodes", "added", pixels, since, since + 1, legend="joins now")

    def _conclude(self) -> None:
        bound = self._objective(min(self._dual.bound, self._first_tree.value))
        sentence = "Every terminal is reached or has spent its prize"
        if self._cut_short:
            sentence = "The run was cut short"
        self._step(f"{sentence}. No tree can beat {bound}.", _LOOP, "tight")

    def _show_trees(self) -> None:
        incumbent = self._incumbent
        first, last = self._first_tree, incumbent.best
        bound = self._objective(incumbent.bound)
        verdict = (
            "It meets the bound, so it is optimal."
            if incumbent.proven
            else f"The bound is {bound}."
        )
        changed = last is not first or incumbent.bound > self._dual.bound
        self._mark_tree(first, self._time + 1 if changed else np.inf)
        sentence = (
            f"Shortest paths and strong pruning give a tree of {self._objective(first.value)}."
        )
        self._step(sentence if changed else f"{sentence} {verdict}", _TREE, "tree")
        if changed:
            self._mark_tree(last, np.inf)
            sentence = f"After further ascents the best tree has {self._objective(last.value)}."
            self._step(f"{sentence} {verdict}", _IMPROVE, "tree")

    def _mark_tree(self, tree: Tree, end: float) -> None:
        nodes, edges = self._incumbent.problem.tree(tree)
        self._builder.mark("edges", "tree", edges, self._time, end, legend="tree")
        self._builder.mark("nodes", "tree", nodes, self._time, end)


def _listed(names: list[str]) -> str:
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"
