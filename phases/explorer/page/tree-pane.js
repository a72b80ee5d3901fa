// The Tree pane: the parse tree as an outline that folds, or the parser's forest as it grows.

import { program, tokens } from "./data.js";
import { byId, closestTo, entry, span, withAttributes } from "./dom.js";
import { currentTree } from "./links.js";
import { Pane } from "./pane.js";
import { subjectOf } from "./pointing.js";
import { state, update } from "./state.js";
import { clipped, counted, grouped } from "./text.js";

/** @import { Marks } from "./links.js" */
/** @import { Subject } from "./state.js" */

/** The columns that indentation leaves for a label. */
const LABEL_COLUMNS = 19;
/** The width of one level, in columns. */
const WIDEST_LEVEL = 1.75;
const NARROWEST_LEVEL = 0.6;

export class TreePane extends Pane {
  tree = currentTree();
  #arrangedFor = "";

  constructor() {
    super("tree", "node");
    /** @type {(from: Subject, way: number) => Subject} */
    this.sideways = (from, way) => ({ kind: "node", index: this.#foldOrWalk(from.index, way) });
    this.list.viewport.addEventListener("click", (event) => {
      const subject = subjectOf(closestTo(event, "[aria-expanded]"));
      if (subject && closestTo(event, ".twisty")) this.#toggleFold(subject.index);
    });
    byId("hide-chains").addEventListener("click", () => update({ hideChains: !state.hideChains }));
    byId("fold-all").addEventListener("click", () => this.toggleAllFolds());
  }

  /** Refreshes if the rows are out of date. A step of the run leaves them as they are. */
  keepUp() {
    const wanted = `${state.hideChains} ${state.mode === "parse" && state.step}`;
    if (wanted !== this.#arrangedFor) this.refresh();
    this.#arrangedFor = wanted;
  }

  refresh() {
    const tree = (this.tree = currentTree());
    tree.arrange(state.hideChains, state.mode === "parse" ? state.step : Infinity);
    withAttributes(byId("hide-chains"), { "aria-pressed": state.hideChains });
    withAttributes(byId("fold-all"), { "aria-pressed": tree.folded.size > 0 });
    byId("tree-list").dataset.empty = tree.nodes.length > 0 ? "Step through the parse, and the tree grows here." : "";
    this.showCount(tree.born ? "" : grouped(tree.nodes.length));
    this.list.reset(tree.shown.length);
  }

  /** @param {number} row */
  build(row) {
    const { tree } = this;
    const node = tree.shown[row];
    const { label, text, token } = tree.nodes[node];
    const made = entry("", span("indent"), span(tree.hasChildren(node) ? "twisty" : "bud"));
    if (text === null) {
      made.append(span("main rule", label));
      if (!tree.hasChildren(node)) made.append(span("detail", "ε"));
    } else {
      made.append(span(`main as-${tokens[token ?? -1]?.style ?? "name"}`, clipped(text)));
      if (label !== text) made.append(span("detail", label));
    }
    if (tree.folded.has(node)) made.append(span("detail", coveredText(tree.nodes[node])));
    const chain = tree.nodes.slice(tree.chainTop(node), node).map((hidden) => hidden.label);
    if (chain.length > 0) {
      const title = `${counted(chain.length, "hidden node")}: ${clipped(chain.join(" › "), 400)}`;
      made.append(withAttributes(span("chain", `+${chain.length}`), { title, "aria-hidden": true }));
    }
    made.style.setProperty("--depth", String(tree.depth[node]));
    return withAttributes(this.option(made, node), {
      role: "treeitem",
      "aria-level": tree.depth[node] + 1,
      "aria-expanded": tree.hasChildren(node) ? !tree.folded.has(node) : null,
    });
  }

  /** @param {number} row @returns {Subject} */
  subjectAt(row) {
    return { kind: "node", index: this.tree.shown[row] };
  }

  /** @param {Subject} subject */
  rowOf({ index }) {
    return this.tree.rowOf[index] ?? -1;
  }

  /** A row also stands for its hidden chain, and for what is folded into it. @param {Marks} marks @param {number} node */
  isMarked(marks, node) {
    if (marks.size === 0) return false;
    const end = this.tree.folded.has(node) ? this.tree.end[node] : node + 1;
    for (let at = this.tree.chainTop(node); at < end; at++) if (marks.has(at)) return true;
    return false;
  }

  /** Fits the levels in sight into the pane: drops the indentation that they share, then narrows it. */
  decorate() {
    const { first, last, columns, viewport } = this.list;
    const depths = this.tree.shown.slice(first, last).map((node) => this.tree.depth[node]);
    const room = Math.max(6, columns - LABEL_COLUMNS);
    const deepest = Math.max(0, ...depths);
    const shared = Math.min(deepest - Math.floor(room / WIDEST_LEVEL), ...depths);
    const dropped = Math.max(0, shared, deepest - Math.floor(room / NARROWEST_LEVEL));
    viewport.style.setProperty("--dropped", String(dropped));
    viewport.style.setProperty("--level", `${Math.min(WIDEST_LEVEL, room / (deepest - dropped))}ch`);
  }

  /** Unfolds everything, or, if nothing is folded, folds all below the roots. */
  toggleAllFolds() {
    const { tree } = this;
    if (tree.folded.size > 0) tree.folded.clear();
    else tree.folded = new Set(tree.shown.filter((node) => tree.depth[node] > 0 && tree.hasChildren(node)));
    this.refresh();
  }

  /** @param {number} node */
  #toggleFold(node) {
    if (!this.tree.folded.delete(node)) this.tree.folded.add(node);
    this.refresh();
  }

  /** Left folds, or goes to the parent. Right unfolds, or goes to the first child. @param {number} node @param {number} way */
  #foldOrWalk(node, way) {
    const { tree } = this;
    if (tree.hasChildren(node) && tree.folded.has(node) === way > 0) {
      this.#toggleFold(node);
      return node;
    }
    const next = way > 0 ? tree.hasChildren(node) && node + 1 : tree.nodes[tree.chainTop(node)].parent;
    return typeof next === "number" ? (tree.shown[tree.rowOf[next]] ?? node) : node;
  }
}

/** The start of the text that some tokens cover. @param {{first: number, last: number}} covered */
export function coveredText({ first, last }) {
  const words = tokens.slice(first, Math.min(last, first + 40));
  const [start, end] = [words[0]?.start ?? null, words.at(-1)?.end ?? null];
  const placed = program.source !== null && start !== null && end !== null;
  const text = placed ? program.source?.slice(start, end) : words.map((word) => word.text).join(" ");
  return clipped(`${text?.replace(/\s+/g, " ")}${last > first + words.length ? " …" : ""}`);
}
