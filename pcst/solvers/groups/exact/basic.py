"""Basic: DPBF that completes each settled tree, and drops what the best completion beats."""

import numpy as np

from pcst.model.runs.control import Control
from pcst.solvers.groups.exact import dpbf
from pcst.solvers.groups.exact.subsets import Plan, check_table
from pcst.solvers.groups.fronts import find_fronts
from pcst.solvers.groups.method import STOPPED, Found, Method
from pcst.solvers.groups.story import Story
from pcst.solvers.groups.task import Task

COMPLETION_LINE = "  complete it; stop within r × the bound"


def search(
    task: Task,
    control: Control,
    story: Story | None,
    ratio: float,
    memory_limit: float,
    guided: bool = False,
) -> Found:
    check_table(task, len(task.members), memory_limit)
    fronts = find_fronts(task, list(range(len(task.members))), control.flag)
    if fronts is None:
        return STOPPED
    # An infinite ratio times a bound of 0 would be NaN.
    plan = Plan(np.ascontiguousarray(fronts.distance.T), guided, min(ratio, 1e100))
    return dpbf.search(task, control, story, memory_limit, plan, fronts)


_METHOD = Method(search, (*dpbf.PROGRAM_LINES, COMPLETION_LINE))
solve = _METHOD.solve


def warm_up() -> None:
    _METHOD.warm_up(ratio=1.0, memory_limit=1.0)
