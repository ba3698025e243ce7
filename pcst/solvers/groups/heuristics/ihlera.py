"""IhlerA: the forerunner of exIhlerA, which chooses by edge weights alone."""

from pcst.solvers.groups.group_paths import JoinRule
from pcst.solvers.groups.heuristics.exihlera import STAR_LINES
from pcst.solvers.groups.heuristics.rooted import RootedSearch
from pcst.solvers.groups.method import GroupMethod

_METHOD = GroupMethod(
    RootedSearch(JoinRule(greedy=False), sees_node_costs=False),
    ("find shortest paths, by edges alone", *STAR_LINES),
)
solve = _METHOD.solve
warm_up = _METHOD.warm_up
