// A slider for the multiplier of the prizes, above a chart of the tree's size against it.
/** @import { Clock } from "../core/clock.js" */
/** @import { Sweep } from "./types.js" */
import { element, setText } from "../core/dom.js";
import { counted, number } from "../core/numbers.js";
import { CanvasPainter } from "../drawing/canvas_painter.js";

const MARGIN = 8; // half the slider's thumb, so that the chart lines up with it

/**
 * @param {Sweep} sweep
 * @param {Clock} clock which runs from the first multiplier to the last
 * @returns {import("../core/types.js").Panel}
 */
export function multiplierPanel({ step, sizes, wanted }, clock) {
  const last = sizes.length - 1;
  const readout = element("b");
  const slider = element("input", {
    type: "range",
    min: "0",
    max: String(last * step),
    step: String(step),
    "aria-label": "The multiplier λ",
  });
  slider.addEventListener("input", () =>
    clock.seek(Math.fround(slider.valueAsNumber / step / last)),
  );
  slider.addEventListener("keydown", (event) => event.stopPropagation()); // the player's own keys
  const canvas = element("canvas", { role: "img", "aria-label": "The tree's size against λ" });
  const painter = new CanvasPainter(canvas);
  return {
    element: element("div", { class: "multiplier" }, readout, slider, canvas),
    draw(palette) {
      const place = Math.floor(clock.at * last + 1e-4);
      slider.value = String(place * step);
      setText(readout, `λ = ${number(place * step)} gives ${counted(sizes[place], "node")}`);
      const [width, height] = [canvas.clientWidth, canvas.clientHeight];
      /** @type {(place: number, size: number) => [number, number]} */
      const point = (place, size) => [
        MARGIN + ((width - 2 * MARGIN) * Math.min(place, last)) / last,
        height - ((height - MARGIN) * size) / Math.max(...sizes),
      ];
      painter.begin(width, height);
      painter.wash(palette.background, 1);
      const [left, level] = point(0, wanted);
      painter.lines([left, level, ...point(last, wanted)], palette.removed, 1.5, true);
      painter.text(left, level - 10, `k = ${wanted}`, {
        colour: palette.ink,
        size: 13,
        align: "left",
      });
      const stairs = sizes.flatMap((size, each) => [
        ...point(each, size),
        ...point(each + 1, size),
      ]);
      painter.lines(stairs, palette.tree, 3);
      painter.discs([...point(place, sizes[place]), 6], palette.active);
    },
  };
}
