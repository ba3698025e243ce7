/** @import { Data, Graph, Options, Panel, Parts, Plugin, Scene } from "./core/types.js" */
import { Camera } from "./core/camera.js";
import { Clock } from "./core/clock.js";
import { isDark } from "./drawing/colours.js";
import { element } from "./core/dom.js";
import { number } from "./core/numbers.js";
import { moatPanels, pseudocodePanel, tabs } from "./panels/side.js";
import { Stage } from "./core/stage.js";
import { Toolbar } from "./panels/toolbar.js";
import { Transport } from "./panels/transport.js";

const KEYS =
  "Space plays, arrows step, + and - zoom, Shift and arrows pan, 0 fits, F is full screen, P presents, / finds a node";
const NARROW = 640; // pixels; below it the parts are stacked
const FIRST_TABS = ["Edit", "Code", "Charts", "State"];

/** Scenes side by side on one timeline and one camera, with their controls and panels. */
export class Player {
  /**
   * @param {Data["palettes"]} palettes
   * @param {(name: string, value: unknown) => void} send tells the app
   * @param {((player: Player) => Plugin)[]} plugins
   */
  constructor(palettes, send, plugins) {
    this.palettes = palettes;
    this.send = send;
    /** @type {Scene[]} */
    this.scenes = [];
    /** @type {Stage[]} */
    this.stages = [];
    /** @type {Panel[]} */
    this.panels = [];
    /** @type {Options} */
    this.options = {};
    /** @type {Camera | null} */
    this.camera = null;
    this.tab = "";
    /** The tab that is open until the user chooses another. */
    this.firstTab = "";
    /** @type {ReturnType<typeof tabs> | null} */
    this.tabs = null;
    /** @type {Partial<import("./core/types.js").Switches>} */
    this.labels = {};
    this.dark = false;
    this.waiting = false;
    this.lastFrame = 0;
    this.redraw = () => {
      if (!this.waiting) requestAnimationFrame(() => this.frame());
      this.waiting = true;
    };
    this.clock = new Clock(this.redraw);
    this.transport = new Transport(this.clock);
    this.splits = element("input", { type: "checkbox", role: "switch" });
    this.splits.addEventListener("change", this.redraw);
    this.splitsLabel = element(
      "label",
      { class: "check", title: "Where the fast variant splits each edge in two" },
      this.splits,
      "Split points",
    );
    this.stagesElement = element("div", { class: "stages" });
    this.side = element("div", { class: "side" });
    this.head = element("div", { class: "head" });
    this.card = element("section", {
      class: "card",
      "aria-label": "Selected",
      "aria-live": "polite",
      tabindex: "0",
    });
    this.toolbar = new Toolbar(this);
    const bar = element(
      "div",
      { class: "bar" },
      this.transport.element,
      this.splitsLabel,
      this.toolbar.element,
    );
    const attributes = {
      class: "pcst-player",
      tabindex: "0",
      role: "group",
      "aria-label": "Player",
      "aria-description": KEYS,
    };
    this.element = element(
      "div",
      attributes,
      this.head,
      this.stagesElement,
      this.card,
      this.side,
      bar,
    );
    this.element.addEventListener("keydown", (event) => this.key(event));
    this.element.addEventListener("fullscreenchange", () => {
      if (!document.fullscreenElement) this.element.classList.remove("presenting");
    });
    this.resizes = new ResizeObserver(this.redraw);
    // Streamlit changes its theme without telling components.
    this.themeWatch = setInterval(() => isDark(this.element) !== this.dark && this.redraw(), 400);
    /** @type {Plugin[]} */
    this.plugins = plugins.map((plugin) => plugin(this));
  }

  /** @param {string} name */
  openTab(name) {
    this.tabs?.show(name);
  }

  /** @param {Player["labels"]} switches undefined leaves one to the room that there is */
  setLabels(switches) {
    this.labels = { ...this.labels, ...switches };
    this.redraw();
  }

  /** Whether new scenes must wait. */
  busy() {
    return this.plugins.some((plugin) => plugin.busy?.());
  }

  /**
   * Show other scenes. The playhead stays if they are of the same graph, and the camera if it is drawn alike.
   * @param {Scene[]} scenes
   * @param {Options} options
   */
  show(scenes, options) {
    const { clock } = this;
    const votes = this.plugins.map((plugin) => plugin.keeps?.(options, this.options));
    const vote = votes.includes(true) || (votes.includes(false) ? false : null);
    const [{ graph }, before] = [scenes[0], this.scenes[0]?.graph];
    const alike = sameDrawing(graph, before);
    if (!(vote ?? (alike || sameGraph(graph, before))) || !this.camera) {
      this.tab = "";
      this.labels = options.labels ?? {};
      this.splits.checked = options.splits ?? false;
      clock.seek(Math.fround(options.start ?? 0));
    } else if ((options.start === 1 && !vote) || forcedIn(scenes[0]) !== forcedIn(this.scenes[0])) {
      clock.seek(1); // to the new tree
    }
    // A camera that rests on one answer moves on to the next.
    const follows = !this.camera?.moved && (this.camera?.frames.close || scenes[0].close);
    if (this.camera && (vote ?? (alike && !follows))) this.camera.reframe(scenes);
    else this.camera = new Camera(scenes);
    this.camera.follow(clock.at, Infinity);
    const { camera } = this;
    const focused = /** @type {Document | ShadowRoot} */ (this.element.getRootNode()).activeElement;
    Object.assign(this, { scenes, options });
    for (const panel of this.panels) panel.close?.();
    this.stages = scenes.map((scene) => new Stage(scene, camera, this.redraw));
    clock.steps = [...new Set(scenes.flatMap(({ steps }) => [...steps.at]))].sort((a, b) => a - b);
    const parts = this.plugins.map((plugin) => plugin.show?.(options) ?? {});
    this.panels = this.makePanels(parts);
    this.head.replaceChildren(...parts.flatMap(({ bar }) => bar ?? []));
    this.toolbar.extra.replaceChildren(...parts.flatMap(({ tools }) => tools ?? []));

    this.stagesElement.replaceChildren(...this.stages.map((stage) => stage.element));
    this.stagesElement.style.setProperty(
      "--columns",
      String(options.columns ?? (scenes.length === 4 ? 2 : Math.min(3, scenes.length))),
    );
    this.side.replaceChildren(...this.panels.map((panel) => panel.element));
    this.side.hidden = !this.panels.length;
    this.transport.element.hidden = !clock.steps.length;
    this.splitsLabel.hidden = !scenes.some(
      ({ moats, graph }) => moats?.splitTimes.length && !graph.grid,
    );
    this.element.classList.toggle("several", scenes.length > 1);
    if (focused instanceof HTMLElement)
      (focused.isConnected ? focused : this.element).focus({ preventScroll: true });
    this.resizes.disconnect();
    for (const stage of this.stages) this.resizes.observe(stage.picture);
    this.draw(); // at once, so that no click meets a canvas that has no size yet
    for (const plugin of this.plugins) plugin.ready?.();
    this.redraw();
  }

  /** The side column: what plugins put on top, else the pseudocode; then tabs. @param {Parts[]} parts */
  makePanels(parts) {
    const { clock } = this;
    const [stage, ...others] = this.stages;
    const panels = parts.flatMap(({ top }) => top ?? []);
    /** @type {Record<string, Panel>} */
    const offered = Object.assign(
      others.length ? {} : moatPanels(stage, clock),
      ...parts.map((each) => each.tabs),
    );
    if (!others.length && !offered.Edit && stage.scene.pseudocode.length) {
      if (panels.length) offered.Code = pseudocodePanel(stage, clock);
      else panels.push(pseudocodePanel(stage, clock));
    }
    const wanted = parts.find(({ only }) => only)?.only ?? [...FIRST_TABS, ...Object.keys(offered)];
    const names = wanted.filter((name) => name in offered);
    for (const panel of panels) panel.open?.();
    this.firstTab = names[0] ?? "";
    this.tab = names.includes(this.tab) ? this.tab : this.firstTab;
    this.tabs = null;
    if (!names.length) return panels;
    this.tabs = tabs(
      Object.fromEntries(names.map((name) => [name, offered[name]])),
      this.tab,
      (name) => {
        this.tab = name;
        this.redraw();
      },
    );
    return [...panels, this.tabs];
  }

  frame() {
    this.waiting = false;
    if (!this.element.isConnected) return;
    this.clock.tick();
    const [now, instant] = [performance.now(), this.clock.reducedMotion.matches];
    const seconds = instant ? Infinity : Math.min(0.1, (now - this.lastFrame) / 1000);
    const closing = this.camera?.follow(this.clock.at, seconds);
    this.lastFrame = now;
    this.draw();
    if (this.clock.playing || closing) this.redraw();
  }

  draw() {
    const { clock, element: root } = this;
    if (!root.isConnected || !this.stages.length) return;
    this.dark = isDark(root);
    root.classList.toggle("narrow", root.clientWidth <= NARROW);
    const palette = this.palettes[this.dark ? "dark" : "light"];
    if (root.dataset.theme !== palette.background) {
      root.dataset.theme = palette.background;
      root.style.colorScheme = this.dark ? "dark" : "light";
      for (const [name, colour] of Object.entries(palette))
        root.style.setProperty(`--${name}`, String(colour));
    }
    const playhead = {
      at: clock.at,
      splits: this.splits.checked,
      moving: clock.gliding,
      labels: this.labels,
    };
    for (const stage of this.stages)
      stage.draw(playhead, palette, root.classList.contains("presenting") ? 1.6 : 1);
    for (const panel of this.panels) panel.draw(palette);
    const state = this.stages.length === 1 && this.stages[0].state;
    this.transport.draw(this.scenes, palette, state ? `t = ${number(state.time)}` : "");
    this.toolbar.draw();
    for (const plugin of this.plugins) plugin.draw?.();
    root.dataset.at = String(clock.at);
  }

  /** @param {number} factor 0 fits the picture to the view */
  zoom(factor) {
    if (factor) this.camera?.zoomBy(factor);
    else this.camera?.reset();
    this.redraw();
  }

  /** From the whole graph to the answer, or back. */
  turnFrame() {
    const { camera } = this;
    if (!camera) return;
    camera.chosen = camera.closeness <= 0.5;
    camera.reset();
    this.redraw();
  }

  /** @type {(right: number, down: number) => void} */
  pan = (right, down) => {
    const { camera } = this;
    const step = 40 / (this.stages[0].view?.scale ?? 1);
    if (camera) Object.assign(camera, { x: camera.x + right * step, y: camera.y + down * step });
    this.redraw();
  };

  fullScreen() {
    if (document.fullscreenElement) document.exitFullscreen();
    // Where the browser refuses, presentation mode still enlarges what is on the page.
    else this.element.requestFullscreen().catch(() => {});
  }

  present() {
    if (this.element.classList.toggle("presenting") !== Boolean(document.fullscreenElement))
      this.fullScreen();
    this.redraw();
  }

  /** @param {KeyboardEvent} event */
  key(event) {
    const { clock } = this;
    const target = /** @type {HTMLElement} */ (event.target);
    event.stopPropagation(); // Streamlit has one-letter shortcuts of its own
    if (
      target.matches("select, textarea, input:not([type=range], [type=checkbox]), .scroll") ||
      (event.key === " " && target.matches("button, [type=checkbox]"))
    )
      return;
    if (this.plugins.some((plugin) => plugin.key?.(event))) return event.preventDefault();
    /** @type {Record<string, () => void>} */
    const actions = {
      " ": () => clock.toggle(),
      ArrowLeft: () => (event.shiftKey ? this.pan(-1, 0) : clock.previous()),
      ArrowRight: () => (event.shiftKey ? this.pan(1, 0) : clock.next()),
      ...(event.shiftKey
        ? { ArrowUp: () => this.pan(0, -1), ArrowDown: () => this.pan(0, 1) }
        : {}),
      Home: () => clock.seek(0),
      End: () => clock.seek(1),
      "+": () => this.zoom(1.5),
      "=": () => this.zoom(1.5),
      "-": () => this.zoom(1 / 1.5),
      0: () => this.zoom(0),
      f: () => this.fullScreen(),
      p: () => this.present(),
    };
    if (event.ctrlKey || event.metaKey || event.altKey || !actions[event.key]) return;
    event.preventDefault();
    actions[event.key]();
  }

  destroy() {
    for (const plugin of this.plugins) plugin.destroy?.();
    clearInterval(this.themeWatch);
    this.resizes.disconnect();
    this.element.remove();
  }
}

/** @param {Scene} scene */
const forcedIn = ({ forced, graph }) => String(forced.map(([node, way]) => [graph.ids[node], way]));

/** @type {(one: Graph, other: Graph | undefined) => boolean} */
const sameDrawing = ({ positions }, other) =>
  positions.length === other?.positions.length &&
  positions.every((value, i) => value === other.positions[i]);

/** Without positions of its own, a graph is drawn anew for each answer. @type {typeof sameDrawing} */
const sameGraph = ({ name, nodeCount, placed }, other) =>
  !placed && name === other?.name && nodeCount === other.nodeCount;
