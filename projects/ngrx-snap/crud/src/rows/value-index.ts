// Finds confirmed rows by what they hold, so that sending thousands of creates does not search all rows for each. A
// field is indexed from its first search on, and costs nothing before.

import { likenessOf } from 'ngrx-snap/internal';
import { type Fields, own } from './fields';
import type { Row } from './row';

/** So few rows are looked through faster than a further field is indexed. */
const FEW_ROWS = 100;

type RowsByLikeness = Map<unknown, Set<Row>>;

export class ValueIndex {
  readonly #byField = new Map<string, RowsByLikeness>();
  readonly #held: ReadonlySet<Row>;

  constructor(held: ReadonlySet<Row>) {
    this.#held = held;
  }

  /** All rows whose confirmed fields look like these, or list them. It may give others too, so the caller checks. */
  candidatesFor(values: Fields): Row[] {
    let fewest = this.#held;
    for (const [field, value] of Object.entries(values)) {
      const rows = this.#indexOf(field).get(likenessOf(value)) ?? new Set();
      if (rows.size < fewest.size) fewest = rows;
      if (fewest.size <= FEW_ROWS) break;
    }
    return [...fewest];
  }

  /** Call it when a row has got a new confirmed value, in place of `old`. */
  update(row: Row, old: Fields | undefined): void {
    for (const [field, index] of this.#byField) {
      for (const key of keysOf(old, field)) {
        const rows = index.get(key);
        rows?.delete(row);
        if (!rows?.size) index.delete(key);
      }
      add(index, row, field);
    }
  }

  #indexOf(field: string): RowsByLikeness {
    let index = this.#byField.get(field);
    if (index) return index;
    index = new Map();
    for (const row of this.#held) add(index, row, field);
    this.#byField.set(field, index);
    return index;
  }
}

function add(index: RowsByLikeness, row: Row, field: string): void {
  for (const key of keysOf(row.confirmed, field)) index.set(key, (index.get(key) ?? new Set()).add(row));
}

function keysOf(fields: Fields | undefined, field: string): unknown[] {
  if (!fields) return [];
  const value = own(fields, field);
  return [value, ...(Array.isArray(value) ? value : [])].map(likenessOf);
}
