/** @import { MoatState } from "../core/moat_state.js" */
import { element } from "../core/dom.js";
import { edgeName, nodeName, pairName } from "../core/names.js";
import { counted, number } from "../core/numbers.js";

const MOST_ROWS = 40;

/**
 * The textbook algorithm's state: d for each node, the surplus and the next event of each cluster.
 * @param {MoatState} state
 * @returns {import("../core/types.js").Panel}
 */
export function stateTable(state) {
  const { graph, moats } = state;
  const body = element("tbody");
  const heads = ["Nodes: d", graph.pairs.length ? "Separates" : "Surplus", "Next event"].map(
    (text) => element("th", { scope: "col" }, text),
  );
  const table = element(
    "table",
    { "aria-label": "State of the clusters" },
    element("thead", {}, element("tr", {}, ...heads)),
    body,
  );
  let shown = "";
  return {
    element: element("div", { class: "scroll", tabindex: "0" }, table),
    draw(palette) {
      if (shown === `${state.at} ${palette.ink}`) return;
      shown = `${state.at} ${palette.ink}`;
      const next = nextEvents(state);
      const clusters = [...state.outermost]
        .sort((a, b) => moats.prize[b] - moats.prize[a])
        .slice(0, MOST_ROWS);
      const soonest = Math.min(...[...next.values()].map(({ wait }) => wait));
      const rows = clusters
        .sort((a, b) => moats.seat[a] - moats.seat[b])
        .map((cluster) => {
          const nodes = state.members(cluster).sort((a, b) => a - b);
          /** @type {Map<string, string[]>} */
          const byReach = new Map();
          for (const node of nodes.slice(0, 12)) {
            const reach = number(state.reach(node));
            byReach.set(reach, [...(byReach.get(reach) ?? []), nodeName(graph, node)]);
          }
          const reaches = [...byReach].map(
            ([reach, names]) => `${names.join(", ")}:\u00a0${reach}`,
          );
          const event = next.get(cluster);
          const colour = state.isDead(cluster)
            ? palette.muted
            : palette.series[moats.series[cluster]];
          return element(
            "tr",
            { class: event && event.wait <= soonest * (1 + 1e-9) ? "soonest" : "" },
            element(
              "th",
              { scope: "row", style: `border-left-color: ${colour}` },
              reaches.join("; ") + (nodes.length > 12 ? "; …" : ""),
            ),
            element("td", {}, whyActive(state, cluster)),
            element(
              "td",
              {},
              event ? `${event.text} at ${number(state.time + event.wait)}` : state.status(cluster),
            ),
          );
        });
      const more = state.outermost.length - rows.length;
      if (more)
        rows.push(
          element(
            "tr",
            {},
            element(
              "td",
              { colspan: "3" },
              `and ${counted(more, graph.pairs.length ? "more cluster" : "poorer cluster")}`,
            ),
          ),
        );
      body.replaceChildren(...rows);
    },
  };
}

/** What keeps a cluster growing: prize, or pairs. @type {(state: MoatState, cluster: number) => string} */
function whyActive(state, cluster) {
  const { graph } = state;
  if (!graph.pairs.length) return state.endless[cluster] ? "∞" : number(state.surplus(cluster));
  const pairs = state.separatedPairs(cluster);
  if (pairs.length > 2) return counted(pairs.length, "pair");
  return pairs.map((place) => pairName(graph, place)).join(", ") || "no pair";
}

/**
 * What happens to each active cluster next, if nothing else changes first.
 * @param {MoatState} state
 */
function nextEvents(state) {
  /** @type {Map<number, {wait: number, text: string}>} */
  const next = new Map();
  if (state.at >= state.moats.eventAt[state.moats.eventAt.length - 1]) return next;
  for (const cluster of state.outermost.filter((each) => state.isActive(each))) {
    next.set(cluster, { wait: state.surplus(cluster), text: "dies" });
  }
  const { cap } = state.moats;
  for (const node of cap === null ? [] : (state.graph.sources ?? state.graph.ids)) {
    const [cluster, wait] = [state.top[node], (cap ?? 0) - state.depth[node]];
    if (wait < (next.get(cluster)?.wait ?? -1)) next.set(cluster, { wait, text: "capped" });
  }
  for (let edge = 0; edge < state.graph.costs.length; edge++) {
    const payment = state.payment(edge);
    for (const cluster of payment?.clusters ?? []) {
      if (payment && payment.wait < (next.get(cluster)?.wait ?? -1)) {
        next.set(cluster, { wait: payment.wait, text: `${edgeName(state.graph, edge)} tight` });
      }
    }
  }
  return next;
}
