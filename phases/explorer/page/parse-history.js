// The parser's actions go in; its stack after any step, and the forest that it grows, come out.

import { program, tokens } from "./data.js";
import { Outline } from "./outline.js";

/** @import { ParseStep, TreeNode } from "./data.js" */

/**
 * @typedef {object} Stacked A symbol on the stack. Stacks share what lies below, so all are kept.
 * @property {TreeNode} node
 * @property {number} index The node's place in the forest.
 * @property {Stacked[]} children From right to left.
 * @property {Stacked | null} below
 * @property {number} step The step that pushed it, counted from 1.
 * @property {number | null} state
 */

export class ParseHistory {
  /** The top of the stack after each step. @type {(Stacked | null)[]} */
  tops = [null];

  /** @param {ParseStep[]} steps */
  constructor(steps) {
    this.steps = steps;
    this.length = steps.length;
    for (const step of steps) this.tops.push(this.#take(step));
    this.forest = this.#plant();
  }

  /** The token that the parser looks at after a step. @param {number} step */
  nextToken(step) {
    return this.tops[step]?.node.last ?? 0;
  }

  /** Whether a step is the last before the parser shifts a token of another line. @param {number} step */
  endsLine(step) {
    const next = this.nextToken(step);
    return this.steps[step].action === "shift" && tokens[next]?.line !== tokens[next - 1]?.line;
  }

  /** Top first. @param {number} step */
  stack(step) {
    const symbols = [];
    for (let top = this.tops[step]; top; top = top.below) symbols.push(top);
    return symbols;
  }

  /** @param {ParseStep} action @returns {Stacked | null} */
  #take({ action, symbol, pops, state }) {
    const step = this.tops.length;
    const next = this.nextToken(step - 1);
    let below = this.tops[step - 1];
    /** @type {Stacked[]} */
    const children = [];
    /** @type {TreeNode} */
    const node = { label: symbol ?? "", parent: null, token: null, text: null, first: next, last: next };
    if (action === "shift") {
      const token = tokens[next];
      if (token) Object.assign(node, { label: token.kind, token: next, text: token.text });
      node.last = next + 1;
    } else if (action === "reduce") {
      for (; below && children.length < pops; below = below.below) children.push(below);
      node.first = children.at(-1)?.node.first ?? next;
    } else {
      return below;
    }
    return { node, index: 0, children, below, step, state };
  }

  /** Puts the last stack's trees in preorder. Every earlier forest is a part of them. */
  #plant() {
    /** @type {TreeNode[]} */
    const nodes = [];
    const born = [];
    const pending = this.stack(this.length);
    for (let symbol = pending.pop(); symbol; symbol = pending.pop()) {
      symbol.index = nodes.length;
      nodes.push(symbol.node);
      born.push(symbol.step);
      for (const child of symbol.children) {
        child.node.parent = symbol.index;
        pending.push(child);
      }
    }
    return new Outline(nodes, born);
  }
}

export const parseHistory = new ParseHistory(program.parse?.steps ?? []);
