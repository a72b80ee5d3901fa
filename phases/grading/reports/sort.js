// Sorts each table of the class overview by the column whose heading is pressed.

const collator = new Intl.Collator(undefined, { numeric: true });

/** @param {HTMLTableElement} table */
function makeSortable(table) {
  // Every sort starts from the written order, which so settles ties.
  const rows = [...table.tBodies[0].rows];
  const headings = [...table.rows[0].querySelectorAll("th")];
  for (const heading of headings) {
    const button = document.createElement("button");
    button.append(...heading.childNodes);
    heading.append(button);
    heading.addEventListener("click", () => {
      const isAscending = heading.ariaSort !== "ascending";
      for (const other of headings) other.ariaSort = null;
      heading.ariaSort = isAscending ? "ascending" : "descending";
      table.tBodies[0].append(...sorted(rows, heading, isAscending ? 1 : -1));
    });
  }
}

/**
 * A cell sorts by its `data-sort`, or else by its text. Those with neither go last, both ways.
 * @param {HTMLTableRowElement[]} rows
 * @param {HTMLTableCellElement} heading
 * @param {1 | -1} direction
 */
function sorted(rows, heading, direction) {
  /** @type {(one: string, other: string) => number} */
  const compare = heading.matches(".number") ? (one, other) => parseFloat(one) - parseFloat(other) : collator.compare;
  const keyed = rows.map((row) => {
    const cell = row.cells[heading.cellIndex];
    return { row, key: (cell.dataset.sort ?? cell.textContent).trim() };
  });
  keyed.sort(({ key: one }, { key: other }) =>
    one && other ? direction * compare(one, other) : Number(!one) - Number(!other),
  );
  return keyed.map(({ row }) => row);
}

document.querySelectorAll("table").forEach(makeSortable);
