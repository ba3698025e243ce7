// Predict mode: the playhead waits, the student names the next event, and is told why.
/** @import { Clock } from "../core/clock.js" */
/** @import { MoatState } from "../core/moat_state.js" */
/** @import { Stage } from "../core/stage.js" */
/** @import { Hit } from "../core/types.js" */
import { button, element, setText } from "../core/dom.js";
import { edgeName } from "../core/names.js";
import { lastUpTo, number } from "../core/numbers.js";

/**
 * @param {Stage} stage
 * @param {MoatState} state
 * @param {Clock} clock
 * @returns {import("../panels/side.js").Panel}
 */
export function predictPanel(stage, state, clock) {
  const { eventAt, eventTime } = state.moats;
  const question = element("p");
  const verdict = element("p", { class: "verdict", role: "status" });
  const choice = element("select", { "aria-label": "The next event" });
  const score = element("p", { class: "quiet" });
  const guess = button("Guess", () => judge(candidates[choice.selectedIndex]));
  /** @type {Hit[]} */
  let candidates = [];
  let [right, asked, listedAt] = [0, 0, NaN];
  const upcoming = () => lastUpTo(eventAt, clock.at) + 1;

  /** @param {Hit | null} hit */
  function judge(hit) {
    const event = upcoming();
    if (!hit || clock.playing || event >= eventAt.length) return;
    const due = eventTime[event] - state.time;
    const isNext = (/** @type {Hit} */ each) =>
      forecast(state, each).wait <= due + 1e-7 * eventTime[event];
    const picked =
      hit.kind === "edge"
        ? hit
        : cluster(hit.kind === "node" ? state.clusterOf(hit.index) : state.top[hit.index]);
    const { reason } = forecast(state, picked);
    const winners = candidates.filter(isNext);
    asked++;
    if (isNext(picked)) {
      right++;
      setText(
        verdict,
        `Right. ${reason} ${winners.length > 1 ? "It ties with another event." : "Nothing comes sooner."}`,
      );
    } else {
      setText(
        verdict,
        `Not this one. ${reason} ${winners.length ? `First comes this: ${forecast(state, winners[0]).reason}` : ""}`,
      );
    }
    verdict.dataset.right = String(isNext(picked));
    setText(score, `${right} of ${asked} right`);
    clock.play(eventAt[event]);
  }

  return {
    element: element(
      "div",
      { class: "scroll" },
      question,
      element("div", { class: "row" }, choice, guess),
      verdict,
      score,
    ),
    open() {
      stage.tool = { click: judge };
      clock.pauses = [...eventAt];
      clock.seek(upcoming() < eventAt.length ? eventAt[upcoming() - 1] : 0);
    },
    close() {
      stage.tool = {};
      clock.pauses = [];
    },
    draw() {
      const over = upcoming() >= eventAt.length;
      guess.setAttribute("aria-disabled", String(over || clock.playing));
      setText(
        question,
        over
          ? "Growth has ended. Play on to see the pruning."
          : "What comes next? Click the edge that goes tight, or the cluster that runs out of prize.",
      );
      if (clock.playing || listedAt === clock.at) return;
      listedAt = clock.at;
      /** @type {Hit[]} */
      const edges = [...state.graph.costs.keys()]
        .filter((edge) => state.payment(edge))
        .map((index) => ({ kind: "edge", index }));
      candidates = over
        ? []
        : [
            ...edges,
            ...state.outermost
              .filter((each) => state.isActive(each))
              .reverse()
              .map(cluster),
          ];
      const names = candidates.map(({ kind, index }) =>
        kind === "edge"
          ? `${edgeName(state.graph, index)} goes tight`
          : `${state.name(index)} dies`,
      );
      choice.replaceChildren(...names.map((name) => new Option(name)));
    },
  };
}

/** @type {(index: number) => Hit} */
const cluster = (index) => ({ kind: "cluster", index });

/**
 * How long until an edge is tight or a cluster dies, if nothing else happens first.
 * @param {MoatState} state
 * @param {Hit} hit
 */
function forecast(state, { kind, index }) {
  if (kind === "cluster") {
    const name = state.name(index);
    if (!state.isActive(index))
      return {
        wait: Infinity,
        reason: `${name} is not growing (${state.status(index)}), so it cannot run out.`,
      };
    if (state.graph.problem === "steiner")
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
