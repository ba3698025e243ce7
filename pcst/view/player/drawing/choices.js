// What singles nodes out: rings, forced nodes, and the selected node or edge with its way to the tree.
/** @import { Painter } from "./canvas_painter.js" */
/** @import { View } from "../core/view.js" */
import { clamp } from "../core/numbers.js";
import * as STYLE from "../style.js";

/**
 * @typedef {object} Stop a node of the whole graph, at a point of the world
 * @property {number} node among the shown ones, or -1
 * @property {number} x
 * @property {number} y
 * @property {string} name
 * @property {number} prize
 *
 * @typedef {{kind: "node" | "edge", stops: Stop[]}} Spotlight a node and its path, or an edge's ends
 */

/** @type {(view: View, node: number) => number} */
const radiusOf = (view, node) =>
  view.graph.grid ? Math.max(3, view.scale / 2) : node < 0 ? 4 : view.markedRadius(node, 1);

/**
 * @param {Painter} painter
 * @param {View} view
 * @param {number} at
 */
export function drawRings(painter, view, at) {
  for (const { places, start, end, radius: given, role, dashed } of view.scene.rings) {
    /** @type {number[]} */
    const lines = [];
    for (const node of places.filter((_, row) => start[row] <= at && at < end)) {
      const radius = given * view.scale || radiusOf(view, node) + (dashed ? 7.5 : 4.5);
      // A circle of short lines, of which every other is left out for dashes.
      const pieces = view.sees(node, radius) ? 2 * Math.floor(clamp(radius / 2, 8, 60)) : 0;
      for (let piece = 0; piece < pieces; piece += dashed ? 2 : 1) {
        for (const angle of [piece, piece + 1].map((each) => (2 * Math.PI * each) / pieces))
          lines.push(
            view.x[node] + radius * Math.cos(angle),
            view.y[node] + radius * Math.sin(angle),
          );
      }
    }
    painter.lines(lines, view.palette[role], STYLE.RING_WIDTH);
  }
  for (const [node, inside] of view.scene.forced) {
    const [x, y, r] = [view.x[node], view.y[node], radiusOf(view, node) + 4];
    const cross = [x - r, y - r, x + r, y + r, x - r, y + r, x + r, y - r];
    if (inside) painter.arc(x, y, r + 1, 1, view.palette.added, STYLE.FORCED_WIDTH);
    else painter.lines(cross, view.palette.removed, STYLE.FORCED_WIDTH);
  }
}

/**
 * @param {Painter} painter
 * @param {View} view
 * @param {Spotlight} spotlight
 */
export function drawSpotlight(painter, view, { kind, stops }) {
  const { palette } = view;
  const points = stops.map(({ x, y }) => [x * view.scale + view.left, y * view.scale + view.top]);
  const { ends, bends } = view.graph;
  /** @type {number[]} */
  const lines = [];
  for (let i = 1; i < stops.length; i++) {
    const [u, v] = [stops[i - 1].node, stops[i].node];
    let end = bends ? ends.indexOf(u) : -1;
    while (end >= 0 && ends[end ^ 1] !== v) end = ends.indexOf(u, end + 1);
    if (end < 0) lines.push(...points[i - 1], ...points[i]);
    else view.addEdge(lines, end);
  }
  if (kind === "edge") return painter.lines(lines, palette.cut + "99", 2 * view.lineWidth + 5);
  const undrawn = points.filter((_, i) => stops[i].node < 0);
  if (undrawn.length) painter.wash(palette.background, 0.6); // they have no room of their own
  painter.lines(lines, palette.cut, 2.4, true);
  painter.discs(
    undrawn.flatMap((point) => [...point, 4]),
    palette.cut,
  );
  const [[x, y]] = points;
  const radius = radiusOf(view, stops[0].node) + 5;
  painter.arc(x, y, radius, 1, palette.background, 5);
  painter.arc(x, y, radius, 1, palette.cut, 3);
}
