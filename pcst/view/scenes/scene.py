"""A scene: everything that the player or a still picture draws for one run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pcst.model.solution import Graph, Solution, result_sentence
from pcst.model.trace import MoatTrace, Target, Trace, TraceBuilder
from pcst.view.layout.placement import Layout, lay_out
from pcst.view.scenes.moat_timeline import Moats, splice, tell

MOST_NODES_ANIMATED = 1_200_000  # beyond it a trace is more than a page should carry


@dataclass(frozen=True, eq=False)
class Scene:
    """Nodes and edges are the graph's own indices; the layout says which of them are shown."""

    graph: Graph
    layout: Layout
    story: Trace  # its clock is the playhead, from 0 to 1; without steps it is a still picture
    moats: Moats | None = None
    title: str = ""
    focus: Any = None  # nodes to zoom to at first
    captions: Mapping[int, str] = field(default_factory=dict)  # text always shown beside a node
    edge_captions: Mapping[int, str] = field(default_factory=dict)  # shown where there is room
    node_tips: Sequence[str] | Mapping[int, str] = ()  # a further line when hovering
    edge_tips: Sequence[str] | Mapping[int, str] = ()
    backdrop: Any = None  # for pixels: a (rows, columns, 3) uint8 picture instead of the prizes


def scene_of(solution: Solution, layout: Layout | None = None, **extras: Any) -> Scene:
    """The animation of a traced solution, else its tree. `extras` are fields of `Scene`."""
    graph, trace = solution.instance, solution.trace
    layout = layout or lay_out(graph, solution.node_indices, solution.edge_indices)
    if isinstance(trace, MoatTrace):
        story, moats = tell(solution, trace, layout)
        return Scene(graph, layout, story, moats, **extras)
    if trace is None:
        return tree_scene(solution, layout, **extras)
    return marked_scene(graph, trace, layout, **extras)


def marked_scene(graph: Graph, trace: Trace, layout: Layout | None = None, **extras: Any) -> Scene:
    """Any trace of marks on a graph."""
    story = TraceBuilder(trace.pseudocode)
    splice(story, trace, 0.0, 1.0, None)
    return Scene(graph, layout or lay_out(graph), story.build(1.0), **extras)


def tree_scene(solution: Solution, layout: Layout | None = None, **extras: Any) -> Scene:
    """A still picture of the answer."""
    graph, story = solution.instance, TraceBuilder()
    story.mark("edges", "tree", solution.edge_indices, 0, legend="tree")
    story.mark("nodes", "tree", solution.node_indices, 0, legend="tree")
    layout = layout or lay_out(graph, solution.node_indices, solution.edge_indices)
    return Scene(graph, layout, story.build(1.0, summary=result_sentence(solution)), **extras)


def shared_layout(solutions: Sequence[Solution]) -> Layout:
    """One layout on which all these answers to one instance are seen whole."""
    nodes = np.concatenate([solution.node_indices for solution in solutions])
    edges = np.concatenate([solution.edge_indices for solution in solutions])
    return lay_out(solutions[0].instance, nodes, edges)


def difference_scene(
    first: Solution,
    second: Solution,
    names: tuple[str, str],
    layout: Layout | None = None,
    **extras: Any,
) -> Scene:
    """Two answers laid over each other, with what only one of them has marked."""
    story = TraceBuilder()

    def compare(target: Target, ours: Any, theirs: Any) -> None:
        story.mark(target, "tight", np.intersect1d(ours, theirs), 0, legend="in both", weight=0.8)
        story.mark(
            target, "added", np.setdiff1d(ours, theirs), 0, legend=f"only {names[0]}", weight=1.3
        )
        story.mark(
            target, "removed", np.setdiff1d(theirs, ours), 0, legend=f"only {names[1]}", weight=1.3
        )

    compare("edges", first.edge_indices, second.edge_indices)
    compare("nodes", first.node_indices, second.node_indices)
    return Scene(
        first.instance, layout or shared_layout([first, second]), story.build(1.0), **extras
    )
