// view/bundle.py replaces this file by one that imports each folder's plugin.js.

/** @type {Record<string, (player: import("./player.js").Player) => import("./core/types.js").Plugin>} */
export const PLUGINS = {};
