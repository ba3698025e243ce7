"""Rings around nodes: where trees may start, the price of a tree, and what any prizes pick."""

from typing import NamedTuple

import numpy as np

from pcst.model.arrays import Floats, Indices
from pcst.model.controls import NO_CONTROLS
from pcst.model.remarks import ANY_PRIZES
from pcst.model.runs.trace import Role
from pcst.view.scenes.framing import has_discs, places_among
from pcst.view.scenes.scene import Scene

_MOST_CAPS_FORESEEN = 8
_Look = tuple[str, Role, bool]


class Rings(NamedTuple):
    legend: str
    role: Role
    dashed: bool
    places: Indices  # among the shown nodes
    start: Floats  # on the playhead
    end: float
    radius: float  # in the plane; 0 for a ring that fits its node


def rings_of(scene: Scene) -> list[Rings]:
    """Those of the cap go when growth ends, so that they do not clutter the answer."""
    rings, moats, never = [], scene.moats, 2.0

    def add(
        look: _Look, nodes: Indices, start: Floats | float, end: float, radius: float = 0
    ) -> None:
        places, shown = places_among(scene.layout.nodes, nodes)
        if len(places):
            starts = np.broadcast_to(start, len(nodes))[shown]
            rings.append(Rings(*look, places, starts, end, radius))

    sources = getattr(scene.graph, "controls", NO_CONTROLS).sources
    if sources is not None:
        add(("source", "tight", False), sources, 0.0, never)
    if moats and (cap := moats.trace.cap) is not None:
        trace, end = moats.trace, moats.growth_ends_at
        radius = cap * (scene.layout.length_per_cost or 0) * has_discs(scene)
        hopeful = np.flatnonzero(trace.prizes).astype(np.int32) if sources is None else sources
        richest = hopeful[np.argsort(-trace.prizes[hopeful], kind="stable")[:_MOST_CAPS_FORESEEN]]
        if radius:
            add(("price of a tree", "muted", True), richest, 0.0, end, radius)
        add(
            ("tree paid for", "added", True),
            trace.cap_nodes,
            moats.paid_at[trace.capped],
            end,
            radius,
        )
    if scene.answer and (stability := scene.answer.stability):
        nodes = scene.answer.nodes
        common = nodes[stability.shuffled_nodes[nodes] >= ANY_PRIZES]
        add(("picked by any prizes", "active", False), common, scene.narration.ends_at, never)
    return rings
