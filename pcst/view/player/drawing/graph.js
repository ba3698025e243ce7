// A scene whose nodes are points: edges, moats, marks, nodes and text, from the bottom up.
/** @import { Painter } from "./canvas_painter.js" */
/** @import { MoatState } from "../core/moat_state.js" */
/** @import { Layer, Moment } from "./types.js" */
/** @import { View } from "../core/view.js" */
import { Batches } from "./batches.js";
import { drawRings, drawSpotlight } from "./choices.js";
import { colourOf, mix } from "./colours.js";
import { drawDiscs } from "./discs.js";
import { drawLabels } from "./labels.js";
import { drawGauges, drawPayments, drawSplits } from "./payments.js";
import { arrowhead, drawMarkedEdges, eachMarked, hiddenAt } from "./marks.js";
import { clamp } from "../core/numbers.js";
import * as STYLE from "../style.js";

/** @param {View["graph"]} graph */
export const hasDiscs = (graph) =>
  Boolean(graph.lengthPerCost) && graph.ids.length <= STYLE.MOST_NODES_WITH_DISCS;

/**
 * @param {Painter} painter
 * @param {View} view
 * @param {Moment} moment
 * @param {Layer[]} underlays
 */
export function drawGraph(painter, view, moment, underlays) {
  const { at, state } = moment;
  const hidden = hiddenAt(view.scene, at);
  const growing = state !== null && at < state.moats.growthEndsAt;
  const discs = hasDiscs(view.graph);
  painter.wash(view.palette.background, 1);
  if (state && discs) {
    drawDiscs(painter, view, state);
    if (!growing) painter.wash(view.palette.background, STYLE.FADE_AFTER_GROWTH);
  }
  for (const underlay of underlays) underlay(painter, view, moment);
  painter.layer("edges", `${view.key} ${hidden.key}`, 1, (layer) => drawEdges(layer, view, hidden));
  if (growing && !discs) drawPayments(painter, view, state);
  if (growing && moment.splits) drawSplits(painter, view, state, moment.moving);
  drawMarkedEdges(painter, view, moment.marks, at);
  const fills = drawNodes(painter, view, moment, hidden.nodes, growing ? state : null);
  if (growing) drawGauges(painter, view, state);
  drawRings(painter, view, moment.at);
  if (moment.spotlight) drawSpotlight(painter, view, moment.spotlight);
  drawLabels(painter, view, moment, fills, hidden);
}

/**
 * @param {Painter} painter
 * @param {View} view
 * @param {{nodes: Uint8Array, edges: Uint8Array}} hidden
 */
function drawEdges(painter, view, hidden) {
  const { ends, directed } = view.graph;
  /** @type {number[]} */
  const points = [];
  const heads = [];
  for (let edge = 0; edge < hidden.edges.length; edge++) {
    const u = ends[2 * edge],
      v = ends[2 * edge + 1];
    if (u === v || hidden.edges[edge] || hidden.nodes[u] || hidden.nodes[v]) continue;
    view.addEdge(points, 2 * edge);
    if (directed && view.visibleCount < STYLE.MOST_NODES_WITH_ARROWS)
      heads.push(arrowhead(view, 2 * edge, 4 + view.unit / 2));
  }
  // The more ink the edges would take, the paler each of them.
  let ink = 0;
  for (let i = 0; i < points.length; i += 4) {
    ink += Math.min(
      view.width,
      Math.hypot(points[i + 2] - points[i], points[i + 3] - points[i + 1]),
    );
  }
  const [palest, darkest] = STYLE.EDGE_OPACITY_RANGE;
  const opacity = clamp(0.13 * ((view.width * view.height) / (ink + 1)) ** 0.6, palest, darkest);
  const colour =
    view.palette.muted +
    Math.round(255 * opacity)
      .toString(16)
      .padStart(2, "0");
  painter.lines(points, colour, view.named ? 1.5 : points.length < 8000 ? 1 : painter.hairline);
  for (const head of heads) painter.polygon(head, view.palette.muted);
}

/**
 * @param {Painter} painter
 * @param {View} view
 * @param {Moment} moment
 * @param {Uint8Array} hidden
 * @param {MoatState | null} state while clusters colour the nodes
 * @returns {Map<number, string>} the colours of marked and named nodes
 */
export function drawNodes(painter, view, { at, marks }, hidden, state) {
  const { graph, palette } = view;
  /** @type {Map<number, string>} */
  const fills = new Map();
  /** @type {Map<number, number>} */
  const weights = new Map();
  for (const each of marks.filter(({ target, role }) => target === "nodes" && role !== "hidden")) {
    eachMarked(each, at, (node, row) => {
      if (graph.raster && !view.hasDot(node)) return;
      fills.set(node, colourOf(palette, each.role, each.series[row]));
      weights.set(node, each.weight[row]);
    });
  }
  const tint = view.named ? STYLE.NAMED_NODE_TINT : STYLE.NODE_TINT;
  const pale = mix(palette.muted, palette.background, tint);
  const special = new Set([graph.root, ...graph.terminals]);
  const [rims, plain, marked] = [/** @type {number[]} */ ([]), new Batches(), new Batches()];
  for (const node of graph.raster ? graph.byImportance : graph.ids.keys()) {
    if ((hidden[node] && !fills.has(node)) || !view.sees(node, 20) || special.has(node)) continue;
    const weight = weights.get(node);
    if (weight === undefined && !state && !view.hasDot(node)) continue;
    const radius = weight === undefined ? view.radius[node] : view.markedRadius(node, weight);
    const fill = fillOf(node);
    if (radius > 3.5) rims.push(view.x[node], view.y[node], radius + 1);
    (weight === undefined ? plain : marked).of(fill).push(view.x[node], view.y[node], radius);
    if (view.named) fills.set(node, fill);
  }
  painter.discs(rims, palette.background);
  for (const batches of [plain, marked])
    batches.each((discs, colour) => painter.discs(discs, colour));
  for (const node of special) {
    if (node < 0 || !view.sees(node, 20)) continue;
    const [x, y, r] = [view.x[node], view.y[node], view.radius[node]];
    /** @type {(reach: number) => number[]} The root is a square, a terminal a diamond. */
    const shape = (s) => {
      if (node === graph.root) return [x - s, y - s, x + s, y - s, x + s, y + s, x - s, y + s];
      const tip = STYLE.DIAMOND_STRETCH * s;
      return [x, y - tip, x + tip, y, x, y + tip, x - tip, y];
    };
    painter.polygon(shape(r + 1.5), palette.ink);
    painter.polygon(shape(r), fillOf(node));
    if (view.named) fills.set(node, fillOf(node));
  }
  return fills;

  /** @param {number} node */
  function fillOf(node) {
    const own = fills.get(node);
    if (own) return own;
    if (state && !state.isDead(state.clusterOf(node)))
      return palette.series[state.moats.series[state.clusterOf(node)]];
    return graph.prizes[node] > 0 ? palette.muted : pale;
  }
}
