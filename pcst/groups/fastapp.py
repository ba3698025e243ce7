"""FastAPP: unite the lowest-weight paths from the one root whose heaviest path is lightest."""

from pcst.groups.fronts import Fronts, Rule
from pcst.groups.method import Method
from pcst.groups.rooted import FRONTS_LINE, RootedSearch
from pcst.groups.task import Task
from pcst.model.instance import Indices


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
