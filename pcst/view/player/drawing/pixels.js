// A scene whose nodes are pixels. Close up, the marked edges appear between them.
// On a cost raster the pixels are cells, and the sites and the tree are drawn over them.
/** @import { Painter } from "./canvas_painter.js" */
/** @import { Moment } from "./types.js" */
/** @import { Marks, Palette, Scene } from "../core/types.js" */
/** @import { View } from "../core/view.js" */
import { drawRings, drawSpotlight } from "./choices.js";
import { channels, colourOf, mix } from "./colours.js";
import { drawNodes } from "./graph.js";
import { drawLabels } from "./labels.js";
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
    this.place = (graph.raster?.cells ?? graph.ids).map(
      (cell) => (cell % rows) * columns + Math.floor(cell / rows),
    );
    this.raster = graph.raster;
    /** @param {Marks} marks */
    this.areLines = ({ role, items }) =>
      role === "tree" || items.length <= STYLE.MOST_CELLS_AS_LINES * graph.ids.length;
    this.nothingHidden = {
      nodes: new Uint8Array(graph.ids.length),
      edges: new Uint8Array(graph.costs.length),
      key: 0,
    };
    this.base = new Int32Array(rows * columns);
    this.painted = "";
    const [ink, paper, dear, noData] = [
      palette.ink,
      palette.background,
      palette.prize,
      palette.faint,
    ].map((colour) => packed(channels(colour)));
    if (graph.raster) {
      this.base.fill(noData);
      graph.raster.shades.forEach((shade, node) => {
        this.base[this.place[node]] = blend(dear, paper, shade);
      });
      return;
    }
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
    const [width, height] = [
      this.canvas.width,
      this.canvas.height * (this.raster?.cellHeight ?? 1),
    ];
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
    const { at, state, marks } = moment;
    if (close || this.raster)
      drawMarkedEdges(painter, view, close ? marks : marks.filter(this.areLines), at);
    const growing = state && at < state.moats.growthEndsAt ? state : null;
    const fills =
      this.raster && drawNodes(painter, view, moment, this.nothingHidden.nodes, growing);
    drawRings(painter, view, at);
    if (moment.spotlight) drawSpotlight(painter, view, moment.spotlight);
    if (fills) drawLabels(painter, view, moment, fills, this.nothingHidden);
  }

  /**
   * @param {Moment} moment
   * @param {boolean} close marks are paler, so that edges show on them
   */
  paint({ at, state, marks }, close) {
    const { pixels, place, palette, raster } = this;
    const paper = packed(channels(palette.background));
    pixels.set(this.base);
    if (state && at > 0 && at < state.moats.growthEndsAt) {
      const { series, diedAt, size } = state.moats;
      const colours = palette.series.map((colour) => packed(channels(colour)));
      const usual = close ? STYLE.CLOSE_PIXEL_OPACITY : STYLE.ACTIVE_PIXEL_OPACITY;
      const opacity = raster ? STYLE.MOAT_OPACITY_ON_CELLS : usual;
      const grey = packed(channels(mix(palette.muted, palette.background, STYLE.DEAD_PIXEL_TINT)));
      for (let node = 0; node < place.length; node++) {
        const cluster = state.top[node],
          alone = size[cluster] === 1,
          pixel = place[node];
        if (raster && alone) continue; // the costs show where no moat has come yet
        if (diedAt[cluster] <= at)
          pixels[pixel] = blend(alone ? paper : grey, pixels[pixel], STYLE.DEAD_PIXEL_OPACITY);
        else if (!alone) pixels[pixel] = blend(colours[series[cluster]], pixels[pixel], opacity);
      }
    } else if (state && at > 0 && !raster) {
      for (let i = 0; i < pixels.length; i++)
        pixels[i] = blend(paper, pixels[i], STYLE.PIXEL_FADE_AFTER_GROWTH);
    }
    for (const each of marks.filter(({ target }) => target === "nodes")) {
      if (raster && this.areLines(each)) continue;
      const colours = palette.series.map((_, series) =>
        packed(channels(colourOf(palette, each.role, series))),
      );
      const hide = each.role === "hidden";
      eachMarked(each, at, (node, row) => {
        const colour = hide ? paper : colours[each.series[row] % colours.length];
        pixels[place[node]] = blend(
          close && !hide ? blend(colour, paper, STYLE.CLOSE_PIXEL_OPACITY) : colour,
          pixels[place[node]],
          raster ? STYLE.MOAT_OPACITY_ON_CELLS : STYLE.MARKED_PIXEL_OPACITY,
        );
      });
    }
    this.canvas.getContext("2d")?.putImageData(this.image, 0, 0);
  }
}
