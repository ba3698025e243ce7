"""ImprovAPP: from each member of the smallest group, join the nearest group again and again."""

from pcst.groups.fronts import Rule
from pcst.groups.method import Method
from pcst.groups.rooted import FRONTS_LINE, RootedSearch

_METHOD = Method(
    RootedSearch(Rule(greedy=True)),
    (
        FRONTS_LINE,
        "try each member of the smallest group as root; keep the lightest tree",
        "    while a group is missing: add the lightest path from the tree to one",
    ),
)
solve = _METHOD.solve
warm_up = _METHOD.warm_up
