/** @import { Clock } from "../core/clock.js" */
/** @import { Stage } from "../core/stage.js" */
/** @import { Panel } from "../core/types.js" */
import { chartsPanel } from "./charts.js";
import { button, element } from "../core/dom.js";
import { lastUpTo } from "../core/numbers.js";
import { stateTable } from "./state_table.js";

const MOST_EDGES_IN_TABLE = 10_000;

/**
 * The pseudocode, with the current step's line lit.
 * @param {Stage} stage
 * @param {Clock} clock
 * @returns {Panel}
 */
export function pseudocodePanel({ scene: { pseudocode, steps } }, clock) {
  const lines = pseudocode.map((line) => {
    const indent = line.length - line.trimStart().length;
    return element("li", { style: `padding-left: ${1.2 + 0.45 * indent}em` }, line.trim());
  });
  return {
    element: element("ol", { class: "pseudocode", "aria-label": "Pseudocode" }, ...lines),
    draw() {
      const current = steps.line[lastUpTo(steps.at, clock.at)];
      lines.forEach((line, index) => (line.ariaCurrent = index === current ? "step" : null));
    },
  };
}

/**
 * The panels of a moat scene, by name.
 * @param {Stage} stage
 * @param {Clock} clock
 */
export function moatPanels(stage, clock) {
  const { state } = stage;
  /** @type {Record<string, Panel>} */
  const panels = {};
  if (!state) return panels;
  const { graph } = state;
  panels.Charts = chartsPanel(state, clock);
  const whole = !graph.grid && !stage.scene.note;
  if (whole && graph.costs.length <= MOST_EDGES_IN_TABLE) panels.State = stateTable(state);
  return panels;
}

/**
 * One of several panels at a time.
 * @param {Record<string, Panel>} panels
 * @param {string} first
 * @param {(name: string) => void} chosen
 * @returns {Panel & {show: (name: string) => void}}
 */
export function tabs(panels, first, chosen) {
  const names = Object.keys(panels);
  const body = element("div", { class: "panel" });
  const buttons = names.map((name) => button(name, () => show(name)));
  /** @type {Panel | undefined} */
  let current;
  /** @param {string} name */
  function show(name) {
    current?.close?.();
    current = panels[name];
    body.replaceChildren(current.element);
    buttons.forEach((each, index) =>
      each.setAttribute("aria-pressed", String(names[index] === name)),
    );
    current.open?.();
    chosen(name);
  }
  show(first in panels ? first : names[0]);
  const bar = names.length > 1 ? [element("div", { class: "tabs" }, ...buttons)] : [];
  return {
    element: element("div", { class: "tabbed" }, ...bar, body),
    draw: (palette) => current?.draw(palette),
    close: () => current?.close?.(),
    show: (name) => name in panels && current !== panels[name] && show(name),
  };
}
