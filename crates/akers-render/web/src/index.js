// The summary of a folder.

import { makeSortable, sorted } from "./sorting.js";

const table = document.querySelector("table");
if (table?.tHead) {
  const body = table.tBodies[0];
  makeSortable([...table.tHead.rows[0].cells].slice(0, -1), (column, sign) => {
    const key = (/** @type {HTMLTableRowElement} */ { cells }) =>
      cells[column].dataset.key ? Number(cells[column].dataset.key) : cells[column].textContent || undefined;
    const kind = (/** @type {HTMLTableRowElement} */ { cells }) => cells[column].dataset.kind || undefined;
    for (const row of sorted(sorted([...body.rows], key, sign), kind, 1)) body.append(row);
  });
}
