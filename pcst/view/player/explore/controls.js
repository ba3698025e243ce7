// The row above the pictures: the search field and the switches for labels.
/** @import { Directory } from "./directory.js" */
/** @import { Player } from "../player.js" */
import { element, setText } from "../core/dom.js";
import { switchesFor } from "../drawing/labels.js";
import { counted } from "../core/numbers.js";

const SUGGESTIONS = 8;

/**
 * @param {() => Directory} directory
 * @param {(id: number) => void} found
 */
export function searchField(directory, found) {
  const list = element("datalist", { id: `names-${Math.random().toString(36).slice(2)}` });
  const name = "Find a node";
  const field = element("input", {
    type: "search",
    "aria-label": name,
    placeholder: name,
    list: list.id,
    autocomplete: "off",
    spellcheck: "false",
  });
  const message = element("span", { class: "quiet", "aria-live": "polite" });

  function find() {
    const { graph, undrawn } = directory().scene;
    const text = field.value.trim();
    const [id] = directory().search(text, 1);
    const among =
      undrawn || graph.ids.length === graph.nodeCount
        ? ""
        : ` among the ${counted(graph.ids.length, "node")} drawn`;
    const missing = graph.labels
      ? `No node is called “${text}”${among}.`
      : `No such pixel. Type x, y.`;
    setText(message, id === undefined && text ? missing : "");
    if (id !== undefined) found(id);
  }

  field.addEventListener("input", (event) => {
    const names = directory()
      .search(field.value, SUGGESTIONS)
      .map((id) => directory().name(id));
    setText(message, "");
    list.replaceChildren(...names.map((each) => new Option(each)));
    // That is how browsers tell that a suggestion was taken.
    const taken = !(event instanceof InputEvent) || event.inputType === "insertReplacementText";
    if (taken && names.includes(field.value)) find();
  });
  const form = element("form", { class: "row find" }, field, list, message);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    find();
  });
  form.addEventListener("reset", () => setText(message, ""));
  return form;
}

/** @param {Player} player */
export function labelSwitches(player) {
  const boxes = /** @type {const} */ (["names", "prizes", "costs"]).map((name) => {
    const box = element("input", { type: "checkbox" });
    box.addEventListener("change", () => player.setLabels({ [name]: box.checked }));
    const text = name[0].toUpperCase() + name.slice(1);
    return { name, box, label: element("label", { class: "check" }, box, text) };
  });
  const attributes = { class: "row switches", role: "group", "aria-label": "Labels" };
  return {
    element: element("div", attributes, ...boxes.map(({ label }) => label)),
    /** A switch is offered only where there is something to write. */
    offer() {
      const { graph } = player.scenes[0];
      const has = {
        names: true,
        prizes: graph.prizes.some(Boolean),
        costs: graph.costs.some(Boolean),
      };
      for (const { name, label } of boxes) label.hidden = !has[name];
    },
    draw() {
      const [{ view, moment }] = player.stages;
      const switches = view && switchesFor(view, moment);
      for (const { name, box } of boxes) box.checked = switches?.[name] ?? false;
    },
  };
}
