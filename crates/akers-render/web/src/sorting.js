// Headers that sort their table.

import { make } from "./dom.js";

/** @typedef {number | string | undefined} Key */

const collator = new Intl.Collator(undefined, { numeric: true });

/**
 * A copy in the order of `key`. Rows with no key come last either way.
 * @template Row
 * @param {Row[]} rows
 * @param {(row: Row) => Key} key
 * @param {number} sign
 */
export function sorted(rows, key, sign) {
  const keyed = rows.map((row) => ({ row, value: key(row) }));
  keyed.sort(({ value: a }, { value: b }) => {
    if (a === undefined || b === undefined) return Number(a === undefined) - Number(b === undefined);
    return sign * (typeof a === "number" && typeof b === "number" ? a - b : collator.compare(`${a}`, `${b}`));
  });
  return keyed.map(({ row }) => row);
}

/**
 * @param {HTMLTableCellElement[]} headers
 * @param {(column: number, sign: number) => void} sort
 */
export function makeSortable(headers, sort) {
  headers.forEach((header, column) => {
    const onclick = () => {
      const isRising = header.ariaSort !== "ascending";
      for (const other of headers) other.ariaSort = null;
      header.ariaSort = isRising ? "ascending" : "descending";
      sort(column, isRising ? 1 : -1);
    };
    header.append(make("button", { onclick }, ...header.childNodes));
  });
}
