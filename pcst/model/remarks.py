"""What the controls did to an answer, in a few words each, for the terminal and the app."""

import numpy as np

from pcst.model.instance import Instance
from pcst.model.solution import Solution
from pcst.model.words import counted, number, precise

STABLE = 0.8  # of the runs with noise
ANY_PRIZES = 0.5  # of those with shuffled prizes


def control_remarks(solution: Solution) -> dict[str, str]:
    """By a title of one word. The texts hold names of the user's nodes."""
    instance, stats, remarks = solution.instance, solution.stats, {}
    if not isinstance(instance, Instance):
        return {}
    controls, nodes, edges = instance.controls, solution.node_indices, solution.edge_indices
    if controls.tree_cost is not None:
        trees = solution.tree_count
        remarks["forest"] = counted(trees, "tree") if trees else "no tree is worth its price"
    if instance.edge_prizes is not None and (
        cycles := len(edges) - len(nodes) + solution.tree_count
    ):
        remarks["cycles"] = counted(cycles, "cycle")
    if controls.hub_penalty and len(edges):
        degrees = np.bincount(instance.edges[edges].ravel())
        hub = instance.labels[int(degrees.argmax())]
        remarks["hubs"] = f"largest hub {hub} ({counted(degrees.max(), 'edge')})"
    if controls.nodes is not None and "prize_multiplier" in stats:
        way = f"prizes × {number(stats['prize_multiplier'])}" + ", cut to fit" * stats["fitted"]
        remarks["size"] = f"{counted(len(nodes), 'node')} at {way}"
    if controls.budget is not None and "spent" in stats:
        text = f"prize {precise(stats['prize'])} for {precise(stats['spent'])}"
        bound = (
            ""
            if solution.status == "optimal"
            else f" (no more than {precise(stats['prize_bound'])} can be had)"
        )
        remarks["budget"] = f"{text} of {precise(controls.budget)}{bound}"
    if shares := solution.stability:
        stable = int(np.count_nonzero(shares.nodes[nodes] >= STABLE))
        common = np.count_nonzero(shares.shuffled_nodes[nodes] >= ANY_PRIZES)
        remarks["stability"] = (
            f"{counted(stable, 'node')} in {STABLE:.0%} of {counted(shares.runs, 'run')}, "
            f"{common:,} with any prizes"
        )
    return remarks
