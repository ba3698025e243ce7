// What the player does for a class: lessons, Predict, the proof, a clicker's keys and TikZ.
/** @import { Player } from "../player.js" */
/** @import { Stage } from "../core/stage.js" */
/** @import { Lesson, Step, TeachingOptions } from "./types.js" */
import { buildTreePanel } from "./build_tree.js";
import { button, download } from "../core/dom.js";
import { clamp } from "../core/numbers.js";
import { LessonPanel } from "./lesson.js";
import { multiplierPanel } from "./multiplier.js";
import { predictPanel } from "./predict.js";
import { PROOF_VIEWS, proofPanel } from "./proof/panel.js";
import { Spotlight } from "./spotlight.js";
import { tikzPainter } from "./tikz_painter.js";

const MOST_NODES = 60;
const MOST_EDGES_IN_PROOF = 300;

/** @type {(options: object) => TeachingOptions} */
const ours = (options) => options;

/**
 * @param {Player} player
 * @returns {import("../core/types.js").Plugin}
 */
export function plugin(player) {
  const { clock } = player;
  const proofChoice = { view: "dual" };
  /** @type {LessonPanel | null} */
  let lesson = null;
  /** @type {ReturnType<typeof proofPanel> | null} */
  let proof = null;
  const tikz = button("TikZ", () => player.stages.forEach(saveTikz));
  tikz.title = tikz.ariaLabel = "Save this moment as TikZ";

  /** @param {Step} step */
  function entered({ show }) {
    const isProof = show in PROOF_VIEWS;
    if (show) player.openTab(isProof ? "Proof" : show);
    if (player.tab === "Proof") proof?.choose(isProof ? show : "dual");
    // A step that needs no tab of the proof has the column to itself.
    const { steps } = lesson?.lesson ?? { steps: [] };
    player.element.classList.toggle("prose", !show && steps.some((step) => step.show));
    if (lesson && !lesson.follows) rememberStep(lesson.lesson, lesson.current);
  }

  /** A clicker sends its keys wherever the focus happens to be. @param {KeyboardEvent} event */
  function click(event) {
    const [target] = event.composedPath();
    const mine = event.composedPath().includes(player.element);
    if (!/^Page(Up|Down)$/.test(event.key) || event.ctrlKey || event.metaKey || event.altKey)
      return;
    if (!(mine || (lesson && player.element.isConnected))) return;
    if (target instanceof Element && target.matches("select, textarea, [type=text]")) return;
    event.preventDefault();
    event.stopPropagation();
    (lesson ?? clock)[event.key === "PageDown" ? "next" : "previous"]();
  }
  addEventListener("keydown", click, true);

  return {
    keeps: (options, before) =>
      ours(options).lesson?.name === ours(before).lesson?.name ? undefined : false,
    show(options) {
      const { lesson: script, optimum, sweep } = ours(options);
      const [stage] = player.stages;
      const { state } = stage;
      const small = player.stages.length === 1 && isSmall(stage);
      const spotlights = script || small ? player.stages.map((each) => new Spotlight(each)) : [];
      const provable =
        state &&
        ["pcst", "steiner-forest"].includes(state.graph.problem) &&
        state.graph.costs.length <= MOST_EDGES_IN_PROOF;
      proof = small && provable ? proofPanel(spotlights[0], state, proofChoice) : null;
      /** @type {(direction: number) => void} */
      const leave = (direction) => player.send("turn", direction);
      lesson = script ? new LessonPanel(script, clock, spotlights, { entered, leave }) : null;
      if (script) lesson?.jump(rememberedStep(script));
      player.element.classList.remove("prose");
      return {
        top: [
          ...(lesson ? [lesson] : []),
          ...(optimum ? [buildTreePanel(stage, optimum, clock)] : []),
          ...(sweep ? [multiplierPanel(sweep, clock)] : []),
        ],
        tabs: {
          ...(small && state ? { Predict: predictPanel(stage, state, clock) } : {}),
          ...(proof ? { Proof: proof } : {}),
        },
        only: script?.tabs,
        tools: [tikz],
      };
    },
    draw() {
      const events = player.tab === "Predict" && player.stages[0].state?.moats.eventAt;
      clock.pauses = events ? [...events] : lesson?.follows ? lesson.places : [];
      player.element.classList.toggle("teaching", Boolean(lesson));
    },
    destroy: () => removeEventListener("keydown", click, true),
  };
}

/** Whether a stage shows all of a small run of moats. @param {Stage} stage */
function isSmall({ state, scene }) {
  if (!state?.moats.isPlain || scene.graph.grid || scene.note) return false;
  const { nodeCount, mergeEdges } = state.moats;
  return (
    nodeCount <= MOST_NODES && scene.graph.ids.length === nodeCount && !mergeEdges.includes(-1)
  );
}

/** @param {Stage} stage */
function saveTikz(stage) {
  const { width, height } = stage.painter;
  const painter = tikzPainter(width, height);
  // A wide picture shrinks to fit a page, so its labels are drawn larger where there is room.
  if (stage.view?.named) stage.draw(stage.moment, stage.view.palette, clamp(width / 550, 1, 1.6));
  stage.paint(painter);
  stage.redraw();
  const { title, graph } = stage.scene;
  const file = new Blob([painter.source()], { type: "application/x-tex" });
  download(file, `${title || graph.name || "pcst"}.tex`);
}

// Where the moment does not tell the step, that has a place of its own in the URL.

/** @param {Lesson} lesson */
function rememberedStep({ name, steps }) {
  const [whose, step] = (new URLSearchParams(location.hash.slice(1)).get("step") ?? "").split(".");
  return whose === name && Number(step) - 1 in steps ? Number(step) - 1 : 0;
}

/** @type {(lesson: Lesson, step: number) => void} */
function rememberStep({ name }, step) {
  const hash = new URLSearchParams(location.hash.slice(1));
  if (step) hash.set("step", `${name}.${step + 1}`);
  else hash.delete("step");
  const address = location.href.split("#")[0] + (hash.size ? `#${hash}` : "");
  if (address !== location.href) history.replaceState(history.state, "", address);
}
