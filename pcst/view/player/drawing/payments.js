// What moats mean for edges and prizes: paid shares, split points, and the prize that is left.
/** @import { Painter } from "./canvas_painter.js" */
/** @import { MoatState } from "../core/moat_state.js" */
/** @import { View } from "../core/view.js" */
import { Batches } from "./batches.js";
import { mix } from "./colours.js";
import { clamp, lastUpTo } from "../core/numbers.js";
import * as STYLE from "../style.js";

/**
 * The share of each edge that moats have paid, from both ends, in the paying cluster's colour.
 * @param {Painter} painter
 * @param {View} view
 * @param {MoatState} state
 */
export function drawPayments(painter, view, state) {
  const { palette, graph } = view;
  const { costs, series, stripe, parent, bornAt } = state.moats;
  const banded = costs.length <= STYLE.MOST_EDGES_IN_BANDS;
  const width = banded ? 3 * view.lineWidth : costs.length < 2500 ? 2 : painter.hairline;
  const grey = mix(palette.muted, palette.background, STYLE.DEAD_PAID_TINT);
  const tones = (banded ? STYLE.PAID_BAND_TINTS : [STYLE.PAID_TINT]).map((share) =>
    palette.series.map((colour) => mix(colour, palette.background, share)),
  );
  const batches = new Batches();
  for (let end = 0; end < graph.ends.length; end++) {
    const node = graph.ends[end],
      other = graph.ends[end ^ 1],
      cost = costs[end >> 1];
    const top = state.clusterOf(node),
      reach = state.reach(node);
    if (reach === 0 || cost === 0) continue;
    const dead = state.isDead(top);
    if (!banded) {
      if (top === state.clusterOf(other)) continue;
      view.addEdge(
        batches.of(dead ? grey : tones[0][series[top]]),
        end,
        0,
        Math.min(1, reach / cost),
      );
      continue;
    }
    // One stretch for each moat that separates the two ends.
    let paid = 0;
    for (
      let cluster = graph.ids[node];
      cluster >= 0 && bornAt[cluster] <= state.at;
      cluster = parent[cluster]
    ) {
      if (state.holds(cluster, graph.ids[other])) break;
      const share = state.moat(cluster) / cost;
      const look = dead ? grey : tones[stripe[cluster]][series[cluster]];
      if (share > 0) view.addEdge(batches.of(look), end, paid, (paid += share));
    }
  }
  batches.each((points, colour) => {
    if (!banded) return painter.lines(points, colour, width);
    // Round caps would overstate what is paid.
    for (let i = 0; i < points.length; i += 4)
      painter.polygon(bar(points.slice(i, i + 4), width), colour);
  });
}

/** @type {(line: number[], width: number) => number[]} */
function bar([x1, y1, x2, y2], width) {
  const stretch = width / 2 / (Math.hypot(x2 - x1, y2 - y1) || 1);
  const [dx, dy] = [(y1 - y2) * stretch, (x2 - x1) * stretch];
  return [x1 + dx, y1 + dy, x2 + dx, y2 + dy, x2 - dx, y2 - dy, x1 - dx, y1 - dy];
}

/**
 * A tick across each edge between clusters, where its two parts meet. A moved one glides there.
 * @param {Painter} painter
 * @param {View} view
 * @param {MoatState} state
 * @param {boolean} glide
 */
export function drawSplits(painter, view, state, glide) {
  const { splitTimes, splitEdges, splitShares, eventTime } = state.moats;
  const { ends } = view.graph;
  const shares = new Float32Array(ends.length / 2).fill(0.5);
  const glideTime = glide ? eventTime[eventTime.length - 1] / 60 : 0;
  for (let split = 0, last = lastUpTo(splitTimes, state.time); split <= last; split++) {
    const done =
      splitTimes[split] && glideTime
        ? clamp((state.time - splitTimes[split]) / glideTime, 0, 1)
        : 1;
    shares[splitEdges[split]] += done * (splitShares[split] - shares[splitEdges[split]]);
  }
  const ticks = [];
  for (let edge = 0; edge < shares.length; edge++) {
    const u = ends[2 * edge],
      v = ends[2 * edge + 1];
    if (state.clusterOf(u) === state.clusterOf(v)) continue;
    const { x, y, dx, dy } = view.pointOn(edge, shares[edge]);
    const reach = (2.4 * view.lineWidth) / (Math.hypot(dx, dy) || 1);
    ticks.push(x - dy * reach, y + dx * reach, x + dy * reach, y - dx * reach);
  }
  painter.lines(ticks, view.palette.cut, 0.8 * view.lineWidth);
}

/**
 * A ring on each active cluster's seat that empties as its prize is spent.
 * @param {Painter} painter
 * @param {View} view
 * @param {MoatState} state
 */
export function drawGauges(painter, view, state) {
  const { seat, prize } = state.moats;
  const seen = state.outermost.filter(
    (cluster) =>
      state.isActive(cluster) && !state.endless[cluster] && view.sees(state.shown[seat[cluster]]),
  );
  if (seen.length > STYLE.MOST_GAUGES)
    seen.sort((a, b) => prize[b] - prize[a]).length = STYLE.MOST_GAUGES / 3;
  const width = clamp(view.unit / 2.5, 1.5, 4);
  for (const cluster of seen) {
    const node = state.shown[seat[cluster]];
    const radius = view.radius[node] + 1 + width / 2;
    painter.arc(view.x[node], view.y[node], radius, 1, view.palette.background, width + 1);
    painter.arc(
      view.x[node],
      view.y[node],
      radius,
      state.surplus(cluster) / prize[cluster],
      view.palette.ink,
      width,
    );
  }
}
