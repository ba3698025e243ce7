"""Basic, of Li, Qin, Yu and Mao: DPBF with an upper bound.

Each settled tree is completed by the lowest-weight paths to its missing groups. The best completion
is a whole tree, so a state that is no lighter can be dropped, and the search can stop once that
tree is within `ratio` of the lightest open state.
"""

import numpy as np

from pcst.model.runs.monitor import Monitor
from pcst.solvers.groups.exact import dpbf
from pcst.solvers.groups.exact.subsets import SubsetOptions, check_table
from pcst.solvers.groups.group_paths import find_group_paths
from pcst.solvers.groups.method import STOPPED, GroupMethod, GroupResult
from pcst.solvers.groups.narration import GroupNarration
from pcst.solvers.groups.problem import GroupProblem

COMPLETION_LINE = "  complete it; stop within r × the bound"


def search(
    problem: GroupProblem,
    monitor: Monitor,
    narration: GroupNarration | None,
    ratio: float,
    memory_limit: float,
    guided: bool = False,
) -> GroupResult:
    check_table(problem, len(problem.members), memory_limit)
    group_paths = find_group_paths(problem, list(range(len(problem.members))), monitor.flag)
    if group_paths is None:
        return STOPPED
    # An infinite ratio times a bound of 0 would be NaN.
    options = SubsetOptions(np.ascontiguousarray(group_paths.distance.T), guided, min(ratio, 1e100))
    return dpbf.search(problem, monitor, narration, memory_limit, options, group_paths)


_METHOD = GroupMethod(search, (*dpbf.PROGRAM_LINES, COMPLETION_LINE))
solve = _METHOD.solve


def warm_up() -> None:
    _METHOD.warm_up(ratio=1.0, memory_limit=1.0)
