/** @import { Painter } from "../drawing/canvas_painter.js" */
/** @import { Stage } from "../core/stage.js" */
/** @import { View } from "../core/view.js" */
/** @import { Highlight } from "./types.js" */
import { mix } from "../drawing/colours.js";
import { hasDiscs } from "../drawing/graph.js";
import { drawBands, drawNotes, drawOutline, lineOf } from "./shapes.js";

/** Lights up a part of one stage: what is pointed at, or else what the present step is about. */
export class Spotlight {
  /** @param {Stage} stage */
  constructor(stage) {
    this.stage = stage;
    /** @type {Highlight} */
    this.ofStep = {};
    /** @type {Highlight | null} */
    this.pointed = null;
    /** @type {[number, string][]} */
    this.notes = [];
    stage.underlays.push((painter, view) => {
      this.drawMoats(painter, view);
      this.drawRest(painter, view);
    });
    stage.overlays.push((painter, view) => drawNotes(painter, view, this.notes));
  }

  /** What is lit at this moment. */
  lit() {
    const { state, scene } = this.stage;
    const highlight = this.pointed ?? this.ofStep;
    const [nodes, edges] = [[...(highlight.nodes ?? [])], [...(highlight.edges ?? [])]];
    const [moats, sets] = [[...(highlight.moats ?? [])], [...(highlight.sets ?? [])]];
    /** @type {(target: string) => number[]} */
    const answer = (target) =>
      scene.marks
        .filter((marks) => marks.role === "tree" && marks.target === target)
        .flatMap(({ items, end }) => [...items].filter((_, row) => end[row] > 1));
    for (const name of highlight.live ?? []) {
      if (name === "tree") {
        nodes.push(...answer("nodes"));
        edges.push(...answer("edges"));
      } else if (name === "lost") {
        const lost = [...scene.graph.ids.keys()].filter((node) => !answer("nodes").includes(node));
        sets.push(...lost.map((node) => [node]));
      } else if (state && name === "moats") {
        moats.push(...[...state.top.keys()].filter((cluster) => state.moat(cluster) > 0));
      } else if (state) {
        moats.push(...state.outermost.filter((cluster) => state.status(cluster) === name));
      }
    }
    // A moat that cannot be seen as a band is shown by the set that it surrounds.
    const banded = moats.filter((cluster) => hasDiscs(scene.graph) && state?.moat(cluster));
    for (const cluster of moats)
      if (state && !banded.includes(cluster)) sets.push(state.members(cluster));
    return { nodes, edges, moats: banded, sets };
  }

  /**
   * @param {Painter} painter
   * @param {View} view
   */
  drawMoats(painter, view) {
    const [{ moats }, { state }, { palette }] = [this.lit(), this.stage, view];
    if (!state || !moats.length) return;
    painter.wash(palette.background, 1);
    drawBands(painter, view, state, (cluster) => {
      const colour = palette.series[state.moats.series[cluster]];
      return moats.includes(cluster)
        ? [colour, mix(colour, palette.background, state.moats.stripe[cluster] ? 0.42 : 0.58)]
        : [palette.faint, mix(palette.faint, palette.background, 0.2)];
    });
  }

  /**
   * @param {Painter} painter
   * @param {View} view
   */
  drawRest(painter, view) {
    const [{ nodes, edges, sets }, { palette }] = [this.lit(), view];
    const overlapping = new Set(sets.flat()).size < sets.flat().length;
    sets.sort((a, b) => b.length - a.length);
    sets.forEach((set, place) => {
      const colour = overlapping && place % 2 ? palette.added : palette.cut;
      const further = overlapping ? Math.min(3, sets.length - 1 - place) : 0;
      drawOutline(painter, view, set, colour, 1.2 * view.unit + 12 + 9 * further);
    });
    const glow = mix(palette.active, palette.background, 0.6);
    painter.lines(
      edges.flatMap((edge) => lineOf(view, edge)),
      glow,
      3 * view.lineWidth + 4,
    );
    painter.discs(
      nodes.flatMap((node) => [view.x[node], view.y[node], view.radius[node] + 9]),
      glow,
    );
  }
}

/**
 * Call back with the `data-light` under the pointer or the focus, and with null when there is none.
 * @param {HTMLElement} container
 * @param {(highlight: string | null) => void} point
 */
export function watchPointing(container, point) {
  /** @type {(target: EventTarget | null) => string | null} */
  const highlightOf = (target) =>
    (target instanceof Element && target.closest("[data-light]")?.getAttribute("data-light")) ||
    null;
  // A finger cannot hover, but its tap gives the focus, so that light stays until the next tap.
  const focused = () => highlightOf(container.querySelector(":focus"));
  container.addEventListener("pointerover", ({ target }) =>
    point(highlightOf(target) ?? focused()),
  );
  container.addEventListener("pointerleave", () => point(focused()));
  container.addEventListener("focusin", ({ target }) => point(highlightOf(target)));
  container.addEventListener("focusout", () => point(null));
}
