import assert from "node:assert/strict";
import test from "node:test";
import { SketchHistory } from "../../pcst/view/player/editor/sketch.js";

const START = {
  nodes: [
    { label: "A", x: 0, y: 0, prize: 4 },
    { label: "B", x: 3, y: 3, prize: 6 },
    { label: "C", x: 9, y: 0, prize: 8 },
  ],
  edges: [
    { u: 0, v: 1, cost: null },
    { u: 1, v: 2, cost: 5.4 },
  ],
  root: 2,
  pairs: [],
};

function editing() {
  const sent = [];
  const history = new SketchHistory(START, (sketch) => sent.push(structuredClone(sketch)));
  const step = (change) => (change(), history.commit());
  const costs = () => history.sketch.edges.map(({ cost }) => cost);
  return { history, sent, step, costs };
}

test("undo and redo walk through the steps, and a new step ends the redos", () => {
  const { history, sent, step } = editing();
  step(() => history.move(0, 1.04, 2));
  step(() => history.move(0, 1, 2)); // changes nothing, so it is no step
  step(() => history.addNode(5, 5));
  assert.equal(sent.length, 2);
  for (const direction of [-1, -1, -1]) history.travel(direction);
  assert.deepEqual([history.sketch, history.can(-1), sent.length], [START, false, 4]);
  history.travel(1);
  assert.deepEqual(history.sketch, sent[0]);
  step(() => history.join(0, 2));
  assert.equal(history.can(1), false);
});

test("only the last 200 states are kept", () => {
  const { history, step } = editing();
  for (let x = 1; x <= 250; x++) step(() => history.move(0, x, 0));
  while (history.can(-1)) history.travel(-1);
  assert.equal(history.sketch.nodes[0].x, 51);
});

test("removing a node renumbers the edges and the root", () => {
  const { history } = editing();
  history.remove({ kind: "node", index: 0 });
  assert.deepEqual([history.sketch.edges, history.sketch.root], [[{ u: 0, v: 1, cost: 5.4 }], 1]);
  history.remove({ kind: "node", index: 1 });
  assert.deepEqual([history.sketch.edges, history.sketch.root], [[], null]);
});

test("joining twice makes one edge", () => {
  const { history } = editing();
  assert.deepEqual([history.join(2, 0), history.join(0, 2), history.join(1, 0)], [2, 2, 0]);
});

test("Clear leaves one node, and can be undone", () => {
  const { history, step } = editing();
  step(() => history.clear());
  assert.deepEqual(history.sketch, { nodes: [START.nodes[0]], edges: [], root: null, pairs: [] });
  history.travel(-1);
  assert.deepEqual(history.sketch, START);
});

test("a name must be there and be new", () => {
  const { history } = editing();
  assert.match(history.rename(0, " B "), /already/);
  assert.match(history.rename(0, "  "), /needs a name/);
  assert.deepEqual(history.sketch, START);
  assert.equal(history.rename(0, " Mill "), "");
  assert.equal(history.sketch.nodes[history.addNode(1, 1)].label, "A");
});

test("whole costs follow the lengths, and typed ones stay", () => {
  const { history, step, costs } = editing();
  step(() => (history.whole = true));
  assert.deepEqual(costs(), [4, 5]);
  step(() => [4, 7].forEach((x) => history.move(1, x, 0))); // on the way, B–C is 5 long
  assert.deepEqual(costs(), [7, 5]);
  step(() => history.join(0, 2));
  assert.deepEqual([costs(), history.whole], [[7, 5, 9], true]);
  step(() => (history.whole = false));
  assert.deepEqual([costs(), history.whole], [[null, 5, null], false]);
});

test("whole costs outlast Clear", () => {
  const { history, step, costs } = editing();
  step(() => (history.whole = true));
  step(() => history.clear());
  step(() => history.addNode(2, 2));
  assert.deepEqual(costs(), [3]);
});

test("a pair replaces the prizes and the root, and follows its nodes", () => {
  const history = new SketchHistory(START, () => {});
  assert.equal(history.pair(1, 2), true);
  assert.equal(history.pair(2, 1), false);
  history.pair(0, 1);
  history.addNode(9, 9);
  assert.ok(history.sketch.root === null && history.sketch.nodes.every(({ prize }) => !prize));
  history.remove({ kind: "node", index: 0 });
  assert.deepEqual(history.sketch.pairs, [[0, 1]]);
});
