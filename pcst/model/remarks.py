"""What the controls did to an answer, in a few words each, for the terminal and the app."""

import numpy as np

from pcst.model.claims import purchase, what_is_proven, why_empty
from pcst.model.instance import Instance
from pcst.model.solution import Solution
from pcst.model.words import counted, number, percent, precise

STABLE = 0.8  # of the runs with noise
ANY_PRIZES = 0.5  # of those with shuffled prizes
_KINDS = {"route": "of new route", "existing": "existing", "drop": "of drops"}


def control_remarks(solution: Solution) -> dict[str, str]:
    """By a title of one word. The texts hold names of the user's nodes."""
    instance, remarks = solution.instance, {}
    if not isinstance(instance, Instance):
        return {}
    controls, nodes, edges = instance.controls, solution.node_indices, solution.edge_indices
    if controls.tree_cost is not None:
        trees = solution.tree_count
        remarks["forest"] = counted(trees, "tree") if trees else why_empty(solution)
    if (place := instance.geography) and place.kinds and len(edges):
        remarks["length"] = ", ".join(
            f"{number(length)} {place.unit or 'units'} {_KINDS[kind]}"
            for kind, length in place.total_lengths(instance.edges[edges]).items()
        )
    if instance.edge_prizes is not None and (
        cycles := len(edges) - len(nodes) + solution.tree_count
    ):
        remarks["cycles"] = counted(cycles, "cycle")
    if controls.hub_penalty and len(edges):
        degrees = np.bincount(instance.edges[edges].ravel())
        hub = instance.labels[int(degrees.argmax())]
        remarks["hubs"] = f"largest hub {hub} ({counted(degrees.max(), 'edge')})"
        if ties := int(np.count_nonzero(degrees == degrees.max())) - 1:
            remarks["hubs"] += f", level with {counted(ties, 'other')}"
    if proven := what_is_proven(solution):
        remarks["size" if controls.budget is None else "budget"] = f"{purchase(solution)}; {proven}"
    if spanning := solution.spanning_tree:
        saving, side = abs(spanning.saving), "less" if spanning.saving > 0 else "more"
        change = f"{percent(saving)} {side} than" if saving else "the same as"
        remarks["sharing"] = (
            f"costs {change} the spanning tree of least-cost paths ({precise(spanning.cost)})"
        )
    if limits := solution.stats.get("node_limits"):
        remarks["limits"] = f"only trees of {limits} count"
    if shares := solution.stability:
        stable = int(np.count_nonzero(shares.nodes[nodes] >= STABLE))
        common = np.count_nonzero(shares.shuffled_nodes[nodes] >= ANY_PRIZES)
        remarks["stability"] = (
            f"{counted(stable, 'node')} in at least {STABLE:.0%} of "
            f"{counted(shares.runs, 'noisy run')}, {common:,} in half of those with shuffled prizes"
        )
    return remarks
