// The pictures of the proof: the clusters under the final tree, those contracted, and the ledger.
/** @import { Accounts } from "./accounts.js" */
/** @import { Painter } from "../../drawing/canvas_painter.js" */
/** @import { MoatState } from "../../core/moat_state.js" */
/** @import { Spotlight } from "../spotlight.js" */
/** @import { Palette } from "../../core/types.js" */
/** @import { View } from "../../core/view.js" */
import { mix, textColourOn } from "../../drawing/colours.js";
import { hasDiscs } from "../../drawing/graph.js";
import { nodeName } from "../../core/names.js";
import { clamp, number } from "../../core/numbers.js";
import { drawBands, drawOutline, lineOf } from "../shapes.js";

/** @typedef {(painter: Painter, view: View, accounts: Accounts, spotlight: Spotlight) => void} Picture */

export const ROLE_COLOURS = /** @type {const} */ ({
  active: "added",
  dead: "muted",
  root: "ink",
  lost: "faint",
});

/** @type {(state: MoatState, palette: Palette, cluster: number) => string} */
export const moatColour = ({ moats: { series, stripe } }, palette, cluster) =>
  mix(palette.series[series[cluster]], palette.background, stripe[cluster] ? 0.55 : 0.95);

/** The dark theme's grey, which many nodes have here, reads best with dark text. @param {string} fill */
const inkOn = (fill) => textColourOn(fill, 135);

/**
 * The view without the room that the camera leaves for moats. Zooming and panning still count.
 * @param {View} view
 * @param {import("../../core/camera.js").Camera} camera
 * @returns {View}
 */
export function enlarged(view, { home, zoom }) {
  const [across, down] = [view.x, view.y].map((all) => [Math.min(...all), Math.max(...all)]);
  const margin = 2 * view.unit + 3 * view.textSize;
  /** @type {(ends: number[], side: number) => number} */
  const fit = ([low, high], side) => (zoom * (side - 2 * margin)) / (high - low);
  const factor = clamp(Math.min(fit(across, view.width), fit(down, view.height)) || 1, 0.5, 2.5);
  /** @type {(all: Float32Array, ends: number[], middle: number) => Float32Array} */
  const moved = (all, [low, high], middle) =>
    all.map((place) => middle + factor * (place - (low + high) / 2));
  return Object.assign(Object.create(view), {
    scale: factor * view.scale,
    x: moved(view.x, across, home.x * view.scale + view.left),
    y: moved(view.y, down, home.y * view.scale + view.top),
  });
}

/** @type {Picture} */
export function drawClusters(painter, view, accounts, spotlight) {
  const [{ state, tree }, { palette }] = [accounts, view];
  const { points } = accounts.count();
  const reach = 1.2 * view.unit + 6;
  spotlight.drawRest(painter, view);
  for (const { cluster, role } of points)
    drawOutline(painter, view, state.members(cluster), palette[ROLE_COLOURS[role]], reach);
  drawEdges(painter, view, [...view.graph.costs.keys()], palette.faint, 0.4);
  const between = tree.filter((edge) => state.payment(edge));
  drawEdges(painter, view, tree, palette.tree, 0.5);
  drawEdges(painter, view, between, palette.tree, 1.5);
  drawNodes(painter, view, accounts);
  for (const { cluster, degree } of points.filter(({ role }) => role !== "lost")) {
    const text = view.named ? `deg ${degree}` : String(degree);
    writeBeside(painter, view, accounts, cluster, reach, text);
  }
}

/** @type {Picture} */
export function drawContracted(painter, spread, accounts, spotlight) {
  const [{ state }, { points }] = [accounts, accounts.count()];
  // Each cluster shrinks onto the member that is nearest to the others, so no two coincide.
  const [x, y] = [spread.x.slice(), spread.y.slice()];
  for (const { cluster } of points) {
    const nodes = state.members(cluster);
    /** @type {(node: number) => number} */
    const remoteness = (node) =>
      nodes.reduce((sum, other) => sum + Math.hypot(x[other] - x[node], y[other] - y[node]), 0);
    const middle = nodes.reduce((a, b) => (remoteness(b) < remoteness(a) - 1e-3 ? b : a));
    for (const node of nodes) [x[node], y[node]] = [spread.x[middle], spread.y[middle]];
  }
  /** @type {View} */
  const view = Object.assign(Object.create(spread), { x, y });
  const { palette, textSize } = view;
  const radius = (view.named ? 1.45 : 0.85) * textSize;
  spotlight.drawRest(painter, view);
  const between = accounts.tree.filter((edge) => state.payment(edge));
  drawEdges(painter, view, between, palette.tree, 1.5);
  for (const { cluster, role, degree } of points) {
    const node = state.moats.seat[cluster];
    const fill = palette[ROLE_COLOURS[role]];
    if (role === "root") painter.polygon(square(x[node], y[node], 0.9 * radius), fill);
    else painter.discs([x[node], y[node], role === "lost" ? radius / 2 : radius], fill);
    const style = { colour: inkOn(fill), size: 1.05 * radius };
    if (role !== "lost") painter.text(x[node], y[node] + 0.5, String(degree), style);
    if (view.named) writeBeside(painter, view, accounts, cluster, radius, state.name(cluster));
  }
}

/** @type {Picture} */
export function drawLedger(painter, view, accounts, spotlight) {
  const [{ state }, { palette, textSize }] = [accounts, view];
  if (hasDiscs(view.graph))
    drawBands(painter, view, state, (cluster) => {
      const colour = moatColour(state, palette, cluster);
      return [mix(colour, palette.background, 0.5), mix(colour, palette.background, 0.2)];
    });
  spotlight.drawMoats(painter, view);
  drawEdges(painter, view, [...view.graph.costs.keys()], palette.faint, 0.4);
  const half = view.named ? 0.5 * textSize : view.lineWidth + 1;
  spotlight.drawRest(painter, view);
  const lit = spotlight.lit().edges;
  /** @type {[number, number, string][]} */
  const amounts = [];
  for (const edge of accounts.tree) {
    const [x1, y1, x2, y2] = lineOf(view, edge);
    const length = Math.hypot(x2 - x1, y2 - y1) || 1;
    const [dx, dy] = [(x2 - x1) / length, (y2 - y1) / length];
    /** @type {(along: number, aside: number) => [number, number]} */
    const point = (along, aside) => [x1 + along * dx - aside * dy, y1 + along * dy + aside * dx];
    /** @type {(from: number, to: number, reach: number, fill: string) => void} */
    const stretch = (from, to, reach, fill) =>
      painter.polygon(
        [point(from, -reach), point(to, -reach), point(to, reach), point(from, reach)].flat(),
        fill,
      );
    stretch(0, length, half + (lit.includes(edge) ? 4 : 1), palette.ink);
    stretch(0, length, half, palette.background);
    accounts.payers(edge).forEach((moats, end) => {
      let paid = 0;
      for (const cluster of moats) {
        const size = (length * state.moat(cluster)) / state.moats.costs[edge];
        const from = end ? length - paid - size : paid;
        paid += size;
        stretch(from + 0.5, from + size - 0.5, half, moatColour(state, palette, cluster));
        // The part beneath a node cannot be labelled.
        const [low, high] = [Math.max(from, view.unit), Math.min(from + size, length - view.unit)];
        if (!view.named || high - low < 1.4 * textSize) continue;
        const aside = (dx < 0 ? -1 : 1) * (half + textSize);
        const free = [aside, -aside]
          .map((side) => point((low + high) / 2, side))
          .find(([x, y]) => amounts.every(([u, v]) => Math.hypot(x - u, y - v) > 1.7 * textSize));
        if (free) amounts.push([...free, number(state.moat(cluster))]);
      }
    });
  }
  drawNodes(painter, view, accounts);
  for (const amount of amounts) write(painter, view, ...amount);
}

/** @type {(painter: Painter, view: View, edges: number[], colour: string, weight: number) => void} */
const drawEdges = (painter, view, edges, colour, weight) =>
  painter.lines(
    edges.flatMap((edge) => lineOf(view, edge)),
    colour,
    weight * view.lineWidth,
  );

/** @type {(painter: Painter, view: View, accounts: Accounts) => void} */
function drawNodes(painter, view, { kept }) {
  const { graph, palette, x, y } = view;
  for (const node of graph.ids.keys()) {
    const fill = kept.has(node) ? palette.tree : palette.muted;
    const radius = view.named ? 0.9 * view.unit : view.radius[node];
    if (node === graph.root) painter.polygon(square(x[node], y[node], radius), fill);
    else painter.discs([x[node], y[node], radius], fill);
    const style = { colour: inkOn(fill), size: view.textSize };
    if (view.named) painter.text(x[node], y[node] + 0.5, nodeName(graph, node), style);
  }
}

/** @type {(x: number, y: number, half: number) => number[]} */
const square = (x, y, s) => [x - s, y - s, x + s, y - s, x + s, y + s, x - s, y + s];

/** @type {(painter: Painter, view: View, x: number, y: number, text: string) => void} */
const write = (painter, { palette, textSize }, x, y, text) =>
  painter.text(x, y, text, { colour: palette.ink, size: textSize, halo: palette.background });

/**
 * Above a cluster, or below it if the tree's edges leave more room there.
 * @type {(painter: Painter, view: View, accounts: Accounts, cluster: number, gap: number, text: string) => void}
 */
function writeBeside(painter, view, accounts, cluster, gap, text) {
  const { x, y } = view;
  const nodes = accounts.state.members(cluster).sort((a, b) => y[a] - y[b]);
  const rises = accounts.leaving(cluster).map((edge) => {
    const [u, v] = accounts.ends(edge);
    const rise = (y[u] - y[v]) / (Math.hypot(x[u] - x[v], y[u] - y[v]) || 1);
    return accounts.state.holds(cluster, u) ? rise : -rise;
  });
  const below = Math.max(0, ...rises) > Math.max(0.5, ...rises.map((rise) => -rise));
  const node = nodes[below ? nodes.length - 1 : 0];
  write(painter, view, x[node], y[node] + (below ? 1 : -1) * (gap + view.textSize), text);
}
