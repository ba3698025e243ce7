/** @import { Camera } from "../core/camera.js" */
/** @import { Stage } from "../core/stage.js" */
import { button, download, element, setIcon } from "../core/dom.js";

/**
 * @typedef {object} Viewer what the buttons need of the player
 * @property {Stage[]} stages
 * @property {Camera | null} camera
 * @property {(factor: number) => void} zoom
 * @property {() => void} turnFrame
 * @property {() => void} present
 * @property {() => void} fullScreen
 */

/** The buttons that change the view or save it. */
export class Toolbar {
  /** @param {Viewer} player */
  constructor(player) {
    this.player = player;
    this.framing = button("", () => player.turnFrame());
    /** Those that plugins add. */
    this.extra = element("div", { class: "tools" });
    this.element = element(
      "div",
      { class: "tools" },
      button("Zoom out", () => player.zoom(1 / 1.5), "minus"),
      button("Zoom in", () => player.zoom(1.5), "plus"),
      button("Fit to view", () => player.zoom(0), "fit"),
      this.framing,
      this.saver("png"),
      this.saver("svg"),
      this.extra,
      button("Presentation mode", () => player.present(), "present"),
      ...(document.fullscreenEnabled
        ? [button("Full screen", () => player.fullScreen(), "full")]
        : []),
    );
  }

  /** @param {"png" | "svg"} format */
  saver(format) {
    const made = button(format.toUpperCase(), () =>
      this.player.stages.forEach(async (stage) => {
        const { title, graph } = stage.scene;
        const file = await stage.snapshot(format);
        if (file) download(file, `${title || graph.name || "pcst"}.${format}`);
      }),
    );
    made.title = made.ariaLabel = `Save this moment as ${format.toUpperCase()}`;
    return made;
  }

  draw() {
    const { camera } = this.player;
    const isClose = (camera?.closeness ?? 0) > 0.5;
    const name = isClose ? "Show the whole graph" : "Zoom to the answer";
    this.framing.hidden = !camera?.frames.close;
    if (this.framing.title !== name) setIcon(this.framing, name, isClose ? "whole" : "answer");
  }
}
