// The card of the selected node or edge: its figures, why it is in or out, and what can be done.
/** @import { Directory } from "./directory.js" */
/** @import { Verdict } from "./reasons.js" */
/** @import { Player } from "../player.js" */
/** @import { Action, Scene } from "../core/types.js" */
import { button, element } from "../core/dom.js";
import { columnFacts } from "../panels/hover.js";
import { answerNoun, edgeName, nodeNoun } from "../core/names.js";
import { number } from "../core/numbers.js";

/**
 * @param {Player} player
 * @param {Directory} directory
 * @param {number} id
 * @param {Verdict | null} verdict null where there is no answer to speak of
 * @param {() => void} close
 */
export function nodeCard(player, directory, id, verdict, close) {
  const { scene } = directory;
  const { graph } = scene;
  const node = directory.place(id);
  const facts = [
    node < 0 ? "Not among the nodes drawn" : graph.nodeTips[node],
    graph.problem === "group" || graph.pairs.length
      ? ""
      : `${graph.problem === "mwcs" ? "Weight" : "Prize"} ${number(directory.prize(id))}`,
    graph.raster ? `Cell cost ${number(graph.raster.costs[node])}` : "",
    graph.nodeCosts ? `Node cost ${number(directory.cost(id))}` : "",
    ...(node < 0 ? [] : columnFacts(scene, "nodes", node)),
  ];
  const reasons = (verdict?.reasons ?? []).map(({ text: plain, at }) => {
    const text = plain.replace("t = ", "t\u00a0=\u00a0");
    if (at === undefined) return element("p", {}, text);
    const jump = button("Show that moment", () => player.clock.seek(at));
    jump.className = "jump";
    return element("p", {}, `${text} `, jump);
  });
  const forced = scene.forced.some(([each]) => each === node);
  const terminal = graph.terminals.includes(node);
  const free = verdict !== null && !forced;
  const applies = {
    always: true,
    in: free && verdict.inside && !terminal && node !== graph.root,
    out: free && !verdict.inside,
    forced,
    terminal,
    "not terminal": !terminal,
  };
  const actions = (player.options.actions ?? [])
    .filter(({ offered }) => applies[offered])
    .map((action) =>
      control(action, (amount) => player.send("action", { label: action.label, node: id, amount })),
    );
  return [
    ...top(
      player,
      scene,
      `${nodeNoun(graph, node)} ${directory.name(id)}`,
      verdict?.inside,
      facts,
      close,
    ),
    ...reasons,
    ...(actions.length ? [element("div", { class: "row actions" }, ...actions)] : []),
  ];
}

/**
 * @param {Player} player
 * @param {Scene} scene
 * @param {number} edge
 * @param {boolean | undefined} inside
 * @param {() => void} close
 */
export function edgeCard(player, scene, edge, inside, close) {
  const { graph } = scene;
  const facts = [
    graph.edgeTips[edge],
    `Cost ${number(graph.costs[edge])}`,
    ...columnFacts(scene, "edges", edge),
  ];
  return top(player, scene, `Edge ${edgeName(graph, edge)}`, inside, facts, close);
}

/**
 * @param {Player} player
 * @param {Scene} scene
 * @param {string} heading
 * @param {boolean | undefined} inside
 * @param {string[]} facts
 * @param {() => void} close
 */
function top(player, scene, heading, inside, facts, close) {
  const state = `${inside ? "in" : "not in"} the ${answerNoun(scene.graph)}`;
  const badge =
    inside === undefined
      ? []
      : [element("span", { class: "badge", "data-inside": String(inside) }, state)];
  const which = player.scenes.length > 1 ? scene.title : "";
  return [
    element(
      "div",
      { class: "row" },
      element("strong", {}, heading),
      ...badge,
      button("Close the card", close, "close"),
    ),
    element("p", { class: "quiet" }, [which, ...facts].filter(Boolean).join(" · ")),
  ];
}

/** @type {(action: Action, send: (amount: number | null) => void) => HTMLElement} */
function control({ label, amount }, send) {
  if (!amount) return button(label, () => send(null));
  const limits = { min: "0", max: "1e150", step: "any", required: "", value: "1" };
  const field = element("input", {
    type: "number",
    "aria-label": amount,
    title: amount,
    ...limits,
  });
  const form = element("form", { class: "row" }, element("button", {}, label), field);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    send(field.valueAsNumber);
  });
  return form;
}
