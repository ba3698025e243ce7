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
      this.unit = Math.min(this.unit, STYLE.LARGEST_UNIT_ON_CELLS * emphasis);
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
      this.radius[node] = Math.max(4, 1.1 * this.unit);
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
    const { prizes, placed, problem, raster } = this.graph;
    if (raster) return this.radius[node] > 0;
    const most = placed && problem === "group" ? STYLE.MOST_DOTS_ON_MAPS : STYLE.MOST_DOTS;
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
   * Append the stretch of the line from node u to node v between two shares of its length.
   * @param {number[]} points
   * @param {number} u
   * @param {number} v
   * @param {number} [from]
   * @param {number} [to]
   */
  addLine(points, u, v, from = 0, to = 1) {
    const x = this.x[u],
      y = this.y[u],
      dx = this.x[v] - x,
      dy = this.y[v] - y;
    const x1 = x + from * dx,
      y1 = y + from * dy,
      x2 = x + to * dx,
      y2 = y + to * dy;
    if ((x1 < 0 && x2 < 0) || (y1 < 0 && y2 < 0)) return;
    if ((x1 > this.width && x2 > this.width) || (y1 > this.height && y2 > this.height)) return;
    points.push(x1, y1, x2, y2);
  }
}
