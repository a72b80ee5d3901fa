// Finds and makes elements. Text enters the page only as text nodes, so it is never read as HTML.

/** @param {string} id */
export function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

/** @param {string} tag @param {string} classes @param {...(Node | string)} children */
export function element(tag, classes, ...children) {
  const made = document.createElement(tag);
  if (classes) made.className = classes;
  made.append(...children);
  return made;
}

/** @param {string} classes @param {...(Node | string)} children */
export function span(classes, ...children) {
  return element("span", classes, ...children);
}

/** One row of a windowed list. @param {string} classes @param {...(Node | string)} children */
export function entry(classes, ...children) {
  return element("div", `entry ${classes}`, ...children);
}

/**
 * Sets attributes, and removes those given as null.
 * @template {Element} T
 * @param {T} target
 * @param {Record<string, string | number | boolean | null>} attributes
 */
export function withAttributes(target, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === null) target.removeAttribute(name);
    else target.setAttribute(name, String(value));
  }
  return target;
}

/** A message, with what stands in backquotes set as code. @param {string} message */
export function prose(message) {
  return message.split(/`(.[^`]*)`/).map((part, at) => (at % 2 ? element("code", "", part) : part));
}

/** The nearest element at or around an event's target. @param {Event} event @param {string} selector */
export function closestTo(event, selector) {
  const found = event.target instanceof Element ? event.target.closest(selector) : null;
  return found instanceof HTMLElement ? found : null;
}
