"""The settings of branch-and-cut and the path-graph heuristic."""

from pcst.model.options import Option

MILP: tuple[Option, ...] = ()
PATH_GRAPH: tuple[Option, ...] = ()
