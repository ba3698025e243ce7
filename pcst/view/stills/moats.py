"""The moats of one moment: bands of discs, paid shares of edges, and gauges of the prize left."""

import numpy as np

from pcst.model.arrays import Indices
from pcst.model.runs.trace import outermost_clusters, sums_outwards
from pcst.view.palette import Colours, Palette, colours_of, mix
from pcst.view.scenes.framing import places_among
from pcst.view.scenes.moat_timeline import Moats
from pcst.view.stills.shapes import Painter, ring
from pcst.view.stills.view import View
from pcst.view.style import STYLE


class MoatMoment:
    def __init__(self, moats: Moats, at: float, palette: Palette) -> None:
        trace = moats.trace
        self.moats, self.palette, self.growing = moats, palette, at < moats.growth_ends_at
        self.widths = np.clip(np.minimum(moats.time(at), trace.stopped) - trace.born, 0, None)
        self.dead = moats.died_at <= at
        merged = (trace.parent >= 0) & (moats.born_at[trace.parent] <= at)
        self.above = np.where(merged, trace.parent, -1).astype(np.int32)
        self.node_top = outermost_clusters(self.above)[: len(trace.prizes)]
        self.reach = sums_outwards(self.above, self.widths)[: len(trace.prizes)]
        rooted = moats.clusters.seat == trace.root
        self.active = (moats.born_at <= at) & ~merged & ~self.dead & ~rooted & (moats.paid_at > at)

    def colours(self, clusters: Indices) -> Colours:
        return colours_of(self.palette, "series", self.moats.clusters.series[clusters])

    def _tint(self, cluster: int, share: float) -> str:
        colour = self.palette["series"][self.moats.clusters.series[cluster]]
        return mix(colour, self.palette["background"], share)

    def draw_discs(self, painter: Painter, view: View) -> None:
        """Nested bands, the outermost first."""
        layout, paper = view.scene.layout, self.palette["background"]
        pixels = view.scale * (layout.length_per_cost or 0)
        members = {node: [place] for place, node in enumerate(layout.nodes.tolist())}
        radii, bands = np.zeros(len(view.points)), []
        for cluster, above in enumerate(self.above.tolist()):
            nodes = members.pop(cluster, [])
            radii[nodes] += self.widths[cluster] * pixels
            if nodes and self.widths[cluster] * pixels > (0.7 if above >= 0 else 0):
                bands.append((cluster, nodes, radii[nodes]))
            if above >= 0:
                members.setdefault(above, []).extend(nodes)
        veil = mix(self.palette["muted"], paper, STYLE.DEAD_MOAT_TINT)
        for cluster, nodes, reach in sorted(bands, key=lambda band: self.active[band[0]])[::-1]:
            active, dead = self.active[cluster], self.dead[self.node_top[layout.nodes[nodes[0]]]]
            rim = (2 if view.line > 2 else 1.3) if active else 0.8
            body = STYLE.MOAT_TINTS[int(self.moats.clusters.stripe[cluster])]
            for inset, share in ((0, 1 if active else STYLE.FINISHED_RIM_TINT), (rim, body)):
                colour = mix(veil, self._tint(cluster, share), STYLE.DEAD_MOAT_OPACITY * dead)
                colour = colour if self.growing else mix(paper, colour, STYLE.FADE_AFTER_GROWTH)
                painter.discs(view.points[nodes], reach - inset, colour)

    def draw_payments(self, painter: Painter, view: View) -> None:
        """The paid share of each edge, from both ends."""
        layout, paper = view.scene.layout, self.palette["background"]
        grey = mix(self.palette["muted"], paper, STYLE.DEAD_PAID_TINT)
        pairs = np.concatenate([view.ends, view.ends[:, ::-1]])
        costs = np.tile(self.moats.trace.costs[layout.edges], 2)
        arcs = np.flatnonzero(costs > 0)
        nodes, costs = layout.nodes[pairs[arcs]], costs[arcs]
        backwards, edges = np.divmod(arcs, len(layout.edges))
        tops = self.node_top[nodes]
        if len(layout.edges) > STYLE.MOST_EDGES_IN_BANDS:
            share = np.minimum(1, self.reach[nodes[:, 0]] / costs) * (tops[:, 0] != tops[:, 1])
            lines, owners = view.lines(edges, backwards * (1 - share), np.maximum(backwards, share))
            colours = np.where(self.dead[tops[:, 0]], "", self.colours(tops[:, 0]))[owners]
            for colour in np.unique(colours).tolist():
                tone = mix(colour, paper, STYLE.PAID_TINT) if colour else grey
                painter.lines(
                    lines[colours == colour].reshape(-1, 4), tone, 1 + (len(costs) < 5_000)
                )
            return
        for row, (node, other) in enumerate(nodes.tolist()):
            paid, shared = 0.0, set(self._around(other))
            for cluster in self._around(node):  # one stretch for each moat between the two ends
                if cluster not in shared and (share := self.widths[cluster] / costs[row]):
                    span = np.array([paid, paid := paid + share])
                    lines = view.lines(edges[[row]], *(1 - span[::-1] if backwards[row] else span))[
                        0
                    ]
                    tint = STYLE.PAID_BAND_TINTS[int(self.moats.clusters.stripe[cluster])]
                    colour = grey if self.dead[tops[row, 0]] else self._tint(cluster, tint)
                    painter.lines(lines.reshape(-1, 4), colour, 3 * view.line)

    def _around(self, cluster: int) -> list[int]:
        chain = [cluster]
        while (above := int(self.above[chain[-1]])) >= 0:
            chain.append(above)
        return chain

    def draw_gauges(self, painter: Painter, view: View) -> None:
        clusters, nodes = self.moats.clusters, view.scene.layout.nodes
        finite = np.setdiff1d(np.flatnonzero(self.active), self.node_top[nodes[view.terminals]])
        seats, shown = places_among(nodes, clusters.seat[finite])
        gauges = [each for each in zip(finite[shown], seats, strict=True) if view.seen[each[1]]]
        if len(gauges) > STYLE.MOST_GAUGES:
            gauges = sorted(gauges, key=lambda each: -clusters.prize[each[0]])[
                : STYLE.MOST_GAUGES // 3
            ]
        width = float(np.clip(view.unit / 2.5, 1.5, 4))
        for cluster, seat in gauges:
            point, radius = view.points[seat], view.radii[seat] + 1 + width / 2
            left = (
                max(0, clusters.surplus[cluster] - self.widths[cluster]) / clusters.prize[cluster]
            )
            painter.polygon(ring(point, radius, 1, width + 1), self.palette["background"])
            painter.polygon(ring(point, radius, left, width), self.palette["ink"])
