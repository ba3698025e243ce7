import { clamp, lastUpTo } from "./numbers.js";

/** The playhead, from 0 to 1. */
export class Clock {
  /**
   * @param {() => void} changed
   * @param {{matches: boolean}} reducedMotion
   */
  constructor(changed, reducedMotion = matchMedia("(prefers-reduced-motion: reduce)")) {
    this.reducedMotion = reducedMotion;
    this.changed = changed;
    this.at = 0;
    this.speed = 1;
    this.playing = false;
    /** @type {number[]} the places of all steps */
    this.steps = [];
    /** @type {number[]} places where playing pauses by itself */
    this.pauses = [];
    this.exact = 0;
    this.goal = 1;
    this.lastTick = 0;
  }

  /** Seconds for the whole run: time to read each sentence of a short one. */
  get length() {
    return clamp(1.7 * this.steps.length, 5, 36);
  }

  /** Whether the picture is in continuous motion. */
  get gliding() {
    return this.playing && !this.reducedMotion.matches;
  }

  /** @param {number} at */
  seek(at) {
    this.at = this.exact = clamp(at, 0, 1);
    this.playing = false;
    this.changed();
  }

  /** @param {number} [goal] */
  play(goal) {
    if (goal === undefined && this.at >= 1) this.at = this.exact = 0;
    this.goal = goal ?? this.pauses.find((at) => at > this.at) ?? 1;
    this.playing = true;
    this.lastTick = performance.now();
    this.changed();
  }

  toggle() {
    if (this.playing) this.seek(this.at);
    else this.play();
  }

  next() {
    this.seek(this.steps[lastUpTo(this.steps, this.at) + 1] ?? 1);
  }

  previous() {
    this.seek(this.steps.findLast((at) => at < this.at) ?? 0);
  }

  /** Move on to the present. With reduced motion the picture changes in steps, not smoothly. */
  tick(now = performance.now()) {
    if (!this.playing) return;
    this.exact += (Math.min(0.25, (now - this.lastTick) / 1000) * this.speed) / this.length;
    this.lastTick = now;
    if (this.exact >= this.goal) {
      this.at = this.exact = this.goal;
      this.playing = false;
    } else if (this.gliding) this.at = this.exact;
    else {
      const beat = Math.floor(this.exact * this.length) / this.length;
      this.at = Math.max(this.at, this.steps[lastUpTo(this.steps, beat)] ?? 0);
    }
  }
}
