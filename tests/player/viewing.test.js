import assert from "node:assert/strict";
import { test } from "node:test";
import { Camera } from "../../pcst/view/player/core/camera.js";
import { Gestures } from "../../pcst/view/player/core/gestures.js";
import { View } from "../../pcst/view/player/core/view.js";
import { placeLabels } from "../../pcst/view/player/drawing/labels.js";
import { pathScene } from "./scenes.js";

const around = (x, y) => ({ x, y, width: 2, height: 2, margin: 0 });

test("the camera closes in on a small answer at the end, unless the user has moved it", () => {
  const camera = new Camera([pathScene({ close: around(4, 0) })]);
  assert.equal(camera.follow(0.9, 1), false);
  assert.equal(camera.follow(1, 0.1), true);
  camera.follow(1, Infinity);
  assert.deepEqual(camera.home, around(4, 0));
  camera.zoomBy(2);
  camera.follow(0, Infinity);
  assert.deepEqual([camera.x, camera.zoom], [4, 2]);
});

test("answers far apart are each centred, at one scale", () => {
  const scenes = [pathScene({ close: around(1, 0) }), pathScene({ close: around(28, 3) })];
  const camera = new Camera(scenes);
  camera.follow(1, Infinity);
  for (const scene of scenes) {
    const { scale, left, top } = camera.projection(100, 100, scene);
    assert.deepEqual(
      [scale, scene.close.x * scale + left, scene.close.y * scale + top],
      [50, 50, 50],
    );
  }
});

test("an answer that another would dwarf is enlarged", () => {
  const large = { ...around(20, 0), width: 16, height: 16 };
  const scenes = [pathScene({ close: around(1, 0) }), pathScene({ close: large })];
  const camera = new Camera(scenes);
  camera.follow(1, Infinity);
  const { scale, left } = camera.projection(160, 160, scenes[0]);
  assert.deepEqual([camera.shift(scenes[0]).factor, scale, scale + left], [4, 40, 80]);
});

function touch(moves, owns = false) {
  const heard = [];
  const names = ["drag", "drop", "tap", "pan", "zoom"];
  const listener = Object.fromEntries(
    names.map((name) => [name, (...values) => heard.push([name, ...values])]),
  );
  const gestures = new Gestures({ ...listener, grab: () => owns, hover() {} });
  for (const [what, pointerId, offsetX] of moves)
    gestures[what]({ pointerId, pointerType: "touch", offsetX, offsetY: 0 });
  return heard;
}

test("a finger that trembles taps, and one that travels pans", () => {
  assert.deepEqual(
    touch([
      ["press", 1, 10],
      ["move", 1, 15],
      ["lift", 1, 15],
    ]),
    [["tap", 15, 0, true]],
  );
  assert.deepEqual(
    touch([
      ["press", 1, 10],
      ["move", 1, 40],
      ["lift", 1, 40],
    ]),
    [["pan", 30, 0]],
  );
});

test("a second finger makes a tool let go, pinches, and ends in no tap", () => {
  const moves = [
    ["press", 1, 10],
    ["press", 2, 30],
    ["move", 2, 50],
    ["lift", 2, 50],
    ["lift", 1, 10],
  ];
  assert.deepEqual(touch(moves, true), [
    ["drop", 10, 0, false],
    ["pan", 10, 0],
    ["zoom", 2, 30, 0],
  ]);
});

/** 600 named nodes, strewn in no pattern. */
function crowd(zoom, labels = {}) {
  const ids = Int32Array.from({ length: 600 }, (_, node) => node);
  const scene = pathScene({
    whole: { x: 15, y: 10, width: 30, height: 20, margin: 10 },
    answer: { nodes: ids },
    graph: {
      ids,
      gap: 0.4,
      byImportance: ids.toReversed(),
      labels: [...ids].map((node) => `GENE${node}`),
      prizes: Float64Array.from(ids),
      positions: Float64Array.from(
        [...ids].flatMap((node) => [30 * Math.sin(node ** 2) ** 2, (node * 7.31) % 20]),
      ),
    },
  });
  const camera = new Camera([scene]);
  camera.zoomBy(zoom);
  const view = new View(scene, camera, {}, { width: 900, height: 600, emphasis: 1 });
  const moment = { at: 1, labels, spotlight: null };
  return {
    view,
    placed: placeLabels(view, moment, { nodes: [], edges: [] }, (text) => 0.6 * text.length),
  };
}

test("labels touch no label, no node and no border, and the leading node has one", () => {
  const { view, placed } = crowd(1, { names: true, prizes: true });
  const nodes = [...view.x].map((x, node) => ({
    x,
    y: view.y[node],
    width: 2 * view.radius[node],
    height: 2 * view.radius[node],
  }));
  const boxes = placed.map(({ box }) => box);
  assert.ok(boxes.length > 20);
  assert.deepEqual([placed[0].lines, placed[0].prize], [["GENE599"], "+599"]);
  for (const box of boxes) {
    assert.ok(
      Math.abs(box.x - 450) + box.width / 2 <= 450 && Math.abs(box.y - 300) + box.height / 2 <= 300,
    );
    for (const other of [...nodes, ...boxes].filter((each) => each !== box))
      assert.ok(
        2 * Math.abs(box.x - other.x) >= box.width + other.width ||
          2 * Math.abs(box.y - other.y) >= box.height + other.height,
      );
  }
});

test("on a phone, a small graph shows the cost of an edge too short to hold it", () => {
  const scene = pathScene({ graph: { prizes: new Float64Array(4), terminals: [0, 1, 2, 3] } });
  const view = new View(scene, new Camera([scene]), {}, { width: 300, height: 300, emphasis: 1 });
  const moment = { at: 0, labels: {}, spotlight: null };
  const placed = placeLabels(view, moment, { nodes: [], edges: [] }, (text) => 0.6 * text.length);
  assert.deepEqual(
    placed.flatMap(({ lines }) => lines),
    ["4", "6", "20"],
  );
});

test("close up a larger share of the nodes is named, and none with the switch off", () => {
  const [far, near] = [1, 4]
    .map((zoom) => crowd(zoom))
    .map(({ view, placed }) => placed.length / view.visibleCount);
  assert.ok(far < 0.2 && near > 0.9);
  assert.deepEqual(crowd(4, { names: false, costs: false }).placed, []);
});
