// The keys that work anywhere on the page. The help in `explorer.html` lists them.

import { byId, closestTo } from "./dom.js";
import { PARTS, toggleHelp, togglePart, toggleTheme } from "./layout.js";
import { letGo } from "./pointing.js";
import { MOVES, goToSubject, switchTo } from "./transport.js";

/** @type {Record<string, (() => void) | undefined>} */
const KEYS = {
  ArrowLeft: MOVES["back-word"],
  ArrowRight: MOVES["forward-word"],
  ",": MOVES["back-word"],
  ".": MOVES["forward-word"],
  "Shift+ArrowLeft": MOVES["back-line"],
  "Shift+ArrowRight": MOVES["forward-line"],
  // What a presenter's remote sends.
  PageUp: MOVES["back-line"],
  PageDown: MOVES["forward-line"],
  Home: MOVES["to-start"],
  End: MOVES["to-end"],
  " ": MOVES.play,
  g: goToSubject,
  r: () => switchTo("run"),
  p: () => switchTo("parse"),
  c: () => byId("hide-chains").click(),
  f: () => byId("fold-all").click(),
  t: toggleTheme,
  "?": toggleHelp,
  Escape: letGo,
  ...Object.fromEntries(PARTS.map((part, at) => [at + 1, () => togglePart("hidden", part)])),
};

export function listenToKeys() {
  document.addEventListener("keydown", (event) => {
    if (event.defaultPrevented || event.ctrlKey || event.altKey || event.metaKey || belongsToControl(event)) return;
    const { key, shiftKey } = event;
    const action = KEYS[key.length === 1 ? key.toLowerCase() : `${shiftKey ? "Shift+" : ""}${key}`];
    if (!action) return;
    event.preventDefault();
    action();
  });
}

/** @param {KeyboardEvent} event */
function belongsToControl(event) {
  if (byId("help").hasAttribute("open")) return event.key !== "?";
  if (event.key === " ") return closestTo(event, "button, select") !== null;
  return event.key.startsWith("Page") && closestTo(event, ".list") !== null;
}
