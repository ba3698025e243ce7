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

/** @typedef {(hasPairs: boolean) => NonNullable<Tool["legend"]>} Legend */

/** @type {Legend} */
const clusterLegend = (hasPairs) =>
  hasPairs
    ? [
        ["final forest", "line", "tree"],
        ["active", "dot", "added"],
        ["inactive", "dot", "muted"],
        ["outside the forest", "dot", "faint"],
      ]
    : [
        ["final tree", "line", "tree"],
        ["active", "dot", "added"],
        ["dead", "dot", "muted"],
        ["outside the tree", "dot", "faint"],
        ["root", "square", "ink"],
      ];

/** @type {Record<string, {title: string, table: Table, picture?: Picture, legend?: Legend}>} */
export const PROOF_VIEWS = {
  dual: { title: "Dual", table: dualTable },
  clusters: {
    title: "Clusters",
    table: degreeTable,
    picture: drawClusters,
    legend: clusterLegend,
  },
  contracted: {
    title: "Contracted",
    table: degreeTable,
    picture: drawContracted,
    legend: clusterLegend,
  },
  ledger: {
    title: "Ledger",
    table: ledgerTable,
    picture: drawLedger,
    legend: (hasPairs) => [
      [
        `in the final ${hasPairs ? "forest" : "tree"}; its edges are coloured by who paid`,
        "dot",
        "tree",
      ],
      [hasPairs ? "not needed" : "lost", "dot", "muted"],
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
    `The proof is about the ${accounts.hasPairs ? "forest that reverse deletion" : "tree that GW pruning"} leaves, so that one is shown.`,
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
    const { pruning } = state.moats;
    note.hidden = !picture || (accounts.hasPairs ? pruning !== "none" : pruning === "gw");
    stage.tool = picture
      ? {
          legend: legend?.(accounts.hasPairs),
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
