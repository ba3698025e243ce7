"""How a finished answer is drawn: wider where it carries more, and on a map by kind of edge."""

from typing import NamedTuple

import numpy as np

from pcst.model.arrays import Flags, Floats, Indices
from pcst.model.claims import answer_noun
from pcst.model.flows import Flows, flows_of
from pcst.model.geography import geography_of
from pcst.model.graph import Graph
from pcst.model.instance import Instance
from pcst.model.runs.trace import TraceBuilder
from pcst.model.solution import Solution

EXISTING = "existing network"
# Shares of a tree's usual width: for no load, and what the largest adds.
_WIDTH_BY_LOAD, _THIN = (0.35, 1.65), 0.35


class AnswerLook(NamedTuple):
    shows_load: bool
    nodes: Indices  # those that get a dot: a map of streets leaves its junctions to the lines
    widths: Floats  # by edge of the answer: a factor
    is_existing: Flags
    flows: Flows | None


def answer_look(graph: Graph, nodes: Indices, edges: Indices, with_load: bool = True) -> AnswerLook:
    widths, flows = np.ones(len(edges)), flows_of(graph, edges)
    loads = np.nan_to_num(flows.load).clip(0) if flows else np.zeros(len(edges))
    if shows_load := with_load and graph.problem != "mwcs" and bool(loads.any()):
        least, gain = _WIDTH_BY_LOAD
        widths = least + gain * np.sqrt(loads / loads.max())
    kinds = np.full(len(edges), "route", object)
    if (place := geography_of(graph)) and place.kinds:
        kinds[:] = [place.kind(*ends) for ends in graph.edges[edges].tolist()]
        widths[kinds == "drop"] = _THIN
        if isinstance(graph, Instance) and len(edges):
            sources = () if graph.controls.sources is None else graph.controls.sources
            nodes = nodes[(graph.prizes[nodes] != 0) | np.isin(nodes, [*graph.required, *sources])]
    return AnswerLook(shows_load, nodes, widths, kinds == "existing", flows)


def wanted_nodes(instance: Instance) -> tuple[Flags, str]:
    """The nodes that an answer is after, and what to call them."""
    if instance.pairs:
        return np.isin(np.arange(instance.node_count), instance.required), "paired"
    return instance.prizes > 0, "with a positive score" if instance.maximise else "with a prize"


def mark_answer(narration: TraceBuilder, solution: Solution, look: AnswerLook) -> None:
    """An existing network shows also where the answer does not use it."""
    graph, edges, old = solution.instance, solution.edge_indices, look.is_existing
    legend = answer_noun(graph) + ", wider with more load" * look.shows_load
    narration.mark("edges", "tree", edges[~old], 0, legend=legend, weight=look.widths[~old])
    if (place := geography_of(graph)) and "existing" in place.kinds.values():
        existing = np.array([place.kind(*ends) == "existing" for ends in graph.edges.tolist()])
        idle = np.setdiff1d(np.flatnonzero(existing), edges)
        narration.mark("edges", "added", idle, 0, legend=EXISTING, weight=_THIN)
        narration.mark("edges", "added", edges[old], 0, legend=EXISTING, weight=look.widths[old])
    narration.mark("nodes", "tree", look.nodes, 0, legend=legend)
