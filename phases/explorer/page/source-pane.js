// The Source pane: the program's text, wrapped to the pane, with each error under its line.

import { lineInFile, program, tokens } from "./data.js";
import { entry, span, withAttributes } from "./dom.js";
import { Pane } from "./pane.js";
import { runHistory } from "./run-history.js";
import { state } from "./state.js";
import { clipped, counted, partitionPoint, wrapped } from "./text.js";

/** @import { Links } from "./links.js" */
/** @import { Subject } from "./state.js" */
/** @import { Piece } from "./text.js" */

const source = program.source ?? "";

/** The tokens that have a place in the source, from left to right. */
const placedTokens = tokens
  .map(({ start, end }, index) => ({ start: start ?? 0, end: end ?? 0, index }))
  .filter(({ start, end }) => start < end)
  .sort((one, other) => one.start - other.start);

/** The errors that have a place in the source. One past the end stands on the last character. */
const placedFaults = program.errors.flatMap(({ start, end, message }) => {
  if (start === null) return [];
  const from = Math.min(start, Math.max(0, source.trimEnd().length - 1));
  return [{ start: from, end: Math.max(end ?? 0, from + 1), message }];
});

export class SourcePane extends Pane {
  /** A row of an error's message is empty, and lies at the end of the row above. @type {(Piece & {message?: string})[]} */
  pieces = [];

  constructor() {
    super("source", "token");
    this.list.onColumns = () => {
      const start = this.pieces[Math.floor(this.list.top)]?.start ?? 0;
      this.refresh();
      this.list.top = this.#rowAt(start);
    };
    /** @type {(from: Subject, way: number) => Subject} */
    this.sideways = (from, way) => ({ ...from, index: tokens[from.index + way] ? from.index + way : from.index });
  }

  refresh() {
    const digits = String(source.split("\n").length).length;
    const columns = Math.max(12, this.list.columns - digits - 4);
    this.pieces = wrapped(source, columns, 2);
    this.showCount(counted(this.pieces.at(-1)?.line ?? 0, "line"));
    for (const fault of placedFaults.toReversed()) {
      const row = this.#rowAt(fault.start);
      const above = this.pieces[row];
      if (!above) continue;
      const text = `✗ ${clipped(fault.message, 400)}`;
      const rows = wrapped(text, columns - 1).map(({ start, end }) => {
        return { ...above, start: above.end, continues: true, message: text.slice(start, end) };
      });
      this.pieces.splice(row + 1, 0, ...rows);
    }
    this.list.viewport.style.setProperty("--digits", String(digits));
    this.list.reset(this.pieces.length);
  }

  /** @param {number} row */
  build(row) {
    const { start, end, line, continues, indent, message } = this.pieces[row];
    const gutter = withAttributes(span("gutter", continues ? "" : String(lineInFile(line).number || "")), { "aria-hidden": true });
    if (message !== undefined) return entry("complaint", gutter, span("message", message));
    const text = span("text");
    text.style.marginLeft = `${indent}ch`;
    let at = start;
    for (let next = firstEndingAfter(start); placedTokens[next]?.start < end; next++) {
      const token = placedTokens[next];
      if (token.end <= at) continue;
      const from = Math.max(at, token.start);
      if (from > at) text.append(span(at > start ? "comment gap" : "comment", ...underlined(at, from)));
      at = Math.min(token.end, end);
      const word = this.option(span(`as-${tokens[token.index].style}`, ...underlined(from, at)), token.index);
      if (token.start < start) word.removeAttribute("id");
      text.append(word);
    }
    text.append(span(at < (placedTokens.at(-1)?.end ?? 0) || program.tree ? "comment" : "", ...underlined(at, end)));
    return withAttributes(entry("", gutter, text), { "data-line": line });
  }

  /** @param {number} row @returns {Subject | null} */
  subjectAt(row) {
    const { start, end } = this.pieces[row];
    const token = placedTokens[partitionPoint(placedTokens.length, (at) => placedTokens[at].start < start)];
    return token?.start < end ? { kind: "token", index: token.index } : null;
  }

  /** @param {Subject} subject */
  rowOf({ index }) {
    const start = tokens[index]?.start ?? null;
    return start === null ? -1 : this.#rowAt(start);
  }

  /** An item that has no token may still know its line. @param {Links} links */
  anchor(links) {
    const row = super.anchor(links);
    const line = program.code?.[links.item.first ?? -1]?.line;
    if (row >= 0 || !line) return row;
    return partitionPoint(this.pieces.length, (at) => this.pieces[at].line < line);
  }

  decorate() {
    const next = tokens[this.now.token.first ?? -1];
    const line = state.mode === "run" ? runHistory.moments[state.step].line : next?.line;
    for (const [row, target] of this.list.rows) {
      target.classList.toggle("now-line", this.pieces[row].line === line);
    }
  }

  revealFault() {
    if (placedFaults.length > 0) this.list.top = this.#rowAt(placedFaults[0].start) - Math.floor(this.list.page / 2);
  }

  /** @param {number} offset */
  #rowAt(offset) {
    let row = partitionPoint(this.pieces.length, (at) => this.pieces[at].start <= offset) - 1;
    while (this.pieces[row]?.message !== undefined) row--;
    return row;
  }
}

/** @param {number} offset */
function firstEndingAfter(offset) {
  return partitionPoint(placedTokens.length, (at) => placedTokens[at].end <= offset);
}

/** A stretch of the source, with a wave under what an error points at. @param {number} start @param {number} end */
function underlined(start, end) {
  const fault = placedFaults.find((fault) => fault.start < end && start < fault.end);
  if (!fault) return [source.slice(start, end)];
  const [from, to] = [Math.max(start, fault.start), Math.min(end, fault.end)];
  return [source.slice(start, from), span("wave", source.slice(from, to)), source.slice(to, end)];
}
