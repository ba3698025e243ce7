/** @import { Camera } from "./camera.js" */
/** @import { Painter } from "../drawing/canvas_painter.js" */
/** @import { Layer, Moment } from "../drawing/types.js" */
/** @import { Hit, Marks, Palette, Scene } from "./types.js" */
import { CanvasPainter } from "../drawing/canvas_painter.js";
import { element, isInScrollingPage, setText } from "./dom.js";
import { drawGraph } from "../drawing/graph.js";
import { drawMap } from "../drawing/map.js";
import { PixelPicture } from "../drawing/pixels.js";
import { columnFacts, describe, hitAt } from "../panels/hover.js";
import { Gestures } from "./gestures.js";
import { switchesFor } from "../drawing/labels.js";
import { legendItems, legendOf } from "../panels/legend.js";
import { MoatState } from "./moat_state.js";
import { nodeNoun } from "./names.js";
import { counted, lastUpTo } from "./numbers.js";
import { svgPainter } from "../drawing/svg_painter.js";
import { View } from "./view.js";

/**
 * @typedef {object} Tool takes over the pointer; coordinates are the canvas's
 * @property {(x: number, y: number, event: PointerEvent) => boolean} [grab] true to own the drag
 * @property {(x: number, y: number) => void} [drag]
 * @property {(x: number, y: number, moved: boolean) => void} [drop]
 * @property {(hit: Hit | null, x: number, y: number) => void} [click]
 * @property {(painter: Painter, view: View) => void} [draw] on top of the scene
 * @property {string} [cursor] CSS
 * @property {[string, string, keyof Palette][]} [legend] text, shape and colour, while it `replaces`
 * @property {() => boolean} [replaces] whether `draw` stands in for the scene
 */

/** One scene on one canvas, with its hovering, zooming and panning. */
export class Stage {
  /**
   * @param {Scene} scene
   * @param {Camera} camera
   * @param {() => void} redraw asks for a new frame of all stages
   */
  constructor(scene, camera, redraw) {
    this.scene = scene;
    this.camera = camera;
    this.redraw = redraw;
    this.state = scene.moats && new MoatState(scene.moats, scene.graph);
    /** @type {Tool} */
    this.tool = {};
    /** @type {Marks[]} */
    this.extraMarks = [];
    /** @type {Layer[]} drawn over the moats and beneath the edges */
    this.underlays = [];
    /** @type {Layer[]} drawn on top */
    this.overlays = [];
    this.legendKey = "";
    /** @type {View | null} */
    this.view = null;
    this.viewKey = "";
    /** @type {PixelPicture | null} */
    this.pixels = null;
    /** @type {Moment} */
    this.moment = {
      at: 0,
      state: this.state,
      marks: scene.marks,
      splits: false,
      moving: false,
      labels: {},
      spotlight: null,
    };
    /** @type {Moment["spotlight"]} */
    this.spotlight = null;
    /** @type {(hit: Hit | null) => void} gets the clicks that no tool takes */
    this.select = () => {};
    /** @type {[number, number] | null} */
    this.pointer = null;
    this.byFinger = false;

    const { graph } = scene;
    const label = `${scene.title || graph.name}: ${counted(graph.ids.length, nodeNoun(graph).toLowerCase())}. ${scene.summary}`;
    this.canvas = element("canvas", { role: "img", "aria-label": label });
    this.painter = new CanvasPainter(this.canvas);
    this.tip = element("div", { class: "tip", role: "tooltip", hidden: "" });
    this.legend = element("div", { class: "legend" });
    this.narration = element("p", { class: "narration", role: "status", tabindex: "0" });
    this.picture = element("div", { class: "picture" }, this.canvas, this.tip);
    this.element = element("figure", { class: "stage" }, this.picture, this.legend);
    if (scene.title)
      this.element.prepend(element("figcaption", { title: scene.title }, scene.title));
    if (scene.steps.at.length) this.element.append(this.narration);
    this.listen();
  }

  /**
   * @param {Pick<Moment, "at" | "splits" | "moving" | "labels">} playhead
   * @param {Palette} palette
   * @param {number} emphasis
   */
  draw(playhead, palette, emphasis) {
    const { scene, camera } = this;
    this.canvas.style.cursor = this.tool.cursor ?? "";
    if (palette !== this.view?.palette) {
      this.pixels = scene.graph.grid && new PixelPicture(scene, palette);
      this.viewKey = "";
    }
    this.state?.moveTo(playhead.at);
    const marks = [...scene.marks, ...this.extraMarks];
    this.moment = { ...playhead, state: this.state, marks, spotlight: this.spotlight };
    const fitted = () => {
      const [width, height] = [this.picture.clientWidth, this.picture.clientHeight];
      const key = [
        ...Object.values(camera.projection(width, height, scene)),
        width,
        height,
        emphasis,
      ].join();
      if (key !== this.viewKey || !this.view)
        this.view = new View(scene, camera, palette, { width, height, emphasis });
      this.viewKey = key;
      return this.view;
    };
    this.showLegend(fitted());
    const { width, height } = fitted(); // the legend may have taken a line more
    this.painter.begin(width, height);
    this.paint(this.painter);
    // A screen reader cannot keep up with hundreds of events; it hears the one that play ends on.
    this.narration.setAttribute(
      "aria-live",
      playhead.moving && scene.steps.at.length > 40 ? "off" : "polite",
    );
    setText(this.narration, scene.steps.sentence[lastUpTo(scene.steps.at, playhead.at)] ?? "");
    this.showTip();
  }

  /** @param {View} view */
  showLegend(view) {
    const { palette } = view;
    const replaced = this.tool.replaces?.() ? this.tool.legend : undefined;
    const switches = switchesFor(view, this.moment);
    const enlarged = Math.round(this.camera.shift(this.scene).factor);
    const key = JSON.stringify([palette.ink, replaced, switches, enlarged]);
    if (key === this.legendKey) return;
    this.legendKey = key;
    const entries = replaced ? [] : legendOf(this.scene, palette, switches);
    for (const [text, shape, colour] of replaced ?? [])
      entries.push([text, shape, String(palette[colour])]);
    if (enlarged > 1) entries.push(["enlarged", "sample", palette.ink, `${enlarged}×`]);
    this.legend.replaceChildren(...legendItems(entries));
  }

  /** @param {Painter} painter */
  paint(painter) {
    if (!this.view) return;
    if (this.tool.replaces?.()) painter.wash(this.view.palette.background, 1);
    else if (this.pixels) this.pixels.draw(painter, this.view, this.moment);
    else drawGraph(painter, this.view, this.moment, this.underlays);
    if (!this.tool.replaces?.()) drawMap(painter, this.view);
    for (const overlay of this.overlays) overlay(painter, this.view, this.moment);
    this.tool.draw?.(painter, this.view);
  }

  /**
   * The picture as it stands, as a file.
   * @param {"png" | "svg"} format
   * @returns {Promise<Blob | null>}
   */
  async snapshot(format) {
    const { width, height } = this.painter;
    if (format === "svg") {
      const painter = svgPainter(width, height);
      this.paint(painter);
      return painter.file();
    }
    const painter = new CanvasPainter(document.createElement("canvas"));
    painter.begin(width, height, 2.5);
    this.paint(painter);
    return new Promise((resolve) => painter.canvas.toBlob(resolve));
  }

  /** A finger is blunter than a mouse. @type {(x: number, y: number) => Hit | null} */
  hitAt(x, y) {
    return this.view && hitAt(this.view, this.state, x, y, this.byFinger ? 14 : 3);
  }

  showTip() {
    const { pointer, view, tip } = this;
    const hit = pointer && view && !this.tool.replaces?.() ? this.hitAt(...pointer) : null;
    tip.hidden = !hit;
    if (!hit || !pointer || !view) return;
    const more = columnFacts(this.scene, `${hit.kind}s`, hit.index);
    setText(tip, [...describe(view.graph, this.state, hit), ...more].join("\n"));
    const [x, y] = pointer;
    tip.style.left = `${Math.max(0, x > view.width / 2 ? x - tip.offsetWidth - 14 : x + 14)}px`;
    tip.style.top = `${Math.max(0, y > view.height / 2 ? y - tip.offsetHeight - 10 : y + 14)}px`;
  }

  /**
   * The point of the world at a point of the canvas.
   * @param {number} x
   * @param {number} y
   */
  toWorld(x, y) {
    const { scale, left, top } = this.camera.projection(
      this.painter.width,
      this.painter.height,
      this.scene,
    );
    return [(x - left) / scale, (y - top) / scale];
  }

  listen() {
    const { canvas, camera } = this;
    /** @type {(factor: number, x: number, y: number) => void} */
    const zoom = (factor, x, y) => {
      const { scale, left, top } = camera.projection(this.painter.width, this.painter.height);
      camera.zoomBy(factor, (x - left) / scale, (y - top) / scale);
      this.redraw();
    };
    new Gestures({
      grab: (x, y, event) => this.tool.grab?.(x, y, event) ?? false,
      drag: (x, y) => {
        this.tool.drag?.(x, y);
        this.redraw();
      },
      drop: (x, y, moved) => this.tool.drop?.(x, y, moved),
      tap: (x, y, finger) => {
        Object.assign(this, { pointer: [x, y], byFinger: finger });
        this.showTip();
        if (this.tool.click) this.tool.click(this.hitAt(x, y), x, y);
        else if (!this.tool.replaces?.()) this.select(this.hitAt(x, y));
      },
      hover: (pointer) => {
        Object.assign(this, { pointer, byFinger: false });
        this.showTip();
      },
      pan: (right, down) => {
        const { scale } = camera.projection(this.painter.width, this.painter.height);
        camera.x -= right / scale;
        camera.y -= down / scale;
        this.redraw();
      },
      zoom,
    }).listenTo(canvas);
    canvas.addEventListener(
      "wheel",
      (event) => {
        // On a page that scrolls, the wheel is the page's until the player has been clicked.
        const chosen = canvas.closest(".pcst-player")?.matches(":focus-within, :fullscreen");
        if (!chosen && !event.ctrlKey && isInScrollingPage(canvas)) return;
        event.preventDefault();
        zoom(
          Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)),
          event.offsetX,
          event.offsetY,
        );
      },
      { passive: false },
    );
  }
}
