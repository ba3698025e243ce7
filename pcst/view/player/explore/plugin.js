// Asking about an answer: find a node, click it for its card, read the table, and keep the place.
/** @import { Place } from "./place.js" */
/** @import { Player } from "../player.js" */
import { UrlState } from "./url_state.js";
import { labelSwitches, searchField } from "./controls.js";
import { element } from "../core/dom.js";
import { drawSpotlight } from "../drawing/choices.js";
import { Selection } from "./selection.js";

const TABLE = "Answer";

/**
 * @param {Player} player
 * @returns {import("../core/types.js").Plugin}
 */
export function plugin(player) {
  const selection = new Selection(player);
  const switches = labelSwitches(player);
  const search = searchField(
    () => selection.directories[selection.stage],
    (id) => {
      selection.selectNode(id);
      selection.centre(true);
      revealTable();
    },
  );
  const urlState = new UrlState(player, currentPlace, goTo);

  /** A selected row is of use only if its table is in view; a tool of another tab is left alone. */
  function revealTable() {
    if (selection.table.selected && ["Charts", "State"].includes(player.tab)) player.openTab(TABLE);
  }

  /** @returns {Place} */
  function currentPlace() {
    const { clock, camera, options, tab } = player;
    const ownView = camera && (camera.moved || camera.chosen !== null);
    return {
      at: clock.at === Math.fround(options.start ?? 0) ? undefined : clock.at,
      view: ownView ? [camera.x, camera.y, camera.zoom, camera.closeness] : undefined,
      node:
        selection.id < 0 ? undefined : selection.directories[selection.stage].name(selection.id),
      panel: tab === player.firstTab ? undefined : tab,
    };
  }

  /** @param {Place} place */
  function goTo({ at, view, node, panel }) {
    const { camera, clock, options } = player;
    player.openTab(panel ?? player.firstTab);
    clock.seek(at ?? Math.fround(options.start ?? 0));
    selection.selectNode(selection.directories[selection.stage].search(node ?? "", 1)[0] ?? -1);
    if (!camera) return;
    camera.reset(view?.[3]);
    camera.chosen = null;
    if (!view) return void camera.follow(clock.at, Infinity);
    camera.zoomBy(view[2]);
    Object.assign(camera, { x: view[0], y: view[1] });
  }

  return {
    show(options) {
      const { stages, scenes } = player;
      const [{ graph, answer, note }] = scenes;
      selection.tells = options.explore !== false;
      selection.arrive();
      if (selection.id < 0 && !search.matches(":focus-within")) search.reset();
      if (graph.grid && !answer) return {};
      stages.forEach((stage, index) => {
        stage.select = (hit) => {
          selection.choose(index, hit);
          revealTable();
        };
      });
      stages[0].overlays.push(
        (painter, view) => selection.pointed && drawSpotlight(painter, view, selection.pointed),
      );
      switches.offer();
      const listed = selection.tells && answer && (options.table ?? scenes.length === 1);
      const { table } = selection;
      // An invented picture of a street network looks much like a map.
      const layout = graph.placed || graph.grid ? "" : "Computed layout, not a map";
      return {
        bar: [
          search,
          element("span", { class: "note quiet" }, [layout, note].filter(Boolean).join(". ")),
          ...(graph.labels ? [switches.element] : []),
        ],
        tabs: listed ? { [TABLE]: table } : undefined,
      };
    },
    ready: () => urlState.arrive(),
    key({ key }) {
      if (key === "Escape" && player.card.childElementCount) selection.clear();
      else if (key === "/" && search.isConnected) search.querySelector("input")?.focus();
      else return false;
      return true;
    },
    draw() {
      switches.draw();
      urlState.follow();
    },
    destroy: () => urlState.destroy(),
  };
}
