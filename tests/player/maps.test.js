import assert from "node:assert/strict";
import { test } from "node:test";
import { View } from "../../pcst/view/player/core/view.js";
import { scaleBar } from "../../pcst/view/player/drawing/map.js";
import { hitAt } from "../../pcst/view/player/panels/hover.js";
import { pathScene } from "./scenes.js";

// The edge from C at (10, 0) to D at (30, 0) goes round by (10, 10) and (30, 10).
const bends = { points: Float64Array.of(10, 10, 30, 10), starts: Int32Array.of(0, 0, 0, 2) };
const camera = { projection: () => ({ scale: 10, left: 0, top: 0 }) };
const screen = { width: 400, height: 400, emphasis: 1 };
const view = new View(pathScene({ graph: { bends } }), camera, {}, screen);

test("a stretch of a street follows its bends, from either end", () => {
  const [forth, back] = [[], []];
  view.addEdge(forth, 4, 0.125, 0.5);
  view.addEdge(back, 5, 0, 0.375);
  assert.deepEqual(forth, [100, 50, 100, 100, 100, 100, 200, 100]);
  assert.deepEqual(back, [300, 0, 300, 100, 300, 100, 250, 100]);
  assert.deepEqual(view.pointOn(2, 0.5), { x: 200, y: 100, dx: 200, dy: 0 });
});

test("the pointer finds a street where it is drawn", () => {
  assert.deepEqual(hitAt(view, null, 200, 101), { kind: "edge", index: 2 });
  assert.equal(hitAt(view, null, 200, 1), null);
});

test("a scale bar has a round length, as in the stills", () => {
  assert.deepEqual(scaleBar(0.004, "km"), [50, "200 m"]);
  assert.deepEqual([scaleBar(30, "m")[1], scaleBar(1, "")[1]], ["2 km", "100 map units"]);
});
