// What is remembered of a version of a row, for a form that still holds it. `Bases` keeps a row's last few.
//
// A list of summaries gives a row its new version, and leaves the details of an older one. So an edit of such a row
// reads it first. Once the details are renewed, a form on that version may hold either value. An old one is then a
// conflict, because to guess would either drop the user's edit or overwrite somebody else's.

import type { Write } from 'ngrx-snap/internal';
import { agreeOn, changedKeys, type Fields, pickFields, withChanges } from '../rows/fields';
import type { QueuedWrite, Row } from '../rows/row';
import { haveSame, seemSame } from './same-value';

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
  /**
   * Objects from answers for this version, each with its field. Answers make instances anew, so an instance that
   * still looks like the original is no edit.
   */
  readonly #copies = new WeakMap<object, string>();
  /** The row as the store last had it under this version. Its details may be newer than the original's. */
  #latest: Fields = {};
  /** The row's `fetchedAt` when its details became outdated. Unset once they are renewed. */
  #olderDetailsAt?: number;
  /** The details that the row had under this version before they were renewed. */
  #outdated: Fields = {};

  /** `draft` is given if `named` comes from a create's draft. */
  constructor(
    readonly named: unknown,
    row: Row,
    now: Base,
    readonly draft?: Fields,
  ) {
    this.now = now;
    this.covering = [...row.visibleWrites];
    this.#original = draft ?? row.confirmed ?? {};
    this.#olderDetailsAt = row.hasOlderDetails ? row.fetchedAt : undefined;
  }

  get hasOlderDetails(): boolean {
    return this.#olderDetailsAt !== undefined;
  }

  noteWritten(keys: readonly string[]): void {
    for (const key of keys) this.#written.add(key);
  }

  /** Whether `getOne` has read the row since its details became outdated. */
  wasReadByGetOne({ fetchedAt }: Row): boolean {
    return fetchedAt > (this.#olderDetailsAt ?? Infinity);
  }

  /** Takes the row's details in place of older ones. Call it while the row has this version. */
  renewDetails(row: Row, now: Base): void {
    if (!this.hasOlderDetails) return;
    const [original, { confirmed = {} }] = [this.#original, row];
    const renewed = changedKeys(original, confirmed).filter((key) => !seemSame(key, original, confirmed));
    this.#outdated = { ...pickFields(original, renewed), ...this.#outdated };
    this.#noteCopies(original);
    this.#original = confirmed;
    this.now = now;
    // A push may have renewed only some.
    if (!row.hasOlderDetails) this.#olderDetailsAt = undefined;
  }

  /** Call it while the row has this version. It may have been read in a list first, and with more fields since. */
  addFields(row: Row): void {
    const { confirmed = {} } = row;
    this.covering = [...row.visibleWrites];
    this.#latest = confirmed;
    // The row has newer details than the original. A form may lack the row's fields, so none is added.
    if (this.hasOlderDetails && !row.hasOlderDetails) return;
    if (row.hasOlderDetails) this.#olderDetailsAt ??= row.fetchedAt;

    const { base = {} } = this.now;
    const more = pickFields(
      confirmed,
      Object.keys(confirmed).filter((key) => !Object.hasOwn(base, key)),
    );
    this.#original = withChanges(this.#original, more);
    this.now = { ...this.now, base: withChanges(base, more) };
    this.#noteCopies(confirmed);
  }

  /** The view of a write with these fields. `seen` is `now`, as far as pending writes have not hidden it. */
  viewFor(fields: Fields, seen: Base): View {
    const opened = this.#openedBy(fields);
    const unclear = Object.keys(this.#outdated).filter(
      (key) => !this.#written.has(key) && agreeOn(key, fields, this.#outdated),
    );
    if (!unclear.length) return { ...seen, opened, hasOlderDetails: this.hasOlderDetails };

    // As an edit of the outdated row, such a value is a conflict.
    return {
      base: withChanges(seen.base ?? {}, pickFields(this.#outdated, unclear)),
      opened: without(opened, unclear),
    };
  }

  /** The row as a form with these fields has opened it. It may have been filled from any answer for this version. */
  #openedBy(fields: Fields): Fields {
    const isCopy = (key: string): boolean =>
      this.#copies.get(fields[key] as object) === key && seemSame(key, fields, this.#original);
    const matchesLatest = (key: string): boolean =>
      this.hasOlderDetails && Object.hasOwn(this.#latest, key) && haveSame(key, fields, this.#latest);
    const untouched = Object.keys(fields).filter((key) => isCopy(key) || matchesLatest(key));
    return withChanges(this.#original, {
      ...pickFields(fields, untouched),
      ...pickFields(this.now.base, [...this.#written]),
    });
  }

  #noteCopies(answer: Fields): void {
    for (const [key, value] of Object.entries(answer))
      if (value instanceof Object) this.#copies.set(value, key);
  }
}

function without(fields: Fields, keys: readonly string[]): Fields {
  return withChanges(fields, Object.fromEntries(keys.map((key) => [key, undefined])));
}
