// Outlines, bands and notes, made of a painter's few shapes.
/** @import { Painter } from "../drawing/canvas_painter.js" */
/** @import { MoatState } from "../core/moat_state.js" */
/** @import { View } from "../core/view.js" */
import { mix } from "../drawing/colours.js";
import { outline } from "../drawing/discs.js";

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
  for (let cluster = state.top.length - 1; cluster >= 0; cluster--) {
    if (!(state.moat(cluster) > 0)) continue;
    fillOf(cluster)?.forEach((fill, inner) =>
      painter.discs(outline(view, state, cluster, 1.5 * inner), fill),
    );
  }
}

/**
 * Words beside the middles of edges. Where that is crowded they move off, on a thin line.
 * @param {Painter} painter
 * @param {View} view
 * @param {[edge: number, text: string][]} notes
 */
export function drawNotes(painter, view, notes) {
  if (!notes.length) return;
  const size = 1.15 * view.textSize;
  const { cut: colour, background: halo } = view.palette;
  /** Middles, half widths and half heights. A node's has room for its label. */
  const boxes = [...view.radius].map((r, node) => [view.x[node], view.y[node], r + 4, r + size]);
  for (const [edge, text] of notes) {
    const [x1, y1, x2, y2] = lineOf(view, edge);
    const [x, y, half] = [(x1 + x2) / 2, (y1 + y2) / 2, 0.33 * size * text.length];
    const upwards = Math.atan2(y2 - y1, x2 - x1) + (x2 < x1 ? 1 : -1) * (Math.PI / 2);
    const places = [1, 2.5, 4, 5.5].flatMap((step) =>
      [0, 4, 1, -1, 3, -3].map((eighth) => {
        const angle = upwards + (eighth * Math.PI) / 4;
        const [dx, dy] = [Math.cos(angle), Math.sin(angle)];
        const gap = (step + 0.3) * size + half * Math.abs(dx);
        return { step, across: x + gap * dx, down: y + gap * dy };
      }),
    );
    const { step, across, down } =
      places.find(({ across, down }) =>
        boxes.every(
          ([bx, by, wide, high]) =>
            Math.abs(bx - across) > wide + half || Math.abs(by - down) > high + size / 2,
        ),
      ) ?? places[0];
    boxes.push([across, down, half, size / 2]);
    if (step > 1) painter.lines([x, y, across, down + (down < y ? size : -size) / 2], colour, 1);
    painter.text(across, down, text, { colour, size, halo });
  }
}
