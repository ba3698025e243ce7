"""ImprovAPP: from each member of the smallest group, join the nearest group again and again."""

from pcst.solvers.groups.group_paths import JoinRule
from pcst.solvers.groups.heuristics.rooted import PATHS_LINE, RootedSearch
from pcst.solvers.groups.method import GroupMethod

_METHOD = GroupMethod(
    RootedSearch(JoinRule(greedy=True)),
    (
        PATHS_LINE,
        "best over roots in the smallest group:",
        "  repeat: join the nearest missing group",
    ),
)
solve = _METHOD.solve
warm_up = _METHOD.warm_up
