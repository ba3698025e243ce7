"""The shares of runs with noise, drawn on an answer."""

from dataclasses import replace

import numpy as np

from pcst.model.arrays import Indices
from pcst.model.runs.trace import Target, Trace, TraceBuilder
from pcst.model.solution import Solution

_LEAST_SHARE_DRAWN = 0.25


def alternatives(solution: Solution, target: Target) -> Indices:
    """The nodes or edges that the answer lacks, though many runs with noise chose them."""
    if solution.stability is None:
        return np.empty(0, np.int32)
    shares, own = (
        (solution.stability.nodes, solution.node_indices)
        if target == "nodes"
        else (solution.stability.edges, solution.edge_indices)
    )
    return np.setdiff1d(np.flatnonzero(shares >= _LEAST_SHARE_DRAWN), own).astype(np.int32)


def with_shares(narration: Trace, solution: Solution) -> Trace:
    """The story with its final tree drawn thicker where more runs agree, over its alternatives."""
    if (stability := solution.stability) is None:
        return narration
    beneath = TraceBuilder()
    targets: tuple[Target, ...] = ("edges", "nodes")
    for target in targets:
        beneath.mark(
            target,
            "muted",
            alternatives(solution, target),
            narration.ends_at,
            legend="in other runs",
        )
    layers = list(beneath.build(1.0).marks)
    for marks in narration.marks:
        if marks.role == "tree" and marks.target != "arcs":
            shares = (stability.nodes if marks.target == "nodes" else stability.edges)[marks.items]
            weight = marks.weight * np.where(np.isinf(marks.end), 0.35 + shares, 1)
            marks = replace(
                marks, weight=weight, legend=f"{marks.legend or 'tree'}, thicker if in more runs"
            )
        layers.append(marks)
    return replace(narration, marks=tuple(layers))
