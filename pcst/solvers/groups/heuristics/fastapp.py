"""FastAPP: unite the lowest-weight paths from the one root whose heaviest path is lightest."""

from pcst.model.arrays import Indices
from pcst.solvers.groups.fronts import Fronts, Rule
from pcst.solvers.groups.heuristics.rooted import FRONTS_LINE, RootedSearch
from pcst.solvers.groups.method import Method
from pcst.solvers.groups.task import Task


def _most_central(task: Task, fronts: Fronts, members: Indices) -> Indices:
    return members[[fronts.farthest(task, members).argmin()]]


_METHOD = Method(
    RootedSearch(Rule(greedy=False), _most_central),
    (
        FRONTS_LINE,
        "root: its heaviest path is the lightest",
        "add the root's path to each group",
    ),
)
solve = _METHOD.solve
warm_up = _METHOD.warm_up
