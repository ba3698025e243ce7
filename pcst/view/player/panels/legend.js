/** @import { Graph, Palette, Raster, Scene, Switches } from "../core/types.js" */
import { colourOf, mix } from "../drawing/colours.js";
import * as STYLE from "../style.js";
import { element } from "../core/dom.js";
import { number } from "../core/numbers.js";
import { hasDiscs } from "../drawing/graph.js";

/** @typedef {[text: string, shape: string, colour: string, sample?: string]} Entry */

/** @param {Entry[]} entries */
export const legendItems = (entries) =>
  entries.map(([text, shape, colour, sample = ""]) =>
    element("span", {}, element("i", { class: shape, style: `color: ${colour}` }, sample), text),
  );

/** @type {(graph: Graph, raster: Raster, palette: Palette) => Entry[]} */
function cellKey({ grid, labels }, { costs, cells }, { prize, background, faint }) {
  const range = new Set([Math.min, Math.max].map((pick) => costs.reduce((a, b) => pick(a, b))));
  /** @type {Entry[]} */
  const entries = [...range].map((cost, end) => [
    `cell cost ${number(cost)}`,
    "cell",
    mix(prize, background, STYLE.CELL_OPACITY_RANGE[end] / 256),
  ]);
  const sites = labels?.length ?? 0;
  const filled = cells.length - sites + new Set(cells.subarray(0, sites)).size;
  return grid && filled < grid[0] * grid[1] ? [...entries, ["NoData", "cell", faint]] : entries;
}

/**
 * The key to a scene's colours, shapes and labels.
 * @param {Scene} scene
 * @param {Palette} palette
 * @param {Switches} switches
 */
export function legendOf(
  { graph, answer, steps, marks, moats, rings, forced, captions },
  palette,
  switches,
) {
  /** @type {Entry[]} */
  const entries = [];
  if (moats) {
    const shape = graph.grid || hasDiscs(graph) ? "band" : "line";
    const paying = hasDiscs(graph) ? "active moat" : "paid by a cluster";
    entries.push([graph.grid ? "active cluster" : paying, shape, palette.series[1]]);
    entries.push([
      graph.pairs.length ? "inactive" : "dead",
      shape,
      mix(palette.muted, palette.background, 0.7),
    ]);
    if (!graph.grid && !graph.problem.startsWith("steiner"))
      entries.push(["prize left", "gauge", palette.ink]);
  }
  for (const { legend, role, target, items, series } of marks) {
    if (!legend || !items.length || role === "hidden" || entries.some(([text]) => text === legend))
      continue;
    const isDot = graph.grid ? !graph.raster : target === "nodes";
    const shape = isDot ? "dot" : role === "removed" ? "dashes" : "line";
    entries.push([legend, shape, colourOf(palette, role, series[0])]);
  }
  if (answer && !steps.at.length && !graph.grid) {
    // A map leaves its junctions to the lines.
    const inside = new Set(answer.nodes);
    if (graph.prizes.some((prize, node) => !inside.has(node) && (prize > 0 || !graph.map)))
      entries.push(["not in the answer", "dot", palette.muted]);
  }
  for (const { legend, role, dashed } of rings)
    entries.push([legend, dashed ? "ring dashed" : "ring", palette[role]]);
  if (graph.map?.barriers.length) entries.push(["barrier", "line", palette.prize]);
  if (graph.map?.nearMisses.length) entries.push(["near miss", "ring", palette.removed]);
  if (graph.map?.crossings.length)
    entries.push(["crossing without a junction", "sample", palette.cut, "×"]);
  if (forced.some(([, inside]) => inside)) entries.push(["forced in", "ring", palette.added]);
  if (forced.some(([, inside]) => !inside))
    entries.push(["forced out", "sample", palette.removed, "✕"]);
  if (graph.raster) entries.push(...cellKey(graph, graph.raster, palette));
  else if (graph.grid) return entries;
  if (graph.root >= 0) entries.push(["root", "square", palette.ink]);
  if (graph.terminals.length)
    entries.push([graph.pairs.length ? "to be connected" : "terminal", "diamond", palette.ink]);
  // Names need a key only where they are numbers, as prizes and costs are.
  const name = graph.labels?.[graph.byImportance[0]] ?? "";
  if (switches.names && !captions.length && /^\d+$/.test(name))
    entries.push(["plain numbers are the nodes' names", "sample", palette.ink]);
  if (switches.prizes && graph.prizes.some(Boolean))
    entries.push([graph.problem === "mwcs" ? "weight" : "prize", "sample", palette.prize, "+5"]);
  if (switches.costs && graph.costs.length) entries.push(["cost", "sample cost", palette.ink, "5"]);
  return entries;
}
