/** @import { Frame, Scene } from "./types.js" */
import { clamp } from "./numbers.js";

const SECONDS_TO_CLOSE_IN = 0.45;
const FAR_APART = 1.7; // one frame around all answers is this much larger than the largest's own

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
   * How far a scene's own middle lies from the camera's. Answers far apart each get their own.
   * @param {Scene} [scene]
   */
  offset(scene) {
    const { close, apart } = this.frames;
    if (!apart || !close || !scene?.close) return [0, 0];
    return [scene.close.x - close.x, scene.close.y - close.y].map((way) => way * this.closeness);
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
    const [right, down] = this.offset(scene);
    return {
      scale,
      left: width / 2 - (this.x + right) * scale,
      top: height / 2 - (this.y + down) * scale,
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

/** @param {Scene[]} scenes */
function framesOf(scenes) {
  const whole = union(scenes.map((scene) => scene.whole));
  const closeFromAt = Math.max(...scenes.map((scene) => scene.closeFromAt));
  const own = scenes.flatMap((scene) => scene.close ?? []);
  if (own.length < scenes.length) return { whole, close: null, closeFromAt, apart: false };
  const all = union(own);
  const width = Math.max(...own.map((frame) => frame.width));
  const height = Math.max(...own.map((frame) => frame.height));
  const apart = Math.max(all.width, all.height) > FAR_APART * Math.max(width, height);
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
  const eased = 1 - (1 - share) ** 3; // the last stretch counts most on the screen
  /** @type {(key: keyof Frame) => number} */
  const part = (key) => from[key] * (1 - eased) + to[key] * eased;
  const [x, y] = [part("x"), part("y")];
  return { x, y, width: part("width"), height: part("height"), margin: part("margin") };
}
