// Says in one line what the subject is at each stage.

import { labelsAt } from "./code-pane.js";
import { code, tableRows, tokens } from "./data.js";
import { byId, element, span } from "./dom.js";
import { currentTree } from "./links.js";
import { state } from "./state.js";
import { clipped, counted, grouped } from "./text.js";
import { placeOf } from "./tokens-pane.js";

/** @import { Links, Marks } from "./links.js" */

/** @param {Links} links */
export function showReadout(links) {
  const stages = [
    readoutPart("Source", links.token, (token) => placeOf(tokens[token])),
    readoutPart("Token", links.token, (token) => describeTokens(token, links.token)),
    readoutPart("Tree", links.node, describeNode),
    readoutPart("Table", links.row, (row) => describeRows(row, links.row)),
    readoutPart("RPN", links.item, (address) => describeItems(address, links.item)),
  ];
  if (state.subject?.kind === "label") {
    stages.push(readoutPart("Label", links.label, (address) => `${labelsAt(address).join(", ")} at ${address}`));
  }
  byId("readout").replaceChildren(...stages.flat());
  byId("invitation").hidden = state.subject !== null;
  byId("unpin").hidden = !state.pinned;
}

/** @param {string} stage @param {Marks} marks @param {(first: number) => string} describe */
function readoutPart(stage, marks, describe) {
  const text = marks.first === null ? "" : describe(marks.first);
  return text ? [element("li", "", span("stage", stage), " ", text)] : [];
}

/** @param {number} first @param {Marks} marks */
function describeTokens(first, { size }) {
  const { kind, text } = tokens[first];
  if (size > 1) return counted(size, "token");
  return kind === text ? kind : `${kind} ${clipped(text, 40)}`;
}

/** The node, after its parent. @param {number} node */
function describeNode(node) {
  const { nodes } = currentTree();
  const { label, parent } = nodes[node];
  return parent === null ? label : `${nodes[parent].label} › ${label}`;
}

/** @param {number} first @param {Marks} marks */
function describeRows(first, { size }) {
  const { table, cells } = tableRows[first];
  if (size > 1 && state.subject?.kind === "node") return counted(size, "row");
  return `${table.title}: ${clipped(cells.filter(Boolean).join(" · "), 120)}`;
}

/** @param {number} first @param {Marks} marks */
function describeItems(first, marks) {
  const { word, meaning } = code[first];
  if (marks.size === 1) return `${clipped(word, 40)} at ${first}${meaning ? ` — ${meaning}` : ""}`;
  const words = [];
  for (let address = first; address < code.length && words.length < 12; address++) {
    if (marks.has(address)) words.push(clipped(code[address].word, 20));
  }
  return words.join(" ") + (marks.size > words.length ? ` … (${grouped(marks.size)} words)` : "");
}
