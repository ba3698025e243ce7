"""exIhlerA: from each member of the smallest group, unite the lowest-weight paths to the others."""

from pcst.solvers.groups.group_paths import Rule
from pcst.solvers.groups.heuristics.rooted import FRONTS_LINE, RootedSearch
from pcst.solvers.groups.method import Method

STAR_LINES = (
    "best over roots in the smallest group:",
    "  add the root's path to each group",
)
_METHOD = Method(RootedSearch(Rule(greedy=False)), (FRONTS_LINE, *STAR_LINES))
solve = _METHOD.solve
warm_up = _METHOD.warm_up
