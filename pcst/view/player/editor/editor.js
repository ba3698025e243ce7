// Editing on the canvas. Each finished edit goes to the app, which answers with new moats.
/** @import { Painter } from "../drawing/canvas_painter.js" */
/** @import { Stage, Tool } from "../core/stage.js" */
/** @import { Hit } from "../core/types.js" */
/** @import { Sketch } from "./sketch.js" */
/** @import { View } from "../core/view.js" */
import { button, element, setText } from "../core/dom.js";
import { distanceToLine, nearest } from "../panels/hover.js";
import { number } from "../core/numbers.js";
import { PairTool } from "./pairs.js";
import { lengthOf, LONGEST_NAME, MOST_NODES, SketchHistory } from "./sketch.js";

const HELP =
  "Click empty space to add a node. Drag a node to move it; Shift-drag it onto another to join them. Click a node or an edge to change it.";

export class Editor {
  /**
   * @param {Sketch} sketch
   * @param {(sketch: Sketch) => void} send
   */
  constructor(sketch, send) {
    this.history = new SketchHistory(sketch, (changed) => {
      this.unsolved = true;
      send(structuredClone(changed));
    });
    /** The scene shows an older graph than the sketch. */
    this.unsolved = false;
    /** @type {Hit | null} */
    this.selected = null;
    /** @type {{node: number, joining: boolean, x: number, y: number} | null} */
    this.held = null;
    /** @type {Stage | null} */
    this.stage = null;
    this.picker = element("select", { "aria-label": "Selection" });
    this.picker.addEventListener("change", () => this.select(JSON.parse(this.picker.value)));
    this.fields = element("div", { class: "fields" });
    this.message = element("p", { class: "quiet", role: "status" }, HELP);
    this.undo = button("Undo", () => this.travel(-1));
    this.redo = button("Redo", () => this.travel(1));
    const add = button("Add node", () => {
      const { width, height } = this.stage?.painter ?? { width: 0, height: 0 };
      const turn = 2.4 * this.history.sketch.nodes.length;
      this.addNode(
        width / 2 + (Math.cos(turn) * height) / 4,
        height / 2 + (Math.sin(turn) * height) / 4,
      );
    });
    const clear = button("Clear", () => {
      this.history.clear();
      this.finish(null);
    });
    this.pairs = new PairTool(this);
    this.whole = element("input", { type: "checkbox" });
    this.whole.addEventListener("change", () => {
      this.history.whole = this.whole.checked;
      this.finish(this.selected);
    });
    this.element = element(
      "div",
      { class: "scroll editor" },
      element("div", { class: "row" }, add, this.pairs.button, this.undo, this.redo, clear),
      this.pairs.list,
      element("label", { class: "check" }, this.whole, "Whole-number costs"),
      this.picker,
      this.fields,
      this.message,
    );
    this.refresh();
  }

  /**
   * Follow a new scene.
   * @param {Stage} stage
   * @param {Sketch} solved the sketch that it shows
   * @returns {import("../core/types.js").Panel}
   */
  panel(stage, solved) {
    this.stage = stage;
    this.unsolved = JSON.stringify(solved) !== JSON.stringify(this.history.sketch);
    return {
      element: this.element,
      draw() {},
      open: () => (stage.tool = this.tool()),
      close: () => (stage.tool = {}),
    };
  }

  /** @returns {Tool} */
  tool() {
    return {
      grab: (x, y, { shiftKey }) => {
        const node = this.nodeAt(x, y);
        this.held = node < 0 ? null : { node, joining: shiftKey, x, y };
        return node >= 0;
      },
      drag: (x, y) => {
        if (!this.held) return;
        Object.assign(this.held, { x, y });
        if (this.held.joining) return;
        this.history.move(this.held.node, ...this.toSketch(x, y));
        this.unsolved = true;
      },
      drop: (x, y, moved) => {
        if (!this.held) return;
        const [{ node, joining }, other] = [this.held, this.nodeAt(x, y)];
        this.held = null;
        if (this.pairs.clicked && !moved) return this.pairs.click(node);
        const joined = joining && moved && other >= 0 && other !== node;
        this.finish(
          joined
            ? { kind: "edge", index: this.history.join(node, other) }
            : { kind: "node", index: node },
        );
      },
      click: (_, x, y) => {
        const { edges } = this.history.sketch;
        const edge = nearest(edges.length, 8, (each) =>
          distanceToLine(x, y, ...this.toScreen(edges[each].u), ...this.toScreen(edges[each].v)),
        );
        if (edge >= 0) this.select({ kind: "edge", index: edge });
        else if (!this.pairs.clicked) this.addNode(x, y);
      },
      draw: (painter, view) => this.draw(painter, view),
      replaces: () => this.unsolved,
    };
  }

  /** @param {KeyboardEvent} event @returns {boolean} whether it was an editing key */
  key({ key, ctrlKey, metaKey, shiftKey }) {
    const letter = ctrlKey || metaKey ? key.toLowerCase() : "";
    if (letter === "z" || letter === "y") this.travel(letter === "y" || shiftKey ? 1 : -1);
    else if ((key === "Delete" || key === "Backspace") && this.selected) this.remove(this.selected);
    else return false;
    return true;
  }

  /** @type {(x: number, y: number) => [number, number]} */
  toSketch = (x, y) => {
    const [across, down] = this.stage?.toWorld(x, y) ?? [0, 0];
    return [across, -down];
  };

  /** @type {(node: number) => [number, number]} */
  toScreen = (node) => {
    const { scale, left, top } = this.stage?.view ?? { scale: 1, left: 0, top: 0 };
    const { x, y } = this.history.sketch.nodes[node];
    return [x * scale + left, top - y * scale];
  };

  /** @type {(x: number, y: number) => number} */
  nodeAt = (x, y) =>
    nearest(this.history.sketch.nodes.length, 17, (node) =>
      Math.hypot(this.toScreen(node)[0] - x, this.toScreen(node)[1] - y),
    );

  /** @type {(x: number, y: number) => void} */
  addNode = (x, y) => {
    if (this.history.sketch.nodes.length >= MOST_NODES)
      return setText(this.message, `The editor holds at most ${MOST_NODES} nodes.`);
    this.finish({ kind: "node", index: this.history.addNode(...this.toSketch(x, y)) });
  };

  /** @param {Hit} hit */
  remove(hit) {
    if (hit.kind === "node" && this.history.sketch.nodes.length === 1)
      return setText(this.message, "A graph needs at least one node.");
    this.history.remove(hit);
    this.finish(null);
  }

  /** @param {-1 | 1} direction */
  travel(direction) {
    this.history.travel(direction);
    this.select(null);
  }

  /** @param {Hit | null} selected */
  finish(selected) {
    this.history.commit();
    this.select(selected);
  }

  /** @param {Hit | null} hit */
  select(hit) {
    this.selected = hit;
    this.refresh();
    this.fields.replaceChildren(
      ...(!hit ? [] : hit.kind === "node" ? this.nodeFields(hit) : this.edgeFields(hit)),
    );
  }

  refresh() {
    const { nodes, edges } = this.history.sketch;
    /** @type {(text: string, hit: Hit | null) => HTMLOptionElement} */
    const option = (text, hit) => new Option(text, JSON.stringify(hit));
    this.picker.replaceChildren(
      option("Nothing selected", null),
      ...nodes.map(({ label }, index) => option(`Node ${label}`, { kind: "node", index })),
      ...edges.map(({ u, v }, index) =>
        option(`Edge ${nodes[u].label}–${nodes[v].label}`, { kind: "edge", index }),
      ),
    );
    this.picker.value = JSON.stringify(this.selected);
    this.whole.checked = this.history.whole;
    this.undo.setAttribute("aria-disabled", String(!this.history.can(-1)));
    this.redo.setAttribute("aria-disabled", String(!this.history.can(1)));
    this.pairs.refresh();
    setText(this.message, this.pairs.prompt || HELP);
    this.stage?.redraw();
  }

  /**
   * @param {string} label
   * @param {number | null} value
   * @param {(value: number) => void} set gets NaN for an empty field, where a placeholder allows it
   * @param {Record<string, string>} [attributes]
   */
  field(label, value, set, attributes = {}) {
    const input = element("input", {
      type: "number",
      step: "any",
      max: "1e9",
      min: "-1e9",
      value: String(value ?? ""),
      ...attributes,
    });
    input.required = !attributes.placeholder;
    input.addEventListener("change", () => {
      if (!input.checkValidity())
        return setText(this.message, `${label}: ${input.validationMessage}`);
      set(input.valueAsNumber);
      this.history.commit();
      this.refresh();
    });
    return element("label", {}, label, input);
  }

  /** @param {Hit} hit */
  nodeFields(hit) {
    const { sketch } = this.history;
    const node = sketch.nodes[hit.index];
    const root = element("input", { type: "checkbox" });
    root.checked = sketch.root === hit.index;
    root.addEventListener("change", () => {
      sketch.root = root.checked ? hit.index : null;
      this.history.commit();
      this.refresh();
    });
    const others = sketch.nodes
      .map(({ label }, index) => new Option(label, String(index)))
      .filter((_, index) => index !== hit.index);
    const other = element("select", { "aria-label": "Node to join" }, ...others);
    const join = button("Join to", () => {
      if (!other.value) return;
      this.finish({ kind: "edge", index: this.history.join(hit.index, Number(other.value)) });
      this.picker.focus();
    });
    const pair = button("Pair with", () => {
      if (other.value) this.pairs.add(hit.index, Number(other.value));
      this.picker.focus();
    });
    const prize = this.field("Prize", node.prize, (value) => (node.prize = value), { min: "0" });
    const name = element("input", {
      type: "text",
      maxlength: `${LONGEST_NAME}`,
      value: node.label,
    });
    name.addEventListener("change", () => {
      const refusal = this.history.rename(hit.index, name.value);
      name.value = node.label;
      this.history.commit();
      this.refresh();
      if (refusal) setText(this.message, refusal);
    });
    return [
      element("label", {}, "Name", name),
      ...(sketch.pairs.length ? [] : [prize]),
      this.field("x", node.x, (x) => this.history.move(hit.index, x, node.y)),
      this.field("y", node.y, (y) => this.history.move(hit.index, node.x, y)),
      element("div", { class: "row" }, join, pair, other),
      ...(sketch.pairs.length ? [] : [element("label", { class: "check" }, root, "Root")]),
      this.deleteButton(hit),
    ];
  }

  /** @param {Hit} hit */
  edgeFields(hit) {
    const edge = this.history.sketch.edges[hit.index];
    const hint = { min: "0", placeholder: `length ${number(lengthOf(this.history.sketch, edge))}` };
    return [
      this.field("Cost", edge.cost, (cost) => (edge.cost = Number.isNaN(cost) ? null : cost), hint),
      this.deleteButton(hit),
    ];
  }

  /** @param {Hit} hit */
  deleteButton(hit) {
    return button("Delete", () => {
      this.remove(hit);
      this.picker.focus();
    });
  }

  /**
   * @param {Painter} painter
   * @param {View} view
   */
  draw(painter, { palette, unit, textSize }) {
    const { nodes, edges } = this.history.sketch;
    const { held, selected } = this;
    /** @type {(edge: {u: number, v: number}) => number[]} */
    const line = ({ u, v }) => [...this.toScreen(u), ...this.toScreen(v)];
    if (this.unsolved) {
      painter.lines(edges.flatMap(line), palette.muted, 1.5);
      painter.discs(
        nodes.flatMap((_, node) => [...this.toScreen(node), Math.max(unit, 9)]),
        palette.tight,
      );
      nodes.forEach(({ label }, node) =>
        painter.text(...this.toScreen(node), label, { colour: palette.background, size: textSize }),
      );
    }
    if (held?.joining)
      painter.lines([...this.toScreen(held.node), held.x, held.y], palette.added, 2.5, true);
    if (selected?.kind === "node")
      painter.arc(...this.toScreen(selected.index), 1.2 * unit + 8, 1, palette.added, 2.5);
    if (selected?.kind === "edge")
      painter.lines(line(edges[selected.index]), palette.added + "88", 8);
  }
}
