// Jumps between rows go in; arrows in lanes beside the rows come out.

import { withAttributes } from "./dom.js";

/** @import { WindowedList } from "./list.js" */

/** @typedef {{address: number, from: number, to: number, isCall: boolean}} Jump `from` and `to` are rows. */

const MOST_LANES = 6;
/** In row heights. */
const LANE_WIDTH = 0.3;
const HEAD_ROOM = 0.55;

export class Arrows {
  picture = svgElement("svg", { class: "arrows", "aria-hidden": true });
  /** The lane of the jumps to each row. @type {Map<number, number>} */
  laneOf = new Map();
  lanes = 0;

  /**
   * Jumps to one label share a lane. Those that end first get the inner lanes, so nested
   * statements do not cross. Calls would fill every lane: they share the outermost.
   * @param {Jump[]} jumps
   */
  constructor(jumps) {
    this.jumps = jumps;
    /** @type {Map<number, {low: number, high: number}>} */
    const reaches = new Map();
    for (const { from, to } of jumps.filter((jump) => !jump.isCall)) {
      const { low, high } = reaches.get(to) ?? { low: to, high: to };
      reaches.set(to, { low: Math.min(low, from), high: Math.max(high, from) });
    }
    const takenUntil = Array(MOST_LANES).fill(-1);
    for (const [to, { low, high }] of [...reaches].sort((one, other) => one[1].high - other[1].high)) {
      const free = takenUntil.findIndex((until) => until < low);
      const lane = free < 0 ? MOST_LANES - 1 : free;
      takenUntil[lane] = high;
      this.laneOf.set(to, lane);
      this.lanes = Math.max(this.lanes, lane + 1);
    }
    if (jumps.some((jump) => jump.isCall)) this.lanes++;
    /** In row heights. */
    this.width = this.lanes > 0 ? HEAD_ROOM + this.lanes * LANE_WIDTH : 0;
  }

  /**
   * Draws the arrows that pass the rows in sight. A call is drawn only while it is marked.
   * @param {WindowedList} list
   * @param {(address: number) => string} markOf A class for a marked jump, else nothing.
   */
  draw({ first, last, rowHeight, sheet }, markOf) {
    const rows = Math.max(0, last - first);
    const y = (/** @type {number} */ row) => Math.max(-2, Math.min(rows + 2, row - first)) + 0.5;
    /** Arrows that only pass by coincide, and are drawn once. @type {Map<string, Element>} */
    const paths = new Map();
    for (const { address, from, to, isCall } of this.jumps) {
      if (Math.max(from, to) < first || Math.min(from, to) >= last) continue;
      const mark = markOf(address);
      if (isCall && !mark) continue;
      const lane = isCall ? this.lanes - 1 : (this.laneOf.get(to) ?? 0);
      const d = arrowPath(this.width - 0.1, HEAD_ROOM + lane * LANE_WIDTH, y(from), y(to));
      if (paths.has(mark + d)) continue;
      const classes = `jump ${mark} ${isCall ? "call" : ""}`;
      paths.set(mark + d, svgElement("path", { d, class: classes, "data-from": address }));
    }
    const size = { width: this.width * rowHeight, height: rows * rowHeight };
    withAttributes(this.picture, { ...size, viewBox: `0 0 ${this.width} ${rows}` });
    const isMarked = (/** @type {Element} */ path) => Number(path.matches(".lit, .now"));
    this.picture.replaceChildren(...[...paths.values()].sort((one, other) => isMarked(one) - isMarked(other)));
    if (!this.picture.isConnected) sheet.append(this.picture);
  }
}

/** Out from the edge, along the lane, and back in. @param {number} edge @param {number} out @param {number} from @param {number} to */
function arrowPath(edge, out, from, to) {
  const lane = edge - out;
  const bend = to > from ? 0.2 : -0.2;
  const shaft = `M${edge} ${from}H${lane + 0.2}q-.2 0 -.2 ${bend}V${to - bend}q0 ${bend} .2 ${bend}H${edge}`;
  return `${shaft}m-.22 -.18l.22 .18l-.22 .18`;
}

/** @param {string} tag @param {Record<string, string | number | boolean>} attributes */
function svgElement(tag, attributes) {
  return withAttributes(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes);
}
