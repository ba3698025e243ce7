/** @import { Answer, Hit, Scene } from "../core/types.js" */
import { sorted, tableOf } from "./columns.js";
import { button, element } from "../core/dom.js";
import { counted } from "../core/numbers.js";

const ROWS_A_PAGE = 100;

/** The answer's nodes or edges, sortable. A row is chosen by a click here or on the picture. */
export class AnswerTable {
  /**
   * @param {(hit: Hit) => void} choose
   * @param {(hit: Hit | null) => void} point the row under the pointer
   */
  constructor(choose, point) {
    this.choose = choose;
    this.point = point;
    /** @type {[Scene, Answer] | null} */
    this.source = null;
    /** @type {"node" | "edge"} */
    this.kind = "node";
    this.order = { title: "", descending: false };
    this.page = 0;
    /** @type {Hit | null} */
    this.selected = null;
    this.isStale = true;
    this.seeksSelected = false;
    this.kinds = element("div", { class: "row kinds" });
    this.rows = element("div", { class: "rows" });
    this.element = element("div", { class: "answer" }, this.kinds, this.rows);
  }

  /**
   * @param {Scene} scene
   * @param {Answer} answer
   */
  show(scene, answer) {
    Object.assign(this, { source: [scene, answer], page: 0, isStale: true });
  }

  /** @param {Hit | null} hit */
  select(hit) {
    Object.assign(this, { selected: hit, isStale: true, seeksSelected: true });
    const listed =
      hit && this.source?.[1][hit.kind === "node" ? "nodes" : "edges"].includes(hit.index);
    if (listed && hit.kind !== this.kind) this.turnTo(hit.kind === "node" ? "node" : "edge");
  }

  /** @param {"node" | "edge"} kind */
  turnTo(kind) {
    Object.assign(this, { kind, page: 0, order: { title: "", descending: false } });
  }

  /** Rows are made only while the table is in view. */
  draw() {
    if (this.isStale && this.source) this.fill(...this.source);
    this.isStale = this.seeksSelected = false;
  }

  /** A button that changes what is listed. @type {(name: string, change: () => void) => HTMLElement} */
  control = (name, change) =>
    button(name, () => {
      change();
      this.isStale = true;
      this.rows.scrollTop = 0;
      this.draw();
    });

  /**
   * @param {Scene} scene
   * @param {Answer} answer
   */
  fill(scene, answer) {
    const { kind, order, selected } = this;
    const { columns, items: unsorted } = tableOf(
      scene,
      answer,
      kind === "node" ? "nodes" : "edges",
    );
    const by = columns.find(({ title }) => title === order.title);
    const items = by ? sorted(unsorted, by, order.descending) : unsorted;
    const chosen = selected?.kind === kind ? items.indexOf(selected.index) : -1;
    if (this.seeksSelected && chosen >= 0) this.page = Math.floor(chosen / ROWS_A_PAGE);
    const first = this.page * ROWS_A_PAGE;

    const heads = columns.map(({ title, format }) => {
      const descending = title === order.title ? !order.descending : Boolean(format);
      const sort = this.control(title, () =>
        Object.assign(this, { order: { title, descending }, page: 0 }),
      );
      const head = element("th", { scope: "col", class: format ? "figure" : "" }, sort);
      if (title === order.title)
        head.setAttribute("aria-sort", order.descending ? "descending" : "ascending");
      return head;
    });
    const rows = items.slice(first, first + ROWS_A_PAGE).map((index, place) => {
      const cells = columns.map(({ value, format }, column) => {
        const text = format ? format(Number(value(index))) : String(value(index));
        return element(
          "td",
          { class: format ? "figure" : "" },
          column ? text : element("button", { type: "button" }, text),
        );
      });
      const row = element(
        "tr",
        first + place === chosen ? { "aria-current": "true" } : {},
        ...cells,
      );
      row.addEventListener("click", () => this.choose({ kind, index }));
      row.addEventListener("mouseenter", () => this.point({ kind, index }));
      return row;
    });
    const body = element("tbody", {}, ...rows);
    body.addEventListener("mouseleave", () => this.point(null));
    const label = `${kind === "node" ? "Nodes" : "Edges"} of the answer`;

    const focused = this.element.querySelector(":focus")?.textContent;
    this.kinds.replaceChildren(...this.kindButtons(answer), ...this.pager(items.length));
    this.rows.replaceChildren(
      element(
        "table",
        { "aria-label": label },
        element("thead", {}, element("tr", {}, ...heads)),
        body,
      ),
    );
    [...this.element.querySelectorAll("button")]
      .find((each) => each.textContent === focused)
      ?.focus({ preventScroll: true });
    if (this.seeksSelected && chosen >= 0) this.scrollTo(rows[chosen - first]);
  }

  /** @param {Answer} answer */
  kindButtons({ nodes, edges }) {
    return /** @type {const} */ (["node", "edge"]).map((kind) => {
      const made = this.control(counted((kind === "node" ? nodes : edges).length, kind), () =>
        this.turnTo(kind),
      );
      made.setAttribute("aria-pressed", String(kind === this.kind));
      return made;
    });
  }

  /** @param {number} count */
  pager(count) {
    const pages = Math.ceil(count / ROWS_A_PAGE);
    if (pages < 2) return [];
    const [back, on] = [-1, 1].map((way) => {
      const made = this.control(
        way < 0 ? "‹" : "›",
        () => (this.page = (this.page + way + pages) % pages),
      );
      made.title = made.ariaLabel = way < 0 ? "Earlier rows" : "Later rows";
      return made;
    });
    return [element("span", { class: "row pager quiet" }, back, `${this.page + 1}/${pages}`, on)];
  }

  /** Scroll the rows alone, never the page. @param {HTMLElement} row */
  scrollTo(row) {
    const { rows } = this;
    const top = row.offsetTop - rows.scrollTop;
    if (top < row.offsetHeight || top + row.offsetHeight > rows.clientHeight)
      rows.scrollTop = row.offsetTop - rows.clientHeight / 2;
  }
}
