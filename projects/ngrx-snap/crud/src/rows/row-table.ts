import type { EntityId } from '@ngrx/signals/entities';
import { type Fields, sameFields } from './fields';
import type { Identity } from './identity';
import { latest, type Row } from './row';

/** The records of a collection's rows, by id and in order. */
export class RowTable {
  order: Row[] = [];
  /** Counts the changes to what is shown. */
  shownVersion = 0;
  /** Counts what may have changed the confirmed rows. */
  confirmedVersion = 0;
  #time = 0;
  /** Also by the ids that a row once had. */
  readonly #byId = new Map<string, Row>();
  /** A composed id is made of the row's data, so a temporary one cannot be read from the row. */
  readonly #owners = new WeakMap<Fields, Row>();

  constructor(
    readonly identity: Identity,
    readonly optimistic: boolean,
  ) {}

  /** A logical clock: each reading is later than the one before. */
  now(): number {
    return ++this.#time;
  }

  /** The row that has this id or once had it. */
  find(id: EntityId): Row | undefined {
    const row = this.#byId.get(String(id));
    return row && latest(row);
  }

  /** The row that has this id now. */
  holder(id: EntityId): Row | undefined {
    const row = this.find(id);
    return row && String(row.id) === String(id) ? row : undefined;
  }

  trackKeyOf(fields: Fields): EntityId {
    const id = this.identity.of(fields) as EntityId;
    return (this.#owners.get(fields) ?? this.find(id))?.trackKey ?? id;
  }

  add(id: EntityId): Row {
    const seenAt = this.now();
    // An earlier holder of the id may still be shown under it as its key.
    const trackKey = this.#byId.has(String(id)) ? `${id}#${seenAt}` : id;
    const row: Row = {
      id,
      trackKey,
      seenAt,
      readAt: 0,
      exits: 0,
      writes: [],
      confirmed: undefined,
      shown: undefined,
      // Set now, so that rows keep one shape when a call names thousands of them.
      error: undefined,
      placed: false,
      named: false,
      written: false,
      gone: false,
    };
    this.#byId.set(String(id), row);
    return row;
  }

  temporaryId(): EntityId {
    return this.identity.makeTemporary((id) => this.#byId.has(String(id)));
  }

  rename(row: Row, id: EntityId): void {
    row.id = id;
    this.#byId.set(String(id), row);
    this.#reordered();
  }

  /** Gives the row a place if it has none: the last, unless `index` says otherwise. */
  place(row: Row, index = this.order.length): void {
    if (row.placed) return;
    this.order.splice(index, 0, row);
    row.placed = true;
    this.#reordered();
  }

  /** Makes these rows the order. Each of the others stays ahead of its successor if `stays`, or else leaves. */
  arrange(rows: Set<Row>, stays: (row: Row) => boolean): void {
    const ahead = new Map<Row, Row[]>();
    let staying: Row[] = [];
    this.order.forEach((row, index) => {
      if (rows.has(row)) {
        if (staying.length) ahead.set(row, staying);
        staying = [];
      } else if (row.writes.some(({ kind, joins }) => kind === 'create' && joins) || stays(row)) {
        staying.push(row);
      } else {
        Object.assign(row, { index, placed: false, confirmed: undefined, exits: row.exits + 1 });
        this.refresh(row);
        if (!row.named && this.holder(row.id) === row) this.#byId.delete(String(row.id));
      }
    });

    this.order = [];
    for (const row of rows) {
      ahead.get(row)?.forEach((other) => this.order.push(other));
      this.order.push(row);
      row.placed = true;
    }
    this.order = this.order.concat(staying);
    this.#reordered();
  }

  /** Call it when the row's confirmed value may have changed. */
  refresh(row: Row): void {
    this.confirmedVersion++;
    this.show(row);
  }

  /** Works out what the row shows: what is confirmed, with the pending writes on top. */
  show(row: Row): void {
    const { shown } = row;
    let fields = row.confirmed;
    for (const write of row.writes) {
      if (!write.sentAt) write.before = fields ?? write.before;
      fields = write.apply(fields);
    }
    if (row.withheld) row.shown = undefined;
    else if (!this.optimistic || !row.writes.length) row.shown = row.confirmed;
    else if (!sameFields(fields, shown)) row.shown = fields;
    if (row.shown && row.writes.length) this.#owners.set(row.shown, row);
    if (row.shown !== shown) this.shownVersion++;
  }

  #reordered(): void {
    this.shownVersion++;
    this.confirmedVersion++;
  }
}
