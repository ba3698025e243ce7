// What the table of the answer holds, and its order.
/** @import { Answer, Scene } from "../core/types.js" */
import { edgeName, nodeName } from "../core/names.js";
import { number, percent } from "../core/numbers.js";

/**
 * @typedef {object} TableColumn
 * @property {string} title
 * @property {(item: number) => string | number} value
 * @property {(value: number) => string} [format] makes it a column of numbers
 */

const BY_NAME = new Intl.Collator("en", { numeric: true });

/**
 * @param {Scene} scene
 * @param {Answer} answer
 * @param {"nodes" | "edges"} target
 * @returns {{items: number[], columns: TableColumn[]}} the items in their first order
 */
export function tableOf(scene, answer, target) {
  const { graph } = scene;
  /** @type {(title: string, values: ArrayLike<number> | null, format?: typeof number) => TableColumn[]} */
  const figures = (title, values, format = number) =>
    values ? [{ title, value: (item) => values[item], format }] : [];
  const extra = scene.columns
    .filter((column) => column.target === target)
    .flatMap(({ title, values, isShare }) => figures(title, values, isShare ? percent : number));
  if (target === "edges") {
    /** @type {TableColumn[]} */
    const tips = graph.edgeTips.some(Boolean)
      ? [{ title: "Details", value: (edge) => graph.edgeTips[edge] }]
      : [];
    return {
      items: [...answer.edges],
      columns: [
        { title: "Edge", value: (edge) => edgeName(graph, edge) },
        ...tips,
        ...figures("Cost", graph.costs),
        ...extra,
      ],
    };
  }
  const degrees = new Int32Array(graph.ids.length);
  for (const edge of answer.edges) for (const end of [0, 1]) degrees[graph.ends[2 * edge + end]]++;
  const [meets, inside] = [new Map(scene.meets), new Set(answer.nodes)];
  return {
    items: [...new Set([...graph.byImportance, ...inside])].filter((node) => inside.has(node)),
    columns: [
      { title: graph.labels ? "Node" : "Pixel", value: (node) => nodeName(graph, node) },
      ...(meets.size
        ? [{ title: "Meets", value: (/** @type {number} */ node) => meets.get(node) ?? "" }]
        : []),
      ...figures(
        graph.problem === "mwcs" ? "Weight" : "Prize",
        graph.prizes.some(Boolean) ? graph.prizes : null,
      ),
      ...figures("Cost", graph.nodeCosts),
      ...figures("Edges", extra.length > 1 || meets.size ? null : degrees),
      ...extra,
    ],
  };
}

/** Empty cells come last either way. @type {(items: number[], column: TableColumn, descending: boolean) => number[]} */
export function sorted(items, { value }, descending) {
  const rows = items.map((item) => ({ item, key: value(item) }));
  rows.sort(({ key: a }, { key: b }) => {
    if (a === "" || b === "") return Number(a === "") - Number(b === "");
    const order = typeof a === "number" ? a - Number(b) : BY_NAME.compare(a, String(b));
    return descending ? -order : order;
  });
  return rows.map(({ item }) => item);
}
