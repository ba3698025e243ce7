"""The settings of branch-and-cut and the path-graph heuristic."""

from pcst.model.runs.options import Option

FORMULATIONS = {"cohen": "Cohen", "cuts": "Directed cuts", "both": "Both, strengthened"}
RULES = {
    "adjacent": "Adjacent profitable nodes",
    "leaves": "Leaves",
    "degree-two": "Nodes of degree 2",
    "dangling-paths": "Dangling paths",
    "mirrored-hubs": "Mirrored hubs",
    "neighbourhood-subsets": "Neighbourhood subsets",
    "long-edges": "Long edges",
}
# The rules, and the steps around them that are always taken.
STAGES = RULES | {
    "input": "Input",
    "cleaning": "Repeats and outsized numbers",
    "components": "Components that cannot win",
}

_RULES = Option(
    "rules", "subset", tuple(RULES), "The reductions that shrink the graph first.", tuple(RULES)
)

MILP = (
    Option(
        "formulation",
        "choice",
        "cuts",
        "What keeps the answer a tree: Cohen's flows, directed cuts, or both.",
        tuple(FORMULATIONS),
    ),
    _RULES,
    Option("seed_cuts", "flag", True, "Start from the cuts that a dual ascent finds."),
    Option(
        "tighten",
        "flag",
        True,
        "Give each tree one possible root, and forbid leaves without a prize.",
    ),
    Option(
        "start",
        "choice",
        "gw-polish",
        "The heuristic that gives the first tree. path-graph serves MWCS only.",
        ("gw-polish", "path-graph"),
    ),
    Option("min_nodes", "integer", 1, "The least number of nodes in the tree.", least=1),
    Option("max_nodes", "integer", 0, "The most nodes in the tree; 0 for any number.", least=0),
)
PATH_GRAPH = (
    _RULES,
    Option("remove_cycles", "flag", True, "Drop the negative nodes that the answer can spare."),
)
