// The order of the rows, and their place in the server's list. It knows nothing of what is in the rows.

import type { Row } from '../rows/row';
import type { Rows } from '../rows/rows';
import type { Place, Query } from './query';

export class RowList {
  order: Row[] = [];
  /** Goes up with each change to the order. */
  version = 0;
  /** The query that the rows answer. */
  query: Query;
  /** `null` until a list has answered. It is replaced, never changed. */
  place: Place | null = null;
  /** When the list was requested that has last replaced the rows. */
  requestedAt = 0;
  /** When a write or a push last added or removed a row. */
  resizedAt = 0;
  /** How many rows may have left the server's list by this store's writes and pushes. It only grows. */
  removals = 0;
  readonly #rows: Rows;

  constructor(rows: Rows, query: Query) {
    this.#rows = rows;
    this.query = query;
  }

  /** The rows on all pages, without pending writes. */
  get confirmedTotal(): number {
    return this.order.filter((row) => row.confirmed).length + (this.place?.unloaded ?? 0);
  }

  /** Gives the row a place if it has none. */
  insert(row: Row, index = this.order.length): void {
    if (row.listed) return;
    this.order.splice(index, 0, row);
    this.#setListed(row, true);
    this.version++;
  }

  /** Gives a new row its place: the one that it had before it was deleted, or as the `insert` option says. */
  insertNew(row: Row): void {
    this.insert(row, row.lastIndex ?? (this.#insertsAtStart ? 0 : this.order.length));
  }

  /** Changes the number of rows that the server has beyond those here. */
  countUnloaded(by: number): void {
    if (this.place && by) this.place = { ...this.place, unloaded: Math.max(0, this.place.unloaded + by) };
  }

  /** Notes that a row may have left the server's list, which moves the later ones forward. */
  noteRemoval(): void {
    this.removals++;
    if (this.place?.offset) this.place = { ...this.place, offset: this.place.offset - 1 };
  }

  /**
   * Makes these rows the order. Of the others, those that `stay` keep their place ahead of their successor, or
   * else go where a new row would.
   */
  arrange(rows: ReadonlySet<Row>, stays: (row: Row) => boolean): void {
    const ahead = new Map<Row, Row[]>();
    let staying: Row[] = [];
    this.order.forEach((row, index) => {
      if (rows.has(row)) {
        if (staying.length) ahead.set(row, staying);
        staying = [];
      } else if (stays(row)) {
        staying.push(row);
      } else {
        this.#setListed(row, false);
        row.lastIndex = index;
        row.exits++;
      }
    });

    const order: Row[] = [];
    for (const row of rows) {
      for (const other of ahead.get(row) ?? []) order.push(other);
      order.push(row);
      if (!row.listed) this.#setListed(row, true);
    }
    this.order = this.#insertsAtStart ? staying.concat(order) : order.concat(staying);
    this.version++;
  }

  #setListed(row: Row, listed: boolean): void {
    row.listed = listed;
    if (row.confirmed) this.#rows.changed.confirmed.add(row.key);
  }

  get #insertsAtStart(): boolean {
    return this.#rows.settings.insert === 'start';
  }
}
