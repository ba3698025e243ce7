/** @import { Clock } from "../core/clock.js" */
/** @import { Spotlight } from "./spotlight.js" */
/** @import { Lesson, Step } from "./types.js" */
import { button, element, setText } from "../core/dom.js";
import { lastUpTo } from "../core/numbers.js";
import { watchPointing } from "./spotlight.js";

/** A lesson's words, step by step, each at its moment of the run. */
export class LessonPanel {
  /**
   * @param {Lesson} lesson
   * @param {Clock} clock
   * @param {Spotlight[]} spotlights one a scene
   * @param {{entered: (step: Step) => void, leave: (direction: 1 | -1) => void}} tell
   */
  constructor(lesson, clock, spotlights, tell) {
    this.lesson = lesson;
    this.clock = clock;
    this.spotlights = spotlights;
    this.tell = tell;
    this.places = lesson.steps.map(({ at }) => Math.fround(at));
    /** Where each step has a later moment than the last, the words follow the playhead. */
    this.follows = this.places.every((at, step) => !step || at > this.places[step - 1]);
    this.current = 0;
    this.shown = -1;
    /** Whether the clock is playing on to the present step. */
    this.arriving = false;
    this.text = element("div", { class: "cue", role: "status", tabindex: "0" });
    this.progress = element("span", { class: "quiet" });
    this.back = button("Back", () => this.current && this.previous());
    this.forward = button("Continue", () => this.next());
    this.forward.classList.add("primary");
    const row = element("div", { class: "row" }, this.back, this.forward, this.progress);
    this.element = element("div", { class: "lesson" }, row, this.text);
    watchPointing(this.text, (highlight) => this.point(highlight));
  }

  /** @param {number} step */
  jump(step) {
    this.current = step;
    this.arriving = false;
    this.clock.seek(this.places[step]);
  }

  next() {
    const { clock, places, current } = this;
    if (this.arriving && clock.playing) return this.jump(current);
    if (current === places.length - 1)
      return this.lesson.onward ? this.tell.leave(1) : this.jump(0);
    if (!this.lesson.steps[current + 1].plays || places[current + 1] <= clock.at)
      return this.jump(current + 1);
    this.current++;
    this.arriving = true;
    clock.play(places[this.current]);
  }

  previous() {
    if (this.current) this.jump(this.current - 1);
    else this.tell.leave(-1);
  }

  /** @param {string | null} highlight */
  point(highlight) {
    this.spotlights.forEach((spotlight, scene) => {
      spotlight.pointed = highlight ? this.lesson.highlights[highlight][scene] : null;
      spotlight.stage.redraw();
    });
  }

  draw() {
    const { clock, lesson } = this;
    this.arriving &&= clock.playing;
    if (this.arriving) return; // the words tell of the moment, so they wait for it
    if (this.follows) this.current = Math.max(0, lastUpTo(this.places, clock.at));
    if (this.shown === this.current) return;
    const step = lesson.steps[(this.shown = this.current)];
    this.text.innerHTML = step.html; // typeset from the course's own files, never from a user's text
    this.text.prepend(element("h3", {}, step.title));
    this.text.scrollTop = 0;
    const last = this.current === lesson.steps.length - 1;
    setText(this.progress, `${this.current + 1} of ${lesson.steps.length}`);
    setText(this.forward, last ? lesson.onward || "Start again" : "Continue");
    this.back.setAttribute("aria-disabled", String(this.current === 0));
    this.spotlights.forEach((spotlight, scene) => {
      spotlight.ofStep = lesson.highlights[step.light][scene];
      spotlight.notes = scene ? [] : step.notes;
    });
    this.point(null);
    this.tell.entered(step);
  }
}
