// The Tokens pane: each token's place, text and kind.

import { lineInFile, lineName, tokens } from "./data.js";
import { entry, span } from "./dom.js";
import { Pane } from "./pane.js";
import { clipped, grouped } from "./text.js";

export class TokensPane extends Pane {
  constructor() {
    super("tokens", "token");
  }

  refresh() {
    const digits = tokens.reduce((most, token) => Math.max(most, placeInFile(token).length), 0);
    this.list.viewport.style.setProperty("--digits", String(digits));
    this.showCount(grouped(tokens.length));
    this.list.reset(tokens.length);
  }

  /** @param {number} row */
  build(row) {
    const token = tokens[row];
    const text = span(`main as-${token.style}`, clipped(token.text));
    return this.option(entry("", span("gutter", placeInFile(token)), text, span("aside", token.kind)), row);
  }
}

/** @param {{line: number | null, column: number | null}} place */
export function placeOf({ line, column }) {
  return [line && lineName(line), column].filter(Boolean).join(":");
}

/** Without the file's name, for which a gutter has no room. @param {{line: number | null, column: number | null}} place */
function placeInFile({ line, column }) {
  return [line && lineInFile(line).number, column].filter(Boolean).join(":");
}
