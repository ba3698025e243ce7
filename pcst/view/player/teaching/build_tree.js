// Click a tree together and see its score against the optimum.
/** @import { Stage } from "../core/stage.js" */
/** @import { Marks, Options } from "../core/types.js" */
import { button, element, setText } from "../core/dom.js";
import { edgeName } from "../core/names.js";
import { number } from "../core/numbers.js";

/** @type {(target: Marks["target"], role: Marks["role"], items: Iterable<number>) => Marks} */
function always(target, role, chosen) {
  const items = Int32Array.from(chosen);
  const filled = (/** @type {number} */ value) => new Float32Array(items.length).fill(value);
  return {
    target,
    role,
    legend: "",
    items,
    start: filled(0),
    end: filled(Infinity),
    weight: filled(1),
    series: new Uint8Array(items.length),
  };
}

/**
 * @param {Stage} stage
 * @param {NonNullable<Options["optimum"]>} optimum
 * @param {import("../core/clock.js").Clock} clock whose end shows the bare graph
 * @returns {import("../panels/side.js").Panel}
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
    const ends = [...edges].map((edge) => [graph.ends[2 * edge], graph.ends[2 * edge + 1]]);
    const nodes = new Set(edges.size || lone < 0 ? ends.flat() : [lone]);
    const reached = new Set([...nodes].slice(0, 1));
    for (const node of reached)
      ends
        .filter((pair) => pair.includes(node))
        .flat()
        .forEach((end) => reached.add(end));
    const cost = [...edges].reduce((sum, edge) => sum + graph.costs[edge], 0);
    const lost = graph.prizes.reduce((sum, prize, node) => sum + (nodes.has(node) ? 0 : prize), 0);
    const sum = `Edges ${number(cost)} + lost prizes ${number(lost)} = ${number(cost + lost)}.`;
    const best = cost + lost <= optimum.objective * (1 + 1e-9);
    const fault =
      reached.size < nodes.size
        ? "The pieces are not joined yet."
        : edges.size >= nodes.size && edges.size
          ? "That closes a cycle; a tree has none."
          : "";
    setText(
      score,
      `${sum} ${fault || (best ? "That is the optimum!" : `The optimum is ${number(optimum.objective)}.`)}`,
    );
    score.dataset.right = best && !fault ? "true" : "";
    toggles.forEach((each, edge) => each.setAttribute("aria-pressed", String(edges.has(edge))));
    stage.extraMarks = [always("edges", "tree", edges), always("nodes", "tree", nodes)];
    if (nodes.size) clock.seek(1);
    stage.redraw();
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
      { class: "scroll" },
      score,
      list,
      element("div", { class: "row" }, ...actions),
    ),
    draw() {},
  };
}
