"""Turns what a group algorithm did into a trace: searches spread, paths join, leaves go.

The animation calls the frontier of a group's Dijkstra search its *front*, as the course does.
"""

import math
from collections.abc import Iterable
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from pcst.model.arrays import Indices
from pcst.model.groups import GroupQuery
from pcst.model.instance import Instance
from pcst.model.runs.trace import Role, Trace, TraceBuilder
from pcst.model.words import counted, precise
from pcst.solvers.groups.group_paths import GroupPaths, JoinedPaths, path_to_group
from pcst.solvers.groups.network import arcs_from
from pcst.solvers.groups.problem import GroupProblem, GroupTree, group_names
from pcst.solvers.groups.trees import Leaf

_FRONT_TIME = 1.6
_FRONT_MARKS = 120_000  # for all fronts together
_NEAR_NODES = 50_000  # fronts and members are recorded on the nodes nearest to the answer
_NAMED_GROUPS = 12  # more than these would crowd the legend and lengthen the animation
_COLOURS = (1, 2, 3, 6, 5, 4, 0)  # of the series; the blues, being the tree's, come last
_CROWDED_NODES = 10_000  # on a larger map, the tree and its members are drawn bolder
_MOST_STEPS = 2_000
_ENDING = (
    "take the minimum spanning tree",
    "refine: drop leaves no group needs",
)
_Target = Literal["nodes", "edges"]


class GroupNarration:
    """Each call adds a step after the last one. `line` is a line of the pseudocode."""

    def __init__(
        self, instance: GroupQuery | Instance, problem: GroupProblem, code: tuple[str, ...]
    ) -> None:
        self.names = group_names(instance)
        self._instance, self._problem = instance, problem
        self._builder = TraceBuilder((*code, *_ENDING))
        self._span_line = len(code)
        self._now = 0.0
        self._steps = 0
        self._bold = (
            1.8 if problem.node_count > _CROWDED_NODES and instance.positions is not None else 1.0
        )
        self._since: dict[_Target, dict[int, float]] = {"nodes": {}, "edges": {}}
        self._group_paths: list[tuple[GroupPaths, int, float, float]] = []
        self._regions: list[tuple[Indices, float]] = []
        kind = "group" if isinstance(instance, GroupQuery) else "terminal"
        self.say(f"The tree must reach {counted(len(self.names), kind)}.", -1, 0.6)

    def title(self, node: int) -> str:
        if isinstance(self._instance, GroupQuery) and len(self._instance.graph.node_names):
            return self._instance.graph.node_title(node)
        return f"node {self._instance.labels[node]}"

    def listed(self, groups: Iterable[int]) -> str:
        names = [self.names[group] for group in groups]
        if len(names) > 3:
            return f"{names[0]}, {names[1]} and {len(names) - 2} more"
        return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))

    def say(self, sentence: str, line: int, lasting: float = 1.0, role: Role = "active") -> None:
        self._steps += 1
        if self._steps <= _MOST_STEPS or line < 0:
            self._builder.step(self._now, sentence, line, role)
        self._now += lasting

    def show_searches(
        self, problem: GroupProblem, group_paths: GroupPaths, root: int, line: int
    ) -> None:
        """Show each front in turn until it reaches the root, where the answer will grow."""
        arrivals = []
        for row, group in enumerate(group_paths.groups[:_NAMED_GROUPS]):
            radius = float(group_paths.distance[row, root])
            self._group_paths.append((group_paths, row, self._now, radius))
            self.say(
                f"A front spreads from {self.names[group]} "
                f"({counted(len(problem.members[group]), 'member')}) and reaches "
                f"{self.title(root)} by a path of weight {radius + problem.node_costs[root]:.4g}.",
                line,
                _FRONT_TIME if radius else 0.5,
            )
            arrivals.append(self._now)
        self._builder.mark("nodes", "tight", root, 0.0, self._now + 1, legend="root", weight=2.6)
        for row, arrival in enumerate(arrivals):
            edges, group = (
                path_to_group(problem, group_paths, row, root).edges,
                _series(group_paths.groups[row]),
            )
            self._builder.mark(
                "edges", "series", edges, arrival - 0.3, self._now + 1, weight=2.0, series=group
            )

    def add(self, path: GroupTree, sentence: str, line: int) -> None:
        """Grow the tree along a path."""
        for target, items in self._parts(path):
            for place, item in enumerate(items):
                self._since[target].setdefault(item, self._now + 0.7 * place / len(items))
        self.say(sentence, line, role="added")

    def join(
        self, problem: GroupProblem, group_paths: GroupPaths, joined: JoinedPaths, line: int
    ) -> None:
        for row, start in joined.paths:
            path, name = (
                path_to_group(problem, group_paths, row, start),
                self.names[group_paths.groups[row]],
            )
            sentence = (
                f"{name} joins at {self.title(start)} by a path of "
                f"{counted(len(path.edges), 'edge')} and weight {problem.weight(path):.4g}."
                if len(path.edges)
                else f"{name} needs no path: {self.title(start)} is a member."
            )
            self.add(path, sentence, line)

    def show(self, tree: GroupTree, sentence: str, line: int) -> None:
        """Put another tree in the place of the one shown."""
        for target, items in self._parts(tree):
            for item in self._since[target].keys() - set(items):
                self._drop(target, item)
            for item in items:
                self._since[target].setdefault(item, self._now)
        self.say(sentence, line, role="tree")

    def narrow(self, nodes: Indices, sentence: str, line: int) -> None:
        """Show the nodes that a better tree could still use."""
        self._regions.append((nodes, self._now))
        self.say(sentence, line, role="cut")

    def span(self, tree: GroupTree) -> None:
        changed = len(self._since["edges"].keys() - set(tree.edges.tolist()))
        change = f"drops {counted(changed, 'edge')}" if changed else "changes nothing"
        weight = self._problem.weight(tree)
        sentence = (
            f"The minimum spanning tree of these nodes {change}; it weighs {precise(weight)}."
        )
        self.show(tree, sentence, self._span_line)

    def refine(self, leaves: list[Leaf]) -> None:
        if not leaves:
            self.say("Each leaf is the only member of a group, so all stay.", self._span_line + 1)
        for leaf in leaves:
            self._drop("nodes", leaf.node)
            self._drop("edges", leaf.edge)
            sentence = f"No group needs {self.title(leaf.node)}, a leaf; removing it saves "
            pace = max(0.05, min(1.0, 4 / len(leaves)))
            self.say(f"{sentence}{leaf.saving:.4g}.", self._span_line + 1, pace, "removed")

    def finish(self, tree: GroupTree, proven: bool) -> Trace:
        ended = self._now
        verdict = ", which is optimal" if proven else ""
        size, weight = counted(len(tree.nodes), "node"), self._problem.weight(tree)
        self.show(tree, f"The tree has {size} and weighs {precise(weight)}{verdict}.", -1)
        for target, since in self._since.items():
            self._mark_tree(target, list(since), list(since.values()), math.inf)
        # Later marks cover earlier ones: fronts lie under the tree, and members on top of it.
        under, over = TraceBuilder(), TraceBuilder()
        near = self._near(tree.nodes)
        self._mark_fronts(under, near)
        ends = [*(start for _, start in self._regions[1:]), ended]
        for (nodes, start), end in zip(self._regions, ends, strict=False):
            shown = nodes[np.isin(nodes, near)]
            under.mark("nodes", "cut", shown, start, end, legend="can still matter", weight=0.6)
        self._mark_members(over, near, tree, ended)
        trace = self._builder.build(self._now)
        marks = under.build(0).marks + trace.marks + over.build(0).marks
        return Trace(trace.duration, trace.steps, marks, trace.pseudocode)

    def _drop(self, target: _Target, item: int) -> None:
        now, start = self._now, self._since[target].pop(item)
        self._mark_tree(target, item, start, now)
        self._builder.mark(target, "removed", item, now, now + 0.9, legend="removed")

    def _mark_tree(self, target: _Target, items: ArrayLike, start: ArrayLike, end: float) -> None:
        weight = self._bold if target == "edges" else 1.0
        self._builder.mark(target, "tree", items, start, end, legend="tree", weight=weight)

    @staticmethod
    def _parts(tree: GroupTree) -> list[tuple[_Target, list[int]]]:
        return [("nodes", tree.nodes.tolist()), ("edges", tree.edges.tolist())]

    def _near(self, nodes: Indices) -> Indices:
        """Nodes in order of their count of edges from these."""
        network, rings = self._problem.network, [nodes]
        seen = np.zeros(self._problem.node_count, np.bool_)
        total = len(nodes)
        while len(rings[-1]) and total < _NEAR_NODES:
            seen[rings[-1]] = True
            heads = network.heads[arcs_from(network, rings[-1])[0]]
            rings.append(np.unique(heads[~seen[heads]]))
            total += len(rings[-1])
        return np.concatenate(rings)[: max(_NEAR_NODES, len(nodes))]

    def _mark_fronts(self, builder: TraceBuilder, near: Indices) -> None:
        for group_paths, row, start, radius in self._group_paths:
            distance, via = group_paths.distance[row, near], group_paths.via[row, near]
            reached = np.flatnonzero((distance <= radius) & (via >= 0))
            reached = reached[: _FRONT_MARKS // len(self._group_paths)]
            if radius:
                times = start + (_FRONT_TIME - 0.3) * distance[reached] / radius
                end, group = start + _FRONT_TIME, _series(group_paths.groups[row])
                builder.mark("edges", "series", via[reached], times, end, series=group)

    def _mark_members(
        self, builder: TraceBuilder, near: Indices, tree: GroupTree, ended: float
    ) -> None:
        named = isinstance(self._instance, GroupQuery) and len(self.names) <= _NAMED_GROUPS
        for group, members in enumerate(self._problem.members):
            legend = self.names[group] if named else "to be reached"
            series = _series(group if named else 0)
            shown = members if len(members) == 1 else members[np.isin(members, near)]
            used = shown[np.isin(shown, tree.nodes)]
            for nodes, start, weight in ((shown, 0.0, 1.4), (used, ended, 2.4 * self._bold)):
                builder.mark(
                    "nodes", "series", nodes, start, legend=legend, weight=weight, series=series
                )


def _series(group: int) -> int:
    return _COLOURS[group % len(_COLOURS)]
