"""exIhlerA: from each member of the smallest group, unite the lowest-weight paths to the others."""

from pcst.groups.fronts import Rule
from pcst.groups.method import Method
from pcst.groups.rooted import FRONTS_LINE, RootedSearch

STAR_LINES = (
    "best over roots in the smallest group:",
    "  add the root's path to each group",
)
_METHOD = Method(RootedSearch(Rule(greedy=False)), (FRONTS_LINE, *STAR_LINES))
solve = _METHOD.solve
warm_up = _METHOD.warm_up
