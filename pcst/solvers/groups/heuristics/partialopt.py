"""PartialOPT: from each root, join h - 1 groups optimally and the rest by lowest-weight paths.

The paper runs DPBF once a root. One exhaustive run holds the optimal tree of every root.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from pcst.model.arrays import Indices
from pcst.model.groups import GroupQuery
from pcst.model.runs.control import Control
from pcst.model.solution import Outcome
from pcst.solvers.groups.exact.dpbf import tell_limbs
from pcst.solvers.groups.exact.subsets import Plan, Program
from pcst.solvers.groups.fronts import Joined, find_fronts, front_path
from pcst.solvers.groups.method import STOPPED, Found, Method
from pcst.solvers.groups.story import Story
from pcst.solvers.groups.task import Task, Tree
from pcst.solvers.groups.trees import polished, span


def _search(
    task: Task,
    control: Control,
    story: Story | None,
    h: int,
    memory_limit: float,
    finish: Callable[[Task, Indices], Tree],
) -> Found:
    roots, others = task.members[task.smallest], task.others(task.smallest)
    exact, rest = others[: h - 1], range(h - 1, len(others))
    program = Program(task, exact, Plan(exhaustive=True), memory_limit)
    fronts = find_fronts(task, others, control.flag, roots)
    if fronts is None or not program.run(control):
        return STOPPED

    def nodes_from(root: int) -> Indices:
        paths = [limb.path for limb in program.limbs(root, program.everything)]
        paths += [front_path(task, fronts, row, root) for row in rest]
        return np.concatenate([path.nodes for path in paths])

    bounds = np.maximum(fronts.farthest(task, roots), program.weights(roots))
    best, best_weight, tried = -1, math.inf, 0
    # The most promising roots come first, for the sake of a time limit.
    for root in roots[np.argsort(bounds, kind="stable")].tolist():
        weight = task.weight(finish(task, nodes_from(root)))
        tried += 1
        if weight < best_weight:
            best, best_weight = root, weight
            control.report("Trying roots", objective=weight, share=tried / len(roots))
        if control.should_stop:
            break
    nodes = nodes_from(best)
    if story:
        story.spread(task, fronts, best, 0)
        tell_limbs(story, program.limbs(best, program.everything), exact, 2, 2)
        story.join(task, fronts, Joined(best, nodes, [(row, best) for row in rest]), 3)
    return Found(nodes, float(bounds.min()), tried < len(roots), stats={"roots": tried})


_METHOD = Method(
    _search,
    (
        "find lightest paths to the other groups",
        "best over roots in the smallest group:",
        "  join h − 1 groups to it optimally",
        "  add its path to each other group",
    ),
)


def solve(query: GroupQuery, control: Control, *, refine: bool, **options: Any) -> Outcome:
    # Roots are compared as their trees will end up, or the guarantee would not carry over.
    finish = polished if refine else span
    return _METHOD.solve(query, control, refine=refine, finish=finish, **options)


def warm_up() -> None:
    _METHOD.warm_up(h=3, memory_limit=1.0, finish=span)
