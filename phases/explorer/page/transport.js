// Moves through the run or the parse: the tabs, the buttons, the slider and playing.

import { program } from "./data.js";
import { byId, closestTo, withAttributes } from "./dom.js";
import { currentTree, linksOf } from "./links.js";
import { parseHistory } from "./parse-history.js";
import { runHistory } from "./run-history.js";
import { onChange, state, update } from "./state.js";
import { grouped } from "./text.js";

/** @import { Mode } from "./state.js" */

export const histories = { run: runHistory, parse: parseHistory };

/** The step at which each mode was left. */
export const leftAt = { run: 0, parse: 0 };

/** By the id of its button. */
export const MOVES = {
  "to-start": () => goTo(0),
  "back-line": () => goToLineEnd(lineEnd(state.step, -1)),
  "back-word": () => goTo(state.step - 1),
  play: togglePlay,
  "forward-word": () => goTo(state.step + 1),
  "forward-line": () => goToLineEnd(lineEnd(state.step, 1)),
  "to-end": () => goTo(Infinity),
};

const slider = /** @type {HTMLInputElement} */ (byId("slider"));
const speedChoice = /** @type {HTMLSelectElement} */ (byId("speed"));
let playTimer = 0;

export function startTransport() {
  for (const [id, move] of Object.entries(MOVES)) byId(id).addEventListener("click", move);
  slider.addEventListener("input", () => goTo(slider.valueAsNumber));
  byId("run-tab").addEventListener("click", () => switchTo("run"));
  byId("parse-tab").addEventListener("click", () => switchTo("parse"));
  byId("modes").addEventListener("keydown", (event) => {
    // Only for a reader who came by keyboard: after a click on a tab, the arrows step.
    if (!["ArrowLeft", "ArrowRight"].includes(event.key) || event.shiftKey) return;
    event.preventDefault();
    switchTo(state.mode === "run" ? "parse" : "run");
    byId(`${state.mode}-tab`).focus();
  });
  byId("modes").addEventListener("click", (event) => {
    if (event.detail > 0) byId("forward-word").focus();
  });
  byId("panes").addEventListener("dblclick", (event) => {
    if (closestTo(event, "[data-kind]") && !closestTo(event, ".twisty")) goToSubject();
  });
  onChange(["mode", "step", "playing"], showTransport);
  onChange(["playing"], schedulePlay);
  showTransport();
}

/** @param {Mode} mode */
export function switchTo(mode, step = mode === state.mode ? state.step : leftAt[mode]) {
  leftAt[state.mode] = state.step;
  update({ mode, ...position(mode, step), playing: false, subject: null, pinned: false });
}

/** Goes to the next step that runs the subject, or to the step of the parse that makes it. */
export function goToSubject() {
  const links = linksOf(state.subject);
  if (state.mode === "parse") {
    const step = currentTree().born?.[links.node.first ?? -1];
    if (step) goTo(step);
    return;
  }
  for (let ahead = 0; ahead < runHistory.length; ahead++) {
    const step = ((state.step + ahead) % runHistory.length) + 1;
    if (links.item.has(runHistory.address(step) ?? -1)) return goTo(step);
  }
}

/** @param {number} step */
function goTo(step) {
  update({ ...position(state.mode, step), playing: false });
}

/** All that the line changed is marked as new. @param {number} step */
function goToLineEnd(step) {
  update({ step, since: lineEnd(step, -1), playing: false });
}

/** The nearest step before (-1) or after (1) another at which a line is done. @param {number} from @param {number} way */
function lineEnd(from, way) {
  const history = histories[state.mode];
  let step = from + way;
  while (step > 0 && step < history.length && !history.endsLine(step)) step += way;
  return position(state.mode, step).step;
}

/** @param {Mode} mode @param {number} wanted */
function position(mode, wanted) {
  const step = Math.max(0, Math.min(histories[mode].length, wanted));
  return { step, since: Math.max(0, step - 1) };
}

function togglePlay() {
  const { length } = histories[state.mode];
  if (state.step === length) goTo(0);
  update({ playing: !state.playing && length > 0 });
}

function schedulePlay() {
  clearTimeout(playTimer);
  if (!state.playing) return;
  playTimer = setTimeout(() => {
    const next = position(state.mode, state.step + 1);
    update({ ...next, playing: next.step < histories[state.mode].length });
    schedulePlay();
  }, 1000 / Number(speedChoice.value));
}

function showTransport() {
  const { mode, step, playing } = state;
  const { length } = histories[mode];
  const total = program[mode]?.total ?? 0;
  const text = `Step ${grouped(step)} of ${grouped(length)}${total > length ? " recorded" : ""}`;
  byId("position").textContent = text;
  byId("position").style.minWidth = `${(text.length + grouped(length).length - grouped(step).length) * 0.9}ch`;
  withAttributes(slider, { max: length, "aria-valuetext": text, disabled: length === 0 ? "" : null });
  slider.value = String(step);
  // Not `disabled`, which would drop the focus at either end.
  for (const id of Object.keys(MOVES)) {
    const stuck = id === "play" ? length === 0 : step === (/start|back/.test(id) ? 0 : length);
    withAttributes(byId(id), { "aria-disabled": stuck });
  }
  withAttributes(byId("play"), { "aria-label": playing ? "Pause" : "Play", "data-playing": playing });
  withAttributes(byId("action"), { "aria-live": playing ? "off" : "polite" });
}
