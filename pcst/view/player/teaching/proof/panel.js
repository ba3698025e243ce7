/** @import { MoatState } from "../../core/moat_state.js" */
/** @import { Picture } from "./pictures.js" */
/** @import { Spotlight } from "../spotlight.js" */
/** @import { Table } from "./tables.js" */
/** @import { Tool } from "../../core/stage.js" */
import { Accounts } from "./accounts.js";
import { button, element } from "../../core/dom.js";
import { drawClusters, drawContracted, drawLedger, enlarged } from "./pictures.js";
import { watchPointing } from "../spotlight.js";
import { degreeTable, dualTable, ledgerTable } from "./tables.js";

/** @type {Tool["legend"]} */
const CLUSTER_LEGEND = [
  ["final tree", "line", "tree"],
  ["active", "dot", "added"],
  ["dead", "dot", "muted"],
  ["outside the tree", "dot", "faint"],
  ["root", "square", "ink"],
];

/** @type {Record<string, {title: string, table: Table, picture?: Picture, legend?: Tool["legend"]}>} */
export const PROOF_VIEWS = {
  dual: { title: "Dual", table: dualTable },
  clusters: {
    title: "Clusters",
    table: degreeTable,
    picture: drawClusters,
    legend: CLUSTER_LEGEND,
  },
  contracted: {
    title: "Contracted",
    table: degreeTable,
    picture: drawContracted,
    legend: CLUSTER_LEGEND,
  },
  ledger: {
    title: "Ledger",
    table: ledgerTable,
    picture: drawLedger,
    legend: [
      ["in the final tree; its edges are coloured by who paid", "dot", "tree"],
      ["lost", "dot", "muted"],
    ],
  },
};

/**
 * The Proof tab: the dual's constraints, the count of degrees, and the ledger.
 * @param {Spotlight} spotlight
 * @param {MoatState} state
 * @param {{view: string}} choice outlives the panel, as an edit brings a new one
 * @returns {import("../../core/types.js").Panel & {choose: (view: string) => void}}
 */
export function proofPanel(spotlight, state, choice) {
  const { stage } = spotlight;
  const accounts = new Accounts(state);
  const body = element("div", { class: "accounts" });
  const names = Object.keys(PROOF_VIEWS);
  const buttons = names.map((name) => button(PROOF_VIEWS[name].title, () => choose(name)));
  const note = element(
    "p",
    { class: "quiet" },
    "The proof is about the tree that GW pruning leaves, so that one is shown.",
  );
  let drawnFor = "";
  watchPointing(body, (highlight) => {
    spotlight.pointed = highlight && JSON.parse(highlight);
    stage.redraw();
  });

  /** @param {string} name */
  function choose(name) {
    const { picture, legend } = PROOF_VIEWS[(choice.view = name)];
    buttons.forEach((each, place) => (each.ariaPressed = String(names[place] === name)));
    note.hidden = !picture || state.moats.pruning === "gw";
    stage.tool = picture
      ? {
          legend,
          replaces: () => true,
          draw: (painter, view) =>
            picture(painter, enlarged(view, stage.camera), accounts, spotlight),
        }
      : {};
    stage.redraw();
  }

  const chooser = { class: "row chips", role: "group", "aria-label": "Part of the proof" };
  return {
    element: element(
      "div",
      { class: "scroll proof", tabindex: "0" },
      element("div", chooser, ...buttons),
      body,
      note,
    ),
    choose,
    open: () => choose(choice.view),
    close: () => (stage.tool = {}),
    draw(palette) {
      const wanted = `${choice.view} ${state.at} ${palette.ink}`;
      if (wanted !== drawnFor)
        body.replaceChildren(...PROOF_VIEWS[choice.view].table(accounts, palette));
      drawnFor = wanted;
    },
  };
}
