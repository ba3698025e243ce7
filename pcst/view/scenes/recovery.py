"""A recovery, round by round, over the signal that it should find."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pcst.model.arrays import Indices
from pcst.model.runs.trace import TraceBuilder
from pcst.view.scenes.scene import Scene


def rounds_scene(
    over: Scene, title: str, truth: Indices, rounds: Sequence[tuple[Indices, float]], moments: int
) -> Scene:
    """`rounds` has the nodes and the residual of each. Scenes of as many `moments` keep in step."""
    narration = TraceBuilder()
    for place, (nodes, residual) in enumerate(rounds):
        start, end = place / moments, (place + 1) / moments if place + 1 < len(rounds) else np.inf
        right, wrong = np.intersect1d(nodes, truth), np.setdiff1d(nodes, truth)
        found = f"{len(right):,} of {len(truth):,} pixels right, {len(wrong):,} wrong"
        narration.step(start, f"Round {place + 1}: {found}; residual {residual:.1%}.", role="tree")
        narration.mark("nodes", "series", right, start, end, legend="right", series=0)
        narration.mark("nodes", "series", wrong, start, end, legend="wrong", series=1)
    return replace(over, narration=narration.build(1.0), title=title)
