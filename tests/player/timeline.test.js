import assert from "node:assert/strict";
import { test } from "node:test";
import { Clock } from "../../pcst/view/player/core/clock.js";
import { MoatState } from "../../pcst/view/player/core/moat_state.js";
import { counted, number, signed } from "../../pcst/view/player/core/numbers.js";
import { pathScene } from "./scenes.js";

function clockWithSteps(reducedMotion = false) {
  const clock = new Clock(() => {}, { matches: reducedMotion });
  clock.steps = [0, 0.25, 0.5, 1];
  return clock;
}

function wait(clock, seconds) {
  for (let tenth = 0; tenth < 10 * seconds; tenth++) clock.tick(clock.lastTick + 100);
}

function stateAt(at, changes) {
  const { moats, graph } = pathScene(changes);
  const state = new MoatState(moats, graph);
  state.moveTo(at);
  return state;
}

test("stepping goes from event to event and stops at the ends", () => {
  const clock = clockWithSteps();
  clock.seek(0.3);
  const places = ["previous", "previous", "previous", "next", "next", "next", "next"].map((way) => {
    clock[way]();
    return clock.at;
  });
  assert.deepEqual(places, [0.25, 0, 0, 0.25, 0.5, 1, 1]);
});

test("playing follows the speed, rests at a pause, and starts again from the end", () => {
  const clock = clockWithSteps();
  Object.assign(clock, { pauses: [0.5], speed: 2 });
  clock.play();
  wait(clock, 1);
  assert.ok(Math.abs(clock.at - 2 / clock.length) < 1e-9);
  wait(clock, 9);
  assert.deepEqual([clock.at, clock.playing], [0.5, false]);
  clock.toggle();
  wait(clock, 9);
  assert.equal(clock.at, 1);
  clock.toggle();
  assert.deepEqual([clock.at, clock.playing], [0, true]);
});

test("a tab that was hidden for a minute does not skip the run", () => {
  const clock = clockWithSteps();
  clock.play();
  clock.tick(clock.lastTick + 60_000);
  assert.ok(clock.at < 0.05);
});

test("with reduced motion the playhead only ever rests on events", () => {
  const clock = clockWithSteps(true);
  const seen = new Set();
  for (clock.play(); clock.playing; wait(clock, 0.1)) seen.add(clock.at);
  assert.deepEqual([...seen], [0, 0.25, 0.5]);
});

test("moats pay for an edge from both ends", () => {
  const state = stateAt(0.5625);
  assert.equal(state.time, 4.5);
  assert.deepEqual(
    [0, 1, 2, 3].map((node) => state.reach(node)),
    [4.5, 0.5, 4.5, 3],
  );
  assert.equal(state.payment(0), null);
  assert.deepEqual(state.payment(1), { clusters: [4, 2], slack: 1, speed: 2, wait: 0.5 });
  assert.deepEqual(state.payment(2), { clusters: [2, 3], slack: 12.5, speed: 1, wait: 12.5 });
});

test("clusters have their members, surplus and status, also on the way back", () => {
  const state = stateAt(1);
  const listed = () =>
    state.outermost.map((each) => [state.name(each), state.surplus(each), state.status(each)]);
  assert.deepEqual(listed(), [
    ["{A, B, C}", 11, "active"],
    ["{D}", 0, "dead"],
  ]);
  state.moveTo(0.25);
  assert.deepEqual(listed(), [
    ["{D}", 1, "active"],
    ["{C}", 10, "active"],
    ["{A}", 7, "active"],
  ]);
  assert.equal(state.status(1), "no prize");
});

test("every cluster around a terminal is endless", () => {
  const state = stateAt(1, { graph: { terminals: Int32Array.of(0) } });
  assert.deepEqual([...state.endless], [1, 0, 0, 0, 1, 1]);
});

test("figures are rounded for reading, and one node is no plural", () => {
  assert.deepEqual([0.9798551, 12345.6, 0, 1.5e-7].map(number), [
    "0.9799",
    "12,346",
    "0",
    "1.50e-7",
  ]);
  assert.deepEqual([signed(2), signed(-0.5)], ["+2", "−0.5"]);
  assert.deepEqual(
    [1, 1200].map((each) => counted(each, "node")),
    ["1 node", "1,200 nodes"],
  );
});

test("a cluster that reaches the cap rests, and pays for no edge", () => {
  const { moats, graph } = pathScene();
  const paidAt = Float32Array.of(Infinity, Infinity, 0.5, Infinity, Infinity, 0.625);
  const state = new MoatState({ ...moats, paidAt }, graph);
  state.moveTo(0.375);
  assert.equal(state.status(2), "active");
  state.moveTo(0.5);
  assert.deepEqual([state.status(2), state.payment(1).speed], ["capped", 1]);
});
