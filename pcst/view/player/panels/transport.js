/** @import { Clock } from "../core/clock.js" */
/** @import { Palette, Scene } from "../core/types.js" */
import { CanvasPainter } from "../drawing/canvas_painter.js";
import { colourOf } from "../drawing/colours.js";
import { button, element, setIcon, setText } from "../core/dom.js";
import { lastUpTo } from "../core/numbers.js";

/** Play, step, the timeline with its events, and the speed. */
export class Transport {
  /** @param {Clock} clock */
  constructor(clock) {
    this.clock = clock;
    this.play = button("Play", () => clock.toggle(), "play");
    this.play.classList.add("primary");
    this.slider = element("input", {
      type: "range",
      min: "0",
      max: "1",
      step: "any",
      "aria-label": "Timeline",
    });
    this.slider.addEventListener("input", () => clock.seek(Number(this.slider.value)));
    this.ticks = new CanvasPainter(element("canvas", { "aria-hidden": "true" }));
    this.readout = element("span", { class: "readout" });
    const speeds = [0.25, 0.5, 1, 2, 4, 8].map(
      (speed) => new Option(`${speed}×`, String(speed), speed === 1, speed === 1),
    );
    const speed = element("select", { "aria-label": "Speed", title: "Speed" }, ...speeds);
    speed.addEventListener("change", () => (clock.speed = Number(speed.value)));
    this.element = element(
      "div",
      { class: "transport" },
      button("Previous event", () => clock.previous(), "previous"),
      this.play,
      button("Next event", () => clock.next(), "next"),
      element("div", { class: "timeline" }, this.ticks.canvas, this.slider),
      this.readout,
      speed,
    );
    /** @type {unknown[]} */
    this.drawnFor = [];
  }

  /**
   * @param {Scene[]} scenes
   * @param {Palette} palette
   * @param {string} time the algorithm's own, if it has one
   */
  draw(scenes, palette, time) {
    const { clock, ticks } = this;
    const name = clock.playing ? "Pause" : "Play";
    if (this.play.title !== name) setIcon(this.play, name, clock.playing ? "pause" : "play");
    const step = `step ${lastUpTo(clock.steps, clock.at) + 1} of ${clock.steps.length}`;
    this.slider.value = String(clock.at);
    this.slider.style.setProperty("--played", `${100 * clock.at}%`);
    this.slider.setAttribute("aria-valuetext", step);
    setText(
      this.readout,
      time || (clock.steps.length < 100 ? step : step.slice(5).replace(" of ", "/")),
    );

    const [width, height] = [ticks.canvas.clientWidth, ticks.canvas.clientHeight];
    const wanted = [scenes, palette, width];
    if (wanted.every((value, i) => value === this.drawnFor[i])) return;
    this.drawnFor = wanted;
    ticks.begin(width, height);
    const played = scenes.filter(({ steps }) => steps.at.length);
    played.forEach(({ steps }, lane) => {
      const [top, bottom] = [lane, lane + 1].map((edge) => (edge * height) / played.length);
      ticks.context.globalAlpha = steps.at.length > width / 2 ? 0.25 : 1;
      steps.at.forEach((at, index) => {
        // Ticks differ in length as well as in colour.
        const role = steps.role[index];
        const from = role === "tight" || role === "active" ? (top + bottom) / 2 : top;
        const x = 1 + at * (width - 2);
        ticks.lines([x, from, x, bottom], colourOf(palette, role), steps.at.length < 100 ? 2 : 1);
      });
    });
  }
}
