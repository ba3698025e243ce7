"""ENSteiner: the forerunner of exENSteiner, which chooses by edge weights alone."""

from pcst.solvers.groups.group_paths import JoinRule
from pcst.solvers.groups.heuristics.exensteiner import LANCET_LINES, nearest_to_a_group
from pcst.solvers.groups.heuristics.rooted import RootedSearch
from pcst.solvers.groups.method import GroupMethod

_METHOD = GroupMethod(
    RootedSearch(
        JoinRule(greedy=True), nearest_to_a_group, from_smallest=False, sees_node_costs=False
    ),
    ("find shortest paths, by edges alone", *LANCET_LINES),
)
solve = _METHOD.solve
warm_up = _METHOD.warm_up
