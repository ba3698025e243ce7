// The editor's pairs: a button that takes two clicks on nodes, and the list of those there are.
/** @import { Hit } from "../core/types.js" */
/** @import { SketchHistory } from "./sketch.js" */
import { button, element, setText } from "../core/dom.js";

const DROPPED =
  "Pairs cannot be combined with prizes or a root, so those were removed. Undo brings them back.";

/**
 * @typedef {object} Editor what the tool needs of the editor
 * @property {SketchHistory} history
 * @property {Hit | null} selected
 * @property {HTMLElement} message
 * @property {(hit: Hit | null) => void} select
 * @property {(selected: Hit | null) => void} finish
 */

export class PairTool {
  /** @param {Editor} editor */
  constructor(editor) {
    this.editor = editor;
    /** @type {number[] | null} the nodes clicked so far, while a pair is being made */
    this.clicked = null;
    this.button = button("Add pair", () => {
      this.clicked = this.clicked ? null : [];
      editor.select(null);
    });
    this.list = element("div", { class: "row chips", role: "group", "aria-label": "Pairs" });
  }

  /** What to do next, while a pair is being made. */
  get prompt() {
    if (!this.clicked) return "";
    return `Click the ${this.clicked.length ? "second" : "first"} of two nodes that must be connected.`;
  }

  /** @param {number} node */
  click(node) {
    const [first = node] = this.clicked ?? [];
    if (first !== node) return this.add(first, node);
    this.clicked = [node];
    this.editor.select({ kind: "node", index: node });
  }

  /** @type {(u: number, v: number) => void} */
  add = (u, v) => {
    const dropped = this.editor.history.pair(u, v);
    this.clicked = null;
    this.editor.finish(null);
    if (dropped) setText(this.editor.message, DROPPED);
  };

  refresh() {
    const { editor } = this;
    const { nodes, pairs } = editor.history.sketch;
    // An undo or a deletion may have taken the first node away.
    if (this.clicked?.length && editor.selected?.index !== this.clicked[0]) this.clicked = [];
    this.button.ariaPressed = String(Boolean(this.clicked));
    this.list.hidden = !pairs.length;
    this.list.replaceChildren(
      ...pairs.map((pair, place) => {
        const names = pair.map((node) => nodes[node].label).join(", ");
        const remove = button(`${place + 1}: ${names} ✕`, () => {
          pairs.splice(place, 1);
          editor.finish(editor.selected);
          this.button.focus();
        });
        remove.ariaLabel = remove.title = `Remove the pair ${names}`;
        return remove;
      }),
    );
  }
}
