/** @import { Hit, Sketch } from "../core/types.js" */

export const MOST_NODES = 60;
const MOST_UNDO_STEPS = 200;

/** @type {(value: number) => number} */
const tidy = (value) => Math.round(value * 10) / 10;

/** The graph being edited, with undo and redo. Its y points up, as in files. */
export class SketchHistory {
  /**
   * @param {Sketch} sketch
   * @param {(sketch: Sketch) => void} changed
   */
  constructor(sketch, changed) {
    this.states = [JSON.stringify(sketch)];
    this.place = 0;
    this.sketch = structuredClone(sketch);
    this.changed = changed;
  }

  /** Record what has been done to `sketch` as one step. */
  commit() {
    const state = JSON.stringify(this.sketch);
    if (state === this.states[this.place]) return;
    this.states = [...this.states.slice(0, this.place + 1), state].slice(-MOST_UNDO_STEPS);
    this.place = this.states.length - 1;
    this.changed(this.sketch);
  }

  /** @param {-1 | 1} direction */
  can(direction) {
    return this.place + direction in this.states;
  }

  /** @param {-1 | 1} direction undo or redo */
  travel(direction) {
    if (!this.can(direction)) return;
    this.sketch = JSON.parse(this.states[(this.place += direction)]);
    this.changed(this.sketch);
  }

  /** @param {{u: number, v: number}} edge */
  length({ u, v }) {
    const { nodes } = this.sketch;
    return Math.hypot(nodes[u].x - nodes[v].x, nodes[u].y - nodes[v].y);
  }

  /**
   * @param {number} node
   * @param {number} x
   * @param {number} y
   */
  move(node, x, y) {
    Object.assign(this.sketch.nodes[node], { x: tidy(x), y: tidy(y) });
  }

  /**
   * Add a node with a typical prize, joined to its two nearest neighbours.
   * @param {number} x
   * @param {number} y
   */
  addNode(x, y) {
    const { nodes, edges } = this.sketch;
    const names = [...Array(26 * 4).keys()].map(
      (i) => String.fromCharCode(65 + (i % 26)) + (Math.floor(i / 26) || ""),
    );
    const label = names.find((name) => nodes.every((node) => node.label !== name)) ?? "?";
    const prizes = nodes
      .map(({ prize }) => prize)
      .filter(Boolean)
      .sort((a, b) => a - b);
    const v =
      nodes.push({ label, x: tidy(x), y: tidy(y), prize: prizes[prizes.length >> 1] ?? 5 }) - 1;
    const joins = [...Array(v).keys()].map((u) => ({ u, v, cost: null }));
    edges.push(...joins.sort((a, b) => this.length(a) - this.length(b)).slice(0, 2));
    return v;
  }

  /**
   * @param {number} u
   * @param {number} v
   * @returns {number} the edge between them, new or old
   */
  join(u, v) {
    const { edges } = this.sketch;
    const known = edges.findIndex(
      (edge) => (edge.u === u && edge.v === v) || (edge.u === v && edge.v === u),
    );
    return known >= 0 ? known : edges.push({ u, v, cost: null }) - 1;
  }

  /** @param {Hit} hit */
  remove({ kind, index }) {
    const { sketch } = this;
    if (kind === "edge") return void sketch.edges.splice(index, 1);
    const renumber = (/** @type {number} */ node) => node - Number(node > index);
    sketch.nodes.splice(index, 1);
    sketch.edges = sketch.edges
      .filter(({ u, v }) => u !== index && v !== index)
      .map(({ u, v, cost }) => ({ u: renumber(u), v: renumber(v), cost }));
    sketch.root = sketch.root === null || sketch.root === index ? null : renumber(sketch.root);
  }
}
