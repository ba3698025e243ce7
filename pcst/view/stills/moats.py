"""The moats of one moment, for still pictures."""

from typing import Any

import numpy as np

from pcst.model.arrays import Floats
from pcst.view.layout.placement import Layout
from pcst.view.palette import mix
from pcst.view.scenes.moat_timeline import Moats
from pcst.view.stills.shapes import Painter


class MoatMoment:
    def __init__(self, moats: Moats, at: float, palette: dict[str, Any]) -> None:
        trace = moats.trace
        self.moats, self.palette, self.growing = moats, palette, at < moats.growth_ends_at
        self.widths = np.clip(np.minimum(moats.time(at), trace.stopped) - trace.born, 0, None)
        self.dead = moats.died_at <= at
        merged = (trace.parent >= 0) & (moats.born_at[trace.parent] <= at)
        self.above = np.where(merged, trace.parent, -1)
        # By pointer doubling: each cluster's outermost one, and the moats up to and including it.
        top = np.where(merged, trace.parent, np.arange(len(merged)))
        inside = self.widths * merged
        while not np.array_equal(top, top[top]):
            inside, top = inside + inside[top], top[top]
        self.node_top = top[: len(trace.prizes)]
        self.reach = (inside + self.widths[top])[: len(trace.prizes)]

    def node_colours(self, nodes: Any) -> Any:
        top = self.node_top[nodes]
        alive = np.take(self.palette["series"], self.moats.clusters.series[top])
        return np.where(
            self.dead[top], mix(self.palette["muted"], self.palette["background"], 0.7), alive
        )

    def draw_discs(self, painter: Painter, layout: Layout, points: Floats, scale: float) -> None:
        """Nested bands, the outermost first."""
        pixels = scale * (layout.length_per_cost or 0)
        clusters, paper = self.moats.clusters, self.palette["background"]
        members: dict[int, list[int]] = {
            node: [place] for place, node in enumerate(layout.nodes.tolist())
        }
        radii, bands = np.zeros(len(points)), []
        for cluster, above in enumerate(self.above.tolist()):
            nodes = members.pop(cluster, [])
            radii[nodes] += self.widths[cluster] * pixels
            if nodes and self.widths[cluster] * pixels > (0.7 if above >= 0 else 0):
                bands.append((cluster, nodes, radii[nodes]))
            if above >= 0:
                members.setdefault(above, []).extend(nodes)
        fade = 1.0 if self.growing else 0.45
        for cluster, nodes, reach in reversed(bands):
            dead = self.dead[self.node_top[layout.nodes[nodes[0]]]]
            colour = (
                self.palette["muted"] if dead else self.palette["series"][clusters.series[cluster]]
            )
            active = self.above[cluster] < 0 and not dead
            painter.discs(points[nodes], reach, mix(colour, paper, fade * (1 if active else 0.55)))
            body = mix(colour, paper, fade * (0.2 if clusters.stripe[cluster] else 0.33))
            painter.discs(points[nodes], reach - (2 if active else 0.8), body)

    def draw_shares(
        self, painter: Painter, layout: Layout, ends: Any, points: Floats, width: float
    ) -> None:
        """The paid share of each edge between clusters, from both ends."""
        near, far = np.concatenate([ends, ends[:, ::-1]]).T
        costs, nodes = np.tile(self.moats.trace.costs[layout.edges], 2), layout.nodes[near]
        paying = (self.node_top[nodes] != self.node_top[layout.nodes[far]]) & (costs > 0)
        near, far, nodes = near[paying], far[paying], nodes[paying]
        share = np.minimum(1, self.reach[nodes] / costs[paying])[:, None]
        lines = np.hstack([points[near], points[near] + share * (points[far] - points[near])])
        colours = self.node_colours(nodes)
        for colour in np.unique(colours):
            painter.lines(lines[(colours == colour) & (share[:, 0] > 0)], str(colour), width)
