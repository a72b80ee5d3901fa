// The Parse tab: the parser's stack, the tokens ahead of it, and its actions so far.

import { Card } from "./card.js";
import { program, tokens } from "./data.js";
import { byId, element, entry, span } from "./dom.js";
import { parseHistory } from "./parse-history.js";
import { standFor } from "./pointing.js";
import { state } from "./state.js";
import { clipped, grouped } from "./text.js";
import { coveredText } from "./tree-pane.js";

export class ParseView {
  stack = new Card("parse-stack");
  ahead = new Card("parse-input");
  actions = new Card("parse-actions");

  show() {
    for (const card of [this.stack, this.ahead, this.actions]) card.list.measure();
    const stack = parseHistory.stack(state.step);
    this.stack.show(stack.length, (row) => {
      const { node, index, step, state: number } = stack[row];
      const made = entry(step > state.since ? "changed" : "", span("main", node.label));
      const covered = coveredText(node);
      made.append(span("detail", covered === node.label ? "" : covered || "ε"));
      made.append(span("aside", number === null ? "" : `state ${number}`));
      return standFor(made, "node", index);
    });

    const next = parseHistory.nextToken(state.step);
    this.ahead.show(Math.max(0, tokens.length - next) + 1, (row) => {
      const token = tokens[next + row];
      const classes = row === 0 ? "now" : "";
      if (!token) return entry(classes, span("main muted", "end of input"));
      const made = entry(classes, span(`main as-${token.style}`, clipped(token.text)), span("aside", token.kind));
      return standFor(made, "token", next + row);
    });

    const actionEntry = (/** @type {number} */ row) => {
      const [verb, object] = describeAction(row + 1);
      const made = entry(row + 1 === state.step ? "now" : "", span("verb", verb), span("main", object));
      made.append(span("aside", grouped(row + 1)));
      return standFor(made, "node", parseHistory.tops[row + 1]?.index ?? null);
    };
    this.actions.show(state.step, actionEntry, -1);
    this.actions.list.top = state.step;

    if (state.step === 0) {
      byId("action").replaceChildren(span("muted", program.parse ? "Nothing has been read yet" : ""));
    } else {
      const [verb, object] = describeAction(state.step);
      byId("action").replaceChildren(`${verb} `, object && element("code", "", object));
    }
  }
}

/** @param {number} step */
function describeAction(step) {
  const { action, symbol, rule } = parseHistory.steps[step - 1];
  const token = tokens[parseHistory.nextToken(step - 1)];
  const text = token ? clipped(token.text, 40) : "end of input";
  switch (action) {
    case "shift":
      return ["Shift", text];
    case "reduce":
      return ["Reduce", program.productions[rule ?? -1] ?? symbol ?? ""];
    case "accept":
      return ["Accept", ""];
    case "error":
      return ["Error", `no action for ${text}`];
  }
}
