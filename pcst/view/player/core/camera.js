/** @import { Moats, Scene } from "./types.js" */
import { clamp } from "./numbers.js";

/** What part of the plane is in view. Stages that share a camera zoom and pan together. */
export class Camera {
  /** @param {Scene[]} scenes it starts on the one that needs the most room */
  constructor(scenes) {
    this.home = scenes
      .map(frameOf)
      .reduce((a, b) => (b.width * b.height > a.width * a.height ? b : a));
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
  const bare = boxOf(graph.positions, graph.ids.keys(), () => 0);
  const side = Math.max(bare.width, bare.height) || 10;
  // Leave room for the moats, unless they would dwarf the graph.
  const reach = moats && graph.lengthPerCost ? finalReach(moats) : null;
  /** @type {(node: number) => number} */
  const room = (node) =>
    Math.min(
      graph.ids.length <= 12 ? 0.55 * side : side / 3,
      (reach?.[graph.ids[node]] ?? 0) * (graph.lengthPerCost ?? 0),
    );
  const box = boxOf(graph.positions, focus?.length ? focus : graph.ids.keys(), room);
  const least = side / (focus?.length ? 25 : 4);
  const [width, height] = [box.width, box.height].map((span) => Math.max(span, least));
  return { x: box.x, y: box.y, width, height, margin: focus?.length ? 70 : reach ? 26 : 42 };
}

/** By cluster: its moat and all those around it, when growth has ended. @param {Moats} moats */
function finalReach({ parent, born, stopped }) {
  const reach = new Float64Array(parent.length);
  for (let cluster = parent.length - 1; cluster >= 0; cluster--) {
    reach[cluster] = stopped[cluster] - born[cluster] + (reach[parent[cluster]] ?? 0);
  }
  return reach;
}

/**
 * @param {Float64Array} positions
 * @param {Iterable<number>} nodes
 * @param {(node: number) => number} room around each
 */
function boxOf(positions, nodes, room) {
  let [left, right, top, bottom] = [Infinity, -Infinity, Infinity, -Infinity];
  for (const node of nodes) {
    left = Math.min(left, positions[2 * node] - room(node));
    right = Math.max(right, positions[2 * node] + room(node));
    top = Math.min(top, positions[2 * node + 1] - room(node));
    bottom = Math.max(bottom, positions[2 * node + 1] + room(node));
  }
  return {
    x: (left + right) / 2,
    y: (top + bottom) / 2,
    width: right - left,
    height: bottom - top,
  };
}
