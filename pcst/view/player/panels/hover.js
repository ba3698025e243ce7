// What lies under the pointer, and its figures.
/** @import { MoatState } from "../core/moat_state.js" */
/** @import { Graph, Hit, Scene } from "../core/types.js" */
/** @import { View } from "../core/view.js" */
import { hasDiscs } from "../drawing/graph.js";
import { edgeName, nodeAt, nodeName, nodeNoun } from "../core/names.js";
import { clamp, number, percent } from "../core/numbers.js";

/** @type {(x: number, y: number, x1: number, y1: number, x2: number, y2: number) => number} */
export function distanceToLine(x, y, x1, y1, x2, y2) {
  const dx = x2 - x1,
    dy = y2 - y1;
  const along = clamp(((x - x1) * dx + (y - y1) * dy) / (dx * dx + dy * dy || 1), 0, 1);
  return Math.hypot(x - x1 - along * dx, y - y1 - along * dy);
}

/** @type {(count: number, limit: number, distance: (index: number) => number) => number} */
export function nearest(count, limit, distance) {
  let [best, least] = [-1, limit];
  for (let index = 0; index < count; index++) {
    const gap = distance(index);
    if (gap < least) [best, least] = [index, gap];
  }
  return best;
}

/**
 * @param {View} view
 * @param {MoatState | null} state
 * @param {number} x
 * @param {number} y
 * @param {number} [slack] how far from a node still counts
 * @returns {Hit | null}
 */
export function hitAt(view, state, x, y, slack = 3) {
  const { graph } = view;
  /** @type {(node: number) => number} */
  const away = (node) => Math.hypot(view.x[node] - x, view.y[node] - y);
  const node = nearest(graph.labels?.length ?? 0, slack, (each) => away(each) - view.radius[each]);
  if (node >= 0) return { kind: "node", index: node };
  if (graph.grid) {
    const row = Math.floor((y - view.top) / view.scale / (graph.raster?.cellHeight ?? 1));
    const index = nodeAt(graph, row, Math.floor((x - view.left) / view.scale));
    return index < 0 ? null : { kind: "node", index };
  }
  const edge = nearest(graph.costs.length, Math.max(slack, view.named ? 9 : 4), (each) => {
    const path = view.path(2 * each);
    let least = Infinity;
    for (let i = 2; i < path.length; i += 2)
      least = Math.min(least, distanceToLine(x, y, path[i - 2], path[i - 1], path[i], path[i + 1]));
    return least;
  });
  if (edge >= 0) return { kind: "edge", index: edge };
  if (!state || !hasDiscs(graph)) return null;
  const pixels = view.scale * (graph.lengthPerCost ?? 0);
  const centre = nearest(graph.ids.length, 0, (each) => away(each) - state.reach(each) * pixels);
  if (centre < 0) return null;
  // Walk outwards to the band that holds the pointer.
  let cluster = graph.ids[centre];
  let outside = away(centre) / pixels;
  while (cluster !== state.top[cluster] && (outside -= state.moat(cluster)) > 0)
    cluster = state.moats.parent[cluster];
  return { kind: "cluster", index: cluster };
}

/**
 * @param {Graph} graph
 * @param {MoatState | null} state
 * @param {Hit} hit
 * @returns {string[]} a heading and further lines
 */
export function describe(graph, state, { kind, index }) {
  if (kind === "cluster") return state ? describeCluster(state, index) : [];
  if (kind === "edge") {
    const lines = [
      `Edge ${edgeName(graph, index)}`,
      graph.edgeTips[index],
      `cost ${number(graph.costs[index])}`,
    ];
    const payment = state?.payment(index);
    if (state && payment) {
      lines.push(
        `paid ${number(state.moats.costs[index] - payment.slack)}, slack ${number(payment.slack)}`,
      );
    } else if (state) lines.push("inside a cluster");
    return lines.filter(Boolean);
  }
  const role =
    index === graph.root ? " (root)" : graph.terminals.includes(index) ? " (terminal)" : "";
  const lines = [
    `${nodeNoun(graph, index)} ${nodeName(graph, index)}${role}`,
    graph.nodeTips[index],
  ];
  if (graph.pairs.length) lines.push(new Map(graph.pairTags).get(index) ?? "");
  else if (graph.problem !== "group")
    lines.push(`${graph.problem === "mwcs" ? "weight" : "prize"} ${number(graph.prizes[index])}`);
  if (graph.raster) lines.push(`cell cost ${number(graph.raster.costs[index])}`);
  if (graph.nodeCosts) lines.push(`node cost ${number(graph.nodeCosts[index])}`);
  if (state)
    lines.push(
      `moats around it ${number(state.reach(index))}`,
      ...describeCluster(state, state.clusterOf(index)),
    );
  return lines.filter(Boolean);
}

/** @type {(state: MoatState, cluster: number) => string[]} */
function describeCluster(state, cluster) {
  const status = state.top[cluster] === cluster ? state.status(cluster) : "since merged";
  const lines = [
    `Cluster ${state.name(cluster)}: ${status}`,
    `its moat ${number(state.moat(cluster))}`,
  ];
  if (state.endless[cluster] || state.graph.pairs.length) return lines;
  const { prize, multiplier } = state.moats;
  const scale = multiplier === 1 ? "" : ` (prizes × ${number(multiplier)})`;
  return [
    ...lines,
    `prize left ${number(state.surplus(cluster))} of ${number(prize[cluster])}${scale}`,
  ];
}

/** The scene's further figures for a node or an edge. @type {(scene: Scene, target: string, item: number) => string[]} */
export const columnFacts = ({ columns }, target, item) =>
  columns
    .filter((column) => column.target === target && !Number.isNaN(column.values[item]))
    .map(({ title, values, isShare }) => `${title} ${(isShare ? percent : number)(values[item])}`);
