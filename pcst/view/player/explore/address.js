/** @import { Place } from "./place.js" */
/** @import { Player } from "../player.js" */
import { fingerprint, readPlace, split, writePlace } from "./place.js";

const PAUSE = 150; // milliseconds of rest before writing; browsers limit how often one may

/** Keeps the viewer's place in the address, and goes back to it on a reload, Back or a link. */
export class Address {
  /**
   * @param {Player} player
   * @param {() => Place} current
   * @param {(place: Place) => void} goTo
   */
  constructor(player, current, goTo) {
    this.player = player;
    this.current = current;
    this.goTo = goTo;
    this.of = "";
    /** The place as it was last seen, and as this player last wrote it. */
    this.seen = "";
    /** @type {string | null} */
    this.written = null;
    this.timer = 0;
    this.travelled = () => {
      clearTimeout(this.timer);
      this.written = null;
      this.restore();
      player.redraw();
    };
    addEventListener("popstate", this.travelled);
  }

  get isOn() {
    return this.player.options.address !== false && this.player.scenes.length > 0;
  }

  /** Call it when there are new scenes. */
  arrive() {
    const { options, scenes } = this.player;
    const { name, nodeCount } = scenes[0].graph;
    this.of = fingerprint([options.address, name, nodeCount]);
    if (split(location.hash).own === this.written || !this.restore()) this.seen = "?"; // write it anew
  }

  restore() {
    const place = this.isOn ? readPlace(location.hash, this.of) : null;
    if (place) this.goTo(place);
    return place !== null;
  }

  /** Call it after each frame. */
  follow() {
    if (!this.isOn || this.player.clock.playing) return;
    const hash = writePlace(this.current(), this.of);
    if (hash === this.seen) return;
    this.seen = hash;
    clearTimeout(this.timer);
    const page = location.pathname;
    this.timer = setTimeout(() => page === location.pathname && this.write(hash), PAUSE);
  }

  /** @param {string} hash */
  write(hash) {
    if (!this.player.element.isConnected) return;
    const { own, others } = split(location.hash);
    const whole = `${location.href.split("#")[0]}#${[others, hash].filter(Boolean).join("&")}`;
    try {
      if (hash !== own) history.replaceState(history.state, "", whole.replace(/#$/, ""));
      this.written = hash;
    } catch {
      // A notebook's frame has no address of its own.
    }
  }

  destroy() {
    clearTimeout(this.timer);
    removeEventListener("popstate", this.travelled);
  }
}
