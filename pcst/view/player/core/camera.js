/** @import { Frame, Scene } from "./types.js" */
import { clamp } from "./numbers.js";

const SECONDS_TO_CLOSE_IN = 0.45;
const FAR_APART = 2.5; // one frame around all answers is this much larger than the smallest's own

/**
 * What part of the plane is in view. Stages that share a camera zoom and pan together.
 * Its home lies between the whole graph and a small answer, by its `closeness` from 0 to 1.
 */
export class Camera {
  /** @param {Scene[]} scenes */
  constructor(scenes) {
    this.frames = framesOf(scenes);
    this.closeness = 0;
    /** @type {boolean | null} whether the user asked for the close frame, or for the whole */
    this.chosen = null;
    this.home = this.frames.whole;
    this.x = this.home.x;
    this.y = this.home.y;
    this.zoom = 1;
  }

  /** Take the frames of other scenes, and stay in place until the next `reset`. @param {Scene[]} scenes */
  reframe(scenes) {
    this.frames = framesOf(scenes);
  }

  /** Whether the user has zoomed or panned. */
  get moved() {
    return this.zoom !== 1 || this.x !== this.home.x || this.y !== this.home.y;
  }

  reset(closeness = this.closeness) {
    const { whole, close } = this.frames;
    this.closeness = close ? closeness : 0;
    this.home = close ? between(whole, close, closeness) : whole;
    Object.assign(this, { x: this.home.x, y: this.home.y, zoom: 1 });
  }

  /**
   * Move towards the frame that suits the playhead, unless the user has taken over.
   * @param {number} at
   * @param {number} seconds since the last call; Infinity to be there at once
   * @returns {boolean} whether it is still on its way
   */
  follow(at, seconds) {
    const { close, closeFromAt } = this.frames;
    const goal = Number(close !== null && (this.chosen ?? at >= closeFromAt));
    if (this.moved || goal === this.closeness) return false;
    const step = seconds / SECONDS_TO_CLOSE_IN;
    this.reset(clamp(goal, this.closeness - step, this.closeness + step));
    return this.closeness !== goal;
  }

  /**
   * Answers far apart are each seen around their own middle, and one that is dwarfed is enlarged:
   * a point p of the scene stands at p * factor + (right, down) of the camera's plane.
   * @param {Scene} [scene]
   */
  shift(scene) {
    const { close, apart } = this.frames;
    if (!apart || !close || !scene?.close) return { factor: 1, right: 0, down: 0 };
    const { x, y } = scene.close;
    const share = eased(this.closeness);
    const factor = Math.max(1, Math.floor(sideOf(close) / sideOf(scene.close) / 2)) ** share;
    const [right, down] = [x + (close.x - x) * share, y + (close.y - y) * share];
    return { factor, right: right - x * factor, down: down - y * factor };
  }

  /**
   * Screen = world * scale + (left, top).
   * @param {number} width
   * @param {number} height
   * @param {Scene} [scene]
   */
  projection(width, height, scene) {
    const { home } = this;
    const margin = Math.min(home.margin, height / 8, width / 14);
    const fit = Math.min((width - 2 * margin) / home.width, (height - 2 * margin) / home.height);
    const scale = Math.max(fit, 1e-300) * this.zoom;
    const { factor, right, down } = this.shift(scene);
    return {
      scale: scale * factor,
      left: width / 2 + (right - this.x) * scale,
      top: height / 2 + (down - this.y) * scale,
    };
  }

  /**
   * Zoom, keeping one point of the world in its place.
   * @param {number} factor
   * @param {number} [x]
   * @param {number} [y]
   */
  zoomBy(factor, x = this.x, y = this.y) {
    const zoom = clamp(this.zoom * factor, 0.002, 2000);
    this.x = x + ((this.x - x) * this.zoom) / zoom;
    this.y = y + ((this.y - y) * this.zoom) / zoom;
    this.zoom = zoom;
  }
}

/** @param {Frame} frame */
const sideOf = ({ width, height }) => Math.max(width, height);

/** The last stretch counts most on the screen. @param {number} share */
const eased = (share) => 1 - (1 - share) ** 3;

/** @param {Scene[]} scenes */
function framesOf(scenes) {
  const whole = union(scenes.map((scene) => scene.whole));
  const closeFromAt = Math.max(...scenes.map((scene) => scene.closeFromAt));
  const own = scenes.flatMap((scene) => scene.close ?? []);
  if (own.length < scenes.length) return { whole, close: null, closeFromAt, apart: false };
  const all = union(own);
  const width = Math.max(...own.map((frame) => frame.width));
  const height = Math.max(...own.map((frame) => frame.height));
  const apart = sideOf(all) > FAR_APART * Math.min(...own.map(sideOf));
  return { whole, close: apart ? { ...all, width, height } : all, closeFromAt, apart };
}

/** @param {Frame[]} frames @returns {Frame} */
function union(frames) {
  /** @type {(middle: "x" | "y", size: "width" | "height") => number[]} */
  const span = (middle, size) => {
    const low = Math.min(...frames.map((frame) => frame[middle] - frame[size] / 2));
    const high = Math.max(...frames.map((frame) => frame[middle] + frame[size] / 2));
    return [(low + high) / 2, high - low];
  };
  const [[x, width], [y, height]] = [span("x", "width"), span("y", "height")];
  return { x, y, width, height, margin: Math.max(...frames.map(({ margin }) => margin)) };
}

/** @type {(from: Frame, to: Frame, share: number) => Frame} */
function between(from, to, share) {
  /** @type {(key: keyof Frame) => number} */
  const part = (key) => from[key] * (1 - eased(share)) + to[key] * eased(share);
  const [x, y] = [part("x"), part("y")];
  return { x, y, width: part("width"), height: part("height"), margin: part("margin") };
}
