// Mouse, pen and fingers as one set of gestures. Coordinates are the canvas's.

/**
 * @typedef {object} Listener
 * @property {(x: number, y: number, event: PointerEvent) => boolean} grab true to own the drag
 * @property {(x: number, y: number) => void} drag of what is owned
 * @property {(x: number, y: number, moved: boolean) => void} drop
 * @property {(x: number, y: number, finger: boolean) => void} tap
 * @property {(point: [number, number] | null) => void} hover
 * @property {(right: number, down: number) => void} pan
 * @property {(factor: number, x: number, y: number) => void} zoom
 */

export class Gestures {
  /** @param {Listener} listener */
  constructor(listener) {
    this.listener = listener;
    /** @type {Map<number, {x: number, y: number}>} the pointers that are down */
    this.down = new Map();
    this.moved = false;
    this.owned = false;
  }

  /** @param {HTMLElement} target */
  listenTo(target) {
    target.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      target.setPointerCapture(event.pointerId);
      this.press(event);
    });
    target.addEventListener("pointermove", (event) => this.move(event));
    target.addEventListener("pointerup", (event) => this.lift(event));
    target.addEventListener("pointercancel", (event) => this.cancel(event));
    // A finger leaves as it lifts, but what it tapped should stay in view.
    target.addEventListener("pointerleave", ({ pointerType }) => {
      if (pointerType !== "touch") this.listener.hover(null);
    });
  }

  /** @param {PointerEvent} event */
  press(event) {
    const { offsetX: x, offsetY: y } = event;
    if (this.down.size) this.letGo();
    this.moved = this.down.size > 0; // a second finger makes it a pinch
    this.owned = !this.down.size && this.listener.grab(x, y, event);
    this.down.set(event.pointerId, { x, y });
    this.listener.hover(null);
  }

  /** @param {PointerEvent} event */
  move({ pointerId, pointerType, offsetX: x, offsetY: y }) {
    const { listener, down } = this;
    const last = down.get(pointerId);
    if (!last) return listener.hover(down.size ? null : [x, y]);
    this.moved ||= Math.hypot(x - last.x, y - last.y) > (pointerType === "touch" ? 8 : 4);
    if (!this.moved) return;
    down.set(pointerId, { x, y });
    const other = [...down].find(([id]) => id !== pointerId)?.[1];
    if (this.owned) listener.drag(x, y);
    else if (!other) listener.pan(x - last.x, y - last.y);
    else {
      const [before, now] = [last, { x, y }].map((at) =>
        Math.hypot(at.x - other.x, at.y - other.y),
      );
      listener.pan((x - last.x) / 2, (y - last.y) / 2);
      if (before && now) listener.zoom(now / before, (x + other.x) / 2, (y + other.y) / 2);
    }
  }

  /** @param {PointerEvent} event */
  lift({ pointerId, pointerType, offsetX: x, offsetY: y }) {
    if (!this.down.delete(pointerId)) return;
    if (this.owned) this.listener.drop(x, y, this.moved);
    else if (!this.moved) this.listener.tap(x, y, pointerType === "touch");
    this.owned = false;
  }

  /** @param {PointerEvent} event */
  cancel({ pointerId }) {
    this.letGo();
    this.down.delete(pointerId);
  }

  letGo() {
    const [last] = this.down.values();
    if (this.owned && last) this.listener.drop(last.x, last.y, false);
    this.owned = false;
  }
}
