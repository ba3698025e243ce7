import assert from "node:assert/strict";
import test from "node:test";
import { choicesAt, forecast, judge } from "../../pcst/view/player/teaching/forecast.js";
import { MoatState } from "../../pcst/view/player/core/moat_state.js";

/** A run before its first merge, in which the playhead's place is a tenth of the time. */
function unmerged(prizes, edges, time) {
  const nodes = [...prizes.keys()];
  const costs = edges.map(([, , cost]) => cost);
  const graph = {
    terminals: [],
    pairs: [],
    ids: nodes,
    labels: nodes.map((node) => String.fromCharCode(65 + node)),
    ends: edges.flatMap(([u, v]) => [u, v]),
    costs,
  };
  const moats = {
    nodeCount: nodes.length,
    root: -1,
    costs,
    parent: nodes.map(() => -1),
    born: nodes.map(() => 0),
    bornAt: nodes.map(() => 0),
    stopped: prizes,
    diedAt: prizes.map((prize) => prize / 10),
    size: nodes.map(() => 1),
    prize: prizes,
    surplus: prizes,
    seat: nodes,
    eventAt: [0, 1],
    eventTime: [0, 10],
  };
  const state = new MoatState(moats, graph);
  state.moveTo(time / 10);
  return state;
}

const PATH = [
  [0, 1, 8],
  [1, 2, 6],
  [2, 3, 5],
];
const edge = (index) => ({ kind: "edge", index });

test("an edge is paid by as many moats as are growing", () => {
  const state = unmerged([9, 9, 1, 0], PATH, 2);
  assert.deepEqual(
    [0, 1, 2].map((index) => forecast(state, edge(index)).wait),
    [2, 3, Infinity],
  );
  assert.match(forecast(state, edge(1)).reason, /3 unpaid and one moat pays.*t = 5/);
  assert.equal(forecast(state, { kind: "cluster", index: 0 }).wait, 7);
  assert.equal(forecast(state, { kind: "cluster", index: 2 }).wait, Infinity);
});

test("a wrong guess is told what comes first", () => {
  const verdict = judge(unmerged([9, 9, 1, 0], PATH, 0), edge(0), 1);
  assert.equal(verdict.right, false);
  assert.match(verdict.text, /tight at t = 4\. First comes this: \{C\} has 1 of prize left/);
});

test("a node stands for its cluster, and a tie is right", () => {
  const state = unmerged([9, 9, 3, 0], PATH, 0);
  for (const guess of [{ kind: "node", index: 2 }, edge(1)]) {
    assert.equal(judge(state, guess, 3).right, true);
    assert.match(judge(state, guess, 3).text, /ties/);
  }
  assert.equal(judge(state, edge(0), 3).right, false);
});

test("a small graph offers everything, in its own order", () => {
  assert.deepEqual(
    choicesAt(unmerged([9, 9, 1, 0], PATH, 2)).choices.map(({ text }) => text),
    ["A–B goes tight", "B–C goes tight", "C–D goes tight", "{A} dies", "{B} dies"],
  );
});

test("a large graph offers a shortlist with the winner, which is not put first", () => {
  const chain = [...Array(24).keys()].map((node) => [node, node + 1, 40 - node]);
  const { shortened, choices } = choicesAt(unmerged(Array(25).fill(99), chain, 0));
  assert.ok(shortened && choices.length <= 7);
  assert.ok(choices.findIndex(({ text }) => text === "X–Y goes tight (17 unpaid)") > 0);
});
