"""exIhlerA: from each member of the smallest group, unite the lowest-weight paths to the others."""

from pcst.solvers.groups.group_paths import JoinRule
from pcst.solvers.groups.heuristics.rooted import PATHS_LINE, RootedSearch
from pcst.solvers.groups.method import GroupMethod

STAR_LINES = (
    "best over roots in the smallest group:",
    "  add the root's path to each group",
)
_METHOD = GroupMethod(RootedSearch(JoinRule(greedy=False)), (PATHS_LINE, *STAR_LINES))
solve = _METHOD.solve
warm_up = _METHOD.warm_up
