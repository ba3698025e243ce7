"""The shape that six heuristics share: fronts from the groups, a root, and paths joined to it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pcst.model.arrays import Indices
from pcst.model.runs.control import Control
from pcst.solvers.groups.fronts import Fronts, Rule, find_fronts, join_best
from pcst.solvers.groups.method import STOPPED, Found
from pcst.solvers.groups.story import Story
from pcst.solvers.groups.task import Task, Tree

FRONTS_LINE = "find lightest paths to the other groups"


def every_member(task: Task, fronts: Fronts, members: Indices) -> Indices:
    return members


@dataclass(frozen=True)
class RootedSearch:
    """Its pseudocode has three lines: the fronts, the choice of roots, and the joining."""

    rule: Rule
    choose_roots: Callable[[Task, Fronts, Indices], Indices] = every_member
    from_smallest: bool = True  # else from the first group
    sees_node_costs: bool = True

    def __call__(self, task: Task, control: Control, story: Story | None) -> Found:
        seen = task if self.sees_node_costs else task.without_node_costs()
        group = task.smallest if self.from_smallest else 0
        members = task.members[group]
        control.report("Spreading fronts from the groups")
        fronts = find_fronts(seen, task.others(group), control.flag, members)
        if fronts is None:
            return STOPPED
        roots = self.choose_roots(seen, fronts, members)
        joined = join_best(seen, fronts, roots, self.rule, control.flag)
        if story:
            story.spread(seen, fronts, joined.root, 0)
            among = "the only member" if len(members) == 1 else f"the best of {len(members):,}"
            story.add(
                Tree(joined.nodes[:1], np.empty(0, np.int32)),
                f"The root is {story.title(joined.root)}, {among} in {story.names[group]}.",
                1,
            )
            story.join(seen, fronts, joined, 2)
        bound = float(fronts.farthest(task, members).min()) if self.sees_node_costs else None
        return Found(joined.nodes, bound, bool(control.flag[0]), stats={"roots": len(roots)})
