// The user's marks on the picture. ui/images/marks.py turns them into points and masks.
/** @import { Painter } from "../drawing/canvas_painter.js" */
/** @import { View } from "../core/view.js" */

/**
 * @typedef {object} Mark in the input's pixels
 * @property {"join" | "erase" | "region" | "like" | "unlike" | "scale"} kind
 * @property {[number, number][]} points
 * @property {number} radius of the brush
 * @property {string} [text] of a scale: its length, with a unit
 *
 * @typedef {object} Sheet how the grid lies on the input
 * @property {number} picture changes with the picture
 * @property {Mark[]} marks
 * @property {[number, number]} origin
 * @property {[number, number]} size
 * @property {number} scale
 */

// Neither is a colour of the support, and they differ in lightness too.
const BRUSH_COLOURS = { like: "#00c48c", unlike: "#8a1c7c" };

/** @type {(painter: Painter, view: View, sheet: Sheet, marks: Mark[]) => void} */
export function drawMarks(painter, view, { origin, scale }, marks) {
  const zoom = view.scale / scale;
  for (const { kind, points, radius, text } of marks) {
    const places = points.map(([x, y]) => [
      view.left + (x + 0.5 - origin[0]) * zoom,
      view.top + (y + 0.5 - origin[1]) * zoom,
    ]);
    /** @type {(size: number) => number[]} */
    const discs = (size) => places.flatMap((place) => [...place, size]);
    if (kind === "join") {
      painter.discs(discs(6.5), "#fff");
      painter.discs(discs(4.5), view.palette.added);
    } else if (kind === "erase") {
      painter.discs(dabs(places, radius * zoom), view.palette.cut, 0.35);
    } else if (kind === "like" || kind === "unlike") {
      painter.discs(dabs(places, radius * zoom + 1), "#fff", 0.8);
      painter.discs(dabs(places, radius * zoom), BRUSH_COLOURS[kind], 0.9);
    } else if (kind === "scale") {
      const [[x, y], [toX, toY]] = [places[0], places[places.length - 1]];
      painter.lines([x, y, toX, toY], "#000", 4);
      painter.lines([x, y, toX, toY], "#fff", 2);
      painter.discs([x, y, 4, toX, toY, 4], "#fff");
      const style = {
        colour: view.palette.ink,
        size: view.textSize,
        halo: view.palette.background,
      };
      painter.text((x + toX) / 2, (y + toY) / 2 - view.textSize, text || "?", style);
    } else {
      const outline = places.flatMap((place, i) => [...place, ...places[(i + 1) % places.length]]);
      painter.lines(outline, "#000", 2.5);
      painter.lines(outline, "#fff", 1.5, true);
    }
  }
}

/** Discs close enough to look like one stroke. @type {(places: number[][], radius: number) => number[]} */
function dabs(places, radius) {
  return places.flatMap(([x, y], i) => {
    const [fromX, fromY] = places[Math.max(0, i - 1)];
    const count = 1 + Math.floor(Math.hypot(x - fromX, y - fromY) / Math.max(1, radius / 3));
    return Array.from({ length: count }, (_, step) => [
      x + ((fromX - x) * step) / count,
      y + ((fromY - y) * step) / count,
      radius,
    ]).flat();
  });
}
