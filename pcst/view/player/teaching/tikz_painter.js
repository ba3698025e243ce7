// view/stills/tikz.py writes the same for pictures that are made without a browser.
/** @import { Painter } from "../drawing/canvas_painter.js" */
import { clamp } from "../core/numbers.js";
import * as STYLE from "../style.js";

/** @type {Record<string, string>} */
const SIGNS = Object.fromEntries([
  ...STYLE.TEX_GREEK.split(" ").map((name, i) => [String.fromCharCode(0x3b1 + i), `$\\${name}$`]),
  ...[...STYLE.TEX_MATH_SIGNS].map((sign) => [sign, `$${sign}$`]),
  ...[...STYLE.TEX_ESCAPED_SIGNS].map((sign) => [sign, `\\${sign}`]),
  ...STYLE.TEX_OTHER_SIGNS,
]);

/** Text that TeX prints as it is. @param {string} text */
const escaped = (text) =>
  [...text].map((sign) => SIGNS[sign] ?? (sign < " " ? " " : sign)).join("");

/** @type {(value: number) => number} */
const short = (value) =>
  Math.round(clamp(value, -STYLE.FARTHEST_FOR_TEX, STYLE.FARTHEST_FOR_TEX) * 100) / 100;

/**
 * A painter whose picture is a TikZ environment, cropped to what is drawn.
 * @param {number} width
 * @param {number} height
 * @returns {Painter & {source: () => string}}
 */
export function tikzPainter(width, height) {
  /** @type {((unit: number, frame: string) => string)[]} the crop and the scale are known last */
  const commands = [];
  /** @type {Set<string>} */
  const colours = new Set();
  let [left, top, right, bottom] = [width, height, 0, 0];

  /** @type {(x: number, y: number, across?: number, down?: number) => string} */
  const point = (x, y, across = 0, down = across) => {
    [left, right] = [Math.min(left, x - across), Math.max(right, x + across)];
    [top, bottom] = [Math.min(top, y - down), Math.max(bottom, y + down)];
    return `(${short(x)},${short(y)})`;
  };
  /** @type {(colour: string, opacity?: number) => string} */
  const ink = (colour, opacity = parseInt(colour.slice(7) || "ff", 16) / 255) => {
    const code = colour.slice(1, 7).toUpperCase();
    colours.add(code);
    return `c${code}${opacity < 1 ? `,opacity=${short(opacity)}` : ""}`;
  };
  /** @type {(look: string, path: string) => unknown} */
  const fill = (look, path) => path && commands.push(() => `\\fill[${look}] ${path};`);
  /** @type {(look: string, thickness: number, path: string) => unknown} */
  const stroke = (look, thickness, path) =>
    commands.push((unit) => `\\draw[${look},line width=${short(thickness * unit)}pt] ${path};`);

  /** @type {Painter & {source: () => string}} */
  const painter = {
    hairline: 0.7,
    lines(points, colour, thickness, dashed) {
      const look = ink(colour) + (dashed ? ",dashed" : thickness > 2.5 ? ",line cap=round" : "");
      for (let i = 0; i < points.length; i += 4) {
        const [x1, y1, x2, y2] = shortened(points.slice(i, i + 4));
        stroke(
          look,
          thickness,
          `${point(x1, y1, thickness / 2)} -- ${point(x2, y2, thickness / 2)}`,
        );
      }
    },
    discs(discs, colour, opacity) {
      const circles = [];
      for (let i = 0; i < discs.length; i += 3) {
        const [x, y, radius] = discs.slice(i, i + 3);
        if (radius > 0) circles.push(`${point(x, y, radius)} circle (${short(radius)})`);
      }
      // TeX takes quadratic time over one long path, but only that keeps a see-through union even.
      for (const path of opacity ? [circles.join("\n  ")] : circles)
        fill(ink(colour, opacity), path);
    },
    arc(x, y, radius, share, colour, thickness) {
      const path = `${point(x, y, radius)} +(-90:${short(radius)}) arc (-90:${short(360 * share - 90)}:${short(radius)})`;
      if (share > 0) stroke(ink(colour), thickness, path);
    },
    polygon(points, colour) {
      const corners = points.flatMap((x, i) => (i % 2 ? [] : [point(x, points[i + 1])]));
      fill(ink(colour), `${corners.join(" -- ")} -- cycle`);
    },
    text(x, y, text, { colour, size, halo, align = "center" }) {
      const anchor = align === "center" ? "center" : align === "right" ? "east" : "west";
      const reach = 0.3 * size * text.length * (align === "center" ? 1 : 2);
      const ground = halo ? `,fill=${ink(halo)},fill opacity=0.6,text opacity=1` : "";
      const [look, at] = [
        `text=${ink(colour)},anchor=${anchor}${ground}`,
        point(x, y, reach, size),
      ];
      commands.push(
        (unit) => `\\node[${look},scale=${short((size * unit) / 10)}] at ${at} {${escaped(text)}};`,
      );
    },
    image(source, x, y, across, down) {
      const shrink = Math.max(1, Math.max(source.width, source.height) / STYLE.MOST_CELLS_ACROSS);
      const [columns, rows] = [source.width, source.height].map((side) => Math.ceil(side / shrink));
      const context = new OffscreenCanvas(columns, rows).getContext("2d");
      context?.drawImage(source, 0, 0, columns, rows);
      const cells = new Uint32Array(context?.getImageData(0, 0, columns, rows).data.buffer ?? []);
      /** @type {(column: number, row: number) => string} */
      const corner = (column, row) =>
        point(x + (column * across) / columns, y + (row * down) / rows);
      cells.forEach((cell, i) => {
        const [red, green, blue, alpha] = new Uint8Array(Uint32Array.of(cell).buffer);
        const look = `fill={rgb,255:red,${red};green,${green};blue,${blue}},opacity=${short(alpha / 255)}`;
        const [column, row] = [i % columns, Math.floor(i / columns)];
        if (alpha) fill(look, `${corner(column, row)} rectangle ${corner(column + 1, row + 1)}`);
      });
    },
    wash(colour, opacity) {
      const look = ink(colour, opacity);
      commands.push((_, frame) => `\\fill[${look}] ${frame};`);
    },
    layer(_name, _key, count, draw) {
      for (let item = count - 1; item >= 0; item--) draw(painter, item);
    },
    source() {
      const [from, to] = [Math.max(0, left - 4), Math.min(width, right + 4)];
      const frame = `(${short(from)},${short(Math.max(0, top - 4))}) rectangle (${short(to)},${short(Math.min(height, bottom + 4))})`;
      const unit = short(
        Math.min(STYLE.POINTS_PER_PIXEL, STYLE.WIDEST_POINTS / Math.max(1, to - from)),
      );
      return [
        "% Made by pcst. Load it with \\usepackage{tikz} and \\input.",
        `\\begin{tikzpicture}[x=${unit}pt,y=-${unit}pt,inner sep=1pt,font=\\sffamily\\bfseries]`,
        ...[...colours].map((code) => `\\definecolor{c${code}}{HTML}{${code}}`),
        `\\clip ${frame};`,
        ...commands.map((command) => command(unit, frame)),
        "\\end{tikzpicture}\n",
      ].join("\n");
    },
  };
  return painter;
}

/** The stretch of a line that TeX can reach. @param {number[]} line */
function shortened([x1, y1, x2, y2]) {
  let [from, to] = [0, 1];
  for (const [start, run] of [
    [x1, x2 - x1],
    [y1, y2 - y1],
  ].filter(([, run]) => run)) {
    const limits = [
      (-STYLE.FARTHEST_FOR_TEX / 2 - start) / run,
      (STYLE.FARTHEST_FOR_TEX / 2 - start) / run,
    ];
    [from, to] = [Math.max(from, Math.min(...limits)), Math.min(to, Math.max(...limits))];
  }
  return [from, to].flatMap((share) => [x1 + share * (x2 - x1), y1 + share * (y2 - y1)]);
}
