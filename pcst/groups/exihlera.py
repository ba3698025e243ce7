"""exIhlerA: from each member of the smallest group, unite the lowest-weight paths to the others."""

from pcst.groups.fronts import Rule
from pcst.groups.method import Method
from pcst.groups.rooted import FRONTS_LINE, RootedSearch

STAR_LINES = (
    "try each member of the smallest group as root; keep the lightest union",
    "    for each other group: add its path from the root",
)
_METHOD = Method(RootedSearch(Rule(greedy=False)), (FRONTS_LINE, *STAR_LINES))
solve = _METHOD.solve
warm_up = _METHOD.warm_up
