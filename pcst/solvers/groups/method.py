"""The frame around every group algorithm: prepare the problem, then span, refine and report."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pcst.model.arrays import Indices
from pcst.model.groups import GroupGraph, GroupQuery
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.model.solution import Outcome, plain_label
from pcst.solvers.groups.group_paths import JoinRule, find_group_paths, join_best
from pcst.solvers.groups.narration import GroupNarration
from pcst.solvers.groups.network import NEVER_STOP, load_sweep
from pcst.solvers.groups.problem import GroupProblem, GroupTree, problem_of
from pcst.solvers.groups.trees import refined, span, span_and_refine

TOLERANCE = 1e-10  # a tree within this share of a lower bound is optimal
_QUICK_WORK = 8_000_000  # groups × (nodes + arcs) that ImprovAPP does in a fraction of a second


@dataclass(frozen=True)
class GroupResult:
    """What a search ends with. `nodes` is None if it was stopped before it had a tree."""

    nodes: Indices | None
    bound: float | None = None
    interrupted: bool = False
    edges: Indices | None = None  # given only if the nodes are not to be spanned anew
    stats: dict[str, Any] = field(default_factory=dict)


STOPPED = GroupResult(None, interrupted=True)


@dataclass(frozen=True)
class GroupMethod:
    """`search(problem, monitor, narration, **options)` has a narration only if it is traced."""

    search: Callable[..., GroupResult]
    pseudocode: tuple[str, ...]

    def solve(
        self,
        instance: GroupQuery | Instance,
        monitor: Monitor,
        *,
        trace: bool,
        refine: bool,
        **options: Any,
    ) -> Outcome:
        problem = problem_of(instance)
        narration = GroupNarration(instance, problem, self.pseudocode) if trace else None
        if len(problem.members) == 1:
            found = _lightest_member(problem)
        else:
            found = self.search(problem, monitor, narration, **options)
        if found.nodes is None:
            tree = quick_tree(problem)
            if narration:
                narration.show(tree, "The search was cut short, so a quick tree stands in.", -1)
        else:
            tree = _completed(problem, found.nodes, found.edges, refine, narration)
        weight = problem.weight(tree)
        proven = found.bound is not None and weight * (1 - TOLERANCE) <= found.bound
        recorded = narration.finish(tree, proven) if narration else None
        stats = _describe(instance, tree) | found.stats
        return Outcome(*tree, found.bound, proven, found.interrupted, stats, recorded)

    def warm_up(self, **options: Any) -> None:
        """Solve a small query, and reach the fallback of a stopped search too."""
        query = small_query()
        self.solve(query, Monitor(), trace=False, refine=True, **options)
        quick_tree(problem_of(query))
        load_sweep(problem_of(query).network)


def small_query() -> GroupQuery:
    """Three groups at the tips of a star, for loading the kernels."""
    groups = {str(node): np.array([node]) for node in (1, 2, 3)}
    graph = GroupGraph(np.array([(0, 1), (0, 2), (0, 3)]), np.ones(3), np.ones(4), groups)
    return graph.query(groups)


def quick_tree(problem: GroupProblem) -> GroupTree:
    """A tree at once: ImprovAPP's if that is quick, else paths of the breadth-first forest."""
    if len(problem.members) * (problem.node_count + len(problem.network.heads)) <= _QUICK_WORK:
        roots = problem.members[problem.smallest][:1_000]
        group_paths = find_group_paths(problem, problem.others(problem.smallest), NEVER_STOP, roots)
        assert group_paths is not None
        return span_and_refine(
            problem, join_best(problem, group_paths, roots, JoinRule(True), NEVER_STOP).nodes
        )
    forest = problem.graph.forest
    rank = np.empty_like(forest.order)
    rank[forest.order] = np.arange(len(rank))
    # Every remaining member lies in a component with all groups, so the earliest share one.
    via, nodes = forest.via.copy(), []
    for members in problem.members:
        nodes.append(problem.graph.path(via, int(members[rank[members].argmin()])).nodes)
        via[nodes[-1]] = -1
    return span_and_refine(problem, np.concatenate(nodes))


def _describe(instance: GroupQuery | Instance, tree: GroupTree) -> dict[str, Any]:
    if not isinstance(instance, GroupQuery):
        return {}
    node_weight, edge_weight = instance.weights(*tree)
    cover = {
        name: [plain_label(instance.labels[node]) for node in nodes]
        for name, nodes in instance.cover(tree.nodes).items()
    }
    weights = {"node_weight": node_weight, "edge_weight": edge_weight}
    return {"lambda": instance.lambda_, **weights, "cover": cover}


def _lightest_member(problem: GroupProblem) -> GroupResult:
    (members,) = problem.members
    best = members[[problem.node_costs[members].argmin()]]
    return GroupResult(best, float(problem.node_costs[best[0]]), edges=np.empty(0, np.int32))


def _completed(
    problem: GroupProblem,
    nodes: Indices,
    edges: Indices | None,
    refine: bool,
    narration: GroupNarration | None,
) -> GroupTree:
    if edges is not None and not refine:
        return GroupTree(nodes, edges)
    tree = span(problem, nodes)
    if narration:
        narration.span(tree)
    if refine:
        tree, leaves = refined(problem, tree)
        if narration:
            narration.refine(leaves)
    return tree
