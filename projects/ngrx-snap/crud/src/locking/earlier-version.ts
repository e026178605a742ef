// What is remembered of a version of a row, for a form that still holds it. `Bases` keeps a row's last few.

import type { Write } from 'ngrx-snap/internal';
import { agreeOn, changedKeys, type Fields, pickFields, withChanges } from '../rows/fields';
import type { QueuedWrite, Row } from '../rows/row';

/** A write without a version has its row read first, and compared with the base. */
export type Base = Pick<Write, 'base' | 'version'>;

/** What the user had before them when they made a write. */
export interface View extends Base {
  /** The row as the form has opened it, if that differs from `base` in what the server has set since, such as a time. */
  readonly opened?: Fields;
  /** The server would accept `version`, though some details of `base` may be older. */
  readonly hasOlderDetails?: boolean;
}

export class EarlierVersion {
  /** The base of a write that names it. */
  now: Base;
  /** The pending writes that were shown on top of it. */
  covering: readonly QueuedWrite[];
  /** The row at that version. */
  #original: Fields;
  /** The fields in which a form may no longer hold the original, since this store has written them. */
  readonly #written = new Set<string>();
  /** Set while `#original` has older details: when `getOne` had last read the row then. */
  #olderDetailsAt?: number;
  /** The older details that the row had under this version, before it was read again. */
  #outdated: Fields = {};

  constructor(
    readonly named: unknown,
    row: Row,
    now: Base,
    original: Fields = row.confirmed ?? {},
  ) {
    this.now = now;
    this.covering = [...row.visibleWrites];
    this.#original = original;
    this.#olderDetailsAt = row.hasOlderDetails ? row.fetchedAt : undefined;
  }

  get hasOlderDetails(): boolean {
    return this.#olderDetailsAt !== undefined;
  }

  noteWritten(keys: readonly string[]): void {
    for (const key of keys) this.#written.add(key);
  }

  /** Whether `getOne` has read the row since it had older details under this version. */
  wasReadAgain({ fetchedAt }: Row): boolean {
    return fetchedAt > (this.#olderDetailsAt ?? Infinity);
  }

  /** Call it while the row has this version. It may have been read in a list first, and with more fields since. */
  addFields({ confirmed = {}, visibleWrites, hasOlderDetails, fetchedAt }: Row): void {
    const { base = {} } = this.now;
    const more = pickFields(
      confirmed,
      Object.keys(confirmed).filter((key) => !Object.hasOwn(base, key)),
    );
    this.#original = withChanges(this.#original, more);
    this.now = { ...this.now, base: withChanges(base, more) };
    this.covering = [...visibleWrites];
    if (hasOlderDetails) this.#olderDetailsAt ??= fetchedAt;
  }

  /** Call it while the row has this version, and a form may have been opened on it. It replaces older details. */
  renewDetails({ confirmed = {}, hasOlderDetails }: Row, now: Base): void {
    if (!this.hasOlderDetails || hasOlderDetails) return;
    this.#outdated = pickFields(this.#original, changedKeys(this.#original, confirmed));
    this.#original = confirmed;
    this.#olderDetailsAt = undefined;
    this.now = now;
  }

  /** The view of a write with these fields. `seen` is `now`, as far as pending writes have not hidden it. */
  viewFor(fields: Fields, seen: Base): View {
    const opened = withChanges(this.#original, pickFields(this.now.base, [...this.#written]));
    const unclear = Object.keys(this.#outdated).filter(
      (key) => !this.#written.has(key) && agreeOn(key, fields, this.#outdated),
    );
    if (!unclear.length) return { ...seen, opened, hasOlderDetails: this.hasOlderDetails };

    // The form may be from before the details were renewed, or put an old value back. As an edit of the outdated row,
    // that value is a conflict, which the user decides.
    return {
      base: withChanges(seen.base ?? {}, pickFields(this.#outdated, unclear)),
      opened: withChanges(opened, pickFields(undefined, unclear)),
    };
  }
}
