"""IhlerA: the forerunner of exIhlerA, which chooses by edge weights alone."""

from pcst.groups.exihlera import STAR_LINES
from pcst.groups.fronts import Rule
from pcst.groups.method import Method
from pcst.groups.rooted import RootedSearch

_METHOD = Method(
    RootedSearch(Rule(greedy=False), sees_node_costs=False),
    ("find shortest paths, by edges alone", *STAR_LINES),
)
solve = _METHOD.solve
warm_up = _METHOD.warm_up
