// Text on the picture. A bare word or number is a node's name, a prize has a sign and a colour of
// its own, and a cost is a tag on its edge. Labels are placed in order of importance, as long as one
// fits without touching a node or another label.
/** @import { Painter } from "./canvas_painter.js" */
/** @import { Moment } from "./types.js" */
/** @import { Box, Label } from "./label_space.js" */
/** @import { Scene, Switches } from "../core/types.js" */
/** @import { View } from "../core/view.js" */
import { mix, textColourOn } from "./colours.js";
import { boxesAround, LabelSpace } from "./label_space.js";
import { eachMarked } from "./marks.js";
import { number, signed } from "../core/numbers.js";
import * as STYLE from "../style.js";

const COORDINATES = /^-?[\d.]+ -?[\d.]+$/; // such a name says nothing that the map does not

/** @typedef {(text: string) => number} Measure the width of a text, in its own size */

/**
 * The switches as they stand: what the user has not set follows the space that there is.
 * @param {View} view
 * @param {Moment} moment
 * @returns {Switches}
 */
export function switchesFor({ graph, scene, visibleCount, named }, { labels, at }) {
  const numbered = /^\d+$/.test(graph.labels?.[0] ?? "");
  const shown = scene.answer !== null && at >= (scene.steps.at.at(-1) ?? 0);
  const few = graph.ids.length <= STYLE.FEW_NODES;
  const plain = !scene.captions.length && graph.problem !== "mwcs";
  return {
    names:
      labels.names ??
      (named ||
        !numbered ||
        shown ||
        scene.captions.length > 0 ||
        visibleCount <= STYLE.MOST_NODES_ALL_NAMED),
    prizes: labels.prizes ?? few,
    costs: labels.costs ?? (graph.costs.length <= STYLE.FEW_EDGES && plain),
  };
}

/**
 * @param {Painter} painter
 * @param {View} view
 * @param {Moment} moment
 * @param {Map<number, string>} fills of the nodes that hold their names
 * @param {{nodes: Uint8Array, edges: Uint8Array, key: number}} hidden
 */
export function drawLabels(painter, view, moment, fills, hidden) {
  const { graph, palette, textSize: size } = view;
  const switches = switchesFor(view, moment);
  for (const [node, fill] of view.named && switches.names ? fills : []) {
    const style = { colour: textColourOn(fill), size: Math.min(size, 1.15 * view.unit) };
    painter.text(view.x[node], view.y[node] + 0.5, graph.labels?.[node] ?? "", style);
  }
  const key = JSON.stringify([switches, moment.labels, hidden.key, moment.spotlight]);
  if (view.labels?.key !== key)
    view.labels = { key, placed: placeLabels(view, moment, hidden, widthOf) };
  const halo = palette.background;
  for (const { box, lines, prize, colour, leader, tag } of view.labels.placed) {
    if (tag) {
      const [left, right] = [box.x - box.width / 2, box.x + box.width / 2];
      const [top, bottom] = [box.y - box.height / 2, box.y + box.height / 2];
      painter.polygon(
        [left, top, right, top, right, bottom, left, bottom],
        mix(palette.faint, halo, STYLE.TAG_TINT),
      );
      painter.text(box.x, box.y + 0.5, lines[0], {
        colour: palette.ink,
        size: STYLE.TAG_SIZE * size,
      });
      continue;
    }
    if (leader.length) painter.lines(leader, palette.quiet, 1);
    lines.forEach((line, row) => {
      const y = box.y + (row - (lines.length - 1) / 2) * STYLE.LINE_HEIGHT * size;
      const after = prize && row === lines.length - 1 ? prize : "";
      const gap = line && after ? size / 4 : 0;
      if (line)
        painter.text(box.x - (widthOf(after) * size + gap) / 2, y, line, { colour, size, halo });
      const style = { colour: palette.prize, size, halo };
      if (after) painter.text(box.x + (widthOf(line) * size + gap) / 2, y, after, style);
    });
  }
}

/**
 * @param {View} view
 * @param {Moment} moment
 * @param {{nodes: Uint8Array, edges: Uint8Array}} hidden
 * @param {Measure} measure
 * @returns {Label[]}
 */
export function placeLabels(view, moment, hidden, measure) {
  const { graph, scene, palette, textSize: size } = view;
  const switches = switchesFor(view, moment);
  const space = occupied(view, moment, hidden);
  /** @type {Label[]} */
  const placed = [];

  /** @type {(spot: number[], lines: string[], prize: string, colour: string, insist: boolean) => boolean} */
  function beside([x, y, radius], lines, prize, colour, insist) {
    const widths = lines.map((line, row) => measure(row < lines.length - 1 ? line : line + prize));
    const width = (Math.max(...widths) + (prize ? 0.25 : 0)) * size + 2;
    for (const far of insist ? STYLE.LEADER_LENGTHS : [0]) {
      const box = space.claim(
        boxesAround(x, y, radius + 3.5 + far, width, STYLE.LINE_HEIGHT * size * lines.length),
        insist ? undefined : graph.map ? STYLE.MOST_COVERED_ON_MAPS : STYLE.MOST_COVERED,
      );
      if (box)
        return (
          placed.push({
            box,
            lines,
            prize,
            colour,
            leader: far ? leaderTo(box, x, y, radius) : [],
          }) > 0
        );
    }
    return false;
  }

  /** @type {(edge: number, text: string, tag: boolean) => void} */
  function along(edge, text, tag) {
    const [u, v] = [graph.ends[2 * edge], graph.ends[2 * edge + 1]];
    const [dx, dy] = [view.x[v] - view.x[u], view.y[v] - view.y[u]];
    const [length, width] = [
      Math.hypot(dx, dy),
      measure(text) * size * (tag ? STYLE.TAG_SIZE : 1) + 5,
    ];
    // On a small graph a tag would hide where the moats meet; on a large one it could be any edge's.
    const onEdge = tag && graph.ids.length > STYLE.FEW_NODES;
    if (!length || (onEdge && length < width + size)) return;
    const aside = (Math.abs(dy) * width + Math.abs(dx) * size) / length / 2 + view.lineWidth + 2;
    /** @param {number[]} ways distances from the edge */
    const boxesAt = (ways) =>
      STYLE.PLACES_ALONG_EDGE.flatMap((share) =>
        ways.map((way) => ({
          x: view.pointOn(edge, share).x - (dy * way) / length,
          y: view.pointOn(edge, share).y + (dx * way) / length,
          width,
          height: STYLE.LINE_HEIGHT * size,
        })),
      );
    let box = space.claim(boxesAt(onEdge ? [0] : [aside, -aside]));
    // Lessons count with every cost, so where two nodes leave no room, it stands clear of them.
    const clear = aside + Math.max(reachOf(view, u), reachOf(view, v));
    if (view.named) box ??= space.claim(boxesAt([clear, -clear]));
    if (box) placed.push({ box, lines: [text], prize: "", colour: palette.quiet, leader: [], tag });
  }

  const captions = new Map(switches.names || view.named ? scene.captions : []);
  /** @type {(prize: number) => string} */
  const prizeText = (prize) => (switches.prizes && prize ? signed(prize) : "");
  const pairTags = new Map(graph.pairTags);
  const done = new Set();
  for (const { node, x, y, name, prize } of moment.spotlight?.stops.slice(0, 6) ?? []) {
    if (node >= 0 && (view.named || captions.has(node))) continue;
    const radius = node < 0 ? 5 : reachOf(view, node);
    const spot = [
      x * view.scale + view.left,
      y * view.scale + view.top,
      radius + (done.size ? 0 : 6),
    ];
    if (view.holds(spot[0], spot[1]))
      beside(spot, [shortened(name)], prizeText(prize), palette.ink, true);
    done.add(node);
  }

  const asked = moment.labels.names || moment.labels.prizes;
  const all =
    view.visibleCount <=
    Math.max(
      STYLE.FEW_NODES,
      Math.min(
        STYLE.MOST_NODES_ALL_NAMED,
        (view.width * view.height) / STYLE.AREA_PER_NODE_ALL_NAMED,
      ),
    );
  const numbered = /^\d+$/.test(graph.labels?.[0] ?? "");
  // Numbers say little, so unless they are asked for, few are written, and none on a named map.
  const sparing = numbered && !moment.labels.names;
  let [labelsLeft, tries] = [
    (view.width * view.height * (asked ? 3 : sparing ? 0.4 : 1)) / STYLE.AREA_PER_LABEL,
    0,
  ];
  for (const node of graph.byImportance) {
    if (!view.sees(node) || hidden.nodes[node] || done.has(node)) continue;
    if (tries >= STYLE.MOST_LABEL_TRIES || (!all && labelsLeft <= 0 && !captions.has(node))) break;
    const chosen = !scene.answer || view.inAnswer[node] > 0;
    const wanted = sparing
      ? !captions.size && (all || chosen)
      : all || asked || chosen || graph.prizes[node] > 0;
    const label = graph.labels?.[node] ?? "";
    const telling = moment.labels.names || !COORDINATES.test(label);
    const name = switches.names && !view.named && wanted && telling ? shortened(label) : "";
    const caption = captions.get(node);
    const prize = pairTags.get(node) ?? prizeText(graph.prizes[node]);
    if (!caption && !name && !prize) continue;
    const spot = [view.x[node], view.y[node], reachOf(view, node)];
    const insist = Boolean(caption) || (chosen && tries < STYLE.LEADING_NODES) || view.named;
    tries++;
    if (
      beside(
        spot,
        caption ? wrapped(caption) : [name],
        prize,
        chosen || caption ? palette.ink : palette.quiet,
        insist,
      )
    )
      labelsLeft--;
  }

  if (switches.names) for (const [edge, text] of scene.edgeCaptions) along(edge, text, false);
  tries = 0;
  for (const edge of switches.costs
    ? new Set([...(scene.answer?.edges ?? []), ...graph.costs.keys()])
    : []) {
    const [u, v] = [graph.ends[2 * edge], graph.ends[2 * edge + 1]];
    const long = Math.hypot(view.x[v] - view.x[u], view.y[v] - view.y[u]) > 1.8 * size;
    if (
      !long ||
      !(view.sees(u) || view.sees(v)) ||
      hidden.edges[edge] ||
      hidden.nodes[u] ||
      hidden.nodes[v]
    )
      continue;
    if (tries++ >= STYLE.MOST_LABEL_TRIES) break;
    const prize = graph.edgePrizes?.[edge];
    along(edge, number(graph.costs[edge]) + (prize ? ` ${signed(prize)}` : ""), true);
  }
  return placed;
}

/** @type {WeakMap<Scene, Float32Array>} */
const lastWeights = new WeakMap();

/** By node: the weight of its mark when the run has ended, or 0. @param {Scene} scene */
function weightsOf(scene) {
  let weights = lastWeights.get(scene);
  if (weights) return weights;
  const found = (weights = new Float32Array(scene.graph.ids.length));
  for (const marks of scene.marks.filter(
    ({ target, role }) => target === "nodes" && role !== "hidden",
  ))
    eachMarked(marks, 1, (node, row) => (found[node] = marks.weight[row]));
  lastWeights.set(scene, found);
  return found;
}

/** How far a node reaches, with its mark or gauge. @type {(view: View, node: number) => number} */
function reachOf(view, node) {
  const weight = weightsOf(view.scene)[node];
  const radius = Math.max(view.radius[node], weight && view.markedRadius(node, weight));
  return radius + (view.named ? 3 : 0);
}

/**
 * The screen with its nodes taken, and the edges that matter marked.
 * @param {View} view
 * @param {Moment} moment
 * @param {{nodes: Uint8Array}} hidden
 */
function occupied(view, { spotlight }, hidden) {
  const { graph, scene } = view;
  const space = new LabelSpace(view.width, view.height);
  /** @type {(x: number, y: number, radius: number) => void} */
  const take = (x, y, radius) => space.take({ x, y, width: 2 * radius, height: 2 * radius });
  /** @type {number[]} */
  const lines = [];
  const few = graph.costs.length <= STYLE.MOST_EDGES_AVOIDED;
  for (const edge of few ? graph.costs.keys() : (scene.answer?.edges ?? []))
    view.addEdge(lines, 2 * edge);
  space.avoid(lines);
  const bar = { x: STYLE.LONGEST_SCALE_BAR * 0.75, y: view.height - STYLE.SCALE_BAR_INSET };
  if (graph.map) space.take({ ...bar, width: 2 * bar.x, height: 2 * STYLE.SCALE_BAR_INSET });
  for (let node = 0; node < graph.ids.length; node++) {
    if (view.sees(node, 20) && !hidden.nodes[node] && (weightsOf(scene)[node] || view.hasDot(node)))
      take(view.x[node], view.y[node], reachOf(view, node));
  }
  for (const { node, x, y } of spotlight?.stops ?? [])
    if (node < 0) take(x * view.scale + view.left, y * view.scale + view.top, 5);
  return space;
}

/** @type {(box: Box, x: number, y: number, radius: number) => number[]} */
function leaderTo(box, x, y, radius) {
  const [dx, dy] = [box.x - x, box.y - y];
  const from = radius / Math.hypot(dx, dy);
  const to = 1 - Math.min(box.width / 2 / Math.abs(dx), box.height / 2 / Math.abs(dy));
  return [x + from * dx, y + from * dy, x + to * dx, y + to * dy];
}

/** @param {string} name */
const shortened = (name) =>
  name.length > STYLE.LONGEST_LINE ? name.slice(0, STYLE.LONGEST_LINE - 1) + "…" : name;

/** At most three lines. @param {string} text */
function wrapped(text) {
  /** @type {string[]} */
  const lines = [];
  for (const word of text.split(/\s+/)) {
    const last = lines.length - 1;
    if (last === 2 || (last >= 0 && lines[last].length + word.length < STYLE.LONGEST_LINE))
      lines[last] += ` ${word}`;
    else lines.push(word);
  }
  return lines.map(shortened);
}

/** @type {Map<string, number>} */
const widths = new Map();
/** @type {CanvasRenderingContext2D | null} */
let ruler = null;

/** @type {Measure} */
function widthOf(text) {
  if (!widths.has(text)) {
    ruler ??= /** @type {CanvasRenderingContext2D} */ (
      document.createElement("canvas").getContext("2d")
    );
    ruler.font = "600 12px system-ui, sans-serif";
    widths.set(text, ruler.measureText(text).width / 12);
  }
  return widths.get(text) ?? 0;
}
