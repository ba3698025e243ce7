// The figures of the proof of the factor 2, at any moment of a recorded run. Every node is shown.
/** @import { MoatState } from "../../core/moat_state.js" */

/** @type {(values: number[]) => number} */
const sum = (values) => values.reduce((total, value) => total + value, 0);

export class Accounts {
  /** @param {MoatState} state */
  constructor(state) {
    this.state = state;
    const { parent, diedAt, seat, root, nodeCount, mergeEdges } = state.moats;
    this.clusters = [...parent.keys()];
    const last = this.clusters.filter((each) => parent[each] < 0 && diedAt[each] === Infinity);
    /** The trees without a root. Each lowers the bound by the time, and the count by 2. */
    this.unrooted = last.filter((cluster) => seat[cluster] !== root).length;
    // The proof is about the tree that GW pruning leaves, whichever pruning the run went on to.
    /** The nodes of that tree. */
    this.kept = new Set(last.flatMap((cluster) => state.members(cluster)));
    /** Its edges. */
    this.tree = [...mergeEdges];
    this.hasPairs = state.graph.pairs.length > 0;
    if (this.hasPairs) this.deleteInReverse();
    else this.pruneDeadClusters();
    this.lost = [...Array(nodeCount).keys()].filter((node) => !this.kept.has(node));
  }

  /** With pairs, `tree` is the forest of the edges that some pair needs. */
  deleteInReverse() {
    for (const edge of [...this.tree].reverse()) {
      const rest = this.tree.filter((each) => each !== edge);
      const side = new Set([this.ends(edge)[0]]);
      for (const node of side)
        for (const ends of rest.map((each) => this.ends(each)))
          if (ends.includes(node)) ends.forEach((end) => side.add(end));
      const isNeeded = this.state.graph.pairs.some(
        (pair) => new Set(pair.map((node) => side.has(node))).size > 1,
      );
      if (!isNeeded) this.tree = rest;
    }
    this.kept = new Set(this.tree.flatMap((edge) => this.ends(edge)));
  }

  pruneDeadClusters() {
    const { state } = this;
    const { diedAt } = state.moats;
    let hanging;
    do {
      if (hanging !== undefined) state.members(hanging).forEach((node) => this.kept.delete(node));
      this.tree = this.tree.filter((edge) => this.ends(edge).every((end) => this.kept.has(end)));
      hanging = this.clusters.find((each) => diedAt[each] < Infinity && this.degree(each) === 1);
    } while (hanging !== undefined);
  }

  /** @param {number} edge */
  ends(edge) {
    return [this.state.graph.ends[2 * edge], this.state.graph.ends[2 * edge + 1]];
  }

  /** The tree's edges that leave a cluster. @param {number} cluster */
  leaving(cluster) {
    return this.tree.filter((edge) => {
      const [u, v] = this.ends(edge);
      return this.state.holds(cluster, u) !== this.state.holds(cluster, v);
    });
  }

  /** @param {number} cluster */
  degree(cluster) {
    return this.leaving(cluster).length;
  }

  /** Whether all of a cluster is outside the tree. @param {number} cluster */
  isLost(cluster) {
    return this.state.members(cluster).every((node) => !this.kept.has(node));
  }

  /** The clusters that have a moat by now. */
  moats() {
    return this.clusters.filter((cluster) => this.state.moat(cluster) > 0);
  }

  /** @param {number[]} clusters */
  width(clusters) {
    return sum(clusters.map((cluster) => this.state.moat(cluster)));
  }

  /**
   * The moats that pay an edge from each of its ends, the innermost first.
   * @param {number} edge
   */
  payers(edge) {
    const [u, v] = this.ends(edge);
    /** @type {(near: number, far: number) => number[]} */
    const from = (near, far) =>
      this.moats().filter(
        (cluster) => this.state.holds(cluster, near) && !this.state.holds(cluster, far),
      );
    return [from(u, v), from(v, u)];
  }

  /** The moats that a cluster's prizes pay for: its own and those inside. @param {number} cluster */
  within(cluster) {
    const { seat } = this.state.moats;
    return this.moats().filter((each) => each <= cluster && this.state.holds(cluster, seat[each]));
  }

  /** The present clusters as points of the contracted tree, and the count of its degrees. */
  count() {
    const { state } = this;
    const present = new Set([...state.graph.ids.keys()].map((node) => state.clusterOf(node)));
    const points = [...present].map((cluster) => {
      /** @type {"active" | "dead" | "root" | "lost"} */
      let role = state.isActive(cluster) ? "active" : state.isDead(cluster) ? "dead" : "root";
      if (this.isLost(cluster)) role = "lost";
      return { cluster, role, degree: this.degree(cluster) };
    });
    const active = points.filter(({ role }) => role === "active");
    const degrees = active.map(({ degree }) => degree);
    return { points, degrees, total: sum(degrees), allowed: 2 * (active.length - this.unrooted) };
  }

  /** Who has paid how much of the tree's edges and of the lost prizes so far. */
  ledger() {
    const { parent, diedAt } = this.state.moats;
    const edges = this.tree.map((edge) => {
      const [near, far] = this.payers(edge);
      return { edge, moats: [...near, ...far.reverse()] };
    });
    /** @type {(cluster: number) => boolean} */
    const gone = (cluster) => cluster >= 0 && diedAt[cluster] < Infinity && this.isLost(cluster);
    /** @type {(cluster: number) => boolean} */
    const insideGone = (cluster) =>
      parent[cluster] >= 0 && (gone(parent[cluster]) || insideGone(parent[cluster]));
    const prizes = this.clusters
      .filter((cluster) => !this.hasPairs && gone(cluster) && !insideGone(cluster))
      .map((cluster) => ({ cluster, moats: this.within(cluster) }));
    return {
      edges,
      prizes,
      paid: this.width(edges.flatMap(({ moats }) => moats)),
      lost: this.width(prizes.flatMap(({ moats }) => moats)),
      bound: Math.max(0, this.width(this.moats()) - this.unrooted * this.state.time),
    };
  }
}
