/** @import { Painter } from "./canvas_painter.js" */
/** @import { Marks, Scene } from "../core/types.js" */
/** @import { View } from "../core/view.js" */
import { Batches } from "./batches.js";
import { colourOf } from "./colours.js";
import * as STYLE from "../style.js";

const WIDTHS = new Map(STYLE.WIDTH_BY_ROLE);

/**
 * Call back for each item that is marked at this place of the playhead.
 * @param {Marks} marks
 * @param {number} at
 * @param {(item: number, row: number) => void} visit
 */
export function eachMarked({ items, start, end }, at, visit) {
  for (let row = 0; row < items.length; row++) {
    if (start[row] <= at && at < end[row]) visit(items[row], row);
  }
}

/**
 * The nodes and edges that marks take out of the picture, and a key that changes with them.
 * @param {Scene} scene
 * @param {number} at
 */
export function hiddenAt({ graph, marks }, at) {
  const nodes = new Uint8Array(graph.ids.length);
  const edges = new Uint8Array(graph.costs.length);
  let key = 0;
  for (const each of marks.filter(({ role }) => role === "hidden")) {
    eachMarked(each, at, (item, row) => {
      if (each.target === "nodes") nodes[item] = 1;
      else edges[each.target === "arcs" ? item >> 1 : item] = 1;
      key = (Math.imul(key, 31) + row + 1) | 0;
    });
  }
  return { nodes, edges, key };
}

/**
 * An arrowhead just short of an edge's far end.
 * @param {View} view
 * @param {number} end where the edge starts, as a place in `graph.ends`
 * @param {number} size
 * @param {number} [aside] how far the line is moved to its right
 */
export function arrowhead(view, end, size, aside = 0) {
  const v = view.graph.ends[end ^ 1];
  const [fromX, fromY] = view.path(end).slice(-4);
  const length = Math.hypot(view.x[v] - fromX, view.y[v] - fromY) || 1;
  const [dx, dy] = [(view.x[v] - fromX) / length, (view.y[v] - fromY) / length];
  const short = (view.radius[v] ?? 0) + 1;
  const [x, y] = [view.x[v] - dx * short - dy * aside, view.y[v] - dy * short + dx * aside];
  const [back, wing] = [Math.min(size, length / 3), Math.min(size, length / 3) / 2.2];
  return [
    x,
    y,
    x - dx * back - dy * wing,
    y - dy * back + dx * wing,
    x - dx * back + dy * wing,
    y - dy * back - dx * wing,
  ];
}

/**
 * @param {Painter} painter
 * @param {View} view
 * @param {Marks[]} layers
 * @param {number} at
 */
export function drawMarkedEdges(painter, view, layers, at) {
  const { directed, thinning } = view.graph;
  for (const marks of layers) {
    if (marks.target === "nodes" || marks.role === "hidden") continue;
    const arcs = marks.target === "arcs";
    const normal = view.lineWidth * (WIDTHS.get(marks.role) ?? 1) * (arcs ? 0.8 : 1);
    const arrows = (arcs || directed) && view.visibleCount <= STYLE.MOST_NODES_WITH_MARKED_ARROWS;
    const batches = new Batches();
    eachMarked(marks, at, (item, row) => {
      const end = arcs ? item : 2 * item;
      const colour = colourOf(view.palette, marks.role, marks.series[row]);
      const weight = marks.weight[row] * (thinning?.[end >> 1] ?? 1);
      const width = Math.max(0.5, Math.round(4 * normal * weight) / 4);
      const points = batches.of(colour + width);
      const before = points.length;
      view.addEdge(points, end);
      if (points.length === before || !arrows) return;
      // The two arcs of an edge run side by side.
      const aside = arcs && !directed ? 0.5 + view.lineWidth : 0;
      for (let line = before; line < points.length; line += 4) {
        const [dx, dy] = [points[line + 2] - points[line], points[line + 3] - points[line + 1]];
        const shift = aside / (Math.hypot(dx, dy) || 1);
        for (let i = 0; i < 4; i++) points[line + i] += shift * (i % 2 ? dx : -dy);
      }
      painter.polygon(arrowhead(view, end, 3 + 3.5 * width, aside), colour);
    });
    batches.each((points, look) =>
      painter.lines(points, look.slice(0, 7), Number(look.slice(7)), marks.role === "removed"),
    );
  }
}
