// What lies over a map: its scale bar, its barriers, and marks where its lines fail to meet.
/** @import { Painter } from "./canvas_painter.js" */
/** @import { View } from "../core/view.js" */
import * as STYLE from "../style.js";

/**
 * The pixels and the text of a bar of a round length, as in view/scenes/maps.py.
 * @param {number} perPixel
 * @param {string} unit
 * @returns {[number, string]}
 */
export function scaleBar(perPixel, unit) {
  const most = STYLE.LONGEST_SCALE_BAR * perPixel;
  const power = 10 ** Math.floor(Math.log10(most));
  const length = power * ([5, 2].find((step) => step * power <= most) ?? 1);
  let shown = length;
  if (unit === "km" && length < 1) [shown, unit] = [1000 * length, "m"];
  else if (unit === "m" && length >= 1000) [shown, unit] = [length / 1000, "km"];
  const figure = shown.toLocaleString("en", { maximumSignificantDigits: 1 });
  return [length / perPixel, `${figure} ${unit || "map units"}`];
}

/**
 * @param {Painter} painter
 * @param {View} view
 */
export function drawMap(painter, view) {
  const { graph, palette } = view;
  if (!graph.map) return;
  const barriers = graph.map.barriers.map(
    (at, i) => at * view.scale + (i & 1 ? view.top : view.left),
  );
  painter.lines([...barriers], palette.prize, STYLE.BARRIER_WIDTH);
  /** @type {(points: Float64Array, draw: (x: number, y: number) => void) => void} */
  const eachSeen = (points, draw) => {
    for (let i = 0; i < points.length; i += 2) {
      const [x, y] = [points[i] * view.scale + view.left, points[i + 1] * view.scale + view.top];
      if (view.holds(x, y)) draw(x, y);
    }
  };
  /** @type {number[]} */
  const crosses = [];
  const r = STYLE.GAP_MARK_RADIUS / 2;
  eachSeen(graph.map.crossings, (x, y) =>
    crosses.push(x - r, y - r, x + r, y + r, x - r, y + r, x + r, y - r),
  );
  painter.lines(crosses, palette.cut, 1.5);
  eachSeen(graph.map.nearMisses, (x, y) =>
    painter.arc(x, y, STYLE.GAP_MARK_RADIUS, 1, palette.removed, STYLE.RING_WIDTH),
  );
  const [length, text] = scaleBar(graph.map.scale / view.scale, graph.map.unit);
  const [x, y] = [STYLE.SCALE_BAR_INSET, view.height - STYLE.SCALE_BAR_INSET];
  const bar = [x, y - 4, x, y, x, y, x + length, y, x + length, y, x + length, y - 4];
  painter.lines(bar, palette.background, 4.5);
  painter.lines(bar, palette.ink, 1.5);
  const style = { colour: palette.ink, size: view.textSize, halo: palette.background };
  painter.text(x + length + 6, y - 2, text, { ...style, align: "left" });
}
