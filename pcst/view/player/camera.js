/** @import { Scene } from "./types.js" */
import { clamp } from "./numbers.js";

/** What part of the plane is in view. Stages that share a camera zoom and pan together. */
export class Camera {
  /** @param {Scene} scene */
  constructor(scene) {
    this.home = frameOf(scene);
    this.x = this.home.x;
    this.y = this.home.y;
    this.zoom = 1;
  }

  reset() {
    Object.assign(this, { x: this.home.x, y: this.home.y, zoom: 1 });
  }

  /**
   * Screen = world * scale + (left, top).
   * @param {number} width
   * @param {number} height
   */
  projection(width, height) {
    const { home } = this;
    const margin = Math.min(home.margin, height / 8);
    const fit = Math.min((width - 2 * margin) / home.width, (height - 2 * margin) / home.height);
    const scale = Math.max(fit, 1e-300) * this.zoom;
    return { scale, left: width / 2 - this.x * scale, top: height / 2 - this.y * scale };
  }

  /**
   * Zoom, keeping one point of the world in its place.
   * @param {number} factor
   * @param {number} [x]
   * @param {number} [y]
   */
  zoomBy(factor, x = this.x, y = this.y) {
    const zoom = clamp(this.zoom * factor, 0.005, 2000);
    this.x = x + ((this.x - x) * this.zoom) / zoom;
    this.y = y + ((this.y - y) * this.zoom) / zoom;
    this.zoom = zoom;
  }
}

/** @param {Scene} scene */
function frameOf({ graph, focus, moats }) {
  if (graph.grid) {
    const [height, width] = graph.grid;
    return { x: width / 2, y: height / 2, width, height, margin: 4 };
  }
  const whole = boxOf(graph.positions, graph.ids.keys());
  const box = focus?.length ? boxOf(graph.positions, focus) : whole;
  const side = Math.max(whole.width, whole.height) || 10;
  // A few nodes have moats that are wide against the drawing, and need room around them.
  const room = moats && graph.lengthPerCost ? (0.5 * side) / Math.sqrt(graph.ids.length + 2) : 0;
  const least = side / (box === whole ? 4 : 25);
  const [width, height] = [box.width, box.height].map((span) => Math.max(span + room, least));
  return { x: box.x, y: box.y, width, height, margin: box === whole ? 38 : 70 };
}

/**
 * @param {Float64Array} positions
 * @param {Iterable<number>} nodes
 */
function boxOf(positions, nodes) {
  let [left, right, top, bottom] = [Infinity, -Infinity, Infinity, -Infinity];
  for (const node of nodes) {
    left = Math.min(left, positions[2 * node]);
    right = Math.max(right, positions[2 * node]);
    top = Math.min(top, positions[2 * node + 1]);
    bottom = Math.max(bottom, positions[2 * node + 1]);
  }
  return {
    x: (left + right) / 2,
    y: (top + bottom) / 2,
    width: right - left,
    height: bottom - top,
  };
}
