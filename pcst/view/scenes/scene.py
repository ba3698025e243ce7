"""A scene: everything that the player or a still picture draws for one run."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypedDict, Unpack

import numpy as np

from pcst.model.arrays import Bytes, Floats, Indices
from pcst.model.claims import (
    controls_of,
    multiplier_of,
    prize_and_cost,
    result_sentence,
)
from pcst.model.controls import Stability
from pcst.model.flows import Flows
from pcst.model.geography import geography_of
from pcst.model.runs.trace import MoatTrace, Target, Trace, TraceBuilder
from pcst.model.solution import Graph, Solution
from pcst.view.layout.placement import Layout, lay_out
from pcst.view.scenes.answer_look import answer_look, mark_answer
from pcst.view.scenes.moat_timeline import Moats, splice, tell
from pcst.view.scenes.stability import alternatives, with_shares

MOST_NODES_ANIMATED = 1_200_000  # beyond it a trace is more than a page should carry


class Answer(NamedTuple):
    """What the table lists, and what a node is said to be in or out of."""

    nodes: Indices
    edges: Indices
    stability: Stability | None = None
    multiplier: float = 1.0  # of the prizes, to give the size that was asked for
    budget_left: float | None = None
    is_fitted: bool = False  # it was cut to a size, and does not come of the multiplier alone


class Column(NamedTuple):
    """A further column of the table: a number for each node, or each edge, of the graph."""

    title: str
    target: Target
    values: Floats
    is_share: bool = False  # from 0 to 1, written as a percentage


@dataclass(frozen=True, eq=False)
class Scene:
    """Nodes and edges are the graph's own indices; the layout says which of them are shown."""

    graph: Graph
    layout: Layout
    narration: Trace  # its clock is the playhead, from 0 to 1; without steps it is a still picture
    moats: Moats | None = None
    answer: Answer | None = None
    title: str = ""
    focus: Indices | None = None  # nodes to zoom to; by default the answer, if it is small
    forced: Mapping[int, bool] = field(default_factory=dict)  # by the user: in (True) or out
    meets: Mapping[int, str] = field(default_factory=dict)  # the groups that a node stands for
    captions: Mapping[int, str] = field(default_factory=dict)  # stands in for a node's name
    edge_captions: Mapping[int, str] = field(default_factory=dict)  # shown where there is room
    node_tips: Sequence[str] | Mapping[int, str] = ()  # a further line when hovering
    edge_tips: Sequence[str] | Mapping[int, str] = ()
    columns: Sequence[Column] = ()
    backdrop: Bytes | None = None  # for pixels: a (rows, columns, 3) picture instead of the prizes
    attachments: Mapping[str, object] = field(default_factory=dict)  # JSON and arrays for plugins


class Extras(TypedDict, total=False):
    """The fields of `Scene` that a caller may add to any kind of scene."""

    title: str
    focus: Indices | None
    forced: Mapping[int, bool]
    meets: Mapping[int, str]
    captions: Mapping[int, str]
    edge_captions: Mapping[int, str]
    node_tips: Sequence[str] | Mapping[int, str]
    edge_tips: Sequence[str] | Mapping[int, str]
    columns: Sequence[Column]
    backdrop: Bytes | None
    attachments: Mapping[str, object]


def scene_of(
    solution: Solution,
    layout: Layout | None = None,
    beside: Collection[Solution] = (),
    **extras: Unpack[Extras],
) -> Scene:
    """The animation of a traced solution, else its tree. It keeps in step with those `beside`."""
    trace = solution.trace
    layout = layout or shared_layout([solution], extras.get("forced", ()))
    if trace is None:
        return tree_scene(solution, layout, **extras)
    if not isinstance(trace, MoatTrace):
        return _answered(solution, layout, _on_playhead(trace), None, extras)
    traces = [trace, *(other.trace for other in beside)]
    with_epilogue = any(isinstance(each, MoatTrace) and each.epilogue for each in traces)
    narration, moats = tell(solution, trace, layout, with_epilogue)
    return _answered(solution, layout, narration, moats, extras)


def marked_scene(
    graph: Graph, trace: Trace, layout: Layout | None = None, **extras: Unpack[Extras]
) -> Scene:
    """Any trace of marks on a graph."""
    return Scene(graph, layout or lay_out(graph), _on_playhead(trace), **extras)


def bare_scene(graph: Graph, layout: Layout | None = None, **extras: Unpack[Extras]) -> Scene:
    """A graph that has no answer yet."""
    return marked_scene(graph, TraceBuilder().build(1.0), layout, **extras)


def tree_scene(solution: Solution, layout: Layout | None = None, **extras: Unpack[Extras]) -> Scene:
    """A still picture of the answer."""
    narration = TraceBuilder()
    if spanning := solution.spanning_tree:
        legend = "spanning tree of least-cost paths"
        narration.mark("edges", "cut", spanning.edges, 0, legend=legend, weight=0.8)
    with_load = not solution.stability  # whose shares are drawn as width
    look = answer_look(solution.instance, solution.node_indices, solution.edge_indices, with_load)
    mark_answer(narration, solution, look)
    extras["columns"] = [*extras.get("columns", ()), *_flow_columns(solution, look.flows)]
    layout = layout or shared_layout([solution], extras.get("forced", ()))
    still = narration.build(1.0, summary=result_sentence(solution))
    return _answered(solution, layout, still, None, extras)


def _flow_columns(solution: Solution, flows: Flows | None) -> list[Column]:
    graph, columns = solution.instance, list[Column]()
    if flows is None or graph.problem == "mwcs":
        return columns
    unit = place.unit if (place := geography_of(graph)) else ""
    for title, values in (
        ("Load", flows.load),
        (f"Distance, {unit}" if unit else "Distance", flows.distance),
    ):
        if np.nan_to_num(values).any():
            columns.append(Column(title, "edges", np.full(len(graph.costs), np.nan)))
            columns[-1].values[solution.edge_indices] = values
    return columns


def shared_layout(
    solutions: Sequence[Solution], also: Collection[int] = (), whole: bool = False
) -> Layout:
    """One layout that shows all these answers to one instance, the first without crossings."""
    first = solutions[0]
    nodes = [
        *(each.node_indices for each in solutions),
        alternatives(first, "nodes"),
        np.fromiter(also, np.int32),
    ]
    edges = [*(each.edge_indices for each in solutions), alternatives(first, "edges")]
    return lay_out(first.instance, np.concatenate(nodes), np.concatenate(edges), whole)


def difference_scene(
    first: Solution,
    second: Solution,
    names: tuple[str, str],
    layout: Layout | None = None,
    **extras: Unpack[Extras],
) -> Scene:
    """Two answers laid over each other, with what only one of them has marked.

    The first is the one that the table lists and the nodes' cards speak of.
    """
    narration = TraceBuilder()

    def compare(target: Target, ours: Indices, theirs: Indices) -> None:
        narration.mark(
            target, "tree", np.intersect1d(ours, theirs), 0, legend="in both", weight=0.8
        )
        narration.mark(
            target, "added", np.setdiff1d(ours, theirs), 0, legend=f"only {names[0]}", weight=1.3
        )
        narration.mark(
            target, "removed", np.setdiff1d(theirs, ours), 0, legend=f"only {names[1]}", weight=1.3
        )

    compare("edges", first.edge_indices, second.edge_indices)
    compare("nodes", first.node_indices, second.node_indices)
    layout = layout or shared_layout([first, second], extras.get("forced", ()))
    return _answered(first, layout, narration.build(1.0), None, extras)


def _answered(
    solution: Solution, layout: Layout, narration: Trace, moats: Moats | None, extras: Extras
) -> Scene:
    graph, stability, columns = solution.instance, solution.stability, [*extras.get("columns", ())]
    controls = controls_of(solution)
    if controls.hub_costs is not None:  # it follows the cost, which includes it
        columns.insert(0, Column("Of which hub penalty", "edges", controls.hub_costs))
    if (edge_prizes := getattr(graph, "edge_prizes", None)) is not None:
        columns.append(Column("Prize", "edges", edge_prizes))
    if stability:
        columns += [
            Column("Stability", "nodes", stability.nodes, is_share=True),
            Column("Stability", "edges", stability.edges, is_share=True),
            Column("Shuffled", "nodes", stability.shuffled_nodes, is_share=True),
            Column("Shuffled", "edges", stability.shuffled_edges, is_share=True),
        ]
    left = None if controls.budget is None else controls.budget - prize_and_cost(solution)[1]
    is_fitted = controls.nodes is not None and bool(solution.stats.get("fitted"))
    is_fitted |= "node_limits" in solution.stats
    chosen = solution.node_indices, solution.edge_indices
    answer = Answer(*chosen, stability, multiplier_of(solution), left, is_fitted)
    extras = extras | {"columns": columns}
    return Scene(graph, layout, with_shares(narration, solution), moats, answer, **extras)


def _on_playhead(trace: Trace) -> Trace:
    narration = TraceBuilder(trace.pseudocode)
    splice(narration, trace, 0.0, 1.0, None)
    return narration.build(1.0)
