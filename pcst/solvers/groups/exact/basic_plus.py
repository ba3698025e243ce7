"""Basic+: Basic with the one-label bound, the lowest-weight path to the farthest missing group."""

from functools import partial

from pcst.solvers.groups.exact import basic, dpbf
from pcst.solvers.groups.method import GroupMethod

_METHOD = GroupMethod(
    partial(basic.search, guided=True),
    (
        "take the tree of least weight + bound:",
        *dpbf.PROGRAM_LINES[1:],
        basic.COMPLETION_LINE,
    ),
)
solve = _METHOD.solve
warm_up = basic.warm_up
