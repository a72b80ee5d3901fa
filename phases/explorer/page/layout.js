// What is shown, how wide, and in which theme.

import { byId, closestTo, withAttributes } from "./dom.js";
import { onChange, state, update } from "./state.js";

/** In the order of their number keys. */
export const PARTS = ["source", "tokens", "tree", "tables", "code", "machine"];

const THEME_KEY = "phasekit-theme";
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");

export function startLayout() {
  for (const part of PARTS) {
    byId(`show-${part}`).addEventListener("click", () => togglePart("hidden", part));
    byId(`widen-${part}`).addEventListener("click", () => togglePart("widened", part));
  }
  byId("theme").addEventListener("click", toggleTheme);
  byId("show-help").addEventListener("click", toggleHelp);
  byId("help").addEventListener("click", (event) => {
    if (event.target === byId("help") || closestTo(event, "#close-help")) toggleHelp();
  });
  systemIsDark.addEventListener("change", showTheme);
  document.documentElement.style.colorScheme = withStorage((storage) => storage.getItem(THEME_KEY)) ?? "";
  showTheme();
  onChange(["mode", "hidden", "widened"], showLayout);
  showLayout();
}

/** @param {"hidden" | "widened"} key @param {string} part */
export function togglePart(key, part) {
  const parts = state[key];
  update({ [key]: parts.includes(part) ? parts.filter((other) => other !== part) : [...parts, part] });
}

/** Switching back to the system's theme follows the system again. */
export function toggleTheme() {
  const wanted = isDark() ? "light" : "dark";
  const scheme = (wanted === "dark") === systemIsDark.matches ? "" : wanted;
  document.documentElement.style.colorScheme = scheme;
  withStorage((storage) => storage.setItem(THEME_KEY, scheme));
  showTheme();
}

export function toggleHelp() {
  const help = /** @type {HTMLDialogElement} */ (byId("help"));
  if (help.open) help.close();
  else help.showModal();
}

function showLayout() {
  for (const part of PARTS) {
    const [hidden, widened] = [state.hidden.includes(part), state.widened.includes(part)];
    byId(part).hidden = hidden;
    byId(part).classList.toggle("widened", widened);
    withAttributes(byId(`show-${part}`), { "aria-pressed": !hidden });
    withAttributes(byId(`widen-${part}`), { "aria-pressed": widened });
  }
  for (const mode of ["run", "parse"]) {
    const selected = mode === state.mode;
    byId(mode).hidden = !selected;
    withAttributes(byId(`${mode}-tab`), { "aria-selected": selected, tabindex: selected ? 0 : -1 });
  }
  const unit = state.mode === "run" ? "word" : "action";
  for (const way of ["Back", "Forward"]) {
    const button = withAttributes(byId(`${way.toLowerCase()}-word`), { "aria-label": `${way} one ${unit}` });
    button.querySelector("span")?.replaceChildren(unit);
  }
}

function isDark() {
  const chosen = document.documentElement.style.colorScheme;
  return chosen ? chosen === "dark" : systemIsDark.matches;
}

function showTheme() {
  withAttributes(byId("theme"), { "aria-pressed": isDark() });
}

/** A browser may deny storage to a local file. @template T @param {(storage: Storage) => T} use */
function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}
