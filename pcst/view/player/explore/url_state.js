/** @import { Place } from "./place.js" */
/** @import { Player } from "../player.js" */
import { fingerprint, readPlace, split, writePlace } from "./place.js";

const PAUSE = 150; // milliseconds of rest before writing; browsers limit how often one may

/** Keeps the viewer's place in the address, and goes back to it on a reload, Back or a link. */
export class UrlState {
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
    /** The query string that the scenes belong to. */
    this.query = location.search;
    /** @type {{query: string, hash: string} | null} where Back went, while the app is on its way there */
    this.awaited = null;
    this.travelled = () => {
      const { search: query, hash } = location;
      clearTimeout(this.timer);
      this.awaited = query === this.query ? null : { query, hash };
      if (!/^#[^=]+$/.test(hash)) this.restore(hash, {}); // a link to a heading is no place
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
    const { awaited } = this;
    if (awaited?.query === location.search) this.restore(awaited.hash, {});
    else if (split(location.hash).own !== this.written) this.restore(location.hash, null);
    Object.assign(this, { awaited: null, query: location.search, seen: "?" }); // write it anew
  }

  /**
   * @param {string} hash
   * @param {Place | null} otherwise where to go if it tells no place at all
   */
  restore(hash, otherwise) {
    const place = split(hash).own ? readPlace(hash, this.of) : otherwise;
    if (place && this.isOn) this.goTo(place);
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
