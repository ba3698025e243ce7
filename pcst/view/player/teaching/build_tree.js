// Click a tree together and see its objective against the optimum.
/** @import { Stage } from "../core/stage.js" */
/** @import { Marks } from "../core/types.js" */
import { button, element, setText } from "../core/dom.js";
import { eachMarked } from "../drawing/marks.js";
import { edgeName } from "../core/names.js";
import { number } from "../core/numbers.js";

/** @type {(target: Marks["target"], role: Marks["role"], items: Iterable<number>) => Marks} */
function atTheEnd(target, role, chosen) {
  const items = Int32Array.from(chosen);
  const filled = (/** @type {number} */ value) => new Float32Array(items.length).fill(value);
  return {
    target,
    role,
    legend: "",
    items,
    start: filled(1),
    end: filled(Infinity),
    weight: filled(1),
    series: new Uint8Array(items.length),
  };
}

/**
 * @param {Stage} stage
 * @param {import("./types.js").Optimum} optimum
 * @param {import("../core/clock.js").Clock} clock whose end shows the bare graph
 * @returns {import("../core/types.js").Panel}
 */
export function buildTreePanel(stage, optimum, clock) {
  const { graph } = stage.scene;
  /** @type {Set<number>} */
  let edges = new Set();
  let lone = -1;
  const score = element("p", { class: "verdict", role: "status" });
  const toggles = [...graph.costs.keys()].map((edge) =>
    button(edgeName(graph, edge), () => toggle(edge)),
  );

  /** @param {number} edge */
  function toggle(edge) {
    if (!edges.delete(edge)) edges.add(edge);
    update();
  }

  function update() {
    const nodes = nodesOf(edges, lone);
    toggles.forEach((each, edge) => each.setAttribute("aria-pressed", String(edges.has(edge))));
    stage.extraMarks = [atTheEnd("edges", "tree", edges), atTheEnd("nodes", "tree", nodes)];
    if (nodes.size) clock.seek(1);
    stage.redraw();
  }

  /** @type {(chosen: Set<number>, alone: number) => Set<number>} */
  const nodesOf = (chosen, alone) =>
    new Set(chosen.size || alone < 0 ? [...chosen].flatMap(endsOf) : [alone]);

  /** @type {(edge: number) => number[]} */
  const endsOf = (edge) => [graph.ends[2 * edge], graph.ends[2 * edge + 1]];

  /** The verdict is on the tree in the picture: the lesson's until its end, then the student's. */
  function draw() {
    /** @type {Record<string, Set<number>>} */
    const seen = { nodes: new Set(), edges: new Set() };
    for (const marks of stage.moment.marks)
      eachMarked(marks, clock.at, (item) => seen[marks.target].add(item));
    const nodes = nodesOf(seen.edges, [...seen.nodes][0] ?? -1);
    const reached = new Set([...nodes].slice(0, 1));
    for (const node of reached)
      for (const ends of [...seen.edges].map(endsOf))
        if (ends.includes(node)) ends.forEach((end) => reached.add(end));
    const cost = [...seen.edges].reduce((sum, edge) => sum + graph.costs[edge], 0);
    const lost = graph.prizes.reduce((sum, prize, node) => sum + (nodes.has(node) ? 0 : prize), 0);
    const sum = `Edges ${number(cost)} + lost prizes ${number(lost)} = ${number(cost + lost)}.`;
    const best = cost + lost <= optimum.objective * (1 + 1e-9);
    const fault =
      reached.size < nodes.size
        ? "The pieces are not joined yet."
        : seen.edges.size >= nodes.size
          ? "That closes a cycle; a tree has none."
          : "";
    const verdict = best ? "That is the optimum!" : `The optimum is ${number(optimum.objective)}.`;
    const text = clock.at < 1 ? sum : `${sum} ${fault || verdict}`;
    setText(score, nodes.size ? text : "No tree yet. Click an edge to begin one.");
    score.dataset.right = best && !fault ? "true" : "";
  }

  /** @type {(chosen: number[], node: number) => void} */
  const choose = (chosen, node) => {
    [edges, lone] = [new Set(chosen), node];
    update();
  };
  const actions = [
    button("Clear", () => choose([], -1)),
    button("Show the optimum", () => choose(optimum.edges, optimum.nodes[0])),
  ];
  stage.tool = {
    click(hit) {
      if (hit?.kind === "edge") toggle(hit.index);
      else if (hit?.kind === "node" && !edges.size) choose([], hit.index);
    },
  };
  update();
  const list = element(
    "div",
    { class: "row chips", role: "group", "aria-label": "Edges of your tree" },
    ...toggles,
  );
  return {
    element: element(
      "div",
      { class: "build" },
      score,
      list,
      element("div", { class: "row" }, ...actions),
    ),
    draw,
  };
}
