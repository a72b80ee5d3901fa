// Turns hovering and clicking into the subject. Any element can be made to stand for one.

import { byId, closestTo, withAttributes } from "./dom.js";
import { sameSubject, state, update } from "./state.js";

/** @import { Kind, Subject } from "./state.js" */

/** @param {HTMLElement} target @param {Kind} kind @param {number | null} index */
export function standFor(target, kind, index) {
  return index === null ? target : withAttributes(target, { "data-kind": kind, "data-index": index });
}

/** @param {HTMLElement | null} target @returns {Subject | null} */
export function subjectOf(target) {
  if (!target) return null;
  return { kind: /** @type {Kind} */ (target.dataset.kind), index: Number(target.dataset.index) };
}

/** @param {Subject | null} subject @param {string} origin */
export function pointAt(subject, origin) {
  if (!sameSubject(subject, state.subject)) update({ subject, origin });
}

/** Pins a subject, or lets go of it if it is pinned. @param {Subject | null} subject @param {string} origin */
export function togglePin(subject, origin) {
  const pinned = subject !== null && !(state.pinned && sameSubject(subject, state.subject));
  update({ subject, origin, pinned });
}

export function letGo() {
  update({ subject: null, pinned: false });
}

export function followPointer() {
  for (const list of document.querySelectorAll(".list")) {
    // Not `pointerover`: rows that scroll under a resting pointer are not pointed at.
    list.addEventListener("pointermove", (event) => {
      if (!state.pinned) pointAt(subjectOf(closestTo(event, "[data-kind]")), list.id);
    });
    list.addEventListener("pointerleave", () => {
      if (!state.pinned) pointAt(null, list.id);
    });
    list.addEventListener("click", (event) => {
      if (!closestTo(event, ".twisty")) togglePin(subjectOf(closestTo(event, "[data-kind]")), list.id);
    });
  }
  byId("unpin").addEventListener("click", letGo);
}
