/** @import { Scene } from "../core/types.js" */
import { nodeAt, nodeName } from "../core/names.js";
import { lastUpTo } from "../core/numbers.js";

/** Any node of a scene's graph, drawn or not, by its index in the whole graph: its `id`. */
export class Directory {
  /** @param {Scene} scene */
  constructor(scene) {
    this.scene = scene;
    /** @type {string[] | null} */
    this.folded = null;
  }

  /** Its place among the shown nodes, or -1. @param {number} id */
  place(id) {
    const { ids } = this.scene.graph;
    const place = lastUpTo(ids, id);
    return ids[place] === id ? place : -1;
  }

  /** @param {number} id */
  knows(id) {
    return id >= 0 && (this.place(id) >= 0 || id < (this.scene.undrawn?.prizes.length ?? 0));
  }

  /** @param {number} id */
  name(id) {
    return this.scene.undrawn?.labels[id] ?? nodeName(this.scene.graph, this.place(id));
  }

  /** @param {number} id */
  prize(id) {
    return this.scene.undrawn?.prizes[id] ?? this.scene.graph.prizes[this.place(id)];
  }

  /** @param {number} id */
  cost(id) {
    return this.scene.undrawn?.nodeCosts?.[id] ?? this.scene.graph.nodeCosts?.[this.place(id)] ?? 0;
  }

  /**
   * The ids of the nodes that a text may mean: the very name first, then the same in any case,
   * then names that begin with it, then those that hold it, then members of a group of that name.
   * @param {string} text
   * @param {number} most
   */
  search(text, most) {
    const { graph, undrawn, meets } = this.scene;
    const wanted = fold(text);
    if (!wanted) return [];
    if (graph.grid && !graph.raster) return this.searchPixels(wanted, graph.grid);
    const [, row, column] = (/^r(\d+)c(\d+)$/.exec(wanted) ?? []).map(Number);
    const cell = nodeAt(graph, row - 1, column - 1);
    if (cell >= 0) return [cell];
    const names = undrawn?.labels ?? graph.labels ?? [];
    this.folded ??= names.map(fold);
    /** @type {number[][]} */
    const ranks = [[], [], [], []];
    this.folded.forEach((name, index) => {
      const start = name.indexOf(wanted);
      if (start < 0) return;
      const rank = names[index] === text.trim() ? 0 : name === wanted ? 1 : start ? 3 : 2;
      if (ranks[rank].length < most) ranks[rank].push(undrawn ? index : graph.ids[index]);
    });
    const members = meets.filter(([, groups]) => fold(groups).includes(wanted));
    const found = [...ranks.flat(), ...members.map(([node]) => graph.ids[node])];
    return [...new Set(found)].slice(0, most);
  }

  /**
   * A pixel goes by "x, y", or by its number in the file.
   * @param {string} text
   * @param {[number, number]} grid
   */
  searchPixels(text, [rows, columns]) {
    const [, first, y] = (/^\(?(\d+)(?:[ ,]+(\d+))?\)?$/.exec(text) ?? []).map(Number);
    if (y >= 0) return first < columns && y < rows ? [first * rows + y] : [];
    const id = first - (this.scene.graph.firstId ?? NaN);
    return id >= 0 && id < rows * columns ? [id] : [];
  }
}

/** Without case and accents. @param {string} text */
const fold = (text) => text.trim().normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
