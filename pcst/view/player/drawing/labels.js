/** @import { Painter } from "./canvas_painter.js" */
/** @import { View } from "../core/view.js" */
import { channels } from "./colours.js";
import { number } from "../core/numbers.js";

const MOST_COST_LABELS = 24;
const MOST_NAMES = 45;

/**
 * Captions always; names, prizes and costs as far as there is room.
 * @param {Painter} painter
 * @param {View} view
 * @param {Map<number, string>} fills of the nodes that stand out
 * @param {Uint8Array} hidden
 */
export function drawLabels(painter, view, fills, hidden) {
  const { graph, palette } = view;
  const size = view.textSize * (view.named || view.scene.captions.length ? 1 : 0.88);
  /** @type {number[][]} */
  const taken = [];
  /** @type {(x: number, y: number, text: string, colour: string, gap: number) => boolean} */
  const write = (x, y, text, colour, gap) => {
    const half = 0.3 * size * text.length + 2;
    const middle = Math.min(Math.max(x, half), view.width - half);
    for (const row of gap ? [y - gap, y + gap, y - gap - size, y + gap + size] : [y]) {
      if (
        taken.some(([tx, ty, th]) => Math.abs(tx - middle) < th + half && Math.abs(ty - row) < size)
      )
        continue;
      taken.push([middle, row, half]);
      painter.text(middle, row, text, { colour, size, halo: palette.background });
      return true;
    }
    return false;
  };
  /** @type {(node: number, text: string, colour?: string) => boolean} */
  const beside = (node, text, colour = palette.ink) => {
    if (!view.sees(node)) return false;
    const gap = view.radius[node] + 0.6 * size + (view.named ? 6 : 4);
    if (!view.named) return write(view.x[node], view.y[node], text, colour, gap);
    const angle = clearestDirection(view, node);
    const x = view.x[node] + Math.cos(angle) * (gap + 0.3 * size * (text.length - 1));
    return write(x, view.y[node] + Math.sin(angle) * gap, text, colour, 0);
  };

  const captioned = new Set(view.scene.captions.map(([node]) => node));
  for (const [node, text] of view.scene.captions) beside(node, text);
  const labels = graph.labels ?? [];
  if (view.named) {
    for (const [node, fill] of fills) {
      const [red, green, blue] = channels(fill);
      const colour = 0.3 * red + 0.6 * green + 0.1 * blue > 140 ? "#11161d" : "#ffffff";
      painter.text(view.x[node], view.y[node] + 0.5, labels[node], { colour, size });
      if (graph.prizes[node] && !captioned.has(node)) beside(node, number(graph.prizes[node]));
    }
  } else if (view.visibleCount <= MOST_NAMES || !/^\d+$/.test(labels[0])) {
    // Mere numbers are worth the clutter only close up; real names go to the richest marked nodes.
    const wanted =
      view.visibleCount <= MOST_NAMES ? graph.ids.keys() : captioned.size ? [] : fills.keys();
    const nodes = [...wanted].filter(
      (node) => view.sees(node) && !hidden[node] && !captioned.has(node),
    );
    nodes.sort((a, b) => graph.prizes[b] - graph.prizes[a]);
    for (const node of nodes.slice(0, view.visibleCount <= MOST_NAMES ? MOST_NAMES : 20)) {
      beside(
        node,
        labels[node].length > 24 ? labels[node].slice(0, 23) + "…" : labels[node],
        captioned.size ? palette.muted : palette.ink,
      );
    }
  }
  for (const [edge, text] of view.scene.edgeCaptions) {
    const [u, v] = [graph.ends[2 * edge], graph.ends[2 * edge + 1]];
    if (view.sees(u) && view.sees(v))
      write((view.x[u] + view.x[v]) / 2, (view.y[u] + view.y[v]) / 2, text, palette.quiet, size);
  }
  if (graph.costs.length > MOST_COST_LABELS || graph.problem === "mwcs" || captioned.size) return;
  graph.costs.forEach((cost, edge) => {
    const [u, v] = [graph.ends[2 * edge], graph.ends[2 * edge + 1]];
    const [dx, dy] = [view.x[v] - view.x[u], view.y[v] - view.y[u]];
    const aside = ((dx < 0 ? -1 : 1) * (size + 3)) / (Math.hypot(dx, dy) || 1);
    if (u !== v)
      write(
        view.x[u] + dx / 2 - dy * aside * 1.3,
        view.y[u] + dy / 2 + dx * aside,
        number(cost),
        palette.quiet,
        0,
      );
  });
}

/**
 * Straight up if no edge leaves that way, else the direction that is farthest from all edges.
 * @param {View} view
 * @param {number} node
 */
function clearestDirection({ graph: { ends }, x, y }, node) {
  const others = [...ends].flatMap((end, place) => (end === node ? [ends[place ^ 1]] : []));
  const angles = others.map((other) => Math.atan2(y[other] - y[node], x[other] - x[node]));
  /** @type {(angle: number) => number} */
  const crowding = (angle) => Math.max(0.35, ...angles.map((each) => Math.cos(each - angle)));
  const choices = [-2, 2, -1, -3, 1, 3, 0, 4].map((eighth) => (eighth * Math.PI) / 4);
  return choices.reduce((best, angle) => (crowding(angle) < crowding(best) - 1e-6 ? angle : best));
}
