"""Problems that are solved by way of prizes: a tree of k nodes, and a tour."""

from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from pcst.course.examples.run import Example, Run, edge_between
from pcst.course.small_trees import all_trees
from pcst.model.runs.trace import TraceBuilder
from pcst.model.sketch import SavedWork, drawn
from pcst.model.words import counted, number
from pcst.solvers import running
from pcst.view.scenes.scene import marked_scene

_STEP, _LARGEST = 0.25, 10.0  # of the multiplier


class Trial(NamedTuple):
    multiplier: float
    nodes: list[int]
    edges: list[int]
    cost: float

    @property
    def size(self) -> int:
        return len(self.nodes)


def k_mst() -> Example:
    """The scene's clock is the multiplier."""
    places = {"R": (0, 0), "A": (0, -4), "B": (-6, 0), "G": (-6, 10)}
    places |= {"C": (20, 0), "D": (24, 3), "E": (24, -3), "F": (28, 0)}
    priced = {name: (x, y, 0 if name == "R" else 5) for name, (x, y) in places.items()}
    sketch = drawn(priced, "RA RB BG RC CD CE DF EF", root="R")
    graph, wanted = replace(sketch.instance("lesson"), prizes=np.zeros(len(places))), 6
    trials = []
    for multiplier in np.arange(0, _LARGEST + _STEP, _STEP).tolist():
        found = running.run(replace(graph, prizes=graph.prizes + multiplier), "gw", pruning="gw")
        nodes, edges = found.node_indices.tolist(), found.edge_indices.tolist()
        trials.append(Trial(multiplier, nodes, edges, found.parts["edge_cost"]))
    narration = TraceBuilder()
    for _, alike in groupby(trials, key=lambda trial: trial.edges):
        first, *later = alike
        start, end = first.multiplier, (later or [first])[-1].multiplier + _STEP
        narration.mark("edges", "tree", first.edges, start, end, legend="tree")
        narration.mark("nodes", "tree", first.nodes, start, end)
        text = f"The tree has {counted(first.size, 'node')}, and costs {number(first.cost)}."
        narration.step(start, text, role="tree")
    jump = next(place for place, trial in enumerate(trials) if trial.size >= wanted)
    facts = {
        "wanted": wanted,
        "size": graph.node_count,
        "before": trials[jump - 1],
        "after": trials[jump],
        "optimum": next(tree.objective for tree in all_trees(graph) if len(tree.nodes) >= wanted),
        "at": lambda multiplier: multiplier / _LARGEST,
    }
    sweep = {"step": _STEP, "sizes": [trial.size for trial in trials], "wanted": wanted}
    scene = marked_scene(graph, narration.build(_LARGEST))
    return Example([scene], facts, SavedWork(sketch, pruning="gw"), {"sweep": sweep})


def tour() -> Example:
    nodes = {"R": (0, 0, 0), "A": (4, 3, 16), "B": (12, 3, 20), "C": (12, -5, 24), "D": (20, 9, 6)}
    sketch = drawn(nodes, "RA AB BC RC BD", root="R")
    graph = sketch.instance("lesson")
    halved = [replace(node, prize=node.prize / 2) for node in sketch.nodes]
    run = Run(replace(sketch, nodes=tuple(halved)))
    assert run.scene.answer is not None
    tree, closing = run.scene.answer, edge_between(graph, "RC")  # the tree is a path from R to C
    narration = TraceBuilder()
    narration.mark("nodes", "tree", tree.nodes, 0)
    narration.mark("edges", "tree", tree.edges, 0, legend="chosen")
    narration.step(0, f"GW's tree for half the prizes costs {number(run.edge_cost)}.", role="tree")
    narration.mark("edges", "tree", closing, 1.5, legend="chosen")
    length, lost = number(run.edge_cost + graph.costs[closing]), number(2 * run.lost)
    narration.step(1.5, f"The tour costs {length}, and loses a prize of {lost}.", role="tree")
    return Example([marked_scene(graph, narration.build(2))], {"run": run}, SavedWork(sketch))
