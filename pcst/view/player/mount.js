/** @import { Data } from "./core/types.js" */
import { Player } from "./player.js";
import { PLUGINS } from "./plugins.js";
import { unpack } from "./core/unpack.js";

/** @type {WeakMap<ParentNode, {player: Player, shown: Data | null, latest?: Data}>} */
const mounted = new WeakMap();

/**
 * Put a player into `parent`, or hand new data to the one that is there.
 * @param {ParentNode} parent
 * @param {Data} data
 * @param {(name: string, value: unknown) => void} send
 * @returns {() => void} takes the player away
 */
export function mount(parent, data, send) {
  const entry = mounted.get(parent) ?? {
    player: new Player(data.palettes, send, Object.values(PLUGINS)),
    shown: null,
  };
  mounted.set(parent, entry);
  entry.player.send = send;
  entry.latest = data;
  entry.player.element.style.setProperty("--height", data.options.height ?? "560px");
  if (!entry.player.element.isConnected) parent.append(entry.player.element);
  if (!entry.shown || !same(entry.shown, data)) {
    entry.shown = data;
    Promise.all(data.scenes.map(unpack)).then(async (scenes) => {
      // New scenes bring a new canvas, which would drop a node that is being dragged.
      while (entry.player.busy()) await new Promise(requestAnimationFrame);
      if (entry.shown === data) entry.player.show(scenes, data.options);
    });
  }
  return () => {
    // If data changes while the script loads, Streamlit mounts twice and then undoes the first.
    if (entry.latest !== data) return;
    entry.player.destroy();
    mounted.delete(parent);
  };
}

/** @type {(one: Data, other: Data) => boolean} */
const same = (one, other) =>
  one.scenes.length === other.scenes.length &&
  one.scenes.every((scene, i) => scene === other.scenes[i]) &&
  JSON.stringify(one.options) === JSON.stringify(other.options);
