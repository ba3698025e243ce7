// Points of the picture for the nodes of a path, of which the layout may hold only some.
/** @import { Directory } from "./directory.js" */
/** @import { Stop } from "../drawing/choices.js" */

const DIRECTIONS = 32;

/**
 * @param {Directory} directory
 * @param {number[]} path ids, of which the last is drawn if the path leads to the tree
 * @returns {Stop[]}
 */
export function stopsOf(directory, path) {
  const { graph, undrawn, whole } = directory.scene;
  /** @type {Stop[]} */
  const stops = [];
  for (const id of path.toReversed()) {
    const node = directory.place(id);
    const [known, place] = node >= 0 ? [graph.positions, node] : [undrawn?.positions, id];
    const from = stops.at(-1) ?? { x: whole.x + whole.width / 2, y: whole.y - whole.height / 2 };
    const [x, y] = known ? [known[2 * place], known[2 * place + 1]] : freePlace(graph, from, stops);
    stops.push({ node, x, y, name: directory.name(id), prize: directory.prize(id) });
  }
  return stops.reverse();
}

/**
 * A point near another, as far as can be from the drawn nodes and the stops so far.
 * @param {import("../core/types.js").Graph} graph
 * @param {{x: number, y: number}} from
 * @param {Stop[]} stops
 */
function freePlace({ positions, gap }, from, stops) {
  const step = gap > 0 && gap < 1e9 ? gap : 1;
  const others = [...positions, ...stops.flatMap(({ x, y }) => [x, y])];
  let [best, most] = [[from.x + step, from.y], -Infinity];
  for (const distance of [1.5, 2.5, 4].map((steps) => steps * step)) {
    for (let turn = 0; turn < DIRECTIONS; turn++) {
      const x = from.x + distance * Math.cos((2 * Math.PI * turn) / DIRECTIONS);
      const y = from.y + distance * Math.sin((2 * Math.PI * turn) / DIRECTIONS);
      let room = Infinity;
      for (let i = 0; i < others.length; i += 2)
        room = Math.min(room, Math.hypot(others[i] - x, others[i + 1] - y));
      const worth = Math.min(room, 1.5 * step) - 0.15 * distance;
      if (worth > most) [best, most] = [[x, y], worth];
    }
  }
  return best;
}
