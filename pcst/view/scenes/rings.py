"""Rings around nodes: where trees may start, the price of a tree, and what any prizes pick."""

from typing import NamedTuple

import numpy as np

from pcst.model.arrays import Floats, Indices
from pcst.model.controls import NO_CONTROLS
from pcst.model.trace import Role
from pcst.view.scenes.framing import has_discs, places_among
from pcst.view.scenes.scene import Scene

_MOST_CAPS_FORESEEN = 12
_LEAST_SHUFFLED_SHARE = 0.5


class Rings(NamedTuple):
    legend: str
    role: Role
    places: Indices  # among the shown nodes
    start: Floats  # on the playhead
    radius: float  # in the plane; 0 for a ring that fits its node
    dashed: bool


def rings_of(scene: Scene) -> list[Rings]:
    rings, moats = [], scene.moats

    def add(
        legend: str,
        role: Role,
        nodes: Indices,
        start: Floats | float,
        radius: float = 0.0,
        dashed: bool = False,
    ) -> None:
        places, shown = places_among(scene.layout.nodes, nodes)
        if len(places):
            rings.append(
                Rings(
                    legend, role, places, np.broadcast_to(start, len(nodes))[shown], radius, dashed
                )
            )

    sources = getattr(scene.graph, "controls", NO_CONTROLS).sources
    if sources is not None:
        add("source", "tight", sources, 0.0)
    if moats and (cap := moats.trace.cap) is not None:
        trace = moats.trace
        radius = cap * (scene.layout.length_per_cost or 0) * has_discs(scene)
        hopeful = np.flatnonzero(trace.prizes).astype(np.int32) if sources is None else sources
        if radius and len(hopeful) <= _MOST_CAPS_FORESEEN:
            add("price of a tree", "muted", hopeful, 0.0, radius, dashed=True)
        add(
            "tree paid for",
            "added",
            trace.cap_nodes,
            moats.paid_at[trace.capped],
            radius,
            dashed=True,
        )
    if scene.answer and (stability := scene.answer.stability):
        nodes = scene.answer.nodes
        common = nodes[stability.shuffled_nodes[nodes] >= _LEAST_SHUFFLED_SHARE]
        add("picked by any prizes", "active", common, scene.story.ends_at)
    return rings
