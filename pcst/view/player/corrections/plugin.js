// On a picture of pixels: its centre lines, and the tools with which the user corrects the result.
/** @import { Player } from "../player.js" */
/** @import { Options, Plugin } from "../core/types.js" */
/** @import { Stage, Tool } from "../core/stage.js" */
/** @import { Mark, Sheet } from "./marks.js" */
import { button, element, setText } from "../core/dom.js";
import { centreLines } from "./centre_lines.js";
import { drawMarks } from "./marks.js";
import { seeThrough } from "./see_through.js";

const MODES = {
  Move: "Drag to pan. Pick a tool to correct the result.",
  "Like this": "Draw short strokes on what you seek. Stay inside it.",
  "Not this": "Draw short strokes on what was found wrongly.",
  Join: "Click two or more points that must be joined.",
  Erase: "Brush over what must go.",
  Region: "Draw around the region to search.",
  Scale: "Drag along something of known length, and type that length.",
};
/** @type {Partial<Record<keyof typeof MODES, Mark["kind"]>>} the tools that are dragged */
const DRAWN = {
  "Like this": "like",
  "Not this": "unlike",
  Erase: "erase",
  Region: "region",
  Scale: "scale",
};
/** @type {Record<string, number>} */
const LEAST_POINTS = { region: 3, scale: 2 };

/** @type {(options: Options) => Sheet | undefined} */
const sheetOf = (options) => /** @type {{corrections?: Sheet}} */ (options).corrections;

/** @type {(player: Player) => Plugin} */
export function plugin(player) {
  /** @type {Sheet | undefined} */
  let sheet;
  /** @type {Mark[]} they run ahead of the app's, which come back only after a solve */
  let marks = [];
  /** @type {Mark | null} */
  let stroke = null;
  /** @type {keyof typeof MODES} */
  let mode = "Move";
  let startsLine = true;
  let isPressed = false; // new scenes bring new canvases, which would drop the click

  /** @param {Mark[]} changed */
  function commit(changed) {
    marks = changed;
    player.send("marks", { picture: sheet?.picture, marks });
    player.redraw();
  }

  /** @type {(stage: Stage, x: number, y: number) => [number, number]} */
  function onPicture(stage, x, y) {
    const { origin, scale } = /** @type {Sheet} */ (sheet);
    const [column, row] = stage.toWorld(x, y);
    return [Math.floor(origin[0] + scale * column), Math.floor(origin[1] + scale * row)];
  }

  /** @param {[number, number]} point */
  function addPoint(point) {
    const { origin, size } = /** @type {Sheet} */ (sheet);
    if (point.some((place, axis) => place < origin[axis] || place >= origin[axis] + size[axis]))
      return;
    const last = marks.at(-1);
    const continues = !startsLine && last?.kind === "join";
    startsLine = false;
    commit(
      continues
        ? [...marks.slice(0, -1), { ...last, points: [...last.points, point] }]
        : [...marks, { kind: "join", points: [point], radius: 0 }],
    );
  }

  /** A picture has one scale. @param {[number, number][]} points */
  function setScale(points) {
    const ends = [points[0], points[points.length - 1]];
    const others = marks.filter((mark) => mark.kind !== "scale");
    commit([...others, { kind: "scale", points: ends, radius: 0, text: known.value }]);
  }

  function undo() {
    const last = marks.at(-1);
    const shorter = last?.kind === "join" && last.points.length > 1;
    startsLine = !shorter;
    if (last)
      commit([
        ...marks.slice(0, -1),
        ...(shorter ? [{ ...last, points: last.points.slice(0, -1) }] : []),
      ]);
  }

  /** @type {(stage: Stage) => Tool} */
  const toolOf = (stage) => ({
    get cursor() {
      return mode === "Move" ? "" : "crosshair";
    },
    grab(x, y) {
      isPressed = true;
      const kind = DRAWN[mode];
      if (!sheet || !stage.view || !kind) return false;
      const radius = (brush.valueAsNumber * sheet.scale) / stage.view.scale;
      stroke = { kind, points: [onPicture(stage, x, y)], radius };
      player.redraw();
      return true;
    },
    drag: (x, y) => void stroke?.points.push(onPicture(stage, x, y)),
    drop() {
      if (stroke && stroke.points.length >= (LEAST_POINTS[stroke.kind] ?? 1)) {
        if (stroke.kind === "scale") setScale(stroke.points);
        else commit([...marks, stroke]);
      }
      stroke = null;
      player.redraw();
    },
    click: (_hit, x, y) => void (mode === "Join" && addPoint(onPicture(stage, x, y))),
    draw: (painter, view) =>
      sheet && drawMarks(painter, view, sheet, stroke ? [...marks, stroke] : marks),
  });

  const names = /** @type {(keyof typeof MODES)[]} */ (Object.keys(MODES));
  const modes = names.map((name) =>
    button(name, () => {
      mode = name;
      brush.valueAsNumber = brushSizes[name] ?? brush.valueAsNumber;
      startsLine = true;
      player.redraw();
    }),
  );
  const brush = element("input", { type: "range", min: "1", max: "60", value: "14" });
  /** @type {Record<string, number>} radii on the screen; a thin brush stays inside a thin line */
  const brushSizes = { "Like this": 2, "Not this": 5, Erase: 14 };
  brush.addEventListener("input", () => (brushSizes[mode] = brush.valueAsNumber));
  const known = element("input", { type: "text", size: "7", placeholder: "10 mm" });
  const knownLabel = element("label", { class: "check" }, "Its length", known);
  known.addEventListener("keydown", (event) => event.stopPropagation());
  known.addEventListener("change", () => {
    const scale = marks.find((mark) => mark.kind === "scale");
    if (scale) setScale(scale.points);
  });
  const brushLabel = element("label", { class: "check" }, "Brush", brush);
  const newLine = button("New line", () => {
    startsLine = true;
    player.redraw();
  });
  newLine.title = "Join the next points apart from those before";
  const [back, clear] = [button("Undo", undo), button("Clear", () => commit([]))];
  const showsLines = element("input", { type: "checkbox", role: "switch", checked: "" });
  showsLines.addEventListener("change", player.redraw);
  const hint = element("span", { class: "hint", role: "status" });
  const bar = element(
    "div",
    { class: "corrections" },
    element("div", { class: "chips", role: "group", "aria-label": "Tool" }, ...modes),
    back,
    clear,
    newLine,
    brushLabel,
    knownLabel,
    hint,
    element("label", { class: "check" }, showsLines, "Centre lines"),
  );

  return {
    show(options) {
      const next = sheetOf(options);
      if (next?.picture !== sheet?.picture) {
        marks = next?.marks ?? [];
        known.value = marks.find((mark) => mark.kind === "scale")?.text ?? "";
      }
      sheet = next;
      if (!sheet) return;
      for (const stage of player.stages) {
        stage.tool = toolOf(stage);
        for (const end of ["pointerup", "pointercancel", "lostpointercapture"])
          stage.canvas.addEventListener(end, () => (isPressed = false));
        // A second finger begins a pinch, so what the first has drawn was not meant.
        stage.canvas.addEventListener("pointerdown", (it) => it.isPrimary || (stroke = null), true);
        const lines = stage.scene.attachments.centreLines;
        if (lines) stage.overlays.push(centreLines(lines, () => showsLines.checked));
        stage.overlays.push(seeThrough(stage.scene, () => mode.endsWith(" this")));
      }
      return { bar: [bar] };
    },
    key(event) {
      const isUndo = Boolean(sheet) && (event.ctrlKey || event.metaKey) && event.key === "z";
      if (isUndo) undo();
      return isUndo;
    },
    busy: () => isPressed,
    draw() {
      if (!sheet) return;
      modes.forEach((each, i) => each.setAttribute("aria-pressed", String(names[i] === mode)));
      back.disabled = clear.disabled = !marks.length;
      newLine.hidden = mode !== "Join";
      newLine.disabled = startsLine;
      brushLabel.hidden = !(mode in brushSizes);
      knownLabel.hidden = mode !== "Scale";
      setText(hint, MODES[mode]);
    },
  };
}
