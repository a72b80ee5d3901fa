// What the five panes share: marking what is linked, scrolling to it, and moving by keyboard.

import { program } from "./data.js";
import { byId, withAttributes } from "./dom.js";
import { NO_LINKS } from "./links.js";
import { WindowedList } from "./list.js";
import { pointAt, standFor, subjectOf, togglePin } from "./pointing.js";
import { sameSubject, state, update } from "./state.js";

/** @import { Stage } from "./data.js" */
/** @import { Links, Marks } from "./links.js" */
/** @import { Kind, Subject } from "./state.js" */

/** A pane says what its rows hold by overriding the methods down to `decorate`. */
export class Pane {
  /** What is linked to the subject. */
  lit = NO_LINKS;
  /** What is linked to the current step. */
  now = NO_LINKS;
  /** After a click the arrow keys still step. They move sideways only once the keyboard leads. */
  #keyboardLeads = true;

  /** @param {Stage} stage @param {Kind} kind */
  constructor(stage, kind) {
    this.stage = stage;
    this.kind = kind;
    const viewport = byId(`${stage}-list`);
    this.list = new WindowedList(viewport, (row) => this.build(row));
    this.list.onDraw = () => this.#paint();
    viewport.addEventListener("keydown", (event) => this.#press(event));
    viewport.addEventListener("pointerdown", () => (this.#keyboardLeads = false));
    viewport.addEventListener("focus", () => {
      if (this.#keyboardLeads && !state.pinned) this.#move(0);
    });
    viewport.addEventListener("blur", () => {
      this.#keyboardLeads = true;
      if (!state.pinned && state.origin === viewport.id) pointAt(null, "");
    });
  }

  /** Works out the rows anew. */
  refresh() {}

  /** @param {number} row @returns {HTMLElement} */
  build(row) {
    throw new Error(`the ${this.stage} pane cannot build row ${row}`);
  }

  /** @param {number} row @returns {Subject | null} */
  subjectAt(row) {
    return { kind: this.kind, index: row };
  }

  /** Negative if no row shows it. @param {Subject} subject */
  rowOf(subject) {
    return subject.index;
  }

  /** Where the left (-1) and right (1) arrow keys lead. @type {((from: Subject, way: number) => Subject) | null} */
  sideways = null;

  /** The row to scroll to, or a negative number. @param {Links} links */
  anchor(links) {
    const index = links[this.kind].first ?? (this.kind === "token" ? links.around.first : null);
    return index === null ? -1 : this.rowOf({ kind: this.kind, index });
  }

  /** @param {Marks} marks @param {number} index */
  isMarked(marks, index) {
    return marks.has(index);
  }

  /** Draws what the classes on the rows cannot. */
  decorate() {}

  /** @param {Links} links */
  follow(links) {
    const row = this.anchor(links);
    if (row >= 0) this.list.reveal(row);
  }

  /** Makes an element one of the pane's choices. @param {HTMLElement} target @param {number} index */
  option(target, index, kind = this.kind) {
    const id = `${kind === this.kind ? this.stage : kind}-${index}`;
    const faulty = program.errors.some((fault) => (kind === "token" || kind === "item") && fault[kind] === index);
    target.classList.toggle("faulty", faulty);
    return standFor(withAttributes(target, { id, role: "option", "aria-invalid": faulty || null }), kind, index);
  }

  /** @param {string} text */
  showCount(text) {
    byId(`${this.stage}-count`).textContent = program[this.stage] === null ? "" : text;
  }

  #paint() {
    const { sheet, viewport } = this.list;
    let active = null;
    for (const target of /** @type {NodeListOf<HTMLElement>} */ (sheet.querySelectorAll("[data-kind]"))) {
      const subject = /** @type {Subject} */ (subjectOf(target));
      const { kind, index } = subject;
      const chosen = sameSubject(subject, state.subject);
      const now = this.isMarked(this.now[kind], index);
      target.classList.toggle("lit", this.isMarked(this.lit[kind], index));
      target.classList.toggle("now", now);
      target.classList.toggle("around-lit", kind === "token" && this.lit.around.has(index));
      target.classList.toggle("around-now", kind === "token" && this.now.around.has(index));
      withAttributes(target, { "aria-selected": chosen, "aria-current": now ? "step" : null });
      if (chosen && target.id) active = target.id;
    }
    withAttributes(viewport, { "aria-activedescendant": active });
    this.decorate();
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    if (event.shiftKey || event.ctrlKey || event.altKey || event.metaKey) return;
    const { count, page, viewport } = this.list;
    const leap = Math.max(1, Math.floor(page) - 1);
    /** @type {Record<string, number | undefined>} */
    const moves = { ArrowUp: -1, ArrowDown: 1, PageUp: -leap, PageDown: leap };
    if (this.#keyboardLeads) Object.assign(moves, { Home: -count, End: count });
    const rows = moves[event.key];
    const way = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const cursor = this.#cursor();
    if (rows !== undefined) this.#move(rows);
    else if (way && cursor && this.sideways && this.#keyboardLeads) this.#choose(this.sideways(cursor, way));
    else if (event.key === "Enter") togglePin(cursor, viewport.id);
    else return;
    this.#keyboardLeads = true;
    event.preventDefault();
  }

  /** Where the keyboard stands: on the subject, or on what it is linked to here. */
  #cursor() {
    const { subject, origin } = state;
    if (subject && origin === this.list.viewport.id) return subject;
    const row = this.anchor(this.lit);
    return row < 0 ? null : this.subjectAt(row);
  }

  /** Moves by some rows, and on past those that hold nothing to point at. @param {number} rows */
  #move(rows) {
    const { count, top } = this.list;
    const cursor = this.#cursor();
    const from = cursor ? this.rowOf(cursor) : Math.ceil(top);
    const wanted = Math.max(0, Math.min(count - 1, from + rows));
    for (const way of rows < 0 ? [-1, 1] : [1, -1]) {
      for (let row = wanted; row >= 0 && row < count; row += way) {
        const subject = this.subjectAt(row);
        if (subject) return this.#choose(subject);
      }
    }
  }

  /** @param {Subject} subject */
  #choose(subject) {
    update({ subject, origin: this.list.viewport.id });
    this.list.reveal(this.rowOf(subject));
  }
}
