"""The options of `branch-and-bound`."""

from pcst.model.runs.options import Option
from pcst.solvers.ascent.options import DUAL_ASCENT
from pcst.solvers.ascent.reductions.catalogue import REDUCTIONS

BRANCH_AND_BOUND: tuple[Option, ...] = (
    Option("without", "subset", (), "Reductions to switch off.", tuple(REDUCTIONS)),
    Option(
        "node_selection",
        "choice",
        "lowest-bound",
        "Which subproblem follows a finished dive: lowest-bound closes the gap steadily; "
        "highest-bound is the paper's rule and needs the least memory.",
        ("lowest-bound", "highest-bound"),
    ),
    Option(
        "branching",
        "choice",
        "tree-degree",
        "Among the nodes whose branches were pruned most often, take the one of highest degree "
        "in the last tree, or in the saturated arcs as the paper does.",
        ("tree-degree", "saturated-degree"),
    ),
    *DUAL_ASCENT,
    Option("lp", "flag", True, "Where dual ascent leaves a gap for long, go on with the cut LP."),
    Option(
        "subsets",
        "flag",
        True,
        "Beside a long search, run the dynamic program over sets of terminals if there are few.",
    ),
    Option("annealing", "flag", True, "Beside a long search, look for trees by annealing."),
    Option("unions", "flag", True, "Search the unions of the annealed trees exactly."),
    Option("threads", "integer", 2, "How many cores to use.", least=1, most=64),
)
