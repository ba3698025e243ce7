// Moats as nested bands of true discs, for graphs whose costs are the drawn lengths.
/** @import { Painter } from "./canvas_painter.js" */
/** @import { MoatState } from "../core/moat_state.js" */
/** @import { View } from "../core/view.js" */
import { mix } from "./colours.js";
import { lastUpTo } from "../core/numbers.js";
import * as STYLE from "../style.js";

/** @type {WeakMap<MoatState, {clusters: number[], at: number[]}>} */
const finishing = new WeakMap();

/** The clusters with a moat, in the order in which they stop growing. @param {MoatState} state */
function finishingOrder(state) {
  let order = finishing.get(state);
  if (!order) {
    const { parent, born, stopped, bornAt, diedAt, paidAt } = state.moats;
    /** @type {(cluster: number) => number} */
    const at = (cluster) =>
      Math.min(diedAt[cluster], bornAt[parent[cluster]] ?? 2, paidAt?.[cluster] ?? 2);
    const clusters = [...parent.keys()].filter((cluster) => stopped[cluster] > born[cluster]);
    clusters.sort((a, b) => at(a) - at(b));
    finishing.set(state, (order = { clusters, at: clusters.map(at) }));
  }
  return order;
}

/**
 * The discs whose union is a cluster with its moat.
 * @param {View} view
 * @param {MoatState} state
 * @param {number} cluster
 * @param {number} inset in pixels
 */
export function outline(view, state, cluster, inset) {
  const pixels = view.scale * (view.graph.lengthPerCost ?? 0);
  const outside = state.depth[cluster] - state.moat(cluster);
  const discs = [];
  for (const node of state.members(cluster)) {
    const radius = (state.reach(node) - outside) * pixels - inset;
    if (radius > 0 && view.sees(node, radius)) discs.push(view.x[node], view.y[node], radius);
  }
  return discs;
}

/**
 * @param {Painter} painter
 * @param {View} view
 * @param {MoatState} state
 */
export function drawDiscs(painter, view, state) {
  const { palette } = view;
  const { series, stripe, born, stopped } = state.moats;
  /** @type {(cluster: number, share: number) => string} */
  const tint = (cluster, share) => mix(palette.series[series[cluster]], palette.background, share);
  /** @type {(cluster: number) => string} */
  const body = (cluster) => tint(cluster, STYLE.MOAT_TINTS[stripe[cluster]]);
  const rim = view.lineWidth > 2 ? 2 : 1.3;

  // Outer bands lie beneath inner ones. Finished bands never change, so they are drawn once.
  for (const cluster of state.outermost.filter((each) => state.isActive(each))) {
    painter.discs(outline(view, state, cluster, 0), tint(cluster, 1));
    painter.discs(outline(view, state, cluster, rim), body(cluster));
  }
  const order = finishingOrder(state);
  const thinnest = 0.7 / (view.scale * (view.graph.lengthPerCost ?? 0));
  painter.layer("bands", view.key, 2 * (lastUpTo(order.at, state.at) + 1), (layer, item) => {
    const cluster = order.clusters[item >> 1];
    const hairline = stopped[cluster] - born[cluster] < thinnest;
    const lasts =
      state.moats.diedAt[cluster] < Infinity ||
      Number.isFinite(state.moats.paidAt?.[cluster]) ||
      state.moats.seat[state.moats.parent[cluster]] === state.moats.root;
    if (hairline && !lasts) return; // the band around it covers the same pixels
    if (item & 1)
      layer.discs(outline(view, state, cluster, 0), tint(cluster, STYLE.FINISHED_RIM_TINT));
    else layer.discs(outline(view, state, cluster, 0.8), body(cluster));
  });
  const dead = state.outermost.filter((cluster) => state.isDead(cluster));
  const veil = mix(palette.muted, palette.background, STYLE.DEAD_MOAT_TINT);
  painter.discs(
    dead.flatMap((cluster) => outline(view, state, cluster, 0)),
    veil,
    STYLE.DEAD_MOAT_OPACITY,
  );
}
