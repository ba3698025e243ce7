// Predict mode: the playhead waits, the student names the next event, and is told why.
/** @import { Clock } from "../core/clock.js" */
/** @import { MoatState } from "../core/moat_state.js" */
/** @import { Stage } from "../core/stage.js" */
/** @import { Hit } from "../core/types.js" */
import { button, element, setText } from "../core/dom.js";
import { choicesAt, judge } from "./forecast.js";
import { lastUpTo, number } from "../core/numbers.js";
import { drawNotes, lineOf } from "./shapes.js";

/**
 * @param {Stage} stage
 * @param {MoatState} state
 * @param {Clock} clock
 * @returns {import("../core/types.js").Panel}
 */
export function predictPanel(stage, state, clock) {
  const { eventAt, eventTime, costs } = state.moats;
  const hasPairs = state.graph.pairs.length > 0;
  const question = element("p");
  const verdict = element("p", { class: "verdict", role: "status" });
  const choice = element("select", { "aria-label": "The next event" });
  const score = element("p", { class: "quiet" });
  const guess = button("Guess", () => answer(offer.choices[choice.selectedIndex - 1]));
  /** @type {ReturnType<typeof choicesAt>} */
  let offer = { shortened: false, choices: [] };
  let [right, asked, listedAt] = [0, 0, NaN];
  const upcoming = () => lastUpTo(eventAt, clock.at) + 1;
  choice.addEventListener("change", stage.redraw);

  /** @param {Hit | null | undefined} hit */
  function answer(hit) {
    const event = upcoming();
    if (!hit || clock.playing || event >= eventAt.length) return;
    const judged = judge(state, hit, eventTime[event]);
    setText(verdict, judged.text);
    verdict.dataset.right = String(judged.right);
    setText(score, `${(right += Number(judged.right))} of ${++asked} right`);
    clock.play(eventAt[event]);
  }

  /** @type {NonNullable<Stage["tool"]["draw"]>} */
  function markShortlist(painter, view) {
    if (!offer.shortened || clock.playing) return;
    const { cut } = view.palette;
    /** @type {[number, string][]} */
    const notes = [];
    offer.choices.forEach(({ kind, index }, place) => {
      const width = place === choice.selectedIndex - 1 ? 6 : 3;
      if (kind === "edge") {
        painter.lines(lineOf(view, index), cut, width);
        notes.push([index, number(costs[index])]);
      } else {
        const node = state.shown[state.moats.seat[index]];
        painter.arc(view.x[node], view.y[node], view.radius[node] + 8, 1, cut, width);
      }
    });
    drawNotes(painter, view, notes);
  }

  return {
    element: element(
      "div",
      { class: "scroll", tabindex: "0" },
      question,
      element("div", { class: "row" }, choice, guess),
      verdict,
      score,
    ),
    open() {
      stage.tool = { click: answer, draw: markShortlist };
      clock.seek(upcoming() < eventAt.length ? eventAt[upcoming() - 1] : 0);
    },
    close: () => (stage.tool = {}),
    draw() {
      const over = upcoming() >= eventAt.length;
      if (!clock.playing && listedAt !== clock.at) {
        listedAt = clock.at;
        offer = over ? { shortened: false, choices: [] } : choicesAt(state);
        const options = offer.choices.map(({ text }) => new Option(text));
        choice.replaceChildren(new Option("Choose an event…"), ...options);
        stage.redraw();
      }
      guess.setAttribute("aria-disabled", String(clock.playing || choice.selectedIndex < 1));
      choice.disabled = clock.playing;
      setText(
        question,
        over
          ? `Growth has ended. Play on to see ${hasPairs ? "reverse deletion" : "the pruning"}.`
          : offer.shortened
            ? "What comes next? It is one of those marked in purple; edges show their costs."
            : `What comes next? Click the edge that goes tight${hasPairs ? "" : ", or the cluster that dies"}.`,
      );
    },
  };
}
