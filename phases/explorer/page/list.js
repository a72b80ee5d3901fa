// A scrolling list of any length. Only the rows in sight are in the document.

import { byId, element } from "./dom.js";

/** Browsers cap an element's height. A longer list scrolls faster than its scroll bar. */
const TALLEST_LIST = 8_000_000;
const SPARE_ROWS = 4;

export class WindowedList {
  count = 0;
  /** The rows in the document are `first` up to, but without, `last`. */
  first = 0;
  last = 0;
  /** @type {Map<number, HTMLElement>} */
  rows = new Map();
  sheet = element("div", "sheet");
  extent = element("div", "extent", this.sheet);
  rowHeight = 1;
  height = 0;
  /** How many characters fit across. */
  columns = 0;
  onDraw = () => {};
  onColumns = () => {};

  /** @param {HTMLElement} viewport @param {(row: number) => HTMLElement} build */
  constructor(viewport, build) {
    this.viewport = viewport;
    this.build = build;
    viewport.append(this.extent);
    this.#readSizes();
    viewport.addEventListener("scroll", () => this.draw());
    const observer = new ResizeObserver(() => this.measure());
    observer.observe(viewport);
    observer.observe(byId("ruler"));
  }

  /** Replaces the rows. @param {number} count */
  reset(count) {
    this.count = count;
    this.rows.clear();
    this.last = -1;
    this.#stretch();
    this.draw();
  }

  measure() {
    const columns = this.columns;
    this.#readSizes();
    this.#stretch();
    if (this.columns !== columns) this.onColumns();
    this.draw();
  }

  draw() {
    const scrolled = this.viewport.scrollTop;
    const top = scrolled * this.#speed();
    const first = Math.max(0, Math.floor(top / this.rowHeight) - SPARE_ROWS);
    const last = Math.min(this.count, Math.ceil((top + this.height) / this.rowHeight) + SPARE_ROWS);
    this.sheet.style.top = `${scrolled - top + first * this.rowHeight}px`;
    if (first !== this.first || last !== this.last) {
      const rows = new Map();
      for (let row = first; row < last; row++) rows.set(row, this.rows.get(row) ?? this.build(row));
      this.sheet.replaceChildren(...rows.values());
      Object.assign(this, { first, last, rows });
    }
    this.onDraw();
  }

  /** The first row in sight, with its fraction. */
  get top() {
    return (this.viewport.scrollTop * this.#speed()) / this.rowHeight;
  }

  set top(row) {
    this.viewport.scrollTop = (row * this.rowHeight) / this.#speed();
    this.draw();
  }

  /** How many rows are in sight. */
  get page() {
    return this.height / this.rowHeight;
  }

  /** Brings a row into sight: by a nudge if it is near, else to the upper middle. @param {number} row */
  reveal(row) {
    const { top, page } = this;
    const margin = page > 8 ? 1 : 0;
    const nudged = Math.min(Math.max(top, row + 1 + margin - page), row - margin);
    if (nudged === top) return;
    this.top = Math.abs(nudged - top) <= 2 ? nudged : row - Math.floor(page / 3);
  }

  #readSizes() {
    const ruler = byId("ruler");
    const { width, height } = ruler.getBoundingClientRect();
    this.rowHeight = height;
    this.height = this.viewport.clientHeight;
    // A hidden list keeps its width, and so its place.
    if (this.viewport.clientWidth === 0) return;
    this.columns = Math.floor((this.viewport.clientWidth * ruler.textContent.length) / width);
  }

  #stretch() {
    this.extent.style.height = `${Math.min(this.count * this.rowHeight, TALLEST_LIST)}px`;
  }

  #speed() {
    return Math.max(1, (this.count * this.rowHeight - this.height) / (TALLEST_LIST - this.height));
  }
}
