// Sorts rows by one field. It remembers its last result, so that a few changed rows are only put in their places.

import { type Compare, isMissing, naturalOrder } from './compare-values';

/** With more changed rows than this, sorting them all is quicker. */
const MAX_CHANGES = 64;

type Row = Record<string, unknown>;

export class Sorter {
  #lastRows: readonly Row[] = [];
  #lastOrder: number[] = [];
  readonly #compare: Compare;

  constructor(
    private readonly field: string,
    private readonly sign: 1 | -1,
    locale: string,
    private readonly ownOrder?: Compare,
  ) {
    this.#compare = ownOrder ?? naturalOrder(locale);
  }

  /** Gives the rows' indexes in sorted order. Ties keep their order. */
  sort(rows: readonly Row[]): readonly number[] {
    this.#lastOrder = this.#update(rows) ?? this.#sortAll(rows);
    this.#lastRows = rows;
    return this.#lastOrder;
  }

  /** Only the rows between the common start and the common end have changed. */
  #update(rows: readonly Row[]): number[] | undefined {
    const last = this.#lastRows;
    let [start, end, lastEnd] = [0, rows.length, last.length];
    while (start < end && start < lastEnd && rows[start] === last[start]) start++;
    while (start < end && start < lastEnd && rows[end - 1] === last[lastEnd - 1]) {
      end--;
      lastEnd--;
    }
    if (end - start > MAX_CHANGES) return undefined;

    const order = withoutRange(this.#lastOrder, { start, end: lastEnd, shift: end - lastEnd });
    for (let index = start; index < end; index++) {
      const isAfter = (other: number): boolean =>
        (this.#compareValues(rows[index][this.field], rows[other][this.field]) || index - other) > 0;
      order.splice(countWhile(order, isAfter), 0, index);
    }
    return order;
  }

  #sortAll(rows: readonly Row[]): number[] {
    const values = rows.map((row) => row[this.field]);
    const indexes = values.map((_, index) => index);
    if (this.ownOrder || !values.every(Number.isFinite))
      return indexes.sort((a, b) => this.#compareValues(values[a], values[b]));
    const [numbers, sign] = [values as number[], this.sign];
    return indexes.sort((a, b) => sign * (numbers[a] - numbers[b]));
  }

  #compareValues(a: unknown, b: unknown): number {
    if (a === b) return 0;
    if (isMissing(a) || isMissing(b)) return +isMissing(a) - +isMissing(b);
    return this.sign * this.#compare(a as never, b as never);
  }
}

/** The order without the indexes from `start` to before `end`, and with the later ones shifted. */
function withoutRange(order: readonly number[], { start, end, shift }: Record<string, number>): number[] {
  const left: number[] = [];
  for (const index of order) {
    if (index < start) left.push(index);
    else if (index >= end) left.push(index + shift);
  }
  return left;
}

/** A binary search: `holds` is true of the first numbers, and false of all the others. */
function countWhile(numbers: readonly number[], holds: (number: number) => boolean): number {
  let low = 0;
  let high = numbers.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(numbers[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}
