// With the option `sketch`, the player has an Edit tab, and sends each edit as "sketch".
/** @import { Sketch } from "./sketch.js" */
import { Editor } from "./editor.js";

/**
 * A new `revision` replaces the sketch that the editor holds.
 * @type {(options: object) => {sketch?: Sketch, revision?: number}}
 */
const ours = (options) => options;

/**
 * @param {import("../player.js").Player} player
 * @returns {import("../core/types.js").Plugin}
 */
export function plugin(player) {
  /** @type {Editor | null} */
  let editor = null;
  /** @type {number | undefined} */
  let revision;
  /** @type {(options: object) => boolean} */
  const goesOn = (options) =>
    Boolean(editor && ours(options).sketch && ours(options).revision === revision);
  return {
    keeps: (options) => (editor || ours(options).sketch ? goesOn(options) : undefined),
    show(options) {
      const { sketch } = ours(options);
      if (!goesOn(options))
        editor = sketch ? new Editor(sketch, (changed) => player.send("sketch", changed)) : null;
      revision = ours(options).revision;
      if (editor && sketch) return { tabs: { Edit: editor.panel(player.stages[0], sketch) } };
    },
    key: (event) => player.tab === "Edit" && Boolean(editor?.key(event)),
    busy: () => Boolean(editor?.held),
  };
}
