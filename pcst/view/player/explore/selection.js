/** @import { Player } from "../player.js" */
/** @import { Stage } from "../core/stage.js" */
/** @import { Hit } from "../core/types.js" */
/** @import { Spotlight } from "../drawing/choices.js" */
import { edgeCard, nodeCard } from "./card.js";
import { Directory } from "./directory.js";
import { explain } from "./reasons.js";
import { stopsOf } from "./stops.js";
import { AnswerTable } from "./table.js";

const GAP_CLOSE_UP = 34; // pixels between neighbours, at which their names fit

/** The selected node or edge, shown alike on the pictures, in the table and on the card. */
export class Selection {
  /** @param {Player} player */
  constructor(player) {
    this.player = player;
    /** @type {Directory[]} one a stage */
    this.directories = [];
    /** The stage that the card speaks of. */
    this.stage = 0;
    /** The selected node's index in the whole graph, or -1. */
    this.id = -1;
    /** Whether the answer may be given away; in a lesson it may not. */
    this.tells = true;
    /** @type {Spotlight | null} the row under the pointer */
    this.pointed = null;
    this.table = new AnswerTable(
      (hit) => {
        this.choose(0, hit);
        this.centre(false);
      },
      (hit) => {
        this.pointed = hit && this.spotlightOn(0, hit);
        player.redraw();
      },
    );
  }

  /** Follow the player to new scenes. A node stays selected if they are of the same graph. */
  arrive() {
    const { scenes } = this.player;
    const before = this.directories[this.stage];
    const name = this.id < 0 ? null : before.name(this.id);
    this.directories = scenes.map((scene) => new Directory(scene));
    this.stage = Math.min(this.stage, scenes.length - 1);
    this.pointed = null;
    if (scenes[0].answer) this.table.show(scenes[0], scenes[0].answer);
    const now = this.directories[this.stage];
    const stays =
      before?.scene.graph.name === now.scene.graph.name &&
      now.knows(this.id) &&
      now.name(this.id) === name;
    this.selectNode(stays ? this.id : -1);
  }

  /** @type {(stage: number, hit: Hit | null) => void} */
  choose(stage, hit) {
    const { scene } = this.directories[stage];
    this.stage = stage;
    this.selectNode(hit?.kind === "node" ? scene.graph.ids[hit.index] : -1);
    if (hit?.kind !== "edge") return;
    this.player.stages[stage].spotlight = this.spotlightOn(stage, hit);
    const inside = this.tells ? scene.answer?.edges.includes(hit.index) : undefined;
    this.showCard(edgeCard(this.player, scene, hit.index, inside, this.clear));
    if (stage === 0) this.table.select(hit);
  }

  clear = () => this.selectNode(-1);

  /** @param {number} id */
  selectNode(id) {
    const { player } = this;
    this.id = id;
    if (id < 0) this.showCard([]);
    this.directories.forEach((directory, stage) => {
      const { answer } = directory.scene;
      const known = directory.knows(id);
      const verdict = known && this.tells && answer ? explain(directory, answer, id) : null;
      const stops = known ? stopsOf(directory, verdict?.path ?? [id]) : [];
      player.stages[stage].spotlight = known ? { kind: "node", stops } : null;
      if (known && stage === this.stage)
        this.showCard(nodeCard(player, directory, id, verdict, this.clear));
    });
    const index = this.directories[0].place(id);
    this.table.select(index < 0 ? null : { kind: "node", index });
    player.redraw();
  }

  /** @param {HTMLElement[]} content */
  showCard(content) {
    const { card, element } = this.player;
    if (card.matches(":focus-within")) element.focus({ preventScroll: true });
    card.replaceChildren(...content);
  }

  /** @type {(stage: number, hit: Hit) => Spotlight} */
  spotlightOn(stage, { kind, index }) {
    const directory = this.directories[stage];
    const { ends, ids } = directory.scene.graph;
    const nodes = kind === "edge" ? [ends[2 * index], ends[2 * index + 1]] : [index];
    return {
      kind: kind === "edge" ? "edge" : "node",
      stops: stopsOf(
        directory,
        nodes.map((node) => ids[node]),
      ),
    };
  }

  /** Bring the selection into view. @param {boolean} closeUp also if it is in view already */
  centre(closeUp) {
    const stage = this.player.stages[this.stage];
    const { view, spotlight, camera, scene } = stage;
    if (!view || !spotlight) return;
    const [{ x, y }] = spotlight.stops;
    if (!closeUp && view.holds(x * view.scale + view.left, y * view.scale + view.top, -10)) return;
    const { factor, right, down } = camera.shift(scene);
    if (closeUp) camera.zoomBy(Math.max(1, scaleToRead(stage) / view.scale));
    Object.assign(camera, { x: x * factor + right, y: y * factor + down });
    this.player.redraw();
  }
}

/** @param {Stage} stage */
function scaleToRead({ scene: { graph, whole }, painter }) {
  if (graph.grid) return 12;
  const nearest = (100 * painter.width) / Math.max(whole.width, whole.height);
  return graph.ids.length <= 30 ? 0 : Math.min(GAP_CLOSE_UP / graph.gap, nearest);
}
