/** @import { Graph } from "./types.js" */

/** @type {(graph: Graph, node: number) => string} */
export const nodeName = ({ labels, positions }, node) =>
  labels
    ? labels[node]
    : `(${Math.floor(positions[2 * node])}, ${Math.floor(positions[2 * node + 1])})`;

/** @type {(graph: Graph, edge: number) => string} */
export const edgeName = (graph, edge) =>
  [0, 1].map((end) => nodeName(graph, graph.ends[2 * edge + end])).join(graph.directed ? "→" : "–");

/** As model/pairs.py names it. @type {(graph: Graph, place: number) => string} */
export const pairName = ({ pairs }, place) =>
  `${pairs[place].length === 2 ? "pair" : "set"} ${place + 1}`;

/** What the answer is called. @type {(graph: Graph) => string} */
export const answerNoun = ({ pairs }) => (pairs.length ? "forest" : "tree");
