"""A moat trace on the player's timeline: growth, pruning, any later stage, and the result.

The playhead runs from 0 to 1. It moves partly with the algorithm's time and partly with the count
of events, so that crowded stretches slow down and simultaneous events still come one by one.
"""

from dataclasses import dataclass

import numpy as np

from pcst.model.arrays import Floats, Indices, Integers
from pcst.model.claims import answer_noun, result_sentence
from pcst.model.runs.clusters import Clusters, Events, describe_clusters, list_events, moats_grown
from pcst.model.runs.trace import (
    DIE,
    LOOP,
    MERGE,
    POLISH,
    PRUNE,
    START,
    MoatNarrator,
    MoatTrace,
    Target,
    Trace,
    TraceBuilder,
    outermost_clusters,
)
from pcst.model.solution import Solution
from pcst.view.layout.placement import Layout
from pcst.view.palette import SERIES

_MOST_SENTENCES = 6_000  # beyond it, events are narrated at intervals


@dataclass(frozen=True, eq=False)
class Moats:
    """What the player needs to draw moats. `*_at` are places of the playhead."""

    trace: MoatTrace
    clusters: Clusters
    born_at: Floats
    died_at: Floats  # infinite for clusters that never die
    paid_at: Floats  # when it reaches the cap, or is born of a cluster that did; else infinite
    event_at: Floats  # with a first entry for time 0
    event_time: Floats
    event_bound: Floats  # empty where the moats bound nothing that the user asked
    growth_ends_at: float
    pruning_ends_at: float
    objective: float

    def time(self, at: float) -> float:
        return float(np.interp(at, self.event_at, self.event_time))

    def at(self, time: float) -> float:
        return float(np.interp(time, self.event_time, self.event_at))


def tell(
    solution: Solution, trace: MoatTrace, layout: Layout, with_epilogue: bool
) -> tuple[Trace, Moats]:
    """The steps and marks of the animation, and its moats.

    `with_epilogue` leaves room after pruning for a later stage, of this run or of one beside it.
    """
    clusters, events = describe_clusters(trace, len(SERIES)), list_events(trace)
    grid = None if layout.raster else layout.grid  # cells have names, and pixels only places
    narrator = trace.narrator(solution.instance, trace, clusters, grid)
    narration = TraceBuilder(narrator.pseudocode())
    branches = len(trace.branch_edges)
    pruned_by = 0.6 if with_epilogue else 1.0
    # Growth takes the same stretch whatever the pruning, so that two such runs keep in step.
    growing = pruned_by * min(0.8, 0.68 + len(events.time) / 500)
    places = np.append(growing, np.linspace(growing + 0.04, pruned_by, branches + 2))
    moats = _place_events(solution, trace, clusters, events, places[0], places[1], pruned_by)
    narration.step(0, narrator.start(), START, "muted")
    _tell_growth(narration, moats, events, narrator, layout)
    narration.step(places[1], narrator.end_of_growth(), LOOP, "muted")
    _tell_pruning(narration, solution, moats, places[1:], narrator)
    if trace.epilogue:
        splice(narration, trace.epilogue, pruned_by, 0.98, POLISH + (trace.cap is not None))
    done = 1.0 if trace.epilogue else pruned_by
    noun = answer_noun(solution.instance)
    narration.mark("edges", "tree", solution.edge_indices, done, legend=noun)
    narration.mark("nodes", "tree", solution.node_indices, done, legend=noun)
    narration.step(done, result_sentence(solution), len(narrator.pseudocode()) - 1, "tree")
    return narration.build(1.0), moats


def splice(
    narration: TraceBuilder, trace: Trace, start: float, end: float, line: int | None
) -> None:
    """Fit a trace into a stretch of the timeline. A `line` stands in for its own pseudocode."""
    pace = (end - start) / (trace.duration or 1.0)

    def place(times: Floats) -> Floats:
        return np.where(times <= trace.duration, start + times * pace, np.inf)

    for step in trace.steps:
        at = min(end, start + step.time * pace)
        narration.step(at, step.sentence, step.line if line is None else line, step.role)
    for marks in trace.marks:
        ends = place(marks.end) if line is None else np.minimum(place(marks.end), 1.0)
        narration.mark(
            marks.target,
            marks.role,
            marks.items,
            place(marks.start),
            ends,
            legend=marks.legend,
            weight=marks.weight,
            series=marks.series,
        )


def _place_events(
    solution: Solution,
    trace: MoatTrace,
    clusters: Clusters,
    events: Events,
    last_event_at: float,
    growth_ends_at: float,
    pruning_ends_at: float,
) -> Moats:
    total = len(events.time)
    by_count = 0.3 if total < 100 else 0.6
    share = by_count * np.arange(1, total + 1) / max(1, total)
    share += (1 - by_count) * (events.time / trace.end_time if trace.end_time else 1.0)
    at = last_event_at * share
    born_at = np.zeros(len(trace.parent))
    born_at[events.cluster[events.is_merge]] = at[events.is_merge]
    died_at = np.where(trace.died, born_at, np.inf)
    died_at[events.cluster[events.is_death]] = at[events.is_death]
    paid_at, is_cap = np.where(clusters.paid, born_at, np.inf), ~(events.is_merge | events.is_death)
    paid_at[events.cluster[is_cap]] = at[is_cap]
    times = np.append(0.0, events.time)
    bound = np.maximum(0, moats_grown(trace, times) - trace.survivors * times)
    if trace.bound_offset is None:
        bound = bound[:0]
    else:
        bound = trace.bound_offset + (-bound if solution.instance.problem == "mwcs" else bound)
    places = np.append(0.0, at)
    return Moats(
        trace,
        clusters,
        born_at,
        died_at,
        paid_at,
        places,
        times,
        bound,
        growth_ends_at,
        pruning_ends_at,
        solution.objective,
    )


def _thinned(total: int, most: int) -> list[int]:
    return np.linspace(0, total - 1, min(total, most)).round().astype(int).tolist()


def _tell_growth(
    narration: TraceBuilder, moats: Moats, events: Events, narrator: MoatNarrator, layout: Layout
) -> None:
    total, nodes = len(events.time), len(moats.trace.prizes)
    for event in _thinned(total, _MOST_SENTENCES):
        cluster, at = int(events.cluster[event]), moats.event_at[event + 1]
        prefix = f"Event {event + 1:,} of {total:,}. " if total > _MOST_SENTENCES else ""
        if events.is_death[event]:
            narration.step(at, prefix + narrator.death(cluster), DIE, "removed")
        elif events.is_merge[event]:
            line = DIE if moats.trace.pairs and moats.trace.died[cluster] else MERGE
            narration.step(at, prefix + narrator.merge(cluster), line, "tight")
        else:
            narration.step(at, prefix + narrator.capping(cluster), DIE + 1, "added")
    if layout.grid is None:
        # A halo on the edge that the sentence speaks of, until the next event.
        start, following = moats.event_at[1:], np.append(moats.event_at[2:], moats.growth_ends_at)
        merges = events.is_merge
        edges = moats.trace.merge_edges[events.cluster[merges] - nodes]
        narration.mark(
            "edges", "active", edges, start[merges], following[: len(start)][merges], weight=3.2
        )


def _tell_pruning(
    narration: TraceBuilder,
    solution: Solution,
    moats: Moats,
    places: Floats,
    narrator: MoatNarrator,
) -> None:
    """`places` holds the end of growth, then one place a branch, then the end of pruning."""
    trace = moats.trace
    nodes, branches = len(trace.prizes), len(trace.branch_edges)
    top = outermost_clusters(trace.parent)
    # A node's turn is the place at which it is cut: 0 if left out, past the last branch if kept.
    turn = np.where(np.isin(top[:nodes], trace.kept), branches + 1, 0)
    turn[trace.pruned_nodes] = 1 + np.arange(branches).repeat(np.diff(trace.branch_starts))
    edge_turn = turn[solution.instance.edges[trace.merge_edges]].min(axis=1)
    if trace.pairs:  # reverse deletion also takes edges whose ends both stay
        own_turn = np.full(len(trace.costs), branches + 1)
        own_turn[trace.branch_edges] = 1 + np.arange(branches)
        edge_turn = own_turn[trace.merge_edges]
    narration.mark(
        "edges",
        "tight",
        trace.merge_edges,
        moats.born_at[nodes:],
        places[edge_turn],
        legend="tight",
    )
    narration.mark("nodes", "tight", np.flatnonzero(turn), places[0], places[turn[turn > 0]])
    # On a large graph one branch's turn is too short to see, so each lingers.
    linger = max(1, branches // 25)
    layers: list[tuple[Target, Indices, Integers]] = [
        ("edges", trace.merge_edges, edge_turn),
        ("nodes", np.arange(nodes, dtype=np.int32), turn),
    ]
    for target, items, turns in layers:
        cut = (turns > 0) & (turns <= branches)
        until = places[np.minimum(turns[cut] + linger, branches + 1)]
        narration.mark(target, "removed", items[cut], places[turns[cut]], until, legend="pruned")
    costs = np.bincount(edge_turn, trace.costs[trace.merge_edges], branches + 2)
    for branch in _thinned(branches, _MOST_SENTENCES // 3):
        members = trace.pruned_nodes[trace.branch_starts[branch] : trace.branch_starts[branch + 1]]
        sentence = narrator.branch(members, trace.branch_edges[branch], costs[branch + 1])
        narration.step(places[branch + 1], sentence, PRUNE + (trace.cap is not None), "cut")
