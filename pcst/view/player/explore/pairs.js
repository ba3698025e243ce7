// Why a node is in a Steiner forest or out of it.
/** @import { Directory } from "./directory.js" */
/** @import { Answer } from "../core/types.js" */
import { pairName } from "../core/names.js";
import { counted } from "../core/numbers.js";

/** @typedef {{text: string, at?: number}} Reason `at` is the place of the playhead that shows it */

const MOST_NAMED = 4;

/** @type {(directory: Directory, answer: Answer, id: number) => Reason[]} */
export function whyInForest(directory, answer, id) {
  const { graph } = directory.scene;
  const sides = sidesOf(directory, answer, directory.place(id));
  const places = [...graph.pairs.keys()];
  const own = places.filter((place) => graph.pairs[place].includes(id));
  const passing = places.filter(
    (place) =>
      !own.includes(place) &&
      new Set(graph.pairs[place].map((each) => sides.get(directory.place(each)))).size > 1,
  );
  /** @type {(place: number) => string} */
  const described = (place) => {
    const pair = graph.pairs[place];
    const names =
      pair.length > MOST_NAMED
        ? [counted(pair.length, "node")]
        : pair.map((each) => directory.name(each));
    return `${pairName(graph, place)} (${names.join(", ")})`;
  };
  /** @type {(some: number[]) => string} */
  const listed = (some) =>
    some.length > MOST_NAMED ? counted(some.length, "pair") : some.map(described).join(" and ");
  const texts = [];
  if (own.length) texts.push(`It belongs to ${listed(own)}, so the forest must hold it.`);
  if (passing.length) texts.push(`The forest connects ${listed(passing)} through it.`);
  if (!texts.length) texts.push("No pair needs it, but this forest was not pruned.");
  return texts.map((text) => ({ text }));
}

/** @type {(directory: Directory, answer: Answer, id: number) => Reason[]} */
export function whyNotInForest({ scene: { moats } }, answer, id) {
  const reason = { text: "It is in no pair, and the forest connects every pair without it." };
  if (!moats) return [reason];
  const at = answer.removedAt[id];
  return at < 0
    ? [reason, { text: "No moat reached it.", at: moats.growthEndsAt }]
    : [reason, { text: "A moat reached it, but reverse deletion took its edges.", at }];
}

/**
 * By node of one tree: the neighbour of `centre` through which it is reached.
 * @type {(directory: Directory, answer: Answer, centre: number) => Map<number, number>}
 */
function sidesOf({ scene: { graph } }, answer, centre) {
  /** @type {number[][]} */
  const neighbours = [];
  for (const edge of answer.edges)
    for (const end of [2 * edge, 2 * edge + 1])
      (neighbours[graph.ends[end]] ??= []).push(graph.ends[end ^ 1]);
  const sides = new Map([[centre, centre]]);
  for (const [node, side] of sides)
    for (const next of neighbours[node] ?? [])
      if (!sides.has(next)) sides.set(next, node === centre ? next : side);
  return sides;
}
