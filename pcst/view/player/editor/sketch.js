/** @import { Hit } from "../core/types.js" */

/**
 * @typedef {object} Sketch the graph in the editor; a null cost follows the edge's length
 * @property {{label: string, x: number, y: number, prize: number}[]} nodes
 * @property {{u: number, v: number, cost: number | null}[]} edges
 * @property {number | null} root
 * @property {number[][]} pairs of a Steiner forest, which has no prizes and no root
 */

export const LONGEST_NAME = 24;
export const MOST_NODES = 60;
const MOST_UNDO_STEPS = 200;

/** @type {(value: number) => number} */
const tidy = (value) => Math.round(value * 10) / 10;

/** @type {(sketch: Sketch, edge: {u: number, v: number}) => number} */
export const lengthOf = ({ nodes }, { u, v }) =>
  Math.hypot(nodes[u].x - nodes[v].x, nodes[u].y - nodes[v].y);

/** @type {typeof lengthOf} */
const roundedLength = (sketch, edge) => Math.max(1, Math.round(lengthOf(sketch, edge)));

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
    /** @type {boolean} for as long as there is no edge to tell */
    this.wantsWhole = false;
    this.wantsWhole = this.whole;
  }

  /** Whether costs are kept whole. The costs themselves say so, and so it is saved with them. */
  get whole() {
    const { edges } = this.sketch;
    return edges.length ? edges.every(({ cost }) => Number.isInteger(cost)) : this.wantsWhole;
  }

  /** Round all costs, or let those that are rounded lengths follow the lengths again. */
  set whole(wanted) {
    this.wantsWhole = wanted;
    for (const edge of this.sketch.edges) {
      const rounded = roundedLength(this.sketch, edge);
      if (wanted) edge.cost = edge.cost === null ? rounded : Math.round(edge.cost);
      else if (edge.cost === rounded) edge.cost = null;
    }
  }

  /** @type {(u: number, v: number) => Sketch["edges"][number]} */
  newEdge = (u, v) => ({ u, v, cost: this.whole ? roundedLength(this.sketch, { u, v }) : null });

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

  /**
   * @param {number} node
   * @param {number} x
   * @param {number} y
   */
  move(node, x, y) {
    Object.assign(this.sketch.nodes[node], { x: tidy(x), y: tidy(y) });
    if (!this.whole) return;
    // Judged before the drag, so that a typed cost is not caught up as the length passes it.
    /** @type {Sketch} */
    const before = JSON.parse(this.states[this.place]);
    before.edges.forEach((edge, index) => {
      if (edge.cost === roundedLength(before, edge))
        this.sketch.edges[index].cost = roundedLength(this.sketch, edge);
    });
  }

  /**
   * @param {number} node
   * @param {string} name
   * @returns {string} why not, if it cannot be done
   */
  rename(node, name) {
    const [{ nodes }, label] = [this.sketch, name.trim()];
    if (!label) return "A node needs a name.";
    if (nodes.some((other, index) => index !== node && other.label === label))
      return `There is a node ${label} already.`;
    nodes[node].label = label;
    return "";
  }

  /** Start again from one node, which is the least that can be solved. */
  clear() {
    this.wantsWhole = this.whole;
    const { x, y, prize } = this.sketch.nodes[0];
    this.sketch = {
      nodes: [{ label: "A", x, y, prize: prize || 5 }],
      edges: [],
      root: null,
      pairs: [],
    };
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
    const prize = this.sketch.pairs.length ? 0 : (prizes[prizes.length >> 1] ?? 5);
    const v = nodes.push({ label, x: tidy(x), y: tidy(y), prize }) - 1;
    const joins = [...Array(v).keys()].map((u) => this.newEdge(u, v));
    edges.push(
      ...joins.sort((a, b) => lengthOf(this.sketch, a) - lengthOf(this.sketch, b)).slice(0, 2),
    );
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
    return known >= 0 ? known : edges.push(this.newEdge(u, v)) - 1;
  }

  /**
   * Ask for two nodes to be connected. That makes it a Steiner forest.
   * @param {number} u
   * @param {number} v
   * @returns {boolean} whether prizes or a root had to go
   */
  pair(u, v) {
    const { sketch } = this;
    const dropped = sketch.root !== null || sketch.nodes.some(({ prize }) => prize);
    sketch.root = null;
    for (const node of sketch.nodes) node.prize = 0;
    if (!sketch.pairs.some((pair) => pair.includes(u) && pair.includes(v)))
      sketch.pairs.push([u, v]);
    return dropped;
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
    sketch.pairs = sketch.pairs
      .map((pair) => pair.filter((node) => node !== index).map(renumber))
      .filter((pair) => pair.length > 1);
    sketch.root = sketch.root === null || sketch.root === index ? null : renumber(sketch.root);
  }
}
