// Text and numbers go in; wording that fits the page comes out.

/** @param {number} number */
export function grouped(number) {
  return number.toLocaleString("en-US");
}

/** @param {number} count @param {string} noun */
export function counted(count, noun) {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** The start of a text, on one line. @param {string} text */
export function clipped(text, length = 200) {
  const start = text.length > length ? `${text.slice(0, length - 1)}…` : text;
  return start.replace(/\r?\n/g, "↵");
}

/**
 * How many of the first `count` indices pass a test that, once failed, fails for all later ones.
 * @param {number} count
 * @param {(index: number) => boolean} passes
 */
export function partitionPoint(count, passes) {
  let low = 0;
  for (let high = count; low < high; ) {
    const middle = (low + high) >>> 1;
    if (passes(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * @typedef {object} Piece A line, or as much of it as fits in one row.
 * @property {number} start
 * @property {number} end
 * @property {number} line Counted from 1.
 * @property {boolean} continues Whether the row before holds the same line.
 * @property {number} indent The columns to leave free, so that it hangs under its line.
 */

/**
 * Breaks a text into rows. Rows of one height can be windowed, however long a line is.
 * @param {string} text
 * @param {number} columns
 * @param {number} hang How much further in than its line a continuation starts.
 */
export function wrapped(text, columns, hang = 0) {
  /** @type {Piece[]} */
  const pieces = [];
  for (let start = 0, line = 1; start < text.length; line++) {
    const newline = text.indexOf("\n", start);
    const next = newline < 0 ? text.length : newline;
    const lineEnd = next > start && text[next - 1] === "\r" ? next - 1 : next;
    const margin = Math.max(0, text.slice(start, lineEnd).search(/\S/));
    let continues = false;
    do {
      const indent = continues && hang ? Math.min(margin + hang, columns >> 2) : 0;
      const end = rowEnd(text, start, lineEnd, columns - indent);
      pieces.push({ start, end, line, continues, indent });
      start = end;
      continues = true;
    } while (start < lineEnd);
    start = next + 1;
  }
  return pieces;
}

/**
 * Where a row ends: after a space if that fills a good part of it, else between words, else anywhere.
 * @param {string} text @param {number} start @param {number} lineEnd @param {number} columns
 */
function rowEnd(text, start, lineEnd, columns) {
  let end = start;
  for (let used = 0; end < lineEnd && used < columns; ) {
    const point = text.codePointAt(end) ?? 0;
    used += point === 9 || point >= 0x2e80 ? 2 : 1; // Tabs, ideographs and emoji are wide.
    end += point > 0xffff ? 2 : 1;
  }
  if (end === lineEnd) return end;
  if (text[end] === " ") return end + 1;
  const row = text.slice(start, end);
  for (const lastBreak of [/\s\S*$/, /[,;([{+*/=-][^,;([{+*/=-]*$/]) {
    const at = row.search(lastBreak);
    if (at > row.length / 2) return start + at + 1;
  }
  return end;
}
