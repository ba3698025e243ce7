"""The shape that six heuristics share: find the paths to the groups, pick roots, and join paths.

They differ in which roots they try and in their `JoinRule`. `group_paths` says why that gives a
guarantee.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pcst.model.arrays import Indices
from pcst.model.runs.monitor import Monitor
from pcst.solvers.groups.group_paths import GroupPaths, JoinRule, find_group_paths, join_best
from pcst.solvers.groups.method import STOPPED, GroupResult
from pcst.solvers.groups.narration import GroupNarration
from pcst.solvers.groups.problem import GroupProblem, GroupTree

PATHS_LINE = "find lightest paths to the other groups"


def every_member(problem: GroupProblem, group_paths: GroupPaths, members: Indices) -> Indices:
    return members


@dataclass(frozen=True)
class RootedSearch:
    """Its pseudocode has three lines: the paths, the choice of roots, and the joining."""

    rule: JoinRule
    choose_roots: Callable[[GroupProblem, GroupPaths, Indices], Indices] = every_member
    from_smallest: bool = True  # else from the first group
    sees_node_costs: bool = True

    def __call__(
        self, problem: GroupProblem, monitor: Monitor, narration: GroupNarration | None
    ) -> GroupResult:
        seen = problem if self.sees_node_costs else problem.without_node_costs()
        group = problem.smallest if self.from_smallest else 0
        members = problem.members[group]
        monitor.report("Spreading fronts from the groups")
        group_paths = find_group_paths(seen, problem.others(group), monitor.flag, members)
        if group_paths is None:
            return STOPPED
        roots = self.choose_roots(seen, group_paths, members)
        joined = join_best(seen, group_paths, roots, self.rule, monitor.flag)
        if narration:
            narration.show_searches(seen, group_paths, joined.root, 0)
            among = "the only member" if len(members) == 1 else f"the best of {len(members):,}"
            narration.add(
                GroupTree(joined.nodes[:1], np.empty(0, np.int32)),
                f"The root is {narration.title(joined.root)}, {among} in {narration.names[group]}.",
                1,
            )
            narration.join(seen, group_paths, joined, 2)
        bound = (
            float(group_paths.farthest(problem, members).min()) if self.sees_node_costs else None
        )
        return GroupResult(joined.nodes, bound, bool(monitor.flag[0]), stats={"roots": len(roots)})
