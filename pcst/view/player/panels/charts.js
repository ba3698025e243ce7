// The merge dendrogram and the bound. Both run along the playhead, so they line up.
/** @import { Painter } from "../drawing/canvas_painter.js" */
/** @import { Clock } from "../core/clock.js" */
/** @import { MoatState } from "../core/moat_state.js" */
/** @import { Palette } from "../core/types.js" */
import { CanvasPainter } from "../drawing/canvas_painter.js";
import { element, setText } from "../core/dom.js";
import { nodeName } from "../core/names.js";
import { interpolate, number } from "../core/numbers.js";

const [LEFT, RIGHT] = [18, 8];
const MOST_BRANCHES = 160;

/** @typedef {(painter: Painter, across: (at: number) => number, height: number, palette: Palette) => void} Plot */

/**
 * @param {MoatState} state
 * @param {Clock} clock
 * @returns {import("../core/types.js").Panel}
 */
export function chartsPanel(state, clock) {
  const { moats } = state;
  const tree = chart(state, clock, "Merge dendrogram", dendrogram(state));
  if (!moats.eventBound.length)
    return {
      element: element("div", { class: "charts" }, element("h4", {}, "Merges"), tree.canvas),
      draw: tree.draw,
    };
  const bound = chart(state, clock, "Bound over time", boundCurve(state));
  const heading = element("h4");
  const side = state.graph.problem === "mwcs" ? "Upper" : "Lower";
  return {
    element: element(
      "div",
      { class: "charts" },
      element("h4", {}, "Merges"),
      tree.canvas,
      heading,
      bound.canvas,
    ),
    draw(palette) {
      setText(
        heading,
        `${side} bound ${number(interpolate(moats.eventAt, moats.eventBound, state.at))}`,
      );
      tree.draw(palette);
      bound.draw(palette);
    },
  };
}

/**
 * A plot whose future is pale. A click moves the playhead.
 * @param {MoatState} state
 * @param {Clock} clock
 * @param {string} label
 * @param {Plot} plot
 */
function chart(state, clock, label, plot) {
  const canvas = element("canvas", { role: "img", "aria-label": label });
  const painter = new CanvasPainter(canvas);
  const end = state.moats.growthEndsAt;
  /** @type {(at: number) => number} */
  const across = (at) => LEFT + (Math.min(at, end) / end) * (painter.width - LEFT - RIGHT);
  canvas.addEventListener("click", ({ offsetX }) =>
    clock.seek((end * (offsetX - LEFT)) / (painter.width - LEFT - RIGHT)),
  );
  return {
    canvas,
    /** @param {Palette} palette */
    draw(palette) {
      const [width, height] = [canvas.clientWidth, canvas.clientHeight];
      painter.begin(width, height);
      painter.layer("plot", `${width} ${height} ${palette.ink}`, 1, (layer) =>
        plot(layer, across, height, palette),
      );
      const x = across(state.at);
      painter.polygon([x, 0, width, 0, width, height, x, height], palette.background + "a8");
      painter.lines([x, 0, x, height], palette.ink, 1);
    },
  };
}

/**
 * A line a cluster, from its birth to its merge; dashed while it is dead.
 * @param {MoatState} state
 * @returns {Plot}
 */
function dendrogram(state) {
  const { parent, bornAt, diedAt, seat, series, prize, nodeCount, root } = state.moats;
  // A lineage is the chain of clusters with one seat. Of many, the richest are drawn.
  const worth = new Float64Array(nodeCount);
  prize.forEach(
    (value, cluster) => (worth[seat[cluster]] = seat[cluster] === root ? Infinity : value),
  );
  let seats = [...worth.keys()].filter((node) => nodeCount <= 30 || worth[node] > 0);
  if (seats.length > MOST_BRANCHES)
    seats = seats.sort((a, b) => worth[b] - worth[a]).slice(0, MOST_BRANCHES / 2);
  seats.sort((a, b) => state.first[a] - state.first[b]);
  const rows = new Map(seats.map((node, row) => [node, row]));
  return (painter, across, height, palette) => {
    const pitch = (height - 4) / Math.max(1, seats.length);
    /** @type {(cluster: number) => number} */
    const down = (cluster) => 2 + pitch * (0.5 + (rows.get(seat[cluster]) ?? NaN));
    const width = pitch > 5 ? 2 : 1;
    parent.forEach((above, cluster) => {
      const y = down(cluster);
      if (Number.isNaN(y)) return;
      const ends = above < 0 ? Infinity : bornAt[above];
      const [from, dies, to] = [bornAt[cluster], Math.min(diedAt[cluster], ends), ends].map(across);
      const colour = palette.series[series[cluster]];
      painter.lines([from, y, dies, y], colour, width);
      if (to > dies) painter.lines([dies, y, to, y], palette.muted, 1, true);
      if (above >= 0 && Math.abs(down(above) - y) > 0)
        painter.lines([to, y, to, down(above)], dies < to ? palette.muted : colour, 1);
    });
    if (pitch < 9) return;
    for (const node of seats.filter((each) => state.shown[each] >= 0)) {
      const name = nodeName(state.graph, state.shown[node]);
      if (name.length <= 2)
        painter.text(LEFT - 3, down(node), name, { colour: palette.ink, size: 10, align: "right" });
    }
  };
}

/**
 * @param {MoatState} state
 * @returns {Plot}
 */
function boundCurve({ moats: { eventAt, eventBound, eventTime, objective, growthEndsAt } }) {
  const values = [objective, eventBound[0], eventBound[eventBound.length - 1]];
  const [low, high] = [Math.min(...values), Math.max(...values)];
  return (painter, across, height, palette) => {
    /** @type {(value: number) => number} */
    const down = (value) => height - 16 - ((value - low) / (high - low || 1)) * (height - 32);
    const points = [];
    for (let i = 0; i < 200; i++) {
      for (const at of [i, i + 1].map((tick) => (tick / 200) * growthEndsAt)) {
        points.push(across(at), down(interpolate(eventAt, eventBound, at)));
      }
    }
    const [left, right] = [across(0), across(1)];
    const style = { colour: palette.quiet, size: 10 };
    painter.lines([left, height - 14, right, height - 14], palette.faint, 1);
    painter.lines([left, down(objective), right, down(objective)], palette.tree, 1.5, true);
    painter.lines(points, palette.active, 2.6);
    painter.text(left, down(objective) - 8, `objective ${number(objective)}`, {
      ...style,
      colour: palette.tree,
      align: "left",
    });
    painter.text(left, height - 6, "t = 0", { ...style, align: "left" });
    painter.text(
      (left + right) / 2,
      height - 6,
      number(interpolate(eventAt, eventTime, growthEndsAt / 2)),
      style,
    );
    painter.text(right, height - 6, number(eventTime[eventTime.length - 1]), {
      ...style,
      align: "right",
    });
  };
}
