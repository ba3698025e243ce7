/** @import { Painter } from "./canvas_painter.js" */

const SPACE = "http://www.w3.org/2000/svg";
/** @type {(value: number) => number} */
const short = (value) => Math.round(value * 100) / 100;

/**
 * A painter whose picture is an SVG file.
 * @param {number} width
 * @param {number} height
 * @returns {Painter & {file: () => Blob}}
 */
export function svgPainter(width, height) {
  const root = document.createElementNS(SPACE, "svg");
  root.setAttribute("viewBox", `0 0 ${width} ${height}`);

  /** @type {(tag: string, attributes: Record<string, string | number>) => Element} */
  const add = (tag, attributes) => {
    const made = root.appendChild(document.createElementNS(SPACE, tag));
    for (const [name, value] of Object.entries(attributes)) {
      made.setAttribute(name, String(typeof value === "number" ? short(value) : value));
    }
    return made;
  };
  /** @type {(values: number[], stride: number, piece: (...values: number[]) => string) => string} */
  const path = (values, stride, piece) => {
    let text = "";
    for (let i = 0; i < values.length; i += stride)
      text += piece(...values.slice(i, i + stride).map(short));
    return text;
  };

  /** @type {Painter & {file: () => Blob}} */
  const painter = {
    hairline: 0.7,
    lines(points, stroke, thickness, dashed) {
      const d = path(points, 4, (x1, y1, x2, y2) => `M${x1} ${y1}L${x2} ${y2}`);
      const ends = dashed
        ? ["stroke-dasharray", `${2 * thickness + 1} ${thickness + 1}`]
        : ["stroke-linecap", thickness > 2.5 ? "round" : "butt"];
      if (d) add("path", { d, stroke, "stroke-width": thickness, [ends[0]]: ends[1] });
    },
    discs(discs, fill, opacity = 1) {
      const d = path(discs, 3, (x, y, r) =>
        r > 0 ? `M${short(x - r)} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0` : "",
      );
      if (d) add("path", { d, fill, opacity });
    },
    arc(cx, cy, r, share, stroke, thickness) {
      const turn = `rotate(-90 ${short(cx)} ${short(cy)})`;
      const dashes = `${short(2 * Math.PI * r * share)} ${short(2 * Math.PI * r)}`;
      add("circle", {
        cx,
        cy,
        r,
        stroke,
        fill: "none",
        "stroke-width": thickness,
        "stroke-dasharray": dashes,
        transform: turn,
      });
    },
    polygon(points, fill) {
      add("polygon", { points: points.map(short).join(" "), fill });
    },
    text(x, y, text, { colour, size, halo, align = "center" }) {
      const anchor = align === "center" ? "middle" : align === "right" ? "end" : "start";
      const font = `font: 600 ${size}px system-ui, sans-serif; paint-order: stroke`;
      add("text", {
        x,
        y,
        fill: colour,
        stroke: halo ?? "none",
        "stroke-width": 3,
        "stroke-linejoin": "round",
        "text-anchor": anchor,
        "dominant-baseline": "central",
        style: font,
      }).textContent = text;
    },
    image(source, x, y, across, down) {
      add("image", {
        x,
        y,
        width: across,
        height: down,
        href: source.toDataURL(),
        style: "image-rendering: pixelated",
      });
    },
    wash(fill, opacity) {
      add("rect", { width, height, fill, opacity });
    },
    layer(_name, _key, count, draw) {
      for (let item = count - 1; item >= 0; item--) draw(painter, item);
    },
    file: () => new Blob([new XMLSerializer().serializeToString(root)], { type: "image/svg+xml" }),
  };
  return painter;
}
