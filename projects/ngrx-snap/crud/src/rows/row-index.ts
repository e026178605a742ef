import type { EntityId } from '@ngrx/signals/entities';
import type { Fields } from './fields';
import type { Identity } from './identity';
import { Row } from './row';

/** Finds rows by the ids that they have and had, and keeps the collection's clock. */
export class RowIndex {
  #time = 0;
  readonly #byKey = new Map<string, Row>();
  /** When an id stopped naming its row, by a removal or a new id. */
  readonly #retiredAt = new Map<string, number>();
  /** A composed id is made of the row's data, so a temporary one cannot be read from the row. */
  protected readonly owners = new WeakMap<Fields, Row>();

  constructor(readonly identity: Identity) {}

  /** A logical clock: each reading is later than the one before. */
  now(): number {
    this.#time++;
    return this.#time;
  }

  /** The row that has this id or once had it. */
  find(id: EntityId): Row | undefined {
    return this.#byKey.get(String(id))?.latest;
  }

  /** The row that has this id now. */
  holder(id: EntityId): Row | undefined {
    const row = this.find(id);
    return row?.key === String(id) ? row : undefined;
  }

  trackKeyOf(fields: Fields): EntityId {
    const id = this.identity.of(fields) as EntityId;
    return (this.owners.get(fields) ?? this.find(id))?.trackKey ?? id;
  }

  add(id: EntityId): Row {
    const now = this.now();
    // An earlier holder of the id may still be shown under it as its key.
    const row = new Row(id, this.#byKey.has(String(id)) ? `${id}#${now}` : id, now);
    this.#byKey.set(row.key, row);
    return row;
  }

  temporaryId(): EntityId {
    return this.identity.makeTemporary((id) => this.#byKey.has(String(id)));
  }

  /** The old id still finds the row. */
  rename(row: Row, id: EntityId): void {
    if (row.key !== String(id) && row.confirmed) this.retire(row);
    row.id = id;
    row.key = String(id);
    this.#byKey.set(row.key, row);
  }

  /** Lets an id that another page has used for a row find it here too. */
  alias(id: EntityId, real: EntityId): void {
    const row = this.find(real) ?? this.add(real);
    row.pinned = true;
    if (!this.find(id)?.writes.length) this.#byKey.set(String(id), row);
  }

  /** Notes that the row's id names it no longer. */
  retire(row: Row): void {
    this.#retiredAt.set(row.key, this.now());
  }

  wasRetiredSince(time: number, id: EntityId): boolean {
    return (this.#retiredAt.get(String(id)) ?? 0) > time;
  }

  protected revive(row: Row): void {
    this.#retiredAt.delete(row.key);
  }

  protected forget(row: Row): void {
    if (!row.pinned && this.holder(row.id) === row) this.#byKey.delete(row.key);
  }
}
