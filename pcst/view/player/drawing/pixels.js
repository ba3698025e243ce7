// A scene whose nodes are pixels. Close up, the marked edges appear between them.
/** @import { Painter } from "./canvas_painter.js" */
/** @import { Moment } from "./types.js" */
/** @import { Palette, Scene } from "../core/types.js" */
/** @import { View } from "../core/view.js" */
import { drawRings, drawSpotlight } from "./choices.js";
import { channels, colourOf, mix } from "./colours.js";
import { drawMarkedEdges, eachMarked } from "./marks.js";
import * as STYLE from "../style.js";

/** Red in the lowest byte, as ImageData holds it. @param {number[]} rgb */
const packed = ([red, green, blue]) => (255 << 24) | (blue << 16) | (green << 8) | red;

/** @type {(top: number, under: number, share: number) => number} `share` of 256 */
function blend(top, under, share) {
  const redBlue =
    (((top & 0xff00ff) * share + (under & 0xff00ff) * (256 - share)) >>> 8) & 0xff00ff;
  const green = (((top & 0xff00) * share + (under & 0xff00) * (256 - share)) >>> 8) & 0xff00;
  return (255 << 24) | redBlue | green;
}

export class PixelPicture {
  /**
   * @param {Scene} scene
   * @param {Palette} palette
   */
  constructor({ graph, backdrop, answer, moats }, palette) {
    const [rows, columns] = graph.grid ?? [1, 1];
    this.palette = palette;
    this.canvas = Object.assign(document.createElement("canvas"), { width: columns, height: rows });
    this.image = new ImageData(columns, rows);
    this.pixels = new Int32Array(this.image.data.buffer);
    /** By node: its place among the pixels, which run row by row. */
    this.place = graph.ids.map((node) => (node % rows) * columns + Math.floor(node / rows));
    this.base = new Int32Array(rows * columns);
    this.painted = "";
    const [ink, paper] = [palette.ink, palette.background].map((colour) =>
      packed(channels(colour)),
    );
    // Beneath an answer the prizes are pale. A run of moats fades them by itself.
    const darkest = answer && !moats ? STYLE.PRIZE_OPACITY_UNDER_ANSWER : STYLE.PRIZE_OPACITY;
    const sample = graph.prizes.filter((prize, node) => prize > 0 && node % 7 === 0).sort();
    const bright = sample[Math.floor(0.99 * sample.length)] ?? 1;
    this.place.forEach((place, node) => {
      this.base[place] = backdrop
        ? packed([backdrop[3 * place], backdrop[3 * place + 1], backdrop[3 * place + 2]])
        : blend(
            ink,
            paper,
            Math.round(darkest * Math.min(1, Math.max(0, graph.prizes[node]) / bright)),
          );
    });
  }

  /**
   * @param {Painter} painter
   * @param {View} view
   * @param {Moment} moment
   */
  draw(painter, view, moment) {
    const close = view.scale >= STYLE.LEAST_PIXEL_SIZE_FOR_EDGES;
    const { width, height } = this.canvas;
    if (this.painted !== `${moment.at} ${close}`)
      this.paint(moment, close && view.graph.costs.length > 0);
    this.painted = `${moment.at} ${close}`;
    painter.wash(view.palette.background, 1);
    painter.image(this.canvas, view.left, view.top, width * view.scale, height * view.scale);
    const [left, top] = [view.left, view.top];
    const [right, bottom] = [left + width * view.scale, top + height * view.scale];
    const frame = [
      left,
      top,
      right,
      top,
      right,
      top,
      right,
      bottom,
      right,
      bottom,
      left,
      bottom,
      left,
      bottom,
      left,
      top,
    ];
    painter.lines(frame, view.palette.faint, 1);
    if (close) drawMarkedEdges(painter, view, moment.marks, moment.at);
    drawRings(painter, view, moment.at);
    if (moment.spotlight) drawSpotlight(painter, view, moment.spotlight);
  }

  /**
   * @param {Moment} moment
   * @param {boolean} close marks are paler, so that edges show on them
   */
  paint({ at, state, marks }, close) {
    const { pixels, place, palette } = this;
    const paper = packed(channels(palette.background));
    pixels.set(this.base);
    if (state && at > 0 && at < state.moats.growthEndsAt) {
      const { series, diedAt, size } = state.moats;
      const colours = palette.series.map((colour) => packed(channels(colour)));
      const opacity = close ? STYLE.CLOSE_PIXEL_OPACITY : STYLE.ACTIVE_PIXEL_OPACITY;
      const grey = packed(channels(mix(palette.muted, palette.background, STYLE.DEAD_PIXEL_TINT)));
      for (let node = 0; node < place.length; node++) {
        const cluster = state.top[node],
          alone = size[cluster] === 1,
          pixel = place[node];
        if (diedAt[cluster] <= at)
          pixels[pixel] = blend(alone ? paper : grey, pixels[pixel], STYLE.DEAD_PIXEL_OPACITY);
        else if (!alone) pixels[pixel] = blend(colours[series[cluster]], pixels[pixel], opacity);
      }
    } else if (state && at > 0) {
      for (let i = 0; i < pixels.length; i++)
        pixels[i] = blend(paper, pixels[i], STYLE.PIXEL_FADE_AFTER_GROWTH);
    }
    for (const each of marks.filter(({ target }) => target === "nodes")) {
      const colours = palette.series.map((_, series) =>
        packed(channels(colourOf(palette, each.role, series))),
      );
      const hide = each.role === "hidden";
      eachMarked(each, at, (node, row) => {
        const colour = hide ? paper : colours[each.series[row] % colours.length];
        pixels[place[node]] = blend(
          close && !hide ? blend(colour, paper, STYLE.CLOSE_PIXEL_OPACITY) : colour,
          pixels[place[node]],
          STYLE.MARKED_PIXEL_OPACITY,
        );
      });
    }
    this.canvas.getContext("2d")?.putImageData(this.image, 0, 0);
  }
}
