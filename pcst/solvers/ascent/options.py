"""The settings of dual ascent and branch-and-bound."""

from pcst.model.runs.options import Option

# Tests 1 to 11 of Leitner et al. in their order, then cost shifting, and those from elsewhere.
REDUCTIONS = {
    "bound-arc": "Bound-based arc elimination",
    "bound-node": "Bound-based node elimination",
    "bound-inclusion": "Bound-based node inclusion",
    "least-cost": "Least cost",
    "min-adjacency": "Minimum adjacency",
    "asymmetric-adjacency": "Asymmetric minimum adjacency",
    "min-successor": "Minimum successor",
    "single-successor": "Single successor",
    "unreachable": "Non-reachability",
    "degree-one": "Degree one",
    "degree-two": "Degree two",
    "cost-shift": "Cost shifting",
    "special-distance": "Special distance",
    "split": "Splitting at the root",
    "articulation": "Splitting at articulation points",
    "bottleneck": "Bottleneck Steiner distance",
    "nearest-vertex": "Nearest vertex",
    "short-link": "Short link",
    "reach": "Prizes within reach",
    "star": "Stars of degree 3 to 5",
    "extension": "Extension along paths",
}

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
    _PERTURBATIONS,
    _SUBGRAPHS,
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
