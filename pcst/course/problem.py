"""The first lesson. It uses no compiled code, so it is there at once on the very first start."""

import itertools
from typing import Any

import numpy as np

from pcst.course.script import Lesson
from pcst.model.instance import Instance
from pcst.model.sketch import drawn
from pcst.model.trace import TraceBuilder
from pcst.model.words import number
from pcst.view.scenes.scene import marked_scene

GRAPH = drawn(
    {
        "A": (0, 0, 25),
        "B": (12, 16, 22),
        "C": (24, 0, 24),
        "S": (12, 5, 0),
        "D": (32, 16, 14),
        "E": (-8, 6, 7),
        "F": (32, -6, 13),
    },
    "AB BC AS BS CS AC BD AE CF DF",
)


def _all_trees(instance: Instance) -> list[tuple[float, list[int], list[int]]]:
    """Every tree, as (objective, nodes, edges), the best first."""
    ends = instance.edges.tolist()
    trees: list[tuple[list[int], list[int]]] = [([node], []) for node in range(instance.node_count)]
    for size in range(1, instance.node_count):
        for edges in itertools.combinations(range(len(ends)), size):
            reached = set(ends[edges[0]])
            for _ in edges:
                reached.update(*(ends[e] for e in edges if not reached.isdisjoint(ends[e])))
            if len(reached) == size + 1:
                trees.append((sorted(reached), list(edges)))

    def objective(nodes: Any, edges: Any) -> float:
        return sum(instance.objective_parts(np.array(nodes), np.array(edges, np.int32)).values())

    return sorted((objective(nodes, edges), nodes, edges) for nodes, edges in trees)


def the_problem() -> Lesson:
    instance = GRAPH.instance("the-problem")
    trees = _all_trees(instance)
    everything = next(tree for tree in trees if len(tree[1]) == instance.node_count)
    alone = next(tree for tree in trees if not tree[2])
    story = TraceBuilder()
    story.step(0, "The numbers at nodes are prizes; those along edges are costs.", role="muted")
    story.mark("edges", "tight", everything[2], np.linspace(0.1, 1, len(everything[2])), 1.6)
    story.mark("nodes", "tight", everything[1], 1, 1.6)
    story.step(1, f"A minimum spanning tree: score {number(everything[0])}.")
    story.mark("nodes", "tight", alone[1], 1.6, 2.6)
    story.step(1.6, f"The richest node alone: score {number(alone[0])}.")
    story.step(2.6, "Click edges to build a tree of your own.", role="tree")
    cues = [
        (
            0.0,
            "Each node offers a prize and each edge has a cost. Pick one tree. You pay for its "
            "edges, and you lose the prize of every node that it leaves out. The sum is your score, "
            "and low is good.",
        ),
        (
            1 / 3,
            "A minimum spanning tree loses no prize, but its edges cost "
            f"{number(everything[0])}. Some nodes are not worth the trip.",
        ),
        (
            2 / 3,
            "The other extreme is to stay at home. That costs nothing and loses "
            f"{number(alone[0])} in prizes.",
        ),
        (
            1.0,
            f"Your turn: click edges. The best of all {len(trees)} trees scores "
            f"{number(trees[0][0])}. S has no prize, but may still be useful. Trying every tree "
            "works only on toys, as the problem is NP-hard; next comes a fast way to get close.",
        ),
    ]
    optimum = dict(zip(("objective", "nodes", "edges"), trees[0], strict=True))
    return Lesson([marked_scene(instance, story.build(3))], cues, {"optimum": optimum})
