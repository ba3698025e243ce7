/** @import { Graph, Moats } from "./types.js" */
import { nodeName } from "./names.js";
import { counted, interpolate, number } from "./numbers.js";

/** The recorded clusters at one place of the playhead. Nodes are the scene's shown nodes. */
export class MoatState {
  /**
   * @param {Moats} moats
   * @param {Graph} graph
   */
  constructor(moats, graph) {
    this.moats = moats;
    this.graph = graph;
    this.at = NaN;
    this.time = 0;
    /** By cluster: the outermost one around it. */
    this.top = new Int32Array(moats.parent.length);
    /** By cluster: the width of its own moat and of all those around it. */
    this.depth = new Float64Array(moats.parent.length);
    /** @type {number[]} the outermost clusters that have a prize or the root */
    this.outermost = [];
    // In this order each cluster's nodes stand together, from first[cluster] on.
    this.first = new Int32Array(moats.parent.length);
    this.order = new Int32Array(moats.nodeCount);
    let free = 0;
    for (let cluster = moats.parent.length - 1; cluster >= 0; cluster--) {
      if (moats.parent[cluster] < 0)
        this.first[cluster] = (free += moats.size[cluster]) - moats.size[cluster];
      if (cluster < moats.nodeCount) {
        this.order[this.first[cluster]] = cluster;
        continue;
      }
      const [heavy, light] = this.parts(cluster);
      const [early, late] = cluster % 2 ? [heavy, light] : [light, heavy];
      this.first[early] = this.first[cluster];
      this.first[late] = this.first[cluster] + moats.size[early];
    }
    /** By node of the whole graph: its place among the shown ones, or -1. */
    this.shown = new Int32Array(moats.nodeCount).fill(-1);
    graph.ids.forEach((id, node) => (this.shown[id] = node));
    /** By cluster: 1 if it holds a terminal. Its prize is then a stand-in that never runs out. */
    this.endless = new Uint8Array(moats.parent.length);
    for (const node of graph.terminals) {
      for (let each = graph.ids[node]; each >= 0 && !this.endless[each]; each = moats.parent[each])
        this.endless[each] = 1;
    }
  }

  /** @param {number} at */
  moveTo(at) {
    if (at === this.at) return;
    const { parent, born, stopped, bornAt, prize, root, eventAt, eventTime } = this.moats;
    const { top, depth } = this;
    const time = interpolate(eventAt, eventTime, at);
    Object.assign(this, { at, time, outermost: [] });
    for (let cluster = parent.length - 1; cluster >= 0; cluster--) {
      if (bornAt[cluster] > at) continue;
      const above = parent[cluster];
      const moat = Math.max(0, Math.min(time, stopped[cluster]) - born[cluster]);
      const merged = above >= 0 && bornAt[above] <= at;
      top[cluster] = merged ? top[above] : cluster;
      depth[cluster] = merged ? depth[above] + moat : moat;
      if (!merged && (prize[cluster] > 0 || cluster === root)) this.outermost.push(cluster);
    }
  }

  /** @param {number} cluster */
  parts(cluster) {
    const merge = cluster - this.moats.nodeCount;
    return [this.moats.parts[2 * merge], this.moats.parts[2 * merge + 1]];
  }

  /** @param {number} node */
  clusterOf(node) {
    return this.top[this.graph.ids[node]];
  }

  /** The sum of the moats around a node: the textbook's d. @param {number} node */
  reach(node) {
    return this.depth[this.graph.ids[node]];
  }

  /** @param {number} cluster */
  moat(cluster) {
    return Math.max(0, Math.min(this.time, this.moats.stopped[cluster]) - this.moats.born[cluster]);
  }

  /** @param {number} cluster */
  surplus(cluster) {
    return this.isDead(cluster) ? 0 : Math.max(0, this.moats.surplus[cluster] - this.moat(cluster));
  }

  /** @param {number} cluster */
  isDead(cluster) {
    return this.moats.diedAt[cluster] <= this.at;
  }

  /** Whether it has reached the cap, and so paid for a tree. @param {number} cluster */
  isPaid(cluster) {
    return (this.moats.paidAt?.[cluster] ?? Infinity) <= this.at;
  }

  /** @param {number} cluster an outermost one */
  isActive(cluster) {
    return (
      !this.isDead(cluster) && !this.isPaid(cluster) && this.moats.seat[cluster] !== this.moats.root
    );
  }

  /** @param {number} cluster an outermost one */
  status(cluster) {
    if (this.isDead(cluster) && this.graph.pairs.length) return "inactive";
    if (this.isDead(cluster)) return this.moats.prize[cluster] > 0 ? "dead" : "no prize";
    if (this.isPaid(cluster)) return "capped";
    return this.isActive(cluster) ? "active" : "holds the root";
  }

  /**
   * @param {number} cluster
   * @param {number} id a node of the whole graph, shown or not
   */
  holds(cluster, id) {
    const { first, moats } = this;
    return first[id] >= first[cluster] && first[id] < first[cluster] + moats.size[cluster];
  }

  /** The pairs with a node in a cluster and a node outside it. @param {number} cluster */
  separatedPairs(cluster) {
    const { pairs } = this.graph;
    /** @type {(id: number) => boolean} */
    const isInside = (id) => this.holds(cluster, id);
    return [...pairs.keys()].filter(
      (place) => pairs[place].some(isInside) && !pairs[place].every(isInside),
    );
  }

  /** The shown nodes of a cluster. @param {number} cluster */
  members(cluster) {
    const nodes = [];
    for (let i = this.first[cluster]; i < this.first[cluster] + this.moats.size[cluster]; i++) {
      if (this.shown[this.order[i]] >= 0) nodes.push(this.shown[this.order[i]]);
    }
    return nodes;
  }

  /** @param {number} cluster */
  name(cluster) {
    const size = this.moats.size[cluster];
    const nodes = size <= 6 ? this.members(cluster).sort((a, b) => a - b) : [];
    if (nodes.length === size)
      return `{${nodes.map((node) => nodeName(this.graph, node)).join(", ")}}`;
    const seat = this.shown[this.moats.seat[cluster]];
    return seat < 0
      ? `{${counted(size, "node")}}`
      : `{${nodeName(this.graph, seat)} and ${number(size - 1)} more}`;
  }

  /**
   * How much of an edge is unpaid, and how many moats are paying. Null inside a cluster.
   * @param {number} edge
   */
  payment(edge) {
    const [u, v] = [this.graph.ends[2 * edge], this.graph.ends[2 * edge + 1]];
    const clusters = [this.clusterOf(u), this.clusterOf(v)];
    if (clusters[0] === clusters[1]) return null;
    const slack = Math.max(0, this.moats.costs[edge] - this.reach(u) - this.reach(v));
    const speed = clusters.filter((cluster) => this.isActive(cluster)).length;
    return { clusters, slack, speed, wait: speed ? slack / speed : Infinity };
  }
}
