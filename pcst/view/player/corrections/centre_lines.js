/** @import { Layer } from "../drawing/types.js" */

/**
 * @typedef {object} Lines as view/scenes/support.py attaches them; places are on the grid
 * @property {Float32Array} segments x1, y1, x2, y2 for each
 * @property {Float32Array} forks x, y for each branch point
 * @property {[number, number, number, string][]} labels x, y, length and text; the longest first
 */

const LEAST_LABELLED = 90; // a branch's length on the screen
const [LABEL_WIDTH, LABEL_HEIGHT] = [130, 36];

/** @type {(lines: Lines, isShown: () => boolean) => Layer} */
export function centreLines({ segments, forks, labels }, isShown) {
  return (painter, { scale, left, top, width, height, palette, textSize }) => {
    if (!isShown()) return;
    const onScreen = Array.from(segments, (place, i) => place * scale + (i % 2 ? top : left));
    painter.lines(onScreen, "#fff", Math.min(2, Math.max(0.6, scale / 2)));
    /** @type {(radius: number) => number[]} */
    const dots = (radius) =>
      Array.from({ length: forks.length / 2 }, (_, i) => [
        forks[2 * i] * scale + left,
        forks[2 * i + 1] * scale + top,
        radius,
      ]).flat();
    const size = Math.min(4, 1.5 * scale);
    painter.discs(dots(size + 1), "#fff");
    painter.discs(dots(size), "#1d2530");
    /** @type {number[][]} */
    const taken = [];
    for (const [column, row, length, text] of labels) {
      if (length * scale < LEAST_LABELLED) break;
      const [x, y] = [column * scale + left, row * scale + top - 1.2 * textSize];
      const isFree = taken.every(
        ([u, v]) => Math.abs(u - x) > LABEL_WIDTH || Math.abs(v - y) > LABEL_HEIGHT,
      );
      if (!isFree || x < 0 || x > width || y < 0 || y > height) continue;
      taken.push([x, y]);
      painter.text(x, y, text, { colour: palette.ink, size: textSize, halo: palette.background });
    }
  };
}
