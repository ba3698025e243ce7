/** @import { Graph } from "./types.js" */

/** Cells go as formats/rasters/graph.py names them. @type {(graph: Graph, node: number) => string} */
export function nodeName({ labels, grid, raster }, node) {
  if (labels && node < labels.length) return labels[node];
  const [cell, rows] = [raster?.cells[node] ?? node, grid?.[0] ?? 1];
  const [row, column] = [cell % rows, Math.floor(cell / rows)];
  return raster ? `r${row + 1}c${column + 1}` : `(${column}, ${row})`;
}

/** @type {(graph: Graph, node?: number) => string} */
export const nodeNoun = ({ labels, grid, raster }, node = Infinity) =>
  raster ? (node < (labels?.length ?? 0) ? "Site" : "Cell") : grid ? "Pixel" : "Node";

/** The node of a pixel, or -1. @type {(graph: Graph, row: number, column: number) => number} */
export function nodeAt({ grid, raster }, row, column) {
  const [rows, columns] = grid ?? [0, 0];
  if (!(row >= 0 && column >= 0 && row < rows && column < columns)) return -1;
  return raster ? raster.cells.indexOf(column * rows + row) : column * rows + row;
}

/** @type {(graph: Graph, edge: number) => string} */
export const edgeName = (graph, edge) =>
  [0, 1].map((end) => nodeName(graph, graph.ends[2 * edge + end])).join(graph.directed ? "→" : "–");

/** As model/pairs.py names it. @type {(graph: Graph, place: number) => string} */
export const pairName = ({ pairs }, place) =>
  `${pairs[place].length === 2 ? "pair" : "set"} ${place + 1}`;

/** What the answer is called. @type {(graph: Graph) => string} */
export const answerNoun = ({ pairs }) => (pairs.length ? "forest" : "tree");
