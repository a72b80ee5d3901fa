// The RPN pane: a word in each row, labels in rows of their own, and an arrow for each jump.

import { Arrows } from "./arrows.js";
import { code, program, tokens } from "./data.js";
import { entry, span } from "./dom.js";
import { Pane } from "./pane.js";
import { clipped, counted } from "./text.js";

/** @import { Links } from "./links.js" */
/** @import { Subject } from "./state.js" */

export class CodePane extends Pane {
  /** What each row holds. @type {Subject[]} */
  subjects = [];
  /** The row of each item, and of the end. Its labels stand one row above. @type {number[]} */
  itemRows = [];

  constructor() {
    super("code", "item");
    const targets = new Set(code.map((item) => item.target));
    for (let index = 0; index <= code.length; index++) {
      if (labelsAt(index).length > 0 || targets.has(index)) this.subjects.push({ kind: "label", index });
      this.itemRows.push(this.subjects.length);
      if (index < code.length) this.subjects.push({ kind: "item", index });
    }
    const jumps = code.flatMap(({ target, kind }, address) => {
      // A label and the jump after it lead to one place. The arrow starts at the jump.
      const next = code[address + 1];
      if (target === null || (kind !== "operator" && next?.kind === "operator" && next.target === target)) return [];
      const isCall = kind !== "label" && code[address - 1]?.kind !== "label";
      return [{ address, from: this.itemRows[address], to: this.itemRows[target] - 1, isCall }];
    });
    this.arrows = new Arrows(jumps);
  }

  refresh() {
    const { style } = this.list.viewport;
    style.setProperty("--digits", String(String(code.length).length));
    style.setProperty("--lanes", String(this.arrows.width));
    this.showCount(counted(code.length, "word"));
    this.list.reset(this.subjects.length);
  }

  /** @param {number} row */
  build(row) {
    const { kind, index } = this.subjects[row];
    if (kind === "label") {
      const name = span("main", `${clipped(labelsAt(index).join(", ")) || index}:`);
      return this.option(entry("place", span("gutter"), name), index, kind);
    }
    const item = code[index];
    const token = tokens[item.token ?? -1];
    const style = item.target !== null ? "jump" : token?.text === item.word ? token.style : "symbol";
    const word = span(`main as-${style}`, clipped(item.word));
    return this.option(entry("", span("gutter", String(index)), word, span("aside", item.kind)), index);
  }

  /** @param {number} row */
  subjectAt(row) {
    return this.subjects[row];
  }

  /** @param {Subject} subject */
  rowOf({ kind, index }) {
    return this.itemRows[index] - (kind === "label" ? 1 : 0);
  }

  decorate() {
    const leads = (/** @type {Links} */ links, /** @type {number} */ address) =>
      links.item.has(address) || (links.item.has(address - 1) && code[address - 1].target === code[address].target);
    this.arrows.draw(this.list, (address) => {
      if (leads(this.lit, address)) return "lit";
      return leads(this.now, address) ? "now" : "";
    });
  }
}

/** @param {number} address */
export function labelsAt(address) {
  return code[address]?.labels ?? program.endLabels;
}
