// Outlines, bands and notes, made of a painter's few shapes.
/** @import { Painter } from "../drawing/canvas_painter.js" */
/** @import { MoatState } from "../core/moat_state.js" */
/** @import { View } from "../core/view.js" */
import { mix } from "../drawing/colours.js";

/** @type {(view: View, edge: number) => number[]} */
export function lineOf({ graph: { ends }, x, y }, edge) {
  const [u, v] = [ends[2 * edge], ends[2 * edge + 1]];
  return [x[u], y[u], x[v], y[v]];
}

/**
 * A rounded outline around some nodes, which follows the shortest links between them.
 * @param {Painter} painter
 * @param {View} view
 * @param {number[]} nodes
 * @param {string} colour
 * @param {number} reach beyond the nodes' centres, in pixels
 */
export function drawOutline(painter, { x, y, palette }, nodes, colour, reach) {
  const [linked, links] = [nodes.slice(0, 1), /** @type {number[]} */ ([])];
  while (linked.length < nodes.length) {
    const { u, v } = nodes
      .filter((node) => !linked.includes(node))
      .flatMap((v) => linked.map((u) => ({ u, v, gap: Math.hypot(x[u] - x[v], y[u] - y[v]) })))
      .reduce((best, each) => (each.gap < best.gap ? each : best));
    linked.push(v);
    links.push(x[u], y[u], x[v], y[v]);
  }
  /** @type {(fill: string, radius: number) => void} */
  const cover = (fill, radius) => {
    painter.lines(links, fill, 2 * radius);
    painter.discs(
      nodes.flatMap((node) => [x[node], y[node], radius]),
      fill,
    );
  };
  cover(colour, reach);
  cover(mix(colour, palette.background, 0.16), reach - 2);
}

/**
 * The moats so far as bands, the outermost first. `fillOf` gives null to leave one out.
 * @param {Painter} painter
 * @param {View} view
 * @param {MoatState} state
 * @param {(cluster: number) => [rim: string, body: string] | null} fillOf
 */
export function drawBands(painter, view, state, fillOf) {
  const pixels = view.scale * (view.graph.lengthPerCost ?? 0);
  for (let cluster = state.top.length - 1; cluster >= 0; cluster--) {
    if (!(state.moat(cluster) > 0)) continue;
    const outside = state.depth[cluster] - state.moat(cluster);
    fillOf(cluster)?.forEach((fill, inner) =>
      painter.discs(
        state
          .members(cluster)
          .flatMap((node) => [
            view.x[node],
            view.y[node],
            (state.reach(node) - outside) * pixels - 1.5 * inner,
          ]),
        fill,
      ),
    );
  }
}

/**
 * Words beside the middle of an edge.
 * @param {Painter} painter
 * @param {View} view
 * @param {number} edge
 * @param {string} text
 */
export function drawNote(painter, view, edge, text) {
  const [x1, y1, x2, y2] = lineOf(view, edge);
  const size = 1.15 * view.textSize;
  const turn = (x2 < x1 ? -1 : 1) / (Math.hypot(x2 - x1, y2 - y1) || 1);
  const [across, down] = [(y2 - y1) * turn, (x1 - x2) * turn];
  const gap = size + 0.3 * size * text.length * Math.abs(across) + 6 * Math.abs(down);
  const { cut: colour, background: halo } = view.palette;
  painter.text((x1 + x2) / 2 + gap * across, (y1 + y2) / 2 + gap * down, text, {
    colour,
    size,
    halo,
  });
}
