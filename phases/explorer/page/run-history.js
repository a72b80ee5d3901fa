// The recorded changes go in; the machine's state after any step comes out.
// Every step is a checkpoint: stacks and frames are linked lists that share what did not change,
// and a variable keeps its values in order of time. So going anywhere replays nothing.

import { code, program } from "./data.js";
import { partitionPoint } from "./text.js";

/** @import { Change, Run } from "./data.js" */

/** @typedef {{text: string, step: number, below: Operand | null}} Operand */
/** @typedef {{step: number, text: string | null, type: string | null}} Value No text: it is unset. */

/**
 * @typedef {object} Frame
 * @property {string} name
 * @property {number | null} site The address of its call.
 * @property {number} step
 * @property {Frame | null} caller
 * @property {Map<string, Value[]>} variables
 */

/** @typedef {{top: Operand | null, frame: Frame | null, printed: number, line: number | null}} Moment */

export class RunHistory {
  /** @type {Moment[]} */
  moments = [];

  /** @param {Pick<Run, "texts" | "start" | "steps">} run */
  constructor({ texts, start, steps }) {
    this.texts = texts;
    this.steps = steps;
    this.length = steps.length;
    /** @type {Frame[]} */
    const frames = [];
    /** @type {Moment} */
    const moment = { top: null, frame: null, printed: 0, line: null };
    for (let step = 0; step <= steps.length; step++) {
      const [address, ...changes] = step === 0 ? [-1, ...start] : steps[step - 1];
      for (const change of changes) this.#apply(change, step, moment, frames);
      moment.frame = frames.at(-1) ?? null;
      moment.line = code[address]?.line ?? moment.line;
      this.moments.push({ ...moment });
    }
  }

  /** The address of the item that a step ran. @param {number} step */
  address(step) {
    return step > 0 ? this.steps[step - 1][0] : null;
  }

  /** Whether the next step is on another line, or goes round a loop. @param {number} step */
  endsLine(step) {
    const { line, frame } = this.moments[step];
    const loops = this.steps[step][0] <= this.steps[step - 1][0] && frame === this.moments[step - 1].frame;
    return loops || line === null || line !== this.moments[step + 1].line;
  }

  /** Top first. @param {number} step */
  stack(step) {
    const operands = [];
    for (let top = this.moments[step].top; top; top = top.below) operands.push(top);
    return operands;
  }

  /** Innermost first. @param {number} step */
  frames(step) {
    const frames = [];
    for (let frame = this.moments[step].frame; frame; frame = frame.caller) frames.push(frame);
    return frames;
  }

  /** @param {Change} change @param {number} step @param {Moment} moment @param {Frame[]} frames */
  #apply(change, step, moment, frames) {
    const texts = this.texts;
    switch (change[0]) {
      case "push":
        moment.top = { text: texts[change[1]], step, below: moment.top };
        break;
      case "pop":
        for (let left = change[1]; left > 0 && moment.top; left--) moment.top = moment.top.below;
        break;
      case "call": {
        const caller = frames.at(-1) ?? null;
        frames.push({ name: texts[change[1]], site: change[2], step, caller, variables: new Map() });
        break;
      }
      case "return":
        frames.pop();
        break;
      case "set": {
        const type = change[4] === null ? null : texts[change[4]];
        assign(frames[change[1]], texts[change[2]], { step, text: texts[change[3]], type });
        break;
      }
      case "unset":
        assign(frames[change[1]], texts[change[2]], { step, text: null, type: null });
        break;
      case "print":
        moment.printed += change[1];
    }
  }
}

/** @param {Frame} frame @param {string} name @param {Value} value */
function assign(frame, name, value) {
  const values = frame.variables.get(name);
  if (values) values.push(value);
  else frame.variables.set(name, [value]);
}

/** @param {Value[]} values @param {number} step @returns {Value | undefined} */
export function valueAfter(values, step) {
  return values[partitionPoint(values.length, (at) => values[at].step <= step) - 1];
}

export const runHistory = new RunHistory(program.run ?? { texts: [], start: [], steps: [] });
