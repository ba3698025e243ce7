/** @import { Clock } from "../core/clock.js" */
/** @import { Cue } from "../core/types.js" */
import { button, element, setText } from "../core/dom.js";
import { lastUpTo } from "../core/numbers.js";

/**
 * A lesson's words, each tied to a moment. Playing pauses at each of them.
 * @param {Cue[]} cues
 * @param {Clock} clock
 * @param {{label: string, go: () => void}} onward what follows the last cue
 * @returns {import("../panels/side.js").Panel}
 */
export function lessonPanel(cues, clock, onward) {
  const places = cues.map(({ at }) => Math.fround(at));
  let current = 0;
  const text = element("p", { class: "cue", role: "status" });
  const progress = element("span", { class: "quiet" });
  const back = button("Back", () => clock.seek(places[(current = Math.max(0, current - 1))]));
  const next = button("Continue", () => {
    if (clock.playing) clock.seek(places[(current = Math.min(current + 1, cues.length - 1))]);
    else if (current === cues.length - 1) onward.go();
    else if (places[current + 1] > clock.at) clock.play(places[current + 1]);
    else clock.seek(places[++current]);
  });
  next.classList.add("primary");
  return {
    element: element(
      "div",
      { class: "lesson" },
      text,
      element("div", { class: "row" }, back, next, progress),
    ),
    open: () => (clock.pauses = places),
    close: () => (clock.pauses = []),
    draw() {
      // Several cues may share a moment; arriving there shows the first of them.
      const moment = places[Math.max(0, lastUpTo(places, clock.at))];
      if (places[current] !== moment) current = places.indexOf(moment);
      setText(text, cues[current].text.replaceAll("t = ", "t\u00a0=\u00a0"));
      setText(progress, `${current + 1} of ${cues.length}`);
      setText(next, current === cues.length - 1 ? onward.label : "Continue");
      back.setAttribute("aria-disabled", String(current === 0));
    },
  };
}
