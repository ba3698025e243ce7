"""Why it is fast, and what speed is good for."""

from dataclasses import replace

import numpy as np

from pcst.course.examples.run import Example, Run
from pcst.model.instance import Instance
from pcst.model.pixels.grid import as_nodes, grid_edges
from pcst.model.runs.trace import PRUNE, Step
from pcst.model.sketch import drawn, sketch_of
from pcst.model.words import number
from pcst.solvers import running
from pcst.view.layout.placement import pixel_layout
from pcst.view.scenes.scene import Scene

# The first five lines stand where the plain algorithm has its own, so that events light the same.
_SPLITTING = (
    "split each edge; put the parts into heaps",
    "while two or more clusters are active:",
    "  grow until a part or a prize is used up",
    "  part, no slack: merge clusters and heaps",
    "  prize: the cluster dies, its heap pauses",
    "  part, with slack: move the split point",
)


def edge_splitting() -> Example:
    from pcst.model.generators import generate  # SciPy is slow to import

    nodes = {"A": (0, 0, 40), "B": (14, 0, 3.5), "C": (14, 6, 3.5), "D": (32, 0, 40)}
    large = running.run(generate("geometric", 2000))
    run = Run(drawn(nodes, "AB BC BD"), pruning="strong")
    example = run.example(
        edges=len(large.instance.costs), events_per_edge=large.stats["events_per_edge"]
    )
    return replace(example, scenes=[_with_splitting(run, "AB", "BD")], options={"splits": True})


def _with_splitting(run: Run, *edges: str) -> Scene:
    """The run with the fast variant's own pseudocode, and a step for each move of a split point."""
    told = run.scene.narration
    steps = [replace(step, line=step.line + (step.line >= PRUNE)) for step in told.steps]
    for edge in edges:
        for move in run.moved_splits(edge):
            sentence = (
                f"At t = {number(move.time)} a part of edge {'–'.join(edge)} is paid, but the edge "
                "is not tight, so its split point moves."
            )
            steps.append(Step(move.at, sentence, PRUNE, "cut"))
    steps.sort(key=lambda step: step.time)
    pseudocode = (*_SPLITTING, *told.pseudocode[PRUNE:])
    return replace(run.scene, narration=replace(told, steps=tuple(steps), pseudocode=pseudocode))


def images() -> Example:
    picture = np.array([[2.6, 0.1, 0.2, 0.9], [2.2, 0.3, 2.4, 0.1], [0.2, 0.1, 2.0, 2.8]])
    edges, prizes, pixels = grid_edges(3, 4), as_nodes(picture), pixel_layout((3, 4))
    grid = Instance(edges, np.ones(len(edges)), prizes, labels="ABCDEFGHIJKL")
    sketch = sketch_of(grid, pixels.positions * [1, -1])
    graph, image = Run(sketch, "As a graph", "strong"), Run(sketch, "As pixels", "strong", pixels)
    dearer = running.run(replace(grid, costs=2 * grid.costs))
    facts = {"run": graph, "kept_at_twice_the_cost": len(dearer.nodes)}
    return Example([graph.scene, image.scene], facts, graph.work)
