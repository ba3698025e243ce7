import assert from "node:assert/strict";
import { test } from "node:test";
import { sorted, tableOf } from "../../pcst/view/player/explore/columns.js";
import { Directory } from "../../pcst/view/player/explore/directory.js";
import { readPlace, split, writePlace } from "../../pcst/view/player/explore/place.js";
import { explain } from "../../pcst/view/player/explore/reasons.js";
import { stopsOf } from "../../pcst/view/player/explore/stops.js";
import { pathScene } from "./scenes.js";

function why(id, changes) {
  const scene = pathScene(changes);
  return explain(new Directory(scene), scene.answer, id);
}

const PRUNED = {
  nodes: Int32Array.of(2),
  edges: Int32Array.of(),
  toward: Int32Array.of(1, 2, -1, 2),
  stepCosts: Float64Array.of(4, 6, 0, 20),
  removedAt: Float32Array.of(0.875, 0.875, -1, -1),
};

test("a node that is out has a path, a price, and the moment of its death", () => {
  assert.deepEqual(why(3), {
    inside: false,
    path: [3, 2],
    reasons: [
      {
        text: "Its cheapest path to the tree (1 edge, to C) costs 20 and collects 3. Joining it would lose 17.",
      },
      { text: "It ran out of prize at t = 3.", at: 0.375 },
    ],
  });
});

test("a pruned node has the moment of the cut", () => {
  const { path, reasons } = why(0, { answer: PRUNED });
  assert.deepEqual(path, [0, 1, 2]);
  assert.match(reasons[0].text, /2 edges, to C\) costs 10 and collects 9. Joining it would lose 1/);
  assert.deepEqual(reasons[1], { text: "Its branch was cut.", at: 0.875 });
});

test("a node that is in has its branch's balance, and the moment that it was joined", () => {
  assert.deepEqual(why(1).reasons, [
    {
      text: "Its branch (2 nodes) costs 10 and collects 9. Cutting it would gain 1. The algorithm missed this.",
    },
    { text: "Edge B–C went tight at t = 5.", at: 0.625 },
  ]);
  assert.match(
    why(1, { graph: { root: 0 } }).reasons[0].text,
    /costs 10 and collects 12. Cutting it would lose 2/,
  );
});

test("no cut is proposed where a forced node hangs on the branch, or in a cycle", () => {
  const said = (changes) =>
    why(1, changes)
      .reasons.map(({ text }) => text)
      .join(" ");
  assert.match(said({ forced: [[0, true]] }), /on the way to 1 node that must be reached/);
  const ring = {
    graph: { ends: Int32Array.of(0, 1, 1, 2, 2, 0) },
    answer: { edges: Int32Array.of(0, 1, 2) },
  };
  assert.match(said(ring), /cycle/);
  for (const changes of [ring, { forced: [[0, true]] }])
    assert.doesNotMatch(said(changes), /Cutting/);
  assert.doesNotMatch(why(0, { forced: [[0, true]] }).reasons[1].text, /Cutting/);
});

test("search prefers the very name, ignores case and accents, and reaches what is not drawn", () => {
  const labels = ["SUBCLASS", "ubc", "UBC2", "UBC", "Zürich"];
  const directory = new Directory(pathScene({ undrawn: { labels, prizes: new Float64Array(5) } }));
  assert.deepEqual(directory.search(" UBC", 9), [3, 1, 2, 0]);
  assert.deepEqual(directory.search("zurich", 9), [4]);
  assert.deepEqual(directory.search("", 9), []);
  const [undrawn, drawn] = stopsOf(directory, [4, 2]);
  assert.deepEqual([undrawn.node, undrawn.name, drawn.x], [-1, "Zürich", 10]);
  assert.ok([0, 4, 10, 30].every((x) => Math.hypot(undrawn.x - x, undrawn.y) >= 4));
});

test("a pixel is found by its place or by its number", () => {
  const directory = new Directory(pathScene({ graph: { grid: [3, 5], firstId: 1 } }));
  const found = ["(4, 2)", "1 0", "15", "5, 0", "0", "x"].map((text) => directory.search(text, 1));
  assert.deepEqual(found, [[14], [3], [14], [], [], []]);
});

test("the table sorts figures by size and names as people do", () => {
  const scene = pathScene({ graph: { labels: ["n10", "n9", "n100", "D"] } });
  const { items, columns } = tableOf(scene, scene.answer, "nodes");
  assert.deepEqual(
    columns.map(({ title }) => title),
    ["Node", "Prize", "Edges"],
  );
  assert.deepEqual(sorted(items, columns[0], false), [1, 0, 2]);
  assert.deepEqual(sorted(items, columns[1], true), [2, 0, 1]);
});

test("a place comes back exactly, only for its own graph, and beside what others wrote", () => {
  const place = {
    at: Math.fround(0.123456789),
    view: [-1.5, 2e-7, 3, 0],
    node: "a&b=#c",
    panel: "Answer",
  };
  const hash = `#step=2&${writePlace(place, "x")}`;
  assert.deepEqual(readPlace(hash, "x"), place);
  assert.equal(readPlace(hash, "y"), null);
  assert.equal(split(hash).others, "step=2");
  assert.deepEqual(readPlace("#at=7&view=1_2_0_0&of=x", "x"), {});
  assert.equal(writePlace({}, "x"), "");
});

test("cards count the price of a tree and prizes on edges", () => {
  const graph = { treeCost: 2, edgePrizes: Float64Array.of(1, 0, 0) };
  assert.match(why(2, { graph }).reasons[0].text, /price of a tree\) costs 12 and collects 22/);
  assert.equal(
    why(3, { graph }).reasons[1].text,
    "A tree of its own costs 2 and collects 3. Adding it would gain 1. The algorithm missed this.",
  );
});

test("cards name the multiplier of a size, and what is left of a budget", () => {
  assert.equal(
    why(1, { answer: { multiplier: 2 }, graph: { hasHubPenalty: true } }).reasons[0].text,
    "Its branch (2 nodes) costs 10 with hub penalties and collects 9, which counts as 18 since prizes are multiplied by 2. Cutting it would lose 8.",
  );
  const answer = { budgetLeft: 4 };
  assert.match(why(3, { answer }).reasons[0].text, /collects 3. Only 4 of the budget is left.$/);
  assert.match(why(1, { answer }).reasons[0].text, /collects 9. A budget asks for the most prize/);
});
