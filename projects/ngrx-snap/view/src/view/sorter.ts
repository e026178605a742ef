// Sorts rows by one field. It remembers its last result, so that a few changed rows are only put in their places.

import { type Compare, isMissing } from './compare-values';

/** With more changed rows than this, sorting them all is quicker. */
const MAX_CHANGES = 64;

type Row = Record<string, unknown>;

/** Makes a function that gives the rows' indexes in sorted order. Ties keep their order. */
export function sorter(
  field: string,
  sign: 1 | -1,
  compare: Compare,
): (rows: readonly Row[]) => readonly number[] {
  let lastRows: readonly Row[] = [];
  let lastOrder: number[] = [];

  const compareValues = (a: unknown, b: unknown): number =>
    a === b ? 0 : sign * compare(a as never, b as never);

  function sortAll(rows: readonly Row[]): number[] {
    const values = rows.map((row) => row[field]);
    const present: number[] = [];
    const missing: number[] = [];
    values.forEach((value, index) => (isMissing(value) ? missing : present).push(index));
    return present.sort((a, b) => compareValues(values[a], values[b])).concat(missing);
  }

  function insert(order: number[], rows: readonly Row[], index: number): void {
    const value = rows[index][field];
    let [low, high] = [0, order.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      const other = rows[order[middle]][field];
      const byValue =
        isMissing(value) || isMissing(other)
          ? +isMissing(value) - +isMissing(other)
          : compareValues(value, other);
      if ((byValue || index - order[middle]) > 0) low = middle + 1;
      else high = middle;
    }
    order.splice(low, 0, index);
  }

  /** Only the rows between the common start and the common end have changed. */
  function update(rows: readonly Row[]): number[] {
    const shorter = Math.min(rows.length, lastRows.length);
    let start = 0;
    let tail = 0;
    while (start < shorter && rows[start] === lastRows[start]) start++;
    while (start + tail < shorter && rows.at(-1 - tail) === lastRows.at(-1 - tail)) tail++;
    const [lastEnd, end] = [lastRows.length - tail, rows.length - tail];
    if (end - start > MAX_CHANGES) return sortAll(rows);

    const order: number[] = [];
    for (const index of lastOrder) {
      if (index < start) order.push(index);
      else if (index >= lastEnd) order.push(index + end - lastEnd);
    }
    for (let index = start; index < end; index++) insert(order, rows, index);
    return order;
  }

  return (rows) => {
    lastOrder = update(rows);
    lastRows = rows;
    return lastOrder;
  };
}
