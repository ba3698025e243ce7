"""PartialOPT: from each root, join h - 1 groups optimally and the rest by lowest-weight paths.

The paper runs DPBF once a root. One exhaustive run holds the optimal tree of every root.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from pcst.model.arrays import Indices
from pcst.model.groups import GroupQuery
from pcst.model.runs.monitor import Monitor
from pcst.model.solution import Outcome
from pcst.solvers.groups.exact.dpbf import narrate_grown_paths
from pcst.solvers.groups.exact.subsets import SubsetOptions, SubsetSearch
from pcst.solvers.groups.group_paths import JoinedPaths, find_group_paths, path_to_group
from pcst.solvers.groups.method import STOPPED, GroupMethod, GroupResult
from pcst.solvers.groups.narration import GroupNarration
from pcst.solvers.groups.problem import GroupProblem, GroupTree
from pcst.solvers.groups.trees import span, span_and_refine


def _search(
    problem: GroupProblem,
    monitor: Monitor,
    narration: GroupNarration | None,
    h: int,
    memory_limit: float,
    finish: Callable[[GroupProblem, Indices], GroupTree],
) -> GroupResult:
    roots, others = problem.members[problem.smallest], problem.others(problem.smallest)
    exact, rest = others[: h - 1], range(h - 1, len(others))
    program = SubsetSearch(problem, exact, SubsetOptions(exhaustive=True), memory_limit)
    group_paths = find_group_paths(problem, others, monitor.flag, roots)
    if group_paths is None or not program.run(monitor):
        return STOPPED

    def nodes_from(root: int) -> Indices:
        paths = [grown_path.path for grown_path in program.grown_paths(root, program.everything)]
        paths += [path_to_group(problem, group_paths, row, root) for row in rest]
        return np.concatenate([path.nodes for path in paths])

    bounds = np.maximum(group_paths.farthest(problem, roots), program.weights(roots))
    best, best_weight, tried = -1, math.inf, 0
    # The most promising roots come first, for the sake of a time limit.
    for root in roots[np.argsort(bounds, kind="stable")].tolist():
        weight = problem.weight(finish(problem, nodes_from(root)))
        tried += 1
        if weight < best_weight:
            best, best_weight = root, weight
            monitor.report("Trying roots", objective=weight, share=tried / len(roots))
        if monitor.should_stop:
            break
    nodes = nodes_from(best)
    if narration:
        narration.show_searches(problem, group_paths, best, 0)
        narrate_grown_paths(narration, program.grown_paths(best, program.everything), exact, 2, 2)
        narration.join(
            problem, group_paths, JoinedPaths(best, nodes, [(row, best) for row in rest]), 3
        )
    return GroupResult(nodes, float(bounds.min()), tried < len(roots), stats={"roots": tried})


_METHOD = GroupMethod(
    _search,
    (
        "find lightest paths to the other groups",
        "best over roots in the smallest group:",
        "  join h − 1 groups to it optimally",
        "  add its path to each other group",
    ),
)


def solve(query: GroupQuery, monitor: Monitor, *, refine: bool, **options: Any) -> Outcome:
    # Roots are compared as their trees will end up, or the guarantee would not carry over.
    finish = span_and_refine if refine else span
    return _METHOD.solve(query, monitor, refine=refine, finish=finish, **options)


def warm_up() -> None:
    _METHOD.warm_up(h=3, memory_limit=1.0, finish=span)
