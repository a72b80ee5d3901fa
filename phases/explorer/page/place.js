// Keeps the reader's place. The mode and the step stand in the address, so that a link can name
// them. The rest is kept with the history entry, and so outlives a reload.

import { program } from "./data.js";
import { wholeTree } from "./links.js";
import { onChange, state, update } from "./state.js";
import { histories, leftAt, switchTo } from "./transport.js";

/** @import { Pane } from "./pane.js" */
/** @import { State } from "./state.js" */

/**
 * @typedef {object} Place
 * @property {Pick<State, "hideChains" | "hidden" | "widened">} view
 * @property {typeof leftAt} leftAt
 * @property {[node: number, label: string][]} folds
 * @property {number[]} tops The first row in sight in each pane.
 * @property {string} errors
 */

/** Browsers refuse to rewrite the address many times a second. */
const SAVE_DELAY = 150;

const errorsInBrief = program.errors.map((fault) => fault.rendered).join();

/** Goes to where the page was left, else to the step in the address, else to the error. @param {Pane[]} panes */
export function restorePlace(panes) {
  /** @type {Place | null} */
  const place = history.state;
  if (place) {
    Object.assign(leftAt, place.leftAt);
    for (const [node, label] of place.folds) {
      if (wholeTree?.nodes[node]?.label === label && wholeTree.hasChildren(node)) wholeTree.folded.add(node);
    }
    update(place.view);
  }
  if (!followAddress()) {
    const mode = program.run || !program.parse || program.tree ? "run" : "parse";
    const failed = program.errors.some((fault) => fault.phase === (mode === "run" ? "exec" : "parse"));
    switchTo(mode, failed ? histories[mode].length : 0);
  }
  for (const pane of panes) pane.refresh();
  if (place) panes.forEach((pane, at) => (pane.list.top = place.tops[at]));
  return { errorsAreNew: place ? place.errors !== errorsInBrief : !location.hash };
}

/** @param {Pane[]} panes */
export function keepPlace(panes) {
  let timer = 0;
  const saveSoon = () => {
    clearTimeout(timer);
    timer = setTimeout(() => savePlace(panes), SAVE_DELAY);
  };
  onChange(["mode", "step"], () => (hasMoved = true));
  onChange(["mode", "step", "hideChains", "hidden", "widened"], saveSoon);
  for (const type of ["scroll", "click", "keyup"]) document.addEventListener(type, saveSoon, true);
  addEventListener("hashchange", followAddress);
}

/** Until the reader moves, the address stays as it is: a broken rebuild must not lose the step. */
let hasMoved = false;

/** @param {Pane[]} panes */
export function savePlace(panes) {
  const { mode, step, hideChains, hidden, widened } = state;
  /** @type {Place} */
  const place = {
    view: { hideChains, hidden, widened },
    leftAt,
    folds: wholeTree
      ? [...wholeTree.folded].map((node) => [node, program.tree?.[node].label ?? ""])
      : (history.state?.folds ?? []),
    tops: panes.map(({ list }, at) => (list.count > 0 ? list.top : (history.state?.tops[at] ?? 0))),
    errors: errorsInBrief,
  };
  history.replaceState(place, "", hasMoved ? `#mode=${mode}&step=${step}` : undefined);
}

function followAddress() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const mode = fields.get("mode");
  if (mode !== "run" && mode !== "parse") return false;
  switchTo(mode, Math.trunc(Number(fields.get("step"))) || 0);
  return true;
}
