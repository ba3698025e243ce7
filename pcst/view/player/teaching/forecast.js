// What can happen next in a run, and whether a guess at it is right.
/** @import { MoatState } from "../core/moat_state.js" */
/** @import { Hit } from "../core/types.js" */
import { edgeName } from "../core/names.js";
import { number } from "../core/numbers.js";

const MOST_CHOICES = 14;
// Of a longer list, these places in the order of time: the winner, runners-up, and far ones.
const OFFERED_PLACES = { edge: [0, 1, 3, 7, 15], cluster: [0, 2] };

/**
 * How long until an edge is tight or a cluster dies, if nothing else happens first.
 * @param {MoatState} state
 * @param {Hit} hit
 */
export function forecast(state, { kind, index }) {
  if (kind === "cluster") {
    const name = state.name(index);
    if (state.graph.pairs.length)
      return {
        wait: Infinity,
        reason: `${name} is a cluster. With pairs, every event is an edge that goes tight.`,
      };
    if (!state.isActive(index))
      return {
        wait: Infinity,
        reason: `${name} is not growing (${state.status(index)}), so it cannot run out.`,
      };
    if (state.endless[index])
      return { wait: Infinity, reason: `${name} holds a terminal, so it never runs out.` };
    const wait = state.surplus(index);
    return {
      wait,
      reason: `${name} has ${number(wait)} of prize left, which lasts until t = ${number(state.time + wait)}.`,
    };
  }
  const name = edgeName(state.graph, index);
  const payment = state.payment(index);
  if (!payment)
    return { wait: Infinity, reason: `${name} lies inside one cluster, so no moat pays for it.` };
  const { slack, speed, wait } = payment;
  if (!speed) return { wait, reason: `Neither end of ${name} is growing.` };
  const paying = speed === 2 ? "two moats pay" : "one moat pays";
  return {
    wait,
    reason: `${name} has ${number(slack)} unpaid and ${paying}, so it is tight at t = ${number(state.time + wait)}.`,
  };
}

/**
 * The events to choose from, in the graph's own order, which gives nothing away.
 * Of many there is a shortlist, with the figures that the picture has no room for.
 * @param {MoatState} state
 * @returns {{shortened: boolean, choices: (Hit & {text: string})[]}}
 */
export function choicesAt(state) {
  const edges = [...state.graph.costs.keys()].filter((edge) => state.payment(edge));
  const clusters = state.graph.pairs.length
    ? []
    : state.outermost.filter((cluster) => state.isActive(cluster));
  const shortened = edges.length + clusters.length > MOST_CHOICES;
  /** @type {(kind: "edge" | "cluster", all: number[]) => Hit[]} */
  const offered = (kind, all) =>
    all
      .map((index) => ({ kind, index, wait: forecast(state, { kind, index }).wait }))
      .sort((a, b) => a.wait - b.wait || 0)
      .filter(
        ({ wait }, place) =>
          !shortened || (wait < Infinity && OFFERED_PLACES[kind].includes(place)),
      )
      .sort((a, b) => a.index - b.index);
  const choices = [...offered("edge", edges), ...offered("cluster", clusters)].map(
    ({ kind, index }) => {
      const [event, figure] =
        kind === "edge"
          ? [
              `${edgeName(state.graph, index)} goes tight`,
              `${number(state.payment(index)?.slack ?? 0)} unpaid`,
            ]
          : [`${state.name(index)} dies`, `${number(state.surplus(index))} left`];
      return { kind, index, text: shortened ? `${event} (${figure})` : event };
    },
  );
  return { shortened, choices };
}

/**
 * @param {MoatState} state
 * @param {Hit} hit a node or an inner moat stands for its cluster
 * @param {number} time of the next event
 */
export function judge(state, { kind, index }, time) {
  /** @type {Hit} */
  const picked =
    kind === "edge"
      ? { kind, index }
      : { kind: "cluster", index: kind === "node" ? state.clusterOf(index) : state.top[index] };
  /** @type {(hit: Hit) => boolean} */
  const isNext = (hit) => forecast(state, hit).wait <= time - state.time + 1e-7 * time;
  const { reason } = forecast(state, picked);
  const winners = choicesAt(state).choices.filter(isNext);
  if (isNext(picked)) {
    const rest = winners.length > 1 ? "It ties with another event." : "Nothing comes sooner.";
    return { right: true, text: `Right. ${reason} ${rest}` };
  }
  const first = winners.length ? ` First comes this: ${forecast(state, winners[0]).reason}` : "";
  return { right: false, text: `Not this one. ${reason}${first}` };
}
