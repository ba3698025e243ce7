"""The trace of a run on a transformed instance, as one on the user's own graph."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pcst.model.arrays import Indices
from pcst.model.runs.trace import (
    AnyTrace,
    Marks,
    MoatTrace,
    Target,
    Trace,
    TraceBuilder,
    outermost_clusters,
)
from pcst.model.solution import Outcome
from pcst.model.words import number


def prefaced(trace: AnyTrace | None, text: str) -> AnyTrace | None:
    """The trace with a sentence more at its start."""
    if isinstance(trace, MoatTrace):
        preface = f"{trace.preface} {text}".strip()
        return trace if text in trace.preface else replace(trace, preface=preface)
    if trace is None or not trace.steps or text in trace.steps[0].sentence:
        return trace
    first = replace(trace.steps[0], sentence=f"{trace.steps[0].sentence} {text}")
    return replace(trace, steps=(first, *trace.steps[1:]))


def rebased(trace: AnyTrace | None, figure: Callable[[float], float]) -> AnyTrace | None:
    """The trace whose moats bound `figure` of the objective that they bounded before."""
    if isinstance(trace, MoatTrace) and trace.bound_offset is not None:
        return replace(trace, bound_offset=figure(trace.bound_offset))
    return trace


def in_other_terms(trace: AnyTrace | None, remark: str) -> AnyTrace | None:
    """Add a remark to each step that may quote an objective or a bound, unless it has it already.

    Any step can be looked at alone, so a word at the start would not do.
    """
    if isinstance(trace, MoatTrace):
        epilogue = in_other_terms(trace.epilogue, remark)
        assert not isinstance(epilogue, MoatTrace)
        return replace(trace, epilogue=epilogue)
    if trace is None or remark in trace.details.get("terms", ""):
        return trace
    steps = tuple(replace(step, sentence=f"{step.sentence} {remark}") for step in trace.steps)
    return replace(trace, steps=steps, details=trace.details | {"terms": remark})


def multiplied(trace: AnyTrace | None, multiplier: float, goal: str) -> AnyTrace | None:
    """The trace of a run on multiplied prizes. Its moats bound nothing that the user asked for."""
    if isinstance(trace, MoatTrace):
        trace = replace(trace, multiplier=multiplier, bound_offset=None)
    if multiplier == 1:
        return trace
    trace = in_other_terms(trace, f"(Prizes × {number(multiplier)}.)")
    return prefaced(trace, f"To meet the {goal}, prizes are multiplied by {number(multiplier)}.")


def amended(outcome: Outcome, nodes: Indices, edges: Indices, sentence: str) -> Outcome:
    """The outcome with another answer. Its moats get a last step that shows the change."""
    trace = outcome.trace
    if np.array_equal(np.sort(edges), np.sort(outcome.edges)) and set(nodes) == set(outcome.nodes):
        return outcome
    if not isinstance(trace, MoatTrace):
        return replace(outcome, nodes=nodes, edges=edges, trace=None)
    before = trace.epilogue or TraceBuilder().build(0.0)
    now, narration = before.duration, TraceBuilder()
    narration.step(now, sentence, -1, "added")
    changes: list[tuple[Target, Indices, Indices]] = [
        ("edges", outcome.edges, edges),
        ("nodes", outcome.nodes, nodes),
    ]
    for target, old, new in changes:
        narration.mark(target, "tree", np.intersect1d(old, new), now, legend="tree")
        narration.mark(target, "removed", np.setdiff1d(old, new), now, now + 1, legend="taken out")
        narration.mark(target, "added", np.setdiff1d(new, old), now, legend="put in")
    last = narration.build(now + 1)
    marks = (*(replace(each, end=np.minimum(each.end, now)) for each in before.marks), *last.marks)
    epilogue = replace(before, duration=now + 1, steps=before.steps + last.steps, marks=marks)
    return replace(outcome, nodes=nodes, edges=edges, trace=replace(trace, epilogue=epilogue))


def without_dummy(trace: AnyTrace, ends: Indices, edge_count: int, dummy: int) -> AnyTrace:
    """Leave out the last node, and its edges, which are those of `ends` from `edge_count` on."""
    if isinstance(trace, MoatTrace):
        return _capped(trace, ends, edge_count, dummy)
    return _clipped(trace, edge_count, dummy)


def _clipped(trace: Trace, edge_count: int, node_count: int) -> Trace:
    limits = {"nodes": node_count, "edges": edge_count, "arcs": 2 * edge_count}

    def own(marks: Marks) -> Marks:
        kept = marks.items < limits[marks.target]
        names = ("items", "start", "end", "weight", "series")
        return replace(marks, **{name: getattr(marks, name)[kept] for name in names})

    return replace(trace, marks=tuple(map(own, trace.marks)))


def _capped(trace: MoatTrace, ends: Indices, edge_count: int, dummy: int) -> MoatTrace:
    """A cluster that pays an edge to the dummy node has reached the cap, and stays by itself."""
    is_own = trace.merge_edges < edge_count
    former = np.append(np.arange(dummy), dummy + 1 + np.flatnonzero(is_own))  # by new cluster
    parent, reached = _replayed(ends[trace.merge_edges], dummy)
    is_frozen = np.zeros(len(trace.parent), bool)
    cluster = trace.parent[dummy]
    while cluster >= 0:
        is_frozen[cluster], cluster = True, trace.parent[cluster]
    born, is_frozen = trace.born[former], is_frozen[former]
    stopped = np.where(is_frozen, born, trace.stopped[former])
    died = trace.died[former] & ~is_frozen
    root = None if trace.root == dummy else trace.root
    cap_nodes = ends[trace.merge_edges[~is_own]].min(axis=1)
    is_capped = ~died[reached] & (cap_nodes != root)
    was_kept = np.isin(outermost_clusters(trace.parent)[:dummy], trace.kept)

    branch_of = np.arange(len(trace.branch_edges)).repeat(np.diff(trace.branch_starts))
    is_pruned = trace.pruned_nodes != dummy
    branches, starts = np.unique(branch_of[is_pruned], return_index=True)
    branch_edges, is_split = trace.branch_edges[branches], trace.split_edges < edge_count
    return replace(
        trace,
        costs=trace.costs[:edge_count],
        prizes=trace.prizes[:dummy],
        root=root,
        parent=parent,
        born=born,
        stopped=stopped,
        died=died,
        merge_edges=trace.merge_edges[is_own],
        kept=np.unique(outermost_clusters(parent)[:dummy][was_kept]),
        pruned_nodes=trace.pruned_nodes[is_pruned],
        branch_starts=np.append(starts, is_pruned.sum()).astype(np.int32),
        branch_edges=np.where(branch_edges < edge_count, branch_edges, -1).astype(np.int32),
        split_times=trace.split_times[is_split],
        split_edges=trace.split_edges[is_split],
        split_shares=trace.split_shares[is_split],
        epilogue=trace.epilogue and _clipped(trace.epilogue, edge_count, dummy),
        cap=float(trace.costs[edge_count:].max()),
        capped=reached[is_capped],
        cap_nodes=cap_nodes[is_capped],
    )


def _replayed(merges: Indices, dummy: int) -> tuple[Indices, Indices]:
    """The parents of the clusters without the dummy node, and the clusters that met it."""
    parent, top, reached = [-1] * dummy, list(range(dummy)), []

    def outermost(cluster: int) -> int:
        while top[cluster] != cluster:
            top[cluster] = top[top[cluster]]
            cluster = top[cluster]
        return cluster

    for pair in merges.tolist():
        if dummy in pair:
            reached.append(outermost(min(pair)))
            continue
        made = len(parent)
        for part in [outermost(node) for node in pair]:
            parent[part] = top[part] = made
        parent.append(-1)
        top.append(made)
    return np.array(parent, np.int32), np.array(reached, np.int32)
