// Everything that the reader can change. Controls call `update`; views listen with `onChange`.

/** @typedef {"token" | "node" | "row" | "item" | "label"} Kind A label's index is its address. */
/** @typedef {{kind: Kind, index: number}} Subject Something that can be pointed at. */
/** @typedef {"run" | "parse"} Mode */

export const state = {
  mode: /** @type {Mode} */ ("run"),
  /** How many steps of this mode have been taken. */
  step: 0,
  /** What has changed after this step is marked as new. */
  since: 0,
  playing: false,
  subject: /** @type {Subject | null} */ (null),
  /** The list in which the subject was pointed at. It must not scroll away under the pointer. */
  origin: "",
  pinned: false,
  hideChains: true,
  hidden: /** @type {string[]} */ ([]),
  widened: /** @type {string[]} */ ([]),
};

/** @typedef {typeof state} State */

/** @type {{keys: (keyof State)[], listener: () => void}[]} */
const listeners = [];

/** Listeners are called in the order of their arrival. @param {Partial<State>} changes */
export function update(changes) {
  const before = { ...state };
  Object.assign(state, changes);
  for (const { keys, listener } of listeners) {
    if (keys.some((key) => state[key] !== before[key])) listener();
  }
}

/** @param {(keyof State)[]} keys @param {() => void} listener */
export function onChange(keys, listener) {
  listeners.push({ keys, listener });
}

/** @param {Subject | null} one @param {Subject | null} other */
export function sameSubject(one, other) {
  return one?.kind === other?.kind && one?.index === other?.index;
}
