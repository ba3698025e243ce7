/** @import { Palette, Scene } from "../core/types.js" */
import { colourOf, mix } from "../drawing/colours.js";
import { element } from "../core/dom.js";
import { hasDiscs } from "../drawing/graph.js";

/**
 * The key to a scene's colours and shapes.
 * @param {Scene | null} scene
 * @param {Palette} palette
 * @param {[string, string, keyof Palette][]} extra text, shape and colour
 */
export function legendOf(scene, palette, extra) {
  const entries = scene ? entriesOf(scene, palette) : new Map();
  for (const [text, shape, colour] of extra) entries.set(text, [shape, String(palette[colour])]);
  return [...entries].map(([text, [shape, colour]]) =>
    element("span", {}, element("i", { class: shape, style: `color: ${colour}` }), text),
  );
}

/**
 * @param {Scene} scene
 * @param {Palette} palette
 */
function entriesOf({ graph, marks, moats }, palette) {
  /** @type {Map<string, [string, string]>} shape and colour by text */
  const entries = new Map();
  if (moats) {
    const shape = graph.grid || hasDiscs(graph) ? "band" : "line";
    const active = graph.grid
      ? "active cluster"
      : hasDiscs(graph)
        ? "active moat"
        : "paid by a cluster";
    entries.set(active, [shape, palette.series[1]]);
    entries.set("dead", [shape, mix(palette.muted, palette.background, 0.7)]);
    if (!graph.grid && graph.problem !== "steiner")
      entries.set("prize left", ["gauge", palette.ink]);
  }
  for (const { legend, role, target, items, series } of marks) {
    if (!legend || entries.has(legend) || !items.length || role === "hidden") continue;
    const shape = target === "nodes" || graph.grid ? "dot" : role === "removed" ? "dashes" : "line";
    entries.set(legend, [shape, colourOf(palette, role, series[0])]);
  }
  if (graph.root >= 0 && !graph.grid) entries.set("root", ["square", palette.ink]);
  if (graph.terminals.length) entries.set("terminal", ["diamond", palette.ink]);
  return entries;
}
