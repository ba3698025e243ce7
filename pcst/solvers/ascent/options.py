"""The options of `dual-ascent`, which `branch-and-bound` has too."""

from pcst.model.runs.options import Option

_PERTURBATIONS = Option(
    "perturbations",
    "integer",
    10,
    "How many more trees to build on costs tilted towards the best tree so far.",
    least=0,
    most=1000,
)
_SUBGRAPHS = Option(
    "subgraphs", "flag", True, "Look for better trees by a short exact search on subgraphs."
)

DUAL_ASCENT: tuple[Option, ...] = (_PERTURBATIONS, _SUBGRAPHS)
