// The Run tab: the operand stack, variables, call frames and output after the current step.

import { Card } from "./card.js";
import { code, lineName, program } from "./data.js";
import { byId, element, entry, span, withAttributes } from "./dom.js";
import { standFor } from "./pointing.js";
import { runHistory, valueAfter } from "./run-history.js";
import { state } from "./state.js";
import { clipped, partitionPoint, wrapped } from "./text.js";

/** @import { Frame, Value } from "./run-history.js" */
/** @import { Piece } from "./text.js" */

/** @typedef {{frame: Frame, name: string, value: Value, before: Value | undefined}} Variable */

const wholeOutput = program.run?.output ?? "";

export class RunView {
  stack = new Card("stack");
  variables = new Card("variables");
  frames = new Card("frames");
  output = new Card("output");
  /** @type {Piece[] | null} */
  #outputRows = null;

  constructor() {
    this.output.list.onColumns = () => {
      this.#outputRows = null;
      if (state.mode === "run") this.#showOutput();
    };
  }

  show() {
    for (const card of [this.stack, this.variables, this.frames, this.output]) card.list.measure();
    const stack = runHistory.stack(state.step);
    this.stack.show(stack.length, (row) => {
      const { text, step } = stack[row];
      const made = entry(newness(step), fullText("main", text), span("aside", row === 0 ? "top" : ""));
      return standFor(made, "item", runHistory.address(step));
    });
    const frames = runHistory.frames(state.step);
    this.frames.show(frames.length, (row) => {
      const { name, site, step } = frames[row];
      const line = code[site ?? -1]?.line;
      const made = entry(newness(step), span("main", name), span("aside", line ? `from line ${lineName(line)}` : ""));
      return standFor(made, "item", site);
    });
    this.#showVariables(frames);
    this.#showOutput();
    byId("action").replaceChildren(...describeRunStep());
  }

  /** @param {Frame[]} frames */
  #showVariables(frames) {
    /** @type {(Frame | Variable)[]} */
    const rows = [];
    for (const frame of frames) {
      if (frames.length > 1) rows.push(frame);
      for (const [name, values] of frame.variables) {
        const value = valueAfter(values, state.step);
        if (value && value.text !== null) rows.push({ frame, name, value, before: valueAfter(values, state.since) });
      }
    }
    const changed = rows.findIndex((row) => "value" in row && row.value.step > state.since);
    const build = (/** @type {Frame | Variable} */ row) =>
      "value" in row ? variableEntry(row) : entry("title", span("main", row.name));
    this.variables.show(rows.length, (row) => build(rows[row]), changed);
  }

  /** The last step also shows what was printed after the recording ended. */
  #showOutput() {
    const rows = (this.#outputRows ??= wrapped(wholeOutput, Math.max(12, this.output.list.columns - 3)));
    const recorded = runHistory.moments[state.step].printed;
    const printed = state.step === runHistory.length ? wholeOutput.length : recorded;
    const old = runHistory.moments[state.since].printed;
    const count = partitionPoint(rows.length, (row) => rows[row].start < printed);
    const build = (/** @type {number} */ row) => {
      const { start, end } = rows[row];
      const part = (/** @type {number} */ from, /** @type {number} */ to) =>
        wholeOutput.slice(Math.max(start, from), Math.min(end, to));
      return entry("", span("text", part(0, old), span("fresh", part(old, recorded)), span("muted", part(recorded, printed))));
    };
    this.output.show(count, build, -1);
    this.output.list.top = count;
  }
}

/** @param {Variable} variable */
function variableEntry({ name, value, before }) {
  const made = entry(newness(value.step), span("variable", name), span("muted", "="), fullText("main", value.text ?? ""));
  if (before?.text && before.text !== value.text) made.append(span("detail", `was ${clipped(before.text)}`));
  made.append(span("aside", value.type ?? ""));
  return standFor(withAttributes(made, { "data-name": name }), "item", runHistory.address(value.step));
}

/** @param {number} step */
function newness(step) {
  return step > state.since ? "changed" : "";
}

/** @param {string} classes @param {string} text */
function fullText(classes, text) {
  return withAttributes(span(classes, clipped(text)), { title: text });
}

function describeRunStep() {
  const address = runHistory.address(state.step);
  if (address === null) return program.run ? [span("muted", "Nothing has run yet")] : [];
  const { word, meaning } = code[address];
  const { line } = runHistory.moments[state.step];
  const isLast = state.step === program.run?.total;
  const verb = isLast && program.run?.ending === "failed" ? "Failed at " : "Ran ";
  return [verb, element("code", "", clipped(word, 40)), line ? ` on line ${lineName(line)} ` : " ", span("muted", meaning ?? "")];
}
