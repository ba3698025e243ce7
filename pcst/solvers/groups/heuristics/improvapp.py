"""ImprovAPP: from each member of the smallest group, join the nearest group again and again."""

from pcst.solvers.groups.group_paths import Rule
from pcst.solvers.groups.heuristics.rooted import FRONTS_LINE, RootedSearch
from pcst.solvers.groups.method import Method

_METHOD = Method(
    RootedSearch(Rule(greedy=True)),
    (
        FRONTS_LINE,
        "best over roots in the smallest group:",
        "  repeat: join the nearest missing group",
    ),
)
solve = _METHOD.solve
warm_up = _METHOD.warm_up
