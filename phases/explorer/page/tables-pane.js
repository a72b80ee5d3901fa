// The Tables pane: every table of the RPN file, one below another.

import { program } from "./data.js";
import { entry, span, withAttributes } from "./dom.js";
import { Pane } from "./pane.js";
import { clipped, grouped } from "./text.js";

/** @import { Table } from "./data.js" */
/** @import { Subject } from "./state.js" */

const WIDEST_CELL = 22;

export class TablesPane extends Pane {
  /** @type {{table: Table, widths: string, part: "title" | "headings" | "row", cells: string[], index: number | null}[]} */
  lines = [];
  /** The line of each table row. @type {number[]} */
  lineOf = [];

  constructor() {
    super("tables", "row");
    for (const table of program.tables ?? []) {
      const shared = { table, widths: columnWidths(table), index: null };
      this.lines.push({ ...shared, part: "title", cells: [] });
      if (table.rows.length > 0) this.lines.push({ ...shared, part: "headings", cells: table.headings });
      for (const { cells } of table.rows) {
        this.lines.push({ ...shared, part: "row", cells, index: this.lineOf.length });
        this.lineOf.push(this.lines.length - 1);
      }
    }
  }

  refresh() {
    this.list.reset(this.lines.length);
  }

  /** @param {number} row */
  build(row) {
    const { table, widths, part, cells, index } = this.lines[row];
    if (part === "title") return entry("title", span("main", table.title), span("detail", grouped(table.rows.length)));
    const made = entry(`cells ${part === "headings" ? part : ""}`, ...cells.map((cell) => span("", clipped(cell))));
    made.style.gridTemplateColumns = widths;
    if (index === null) return withAttributes(made, { "aria-hidden": true });
    const described = cells.map((cell, at) => `${table.headings[at]} ${clipped(cell)}`).join(", ");
    return withAttributes(this.option(made, index), { "aria-label": `${table.title}: ${described}` });
  }

  /** @param {number} row @returns {Subject | null} */
  subjectAt(row) {
    const { index } = this.lines[row];
    return index === null ? null : { kind: "row", index };
  }

  /** @param {Subject} subject */
  rowOf({ index }) {
    return this.lineOf[index];
  }
}

/** @param {Table} table */
function columnWidths({ headings, rows }) {
  const widths = headings.map((heading, at) =>
    rows.reduce((most, { cells }) => Math.max(most, cells[at]?.length ?? 0), heading.length),
  );
  return widths.map((width) => `${Math.min(width, WIDEST_CELL) + 0.1}ch`).join(" ");
}
