// A run that can be worked out on paper: the path A –4– B –6– C –20– D with prizes 9, 0, 12 and 3.
// D dies at t = 3, A takes in B at t = 4, and they merge with C at t = 5.
import { addUpClusters } from "../../pcst/view/player/core/unpack.js";

export function pathScene(changes = {}) {
  const moats = {
    nodeCount: 4,
    root: -1,
    costs: Float64Array.of(4, 6, 20),
    nodePrizes: Float64Array.of(9, 0, 12, 3),
    parts: Int32Array.of(0, 1, 2, 4),
    mergeEdges: Int32Array.of(0, 1),
    born: Float64Array.of(0, 0, 0, 0, 4, 5),
    lifetime: Float64Array.of(4, 0, 5, 3, 1, 0),
    surplus: Float64Array.of(9, 0, 12, 3, 5, 11),
    bornAt: Float32Array.of(0, 0, 0, 0, 0.5, 0.625),
    diedAt: Float32Array.of(Infinity, 0, Infinity, 0.375, Infinity, Infinity),
    eventAt: Float32Array.of(0, 0.375, 0.5, 0.625),
    eventTime: Float64Array.of(0, 3, 4, 5),
    growthEndsAt: 0.75,
    pruningEndsAt: 1,
    pruning: "strong",
    multiplier: 1,
  };
  addUpClusters(moats);
  const graph = {
    name: "path",
    problem: "pcst",
    nodeCount: 4,
    grid: null,
    ids: Int32Array.of(0, 1, 2, 3),
    labels: ["A", "B", "C", "D"],
    positions: Float64Array.of(0, 0, 4, 0, 10, 0, 30, 0),
    gap: 4,
    byImportance: Int32Array.of(2, 0, 1, 3),
    ends: Int32Array.of(0, 1, 1, 2, 2, 3),
    costs: moats.costs,
    prizes: moats.nodePrizes,
    nodeCosts: null,
    treeCost: null,
    sources: null,
    root: -1,
    terminals: Int32Array.of(),
    pairs: [],
    pairTags: [],
    nodeTips: [],
    edgeTips: [],
    ...changes.graph,
  };
  const answer = {
    nodes: Int32Array.of(0, 1, 2),
    edges: Int32Array.of(0, 1),
    toward: Int32Array.of(-1, -1, -1, 2),
    stepCosts: Float64Array.of(0, 0, 0, 20),
    removedAt: Float32Array.of(-1, -1, -1, -1),
    isCheapest: true,
    multiplier: 1,
    budgetLeft: null,
    ...changes.answer,
  };
  return {
    moats,
    undrawn: null,
    whole: { x: 15, y: 0, width: 30, height: 10, margin: 0 },
    close: null,
    closeFromAt: 1,
    steps: { at: Float32Array.of(0, 1) },
    marks: [],
    forced: [],
    meets: [],
    captions: [],
    edgeCaptions: [],
    columns: [],
    ...changes,
    graph,
    answer,
  };
}
