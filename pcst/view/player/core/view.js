/** @import { Camera } from "./camera.js" */
/** @import { Palette, Scene } from "./types.js" */
import { clamp } from "./numbers.js";
import * as STYLE from "../style.js";

let made = 0;

/** A scene as it lies on the screen: positions and sizes in pixels. Replaced when any changes. */
export class View {
  /**
   * @param {Scene} scene
   * @param {Camera} camera
   * @param {Palette} palette
   * @param {{width: number, height: number, emphasis: number}} screen emphasis enlarges text
   */
  constructor(scene, camera, palette, { width, height, emphasis }) {
    const { graph } = scene;
    const { scale, left, top } = camera.projection(width, height, scene);
    this.key = String(made++);
    this.scene = scene;
    this.graph = graph;
    this.palette = palette;
    this.width = width;
    this.height = height;
    this.scale = scale;
    this.left = left;
    this.top = top;
    const count = graph.ids.length;
    this.x = new Float32Array(count);
    this.y = new Float32Array(count);
    this.visibleCount = 0;
    // Of a raster, only the sites are drawn as nodes.
    const dots = graph.labels?.length ?? count;
    let richest = 0;
    for (let node = 0; node < count; node++) {
      this.x[node] = graph.positions[2 * node] * scale + left;
      this.y[node] = graph.positions[2 * node + 1] * scale + top;
      this.visibleCount += Number(node < dots && this.sees(node));
      richest = Math.max(richest, graph.prizes[node]);
    }
    const spacing = Math.sqrt((width * height) / Math.max(1, this.visibleCount));
    /** Few enough nodes to write their names inside them. */
    this.named =
      !graph.grid &&
      count <= STYLE.FEW_NODES &&
      spacing > STYLE.LEAST_SPACING_FOR_NAMES &&
      Boolean(graph.labels?.every((label) => label.length <= 2));
    this.textSize = STYLE.TEXT_SIZE * emphasis;
    // Nodes shrink before they would touch their neighbours.
    const unit = (graph.gap * scale) / STYLE.GAP_PER_UNIT;
    const [low, high] = STYLE.SPACING_PER_UNIT.map((each) => spacing / each);
    const [smallest, largest] = this.named ? STYLE.NAMED_UNIT_RANGE : STYLE.UNIT_RANGE;
    this.unit = clamp(this.named ? unit : clamp(unit, low, high), smallest, largest * emphasis);
    const [thinnest, thickest] = STYLE.LINE_RANGE;
    this.lineWidth = graph.grid
      ? clamp(scale / 8, 1, 3)
      : clamp(Math.min(spacing / 20, 0.7 * this.unit), thinnest, thickest * emphasis);
    if (graph.raster) {
      this.lineWidth = clamp(scale / 4, STYLE.LINE_RANGE_ON_CELLS[0], STYLE.LINE_RANGE_ON_CELLS[1]);
      const bySites = (scale * Math.sqrt(count / dots)) / STYLE.SPACING_PER_UNIT[1];
      this.unit = Math.min(this.unit, Math.max(smallest, bySites), STYLE.LARGEST_UNIT_ON_CELLS);
    }
    // A small answer on a crowded map must still stand out.
    if (
      !graph.grid &&
      (scene.answer?.nodes.length ?? Infinity) < STYLE.SMALL_ANSWER_NODES &&
      !scene.moats
    )
      this.lineWidth = Math.max(this.lineWidth, STYLE.SMALL_ANSWER_LINE);
    const [least, gain] = this.named ? STYLE.NAMED_RADIUS_BY_PRIZE : STYLE.RADIUS_BY_PRIZE;
    this.radius = new Float32Array(graph.labels ? count : 0);
    for (const node of graph.byImportance) {
      const share = richest > 0 ? Math.sqrt(Math.max(0, graph.prizes[node]) / richest) : 0;
      this.radius[node] = this.unit * (least + gain * share);
    }
    for (const node of [graph.root, ...graph.terminals])
      this.radius[node] = Math.max(graph.raster ? 0 : 4, 1.1 * this.unit);
    this.captioned = new Set(scene.captions.map(([node]) => node));
    this.inAnswer = new Uint8Array(this.radius.length);
    for (const node of graph.labels ? (scene.answer?.nodes ?? []) : []) this.inAnswer[node] = 1;
    /** @type {{key: string, placed: import("../drawing/label_space.js").Label[]} | null} */
    this.labels = null;
  }

  /**
   * A node's radius under a mark.
   * @param {number} node
   * @param {number} weight
   */
  markedRadius(node, weight) {
    const radius = Math.max(this.radius[node], 0.9 * this.lineWidth);
    const marked = Math.min(radius * weight, radius + 7);
    return this.captioned.has(node) ? Math.max(marked, 4.5) : marked;
  }

  /** Whether a node is drawn while nothing marks it. On a map, streets show where they meet. @param {number} node */
  hasDot(node) {
    const { prizes, placed, problem, raster, map } = this.graph;
    if (raster) return this.radius[node] > 0;
    const most = map || (placed && problem === "group") ? STYLE.MOST_DOTS_ON_MAPS : STYLE.MOST_DOTS;
    return prizes[node] > 0 || this.visibleCount <= most;
  }

  /** Whether a point lies on the screen. @type {(x: number, y: number, margin?: number) => boolean} */
  holds(x, y, margin = 0) {
    return x >= -margin && y >= -margin && x <= this.width + margin && y <= this.height + margin;
  }

  /**
   * @param {number} node
   * @param {number} [margin]
   */
  sees(node, margin = 0) {
    return this.holds(this.x[node], this.y[node], margin);
  }

  /**
   * The vertices of an edge, as x and y by turns.
   * @param {number} end where it starts, as a place in `graph.ends`
   */
  path(end) {
    const { ends, bends } = this.graph;
    const path = [this.x[ends[end]], this.y[ends[end]]];
    if (bends) {
      const [first, next] = [bends.starts[end >> 1], bends.starts[(end >> 1) + 1]];
      for (let bend = first; bend < next; bend++) {
        const at = 2 * (end & 1 ? first + next - 1 - bend : bend);
        const [x, y] = [bends.points[at], bends.points[at + 1]];
        path.push(x * this.scale + this.left, y * this.scale + this.top);
      }
    }
    path.push(this.x[ends[end ^ 1]], this.y[ends[end ^ 1]]);
    return path;
  }

  /**
   * Append the stretch of an edge between two shares of its length, as straight lines.
   * @param {number[]} points
   * @param {number} end where the edge starts, as a place in `graph.ends`
   * @param {number} [from]
   * @param {number} [to]
   */
  addEdge(points, end, from = 0, to = 1) {
    const { ends, bends } = this.graph;
    if (!bends || bends.starts[end >> 1] === bends.starts[(end >> 1) + 1]) {
      const u = ends[end],
        v = ends[end ^ 1];
      return this.addLine(points, this.x[u], this.y[u], this.x[v], this.y[v], from, to);
    }
    const path = this.path(end);
    const lengths = lengthsOf(path);
    const total = lengths.reduce((sum, length) => sum + length);
    let passed = 0;
    lengths.forEach((length, piece) => {
      const [start, stop] = [from, to].map((share) =>
        clamp((share * total - passed) / length, 0, 1),
      );
      const i = 2 * piece;
      if (start < stop)
        this.addLine(points, path[i], path[i + 1], path[i + 2], path[i + 3], start, stop);
      passed += length;
    });
  }

  /**
   * The point at a share of an edge's length, and the straight piece that it lies on.
   * @param {number} edge
   * @param {number} share
   */
  pointOn(edge, share) {
    const path = this.path(2 * edge);
    const lengths = lengthsOf(path);
    let [piece, left] = [0, share * lengths.reduce((sum, length) => sum + length)];
    while (piece < lengths.length - 1 && left > lengths[piece]) left -= lengths[piece++];
    const [x, y, along] = [path[2 * piece], path[2 * piece + 1], left / (lengths[piece] || 1)];
    const [dx, dy] = [path[2 * piece + 2] - x, path[2 * piece + 3] - y];
    return { x: x + along * dx, y: y + along * dy, dx, dy };
  }

  /** @type {(points: number[], x: number, y: number, toX: number, toY: number, from: number, to: number) => void} */
  addLine(points, x, y, toX, toY, from, to) {
    const x1 = x + from * (toX - x),
      y1 = y + from * (toY - y),
      x2 = x + to * (toX - x),
      y2 = y + to * (toY - y);
    if ((x1 < 0 && x2 < 0) || (y1 < 0 && y2 < 0)) return;
    if ((x1 > this.width && x2 > this.width) || (y1 > this.height && y2 > this.height)) return;
    points.push(x1, y1, x2, y2);
  }
}

/** Of each straight piece of a path. @param {number[]} path */
function lengthsOf(path) {
  const lengths = [];
  for (let i = 2; i < path.length; i += 2)
    lengths.push(Math.hypot(path[i] - path[i - 2], path[i + 1] - path[i - 1]));
  return lengths;
}
