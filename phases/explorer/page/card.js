// A list in the dock, whose rows are replaced at every step.

import { byId, entry, withAttributes } from "./dom.js";
import { WindowedList } from "./list.js";

export class Card {
  /** @type {(row: number) => HTMLElement} */
  #build = () => entry("");

  /** @param {string} id */
  constructor(id) {
    this.list = new WindowedList(byId(id), (row) => {
      const place = { "aria-posinset": row + 1, "aria-setsize": this.list.count };
      return withAttributes(this.#build(row), { role: "listitem", ...place });
    });
  }

  /**
   * @param {number} count
   * @param {(row: number) => HTMLElement} build
   * @param {number} wanted The row to bring into sight, if it is not negative.
   */
  show(count, build, wanted = 0) {
    this.#build = build;
    this.list.reset(count);
    if (wanted >= 0) this.list.reveal(wanted);
  }
}
