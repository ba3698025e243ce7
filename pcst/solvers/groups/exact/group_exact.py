"""`group-exact`: branch-and-bound for group Steiner trees, a method of this project.

A branch is the problem on a subgraph, in which some groups have lost members. Dual ascent bounds
it, and the nodes and edges whose bound reaches the best tree's weight are removed. What is left is
solved if it is small, or else split by which half of a group the tree meets. Every tree that is
lighter than the best one found lies in an open branch or an abandoned one, so the best tree is
optimal when there is neither.

A small branch is solved by A* over sets of groups. Its labels grow exponentially with the groups,
so with many groups the branch is solved as a Steiner arborescence instead.
"""

import heapq
import itertools
import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from pcst.model.arrays import Flags, Floats, Indices
from pcst.model.runs.monitor import Monitor
from pcst.solvers.groups.exact.arborescence import search_arborescence
from pcst.solvers.groups.exact.dual_ascent import DualBounds, dual_ascent
from pcst.solvers.groups.exact.labels import BYTES_PER_LABEL, search_labels
from pcst.solvers.groups.group_paths import JoinRule, find_group_paths, join_best
from pcst.solvers.groups.memory import GIGABYTE, check_memory
from pcst.solvers.groups.method import TOLERANCE, GroupMethod, GroupResult, small_query
from pcst.solvers.groups.narration import GroupNarration
from pcst.solvers.groups.network import NEVER_STOP
from pcst.solvers.groups.problem import GroupProblem, GroupTree, problem_of
from pcst.solvers.groups.trees import span_and_refine

# A branch that is reduced to this share of its edges is bounded again at once. A higher share
# means more ascents, on smaller graphs, and less branching.
_SHRINKAGE = 0.7
_SEARCHABLE_EDGES = 20_000  # on more edges, splitting a group pays better than the label search
_MANY_GROUPS, _ARBORESCENCE_EDGES = 16, 5_000  # the same limit, for so many groups or more
# The labels that A* may make before the branch is split. More avoid splits, but are wasted when
# they do not suffice. The budget grows only where no group is left to split.
_FIRST_BUDGET = 30_000
_BUDGET_GROWTH = 6
# The heuristic runs on the edges whose bound lies within this share of the gap. A larger share
# gives it more choice, but follows the dual less closely.
_TIGHT_SHARE = 0.01
_BYTES_PER_POTENTIAL, _BYTES_PER_ARC = 32, 64
_REPORT_SECONDS = 0.25
_LINES = (
    "find a first tree as ImprovAPP does",
    "take the open branch of least bound:",
    "  share out arc costs (dual ascent)",
    "  seek a lighter tree on tight edges",
    "  drop what no lighter tree can use",
    "  solve it exactly, or split a group",
)


@dataclass(frozen=True)
class _Branch:
    problem: GroupProblem
    originals: Indices  # by node, its number in the whole graph
    root_group: int
    bound: float
    budget: int = _FIRST_BUDGET

    def part(self, nodes: NDArray[np.integer], edges: Flags | None = None) -> "_Branch":
        return replace(
            self, problem=self.problem.part(nodes, edges), originals=self.originals[nodes]
        )

    def with_members(self, group: int, members: Indices) -> "_Branch":
        groups = [*self.problem.members[:group], members, *self.problem.members[group + 1 :]]
        return replace(self, problem=replace(self.problem, members=groups))


class _BranchAndBound:
    def __init__(
        self,
        problem: GroupProblem,
        monitor: Monitor,
        narration: GroupNarration | None,
        most_labels: int,
    ) -> None:
        self.problem, self.monitor, self.narration, self.most_labels = (
            problem,
            monitor,
            narration,
            most_labels,
        )
        self.best: GroupTree | None = None
        self.weight = math.inf
        self.open: list[tuple[float, int, _Branch]] = []
        self.unsettled = math.inf  # the least bound of the branches that had to be given up
        self.stats = {"branches": 0, "labels": 0, "subproblems": 0, "abandoned": 0}
        self._serial = itertools.count()
        self._reported = -math.inf

    @property
    def cutoff(self) -> float:
        return self.weight * (1 - TOLERANCE / 2)

    @property
    def bound(self) -> float:
        return min(self.weight, self.unsettled, self.open[0][0] if self.open else math.inf)

    def run(self) -> GroupResult:
        self._start()
        while self.open and self.open[0][0] < self.cutoff and not self.monitor.should_stop:
            self._report()
            self._narrate()
            self.stats["branches"] += 1
            self._work_on(heapq.heappop(self.open)[2])
        nodes = None if self.best is None else self.best.nodes
        return GroupResult(nodes, self.bound, self.monitor.should_stop, stats=dict(self.stats))

    def _start(self) -> None:
        problem, flag = self.problem, self.monitor.flag
        group, everyone = problem.smallest, np.arange(problem.node_count, dtype=np.int32)
        roots = problem.members[group]
        group_paths = find_group_paths(problem, problem.others(group), flag)
        if group_paths is None:
            self.unsettled = 0.0
            return
        for counts_start in (True, False):
            joined = join_best(problem, group_paths, roots, JoinRule(True, counts_start), flag)
            if self.narration and counts_start:
                self.narration.show_searches(problem, group_paths, joined.root, 0)
                self.narration.join(problem, group_paths, joined, 0)
            self._offer(joined.nodes, 0)
        farthest = group_paths.farthest(problem, everyone)
        whole = _Branch(problem, everyone, group, float(farthest[roots].min()))
        if flag[0]:
            self._add(whole)
            return
        # Breadth-first numbers put neighbours near each other in memory.
        order = problem.graph.forest.order
        self._add(whole.part(order[farthest[order] < self.cutoff]))

    def _add(self, branch: _Branch) -> None:
        if branch.bound < self.cutoff and all(map(len, branch.problem.members)):
            heapq.heappush(self.open, (branch.bound, next(self._serial), branch))

    def _offer(self, nodes: Indices, line: int) -> None:
        tree = span_and_refine(self.problem, nodes)
        if (weight := self.problem.weight(tree)) < self.cutoff:
            self.best, self.weight = tree, weight
            if self.narration:
                self.narration.show(tree, f"The best tree so far weighs {weight:.6g}.", line)

    def _report(self) -> None:
        if self.monitor.elapsed - self._reported >= _REPORT_SECONDS:
            self._reported = self.monitor.elapsed
            message = f"{len(self.open):,} open branches"
            self.monitor.report(message, objective=self.weight, bound=self.bound)

    def _narrate(self) -> None:
        """Show what is left of the graph, at ever longer intervals."""
        if self.narration and self.open and self.stats["branches"].bit_count() <= 1:
            parts = [branch.originals for bound, _, branch in self.open if bound < self.cutoff]
            nodes = np.unique(np.concatenate([*parts, np.empty(0, np.int32)]))
            self.narration.narrow(
                nodes,
                f"No tree weighs less than {self.bound:.6g}. One lighter than {self.weight:.6g} "
                f"could use only {len(nodes):,} of the {self.problem.node_count:,} nodes.",
                4,
            )

    def _work_on(self, branch: _Branch) -> None:
        problem, flag = branch.problem, self.monitor.flag
        roots, groups = problem.members[branch.root_group], problem.others(branch.root_group)
        dual = dual_ascent(problem, roots, groups, self.weight, flag)
        if dual is None:
            self._add(branch)
            return
        branch = replace(branch, bound=max(branch.bound, float(dual.root_bounds.min())))
        if branch.bound < self.cutoff:
            self._try_tight_edges(branch, dual)
        if branch.bound >= self.cutoff:
            return
        live = roots[dual.root_bounds < self.cutoff]
        kept = np.flatnonzero(dual.node_bounds < self.cutoff)
        smaller = branch.with_members(branch.root_group, live)
        smaller = smaller.part(kept, dual.edge_bounds < self.cutoff)
        edge_count = len(smaller.problem.graph.ends)
        if edge_count < _SHRINKAGE * len(problem.graph.ends):
            self._add(smaller)
            return
        group = _group_to_split(smaller, dual.potentials[:, live].mean(axis=1))
        if len(problem.members) >= _MANY_GROUPS:
            if edge_count <= _ARBORESCENCE_EDGES or group is None:
                self._solve_as_arborescence(smaller)
                return
        elif edge_count <= _SEARCHABLE_EDGES or group is None:
            budget = min(branch.budget, self.most_labels)
            found = search_labels(problem, roots, groups, dual, self.cutoff, budget, flag)
            self.stats["labels"] += found.labels
            if found.nodes is not None:
                self._offer(branch.originals[found.nodes], 5)
            if found.finished:
                return
            smaller = replace(smaller, bound=max(smaller.bound, found.bound))
        if group is not None:
            self._split(smaller, group, dual.node_bounds[kept])
        elif branch.budget < self.most_labels:
            # Another root gives other bounds, which may cut the graph further.
            budget = _BUDGET_GROWTH * branch.budget
            turned = (branch.root_group + 1) % len(problem.members)
            self._add(replace(smaller, root_group=turned, budget=budget))
        else:
            self.unsettled = min(self.unsettled, smaller.bound)
            self.stats["abandoned"] += 1

    def _solve_as_arborescence(self, branch: _Branch) -> None:
        if not all(map(len, branch.problem.members)):
            return
        found = search_arborescence(branch.problem, self.weight, TOLERANCE / 2, self.monitor)
        self.stats["subproblems"] += found.subproblems
        if found.nodes is not None:
            self._offer(branch.originals[found.nodes], 5)
        if not found.finished:
            self._add(branch)

    def _try_tight_edges(self, branch: _Branch, dual: DualBounds) -> None:
        least = dual.root_bounds.min()
        ceiling = least + _TIGHT_SHARE * (self.weight - least)
        tight = branch.part(
            np.flatnonzero(dual.node_bounds <= ceiling), dual.edge_bounds <= ceiling
        )
        components = tight.problem.shared_components()
        if len(components):
            problem = tight.problem.within(components)
            roots = problem.members[branch.root_group]
            group_paths = find_group_paths(
                problem, problem.others(branch.root_group), self.monitor.flag, roots
            )
            if group_paths is not None:
                joined = join_best(
                    problem, group_paths, roots, JoinRule(True, False), self.monitor.flag
                )
                self._offer(tight.originals[joined.nodes], 3)

    def _split(self, branch: _Branch, group: int, node_bounds: Floats) -> None:
        """Branch on which half of a group the tree meets, and root the halves there."""
        members = branch.problem.members[group]
        for half in np.array_split(members[np.argsort(node_bounds[members], kind="stable")], 2):
            bound = max(branch.bound, float(node_bounds[half[0]]))
            self._add(replace(branch.with_members(group, half), bound=bound, root_group=group))


def _group_to_split(branch: _Branch, contributions: Floats) -> int | None:
    """The roots' group, else the one with most of the bound; None if all have one member."""
    others = branch.problem.others(branch.root_group)
    ranked = [
        branch.root_group,
        *(others[row] for row in np.argsort(-contributions, kind="stable")),
    ]
    return next((group for group in ranked if len(branch.problem.members[group]) > 1), None)


def _search(
    problem: GroupProblem, monitor: Monitor, narration: GroupNarration | None, memory_limit: float
) -> GroupResult:
    groups, nodes = len(problem.members), problem.node_count
    tables = _BYTES_PER_POTENTIAL * groups * nodes + _BYTES_PER_ARC * len(problem.network.heads)
    check_memory(
        tables,
        memory_limit,
        f"the bounds for {groups:,} groups on {nodes:,} nodes",
        "use improvapp, or raise the memory limit",
    )
    most_labels = min((memory_limit * GIGABYTE - tables) / BYTES_PER_LABEL + 1, 2**29)
    return _BranchAndBound(problem, monitor, narration, int(most_labels)).run()


_METHOD = GroupMethod(_search, _LINES)
solve = _METHOD.solve


def warm_up() -> None:
    # So small a query ends at its first bound, so the later stages are called by hand.
    _METHOD.warm_up(memory_limit=1.0)
    problem = problem_of(small_query())
    roots, groups = problem.members[0], problem.others(0)
    dual = dual_ascent(problem, roots, groups, 9.0, NEVER_STOP)
    assert dual is not None
    search_labels(problem, roots, groups, dual, 9.0, 100, NEVER_STOP)
