// The figures beside the pictures of the proof. Whatever has a `data-light` can be pointed at.
/** @import { Accounts } from "./accounts.js" */
/** @import { Highlight } from "../types.js" */
/** @import { Palette } from "../../core/types.js" */
import { element } from "../../core/dom.js";
import { answerNoun, edgeName } from "../../core/names.js";
import { number } from "../../core/numbers.js";
import { moatColour, ROLE_COLOURS } from "./pictures.js";

/** @typedef {(accounts: Accounts, palette: Palette) => HTMLElement[]} Table */

/** @type {(highlight: Highlight) => Record<string, string>} */
const highlighting = (highlight) => ({ "data-light": JSON.stringify(highlight), tabindex: "0" });

/** @type {(accounts: Accounts, palette: Palette, cluster: number, text: string) => HTMLElement} */
function moatTerm({ state }, palette, cluster, text) {
  const style = `border-color: ${moatColour(state, palette, cluster)}`;
  return element("span", { class: "moat", style, ...highlighting({ moats: [cluster] }) }, text);
}

/** Each moat as a variable, and each constraint as a bar that they fill. @type {Table} */
export function dualTable(accounts, palette) {
  const { state } = accounts;
  const { costs, prize, bornAt, seat, root } = state.moats;
  /** @type {(name: string, highlight: Highlight, moats: number[], limit: number) => HTMLElement} */
  const constraint = (name, highlight, moats, limit) => {
    const used = accounts.width(moats);
    const shares = moats.map((cluster) =>
      element("i", {
        style: `width: ${(100 * state.moat(cluster)) / limit}%; background: ${moatColour(state, palette, cluster)}`,
        title: `${state.name(cluster)}: ${number(state.moat(cluster))}`,
      }),
    );
    const full = used >= limit * (1 - 1e-7);
    return element(
      "div",
      { class: full ? "constraint full" : "constraint", ...highlighting({ ...highlight, moats }) },
      element("span", { title: name }, name),
      element("span", { class: "gauge" }, ...shares),
      element(
        "span",
        {},
        `${number(full ? limit : round(used))} ${full ? "=" : "≤"} ${number(limit)}`,
      ),
    );
  };
  const edges = [...costs.keys()].map((edge) =>
    constraint(
      edgeName(state.graph, edge),
      { edges: [edge] },
      accounts.payers(edge).flat(),
      costs[edge],
    ),
  );
  const prizes = accounts.clusters
    .filter((cluster) => bornAt[cluster] <= state.at && prize[cluster] && seat[cluster] !== root)
    .map((cluster) =>
      constraint(
        state.name(cluster).replaceAll(", ", ","),
        { nodes: state.members(cluster) },
        accounts.within(cluster),
        prize[cluster],
      ),
    );
  const moats = accounts.moats();
  const variables = moats.map((cluster) =>
    moatTerm(
      accounts,
      palette,
      cluster,
      `y${state.name(cluster)} = ${number(round(state.moat(cluster)))}`,
    ),
  );
  const total = element("b", {}, `Σ y = ${number(round(accounts.width(moats)))}`);
  return [
    element(
      "div",
      { class: "constraints" },
      element("div", {}, element("h4", {}, "Moats ≤ cost"), ...edges),
      accounts.hasPairs ? "" : element("div", {}, element("h4", {}, "Moats ≤ prizes"), ...prizes),
    ),
    element("p", { class: "terms" }, total, ...variables),
  ];
}

/** The degrees of the clusters, and their count. @type {Table} */
export function degreeTable(accounts, palette) {
  const { state, unrooted } = accounts;
  const { points, degrees, total, allowed } = accounts.count();
  const sum = degrees.length > 1 ? `${degrees.join(" + ")} = ${total}` : total;
  const limit = `2 × ${degrees.length}${unrooted ? ` − ${2 * unrooted}` : ""} = ${allowed}`;
  const dead = accounts.hasPairs ? "Inactive" : "Dead";
  const titles = {
    active: "Active",
    dead,
    root: "Root",
    lost: `Outside the ${answerNoun(state.graph)}`,
  };
  const rows = Object.entries(titles).flatMap(([role, title]) => {
    const terms = points
      .filter((point) => point.role === role)
      .map(({ cluster, degree, role }) =>
        element(
          "span",
          {
            class: "moat",
            style: `border-color: ${palette[ROLE_COLOURS[role]]}`,
            ...highlighting({ sets: [state.members(cluster)], edges: accounts.leaving(cluster) }),
          },
          state.name(cluster) + (role === "lost" ? "" : `: ${degree}`),
        ),
      );
    return terms.length ? [entry(title, {}, terms)] : [];
  });
  const deadLeaf = points.some(({ role, degree }) => role === "dead" && degree === 1);
  const verdict = `Active degrees: ${sum} ≤ ${limit}. ${deadLeaf ? "A" : "No"} ${dead.toLowerCase()} cluster is a leaf.`;
  const right = String(total <= allowed && !deadLeaf);
  return [element("p", { class: "verdict", "data-right": right }, verdict), ...rows];
}

/** Each edge of the tree and each lost prize, split among the moats that paid it. @type {Table} */
export function ledgerTable(accounts, palette) {
  const { state } = accounts;
  const { edges, prizes, paid, lost, bound } = accounts.ledger();
  /** @type {(name: string, highlight: Highlight, moats: number[], due: number) => HTMLElement} */
  const account = (name, highlight, moats, due) => {
    const unpaid = due - accounts.width(moats);
    const terms = moats.map((cluster) =>
      moatTerm(
        accounts,
        palette,
        cluster,
        `${number(round(state.moat(cluster)))} ${state.name(cluster)}`,
      ),
    );
    if (unpaid > 1e-7 * due)
      terms.push(element("span", { class: "quiet" }, `${number(round(unpaid))} to come`));
    const sum = terms.flatMap((term, place) => (place ? ["+", term] : [term]));
    return entry(`${name}: ${number(due)}`, highlighting({ ...highlight, moats }), sum);
  };
  const [left, right] = [paid + 2 * lost, 2 * bound];
  const verdict =
    `Edges ${number(paid)} ` +
    (accounts.hasPairs ? "" : `+ 2 × lost prizes ${number(lost)} = ${number(left)} `) +
    `≤ 2 × bound ${number(bound)} = ${number(right)}.`;
  return [
    element("p", { class: "verdict", "data-right": String(left <= right + 1e-7 * left) }, verdict),
    ...edges.map(({ edge, moats }) =>
      account(edgeName(state.graph, edge), { edges: [edge] }, moats, state.moats.costs[edge]),
    ),
    ...prizes
      .filter(({ cluster }) => state.moats.prize[cluster] > 0)
      .map(({ cluster, moats }) =>
        account(
          `Lost ${state.name(cluster)}`,
          { nodes: state.members(cluster) },
          moats,
          state.moats.prize[cluster],
        ),
      ),
  ];
}

/** @type {(title: string, attributes: Record<string, string>, terms: (Node | string)[]) => HTMLElement} */
const entry = (title, attributes, terms) =>
  element(
    "div",
    { class: "entry" },
    element("b", attributes, title),
    element("span", { class: "terms" }, ...terms),
  );

/** Three digits keep a figure that is on the move short. @param {number} value */
const round = (value) => Number(value.toPrecision(3));
