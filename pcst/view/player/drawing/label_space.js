// Where on the screen a label may still go. view/stills/labels.py keeps to the same rules.

import * as STYLE from "../style.js";

const CELL = STYLE.LABEL_CELL;
const [LINE, TAKEN] = [1, 2];

/** @typedef {{x: number, y: number, width: number, height: number}} Box by its middle */

/**
 * @typedef {object} Label
 * @property {Box} box
 * @property {string[]} lines
 * @property {string} prize follows the last line
 * @property {string} colour
 * @property {boolean} [tag] it has a box behind it
 * @property {number[]} leader a line to its node, if that is far
 */

/** Above, below, right, left, then the corners. */
const DIRECTIONS = [-2, 2, 0, 4, -1, -3, 1, 3].map((eighth) => [
  Math.cos((eighth * Math.PI) / 4),
  Math.sin((eighth * Math.PI) / 4),
]);

export class LabelSpace {
  /**
   * @param {number} width
   * @param {number} height
   */
  constructor(width, height) {
    this.columns = Math.floor(width / CELL);
    this.rows = Math.floor(height / CELL);
    this.cells = new Uint8Array(this.columns * this.rows);
  }

  /** The first and last column and row that a box touches. @param {Box} box */
  span({ x, y, width, height }) {
    return [x - width / 2, x + width / 2, y - height / 2, y + height / 2].map((edge) =>
      Math.floor(edge / CELL),
    );
  }

  /** No label may touch this box. @param {Box} box */
  take(box) {
    const [left, right, top, bottom] = this.span(box);
    const [from, to] = [Math.max(0, left), Math.min(this.columns, right + 1)];
    for (let row = Math.max(0, top); from < to && row <= Math.min(this.rows - 1, bottom); row++)
      this.cells.fill(TAKEN, row * this.columns + from, row * this.columns + to);
  }

  /** Labels keep off these lines if they can. @param {number[]} points x1, y1, x2, y2 for each */
  avoid(points) {
    for (let i = 0; i < points.length; i += 4) {
      const [x, y, dx, dy] = [
        points[i],
        points[i + 1],
        points[i + 2] - points[i],
        points[i + 3] - points[i + 1],
      ];
      const steps = Math.min(1000, Math.ceil(Math.hypot(dx, dy) / CELL));
      for (let step = 0; step < steps; step++) {
        const column = Math.floor((x + (dx * step) / steps) / CELL);
        const row = Math.floor((y + (dy * step) / steps) / CELL);
        if (column >= 0 && column < this.columns && row >= 0 && row < this.rows)
          this.cells[row * this.columns + column] ||= LINE;
      }
    }
  }

  /** How much of lines a box would cover; Infinity if it is taken or off the screen. @param {Box} box */
  cost(box) {
    const [left, right, top, bottom] = this.span(box);
    if (!(left >= 0 && top >= 0 && right < this.columns && bottom < this.rows)) return Infinity;
    let covered = 0;
    for (let row = top; row <= bottom; row++) {
      for (let cell = row * this.columns + left; cell <= row * this.columns + right; cell++) {
        if (this.cells[cell] === TAKEN) return Infinity;
        covered += this.cells[cell];
      }
    }
    return covered;
  }

  /**
   * Take the best of some boxes, if any is free.
   * @param {Box[]} boxes of one size
   * @param {number} [mostCovered] the share of it that may lie on lines
   */
  claim(boxes, mostCovered = 2) {
    const costs = boxes.map((box) => this.cost(box));
    const least = Math.min(...costs);
    if (least * CELL ** 2 > mostCovered * boxes[0].width * boxes[0].height) return null;
    const best = boxes[costs.indexOf(least)];
    this.take(best);
    return best;
  }
}

/**
 * The places around a point at which a box keeps a distance from it, across or down.
 * @param {number} x
 * @param {number} y
 * @param {number} distance
 * @param {number} width
 * @param {number} height
 * @returns {Box[]}
 */
export function boxesAround(x, y, distance, width, height) {
  /** @type {(way: number, size: number) => number} */
  const away = (way, size) => (Math.abs(way) < 0.1 ? 0 : Math.sign(way) * (distance + size / 2));
  return DIRECTIONS.map(([right, down]) => ({
    x: x + away(right, width) * (Math.abs(down) > 0.1 ? 0.75 : 1),
    y: y + away(down, height),
    width,
    height,
  }));
}
