// Why a node is in the answer or out of it, from what the solver and view/scenes/reasons.py recorded.
/** @import { Directory } from "./directory.js" */
/** @import { Reason } from "./pairs.js" */
/** @import { Answer, Scene } from "../core/types.js" */
import { edgeName } from "../core/names.js";
import { counted, interpolate, number } from "../core/numbers.js";
import { whyInForest, whyNotInForest } from "./pairs.js";
import { accountOf, figuresOf, weighAddition, weighCut } from "./weighing.js";

/** @typedef {{inside: boolean, reasons: Reason[], path: number[]}} Verdict `path` holds ids */

/**
 * @param {Directory} directory
 * @param {Answer} answer
 * @param {number} id
 * @returns {Verdict}
 */
export function explain(directory, answer, id) {
  const { scene } = directory;
  const node = directory.place(id);
  const inside = answer.nodes.includes(node);
  const forced = new Map(scene.forced).get(node);
  /** @type {Reason[]} */
  const reasons = forced === undefined ? [] : [{ text: `You forced it ${forced ? "in" : "out"}.` }];
  if (scene.graph.pairs.length && forced === undefined) {
    const why = inside ? whyInForest : whyNotInForest;
    return { inside, reasons: why(directory, answer, id), path: [id] };
  }
  if (inside) return { inside, reasons: [...reasons, ...whyIn(scene, answer, node)], path: [id] };
  if (forced === false) return { inside, reasons, path: [id] };
  const path = [id];
  while (answer.toward && answer.toward[path[path.length - 1]] >= 0)
    path.push(answer.toward[path[path.length - 1]]);
  if (answer.toward) reasons.push({ text: priceOfJoining(directory, answer, path) });
  const { treeCost, sources } = scene.graph;
  if (treeCost !== null && (sources?.includes(id) ?? true)) {
    const account = accountOf([directory.prize(id)], treeCost + directory.cost(id));
    reasons.push({ text: weighAddition(scene, answer, "A tree of its own", account, "Adding") });
  }
  return { inside, reasons: [...reasons, ...howItWasLost(scene, answer, id)], path };
}

/** @type {(directory: Directory, answer: Answer, path: number[]) => string} */
function priceOfJoining(directory, answer, path) {
  if (!answer.nodes.length) return "The answer is empty.";
  if (path.length === 1) return "No path leads from the tree to it.";
  const outside = path.slice(0, -1);
  const account = accountOf(
    outside.flatMap((id) => [directory.prize(id), answer.stepPrizes?.[id] ?? 0]),
    sum(outside, (id) => (answer.stepCosts?.[id] ?? 0) + directory.cost(id)),
  );
  const way = `${answer.isCheapest ? "Its cheapest" : "A"} path to the tree (${counted(outside.length, "edge")}, to ${directory.name(path[outside.length])})`;
  if (directory.scene.graph.problem === "group")
    return `${way} would add ${number(account.cost)}. The tree meets every group without it.`;
  return weighAddition(directory.scene, answer, way, account, "Joining");
}

/** @type {(scene: Scene, answer: Answer, id: number) => Reason[]} */
function howItWasLost({ moats }, answer, id) {
  const removedAt = answer.removedAt[id];
  if (!moats) return removedAt < 0 ? [] : [{ text: "The run took it out.", at: removedAt }];
  /** @type {Reason[]} */
  const reasons = [];
  let [top, death] = [id, -1];
  for (let cluster = id; cluster >= 0; cluster = moats.parent[cluster]) {
    if (moats.diedAt[cluster] < Infinity && moats.prize[cluster] > 0) death = cluster;
    top = cluster;
  }
  if (death >= 0) {
    const who = death === id ? "It" : `Its cluster of ${counted(moats.size[death], "node")}`;
    const scale = moats.multiplier === 1 ? "" : ` (prizes × ${number(moats.multiplier)})`;
    const after = death === top ? "" : ", and was taken in later";
    const text = `${who} ran out of prize at t = ${number(moats.stopped[death])}${scale}${after}.`;
    reasons.push({ text, at: moats.diedAt[death] });
  }
  if (removedAt >= 0) {
    const isPruned = removedAt < moats.pruningEndsAt;
    const text = isPruned ? "Its branch was cut." : "A step after pruning took it out.";
    reasons.push({ text, at: removedAt });
  } else if (death !== top) {
    const text =
      top === id && !moats.prize[id]
        ? "No moat reached it."
        : "Its cluster was left out when growth ended.";
    reasons.push({ text, at: moats.growthEndsAt });
  }
  return reasons;
}

/** @type {(scene: Scene, answer: Answer, node: number) => Reason[]} */
function whyIn(scene, answer, node) {
  const { graph, moats } = scene;
  const [meets, forced] = [new Map(scene.meets), new Map(scene.forced)];
  if (node === graph.root) return [{ text: "It is the root." }];
  const { branch, stem, edges, hasCycle } = branchOf(scene, answer, node);
  const isOwnTree = stem < 0 && graph.treeCost !== null;
  const account = accountOf(
    [...branch.map((each) => graph.prizes[each]), ...edges.map((e) => graph.edgePrizes?.[e] ?? 0)],
    sum(edges, (edge) => graph.costs[edge]) +
      (isOwnTree ? (graph.treeCost ?? 0) : 0) +
      sum(branch, (each) => graph.nodeCosts?.[each] ?? 0),
  );
  const terminals = new Set([...graph.terminals, graph.root]);
  const needed = branch.filter((each) => terminals.has(each) || forced.get(each));
  const groups = new Set(branch.flatMap((each) => meets.get(each) ?? []));
  const what = `${stem < 0 ? "The tree around it" : "Its branch"} (${counted(branch.length, "node")}${isOwnTree && graph.treeCost ? ", with the price of a tree" : ""})`;
  /** @type {string[]} */
  const texts = [];
  if (meets.has(node)) texts.push(`It meets ${meets.get(node)}.`);
  else if (groups.size) texts.push(`It lies on the way to ${[...groups].join(", ")}.`);
  if (terminals.has(node) && !forced.has(node))
    texts.push("It is a terminal, so it must be reached.");
  else if (needed.length && !needed.includes(node))
    texts.push(`It lies on the way to ${counted(needed.length, "node")} that must be reached.`);
  const mayGo = !needed.length && (stem >= 0 || isOwnTree) && graph.problem !== "group";
  if (hasCycle) texts.push("Its part of the answer holds a cycle, so no branch is weighed here.");
  else if (mayGo) texts.push(weighCut(scene, answer, what, account));
  else texts.push(figuresOf(scene, answer, what, account));
  /** @type {Reason[]} */
  const reasons = texts.map((text) => ({ text }));
  const merge = moats && stem >= 0 ? moats.mergeEdges.indexOf(stem) : -1;
  if (moats && merge >= 0) {
    const at = moats.bornAt[moats.nodeCount + merge];
    const time = number(interpolate(moats.eventAt, moats.eventTime, at));
    reasons.push({ text: `Edge ${edgeName(graph, stem)} went tight at t = ${time}.`, at });
  }
  return reasons;
}

/**
 * What hangs on a node, seen from the root of its tree, else from a terminal or the leading node.
 * `stem` is the edge towards there, or -1; `edges` are the branch's with the stem.
 * @param {Scene} scene
 * @param {Answer} answer
 * @param {number} node
 */
function branchOf({ graph }, answer, node) {
  /** @type {Map<number, number[]>} by node: the places in `ends` of its neighbours */
  const around = new Map();
  for (const edge of answer.edges) {
    for (const end of [2 * edge, 2 * edge + 1]) {
      if (!around.has(graph.ends[end])) around.set(graph.ends[end], []);
      around.get(graph.ends[end])?.push(end ^ 1);
    }
  }
  /** Nodes with the edge that each was reached by. @type {(from: number, by: number) => Map<number, number>} */
  const walk = (from, by) => {
    const reached = new Map([[from, by]]);
    for (const [each, edge] of reached) {
      for (const end of around.get(each) ?? [])
        if (end >> 1 !== edge && !reached.has(graph.ends[end]))
          reached.set(graph.ends[end], end >> 1);
    }
    return reached;
  };
  const tree = walk(node, -1);
  const richest = [...tree.keys()].sort((a, b) => graph.prizes[b] - graph.prizes[a] || a - b)[0];
  const starts = new Set(graph.sources);
  const sources = [...tree.keys()].filter((each) => starts.has(graph.ids[each])).sort();
  const entered = new Set([...answer.edges].map((edge) => graph.ends[2 * edge + 1]));
  const tops = graph.directed ? [...tree.keys()].filter((each) => !entered.has(each)) : [];
  const anchor = [graph.root, ...tops, ...sources, ...graph.terminals, ...graph.byImportance].find(
    (each) => tree.has(each),
  );
  const stem = walk(anchor ?? richest, -1).get(node) ?? -1;
  const below = walk(node, stem);
  return {
    branch: [...below.keys()],
    stem,
    edges: [...below.values()].filter((edge) => edge >= 0),
    hasCycle: sum([...tree.keys()], (each) => around.get(each)?.length ?? 0) >= 2 * tree.size,
  };
}

/** @type {(items: number[], value: (item: number) => number) => number} */
const sum = (items, value) => items.reduce((total, item) => total + value(item), 0);
