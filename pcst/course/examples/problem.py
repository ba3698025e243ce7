"""The first lesson. It uses no compiled code, so it is there at once on the very first start."""

import numpy as np

from pcst.course.examples.run import Example
from pcst.course.small_trees import all_trees
from pcst.model.runs.trace import TraceBuilder
from pcst.model.sketch import SavedWork, drawn
from pcst.model.words import number
from pcst.view.scenes.scene import marked_scene

_NODES = {
    "A": (0, 0, 25),
    "B": (12, 16, 22),
    "C": (24, 0, 24),
    "S": (12, 5, 0),
    "D": (32, 16, 14),
    "E": (-8, 6, 7),
    "F": (32, -6, 13),
}


def the_problem() -> Example:
    sketch = drawn(_NODES, "AB BC AS BS CS AC BD AE CF DF")
    instance = sketch.instance("lesson")
    trees = all_trees(instance)
    spanning = next(tree for tree in trees if len(tree.nodes) == instance.node_count)
    alone = next(tree for tree in trees if not tree.edges)
    narration = TraceBuilder()
    narration.step(0, "The numbers at nodes are prizes; those along edges are costs.", role="muted")
    narration.mark("edges", "tight", spanning.edges, np.linspace(0.1, 1, len(spanning.edges)), 1.6)
    narration.mark("nodes", "tight", spanning.nodes, 1, 1.6)
    narration.step(1, f"A minimum spanning tree: objective {number(spanning.objective)}.")
    narration.mark("nodes", "tight", alone.nodes, 1.6, 2.6)
    narration.step(1.6, f"The richest node alone: objective {number(alone.objective)}.")
    narration.step(2.6, "Click edges to build a tree of your own.", role="tree")
    return Example(
        [marked_scene(instance, narration.build(3))],
        {"trees": trees, "spanning": spanning, "alone": alone},
        SavedWork(sketch),
        {"optimum": trees[0]._asdict()},
    )
