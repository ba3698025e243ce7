// Strokes must be drawn on the thing itself, which the support would hide.
/** @import { Layer } from "../drawing/types.js" */
/** @import { Scene } from "../core/types.js" */

const OPACITY = 150; // of 255

/** Lays the bare picture over the result. @type {(scene: Scene, isShown: () => boolean) => Layer} */
export function seeThrough({ graph, backdrop }, isShown) {
  const [height, width] = graph.grid ?? [1, 1];
  /** @type {HTMLCanvasElement | undefined} */
  let canvas;
  return (painter, { left, top, scale }) => {
    if (!backdrop || !isShown()) return;
    if (!canvas) {
      const image = new ImageData(width, height);
      image.data.fill(OPACITY);
      backdrop.forEach((value, i) => (image.data[i + Math.floor(i / 3)] = value));
      canvas = Object.assign(document.createElement("canvas"), { width, height });
      canvas.getContext("2d")?.putImageData(image, 0, 0);
    }
    painter.image(canvas, left, top, width * scale, height * scale);
  };
}
