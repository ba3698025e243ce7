"""FastAPP: unite the lowest-weight paths from the one root whose heaviest path is lightest."""

from pcst.model.arrays import Indices
from pcst.solvers.groups.group_paths import GroupPaths, Rule
from pcst.solvers.groups.heuristics.rooted import FRONTS_LINE, RootedSearch
from pcst.solvers.groups.method import Method
from pcst.solvers.groups.problem import GroupProblem


def _most_central(problem: GroupProblem, group_paths: GroupPaths, members: Indices) -> Indices:
    return members[[group_paths.farthest(problem, members).argmin()]]


_METHOD = Method(
    RootedSearch(Rule(greedy=False), _most_central),
    (
        FRONTS_LINE,
        "root: its heaviest path is the lightest",
        "add the root's path to each group",
    ),
)
solve = _METHOD.solve
warm_up = _METHOD.warm_up
