"""FastAPP: unite the lowest-weight paths from the one root whose heaviest path is lightest."""

from pcst.model.arrays import Indices
from pcst.solvers.groups.group_paths import GroupPaths, JoinRule
from pcst.solvers.groups.heuristics.rooted import PATHS_LINE, RootedSearch
from pcst.solvers.groups.method import GroupMethod
from pcst.solvers.groups.problem import GroupProblem


def _most_central(problem: GroupProblem, group_paths: GroupPaths, members: Indices) -> Indices:
    return members[[group_paths.farthest(problem, members).argmin()]]


_METHOD = GroupMethod(
    RootedSearch(JoinRule(greedy=False), _most_central),
    (
        PATHS_LINE,
        "root: its heaviest path is the lightest",
        "add the root's path to each group",
    ),
)
solve = _METHOD.solve
warm_up = _METHOD.warm_up
