// Keeps track of what each write is based on: the row as the user saw it. This store's own confirmed writes move a
// base on, and nobody else's change does. `LockingStage` calls it.

import { deepEqual, type Write } from 'ngrx-snap/internal';
import { ETAG_FIELD } from '../rows/etags';
import {
  agreeOn,
  changedKeys,
  type Fields,
  inClassOf,
  own,
  pickFields,
  sameFields,
  withChanges,
} from '../rows/fields';
import type { Row } from '../rows/row';
import { editedKeys } from '../writes/write';

export type Base = Pick<Write, 'base' | 'version'>;

/** How many of a row's earlier versions a form may still hold. */
const MAX_EARLIER = 10;

/** A version that a form may still hold. */
interface EarlierVersion {
  readonly named: unknown;
  /** The row at that version, without the fields that this store has written since. */
  untouched: Fields;
  /** The base of a write that names it. */
  now: Base;
}

export class Bases {
  readonly #earlier = new WeakMap<Row, EarlierVersion[]>();
  /** The field that holds the version. */
  readonly #field: string;

  constructor(field: string) {
    this.#field = field;
  }

  /** The row as it is confirmed now. */
  of(row: Row): Base {
    const fromHeader = this.#field === ETAG_FIELD ? row.etag : undefined;
    return { base: row.confirmed, version: fromHeader ?? own(row.confirmed, this.#field) };
  }

  /** The base of a write. One that names an earlier version, as a form that has been open for a while does, has that. */
  forWrite(row: Row, fields: Fields): Base & { fields?: Fields } {
    const named = own(fields, this.#field);
    const earlier = this.#earlier.get(row) ?? [];
    const known = earlier.find((one) => deepEqual(one.named, named));
    const isCurrent = named === undefined || agreeOn(this.#field, fields, row.confirmed);
    if (!known) return isCurrent ? this.#asShown(row) : this.#ofUnknownVersion(row, named);

    if (isCurrent) fillIn(known, row);
    // It is in use, so it is the last to be forgotten.
    this.#earlier.set(row, [known, ...earlier.filter((one) => one !== known)]);
    // What the server has changed in answer to our own writes, such as a time, is no change of the form's.
    const stale = Object.keys(known.untouched).filter(
      (key) => Object.hasOwn(fields, key) && agreeOn(key, fields, known.untouched),
    );
    return { ...known.now, fields: inClassOf(fields, { ...fields, ...pickFields(known.now.base, stale) }) };
  }

  /** Call it before the row's confirmed value is replaced. */
  remember(row: Row): void {
    const named = own(row.confirmed, this.#field);
    const earlier = this.#earlier.get(row) ?? [];
    const known = earlier.find((one) => deepEqual(one.named, named));
    if (known) fillIn(known, row);
    if (known || named === undefined) return;
    this.#earlier.set(
      row,
      [{ named, untouched: row.confirmed ?? {}, now: this.of(row) }, ...earlier].slice(0, MAX_EARLIER),
    );
  }

  /** Moves the bases of a row's later writes on, past one that has been confirmed. */
  moveOn(row: Row, write: Write, after: Fields): void {
    const written = pickFields(
      after,
      editedKeys(write).filter((key) => key !== this.#field),
    );
    const confirmed = {
      base: after,
      version: (this.#field === ETAG_FIELD ? row.etag : undefined) ?? after[this.#field],
    };
    const isSameBase = ({ base, version }: Base): boolean =>
      version === undefined ? !base || sameFields(base, write.base) : deepEqual(version, write.version);
    // An older base gets only this write's own fields, so that what others changed in between is still noticed.
    const move = (one: Base): Base =>
      write.kind === 'create' || isSameBase(one)
        ? confirmed
        : { base: withChanges(one.base ?? {}, written), version: one.version };

    for (const queued of row.writes) queued.write = { ...queued.write, ...move(queued.write) };
    for (const earlier of this.#earlier.get(row) ?? []) {
      earlier.now = move(earlier.now);
      earlier.untouched = withChanges(earlier.untouched, pickFields(undefined, Object.keys(written)));
    }
    // A form that was opened on the draft names the draft's version.
    const named = write.kind === 'create' ? own(write.fields, this.#field) : undefined;
    if (named !== undefined) this.#earlier.set(row, [{ named, untouched: {}, now: confirmed }]);
  }

  /**
   * Call it for a write that has ended unconfirmed on a newer row. A later write that takes an edit of it back only
   * repeats its own base there, and would give way to that row. So its base gets the edit, which the user has seen.
   */
  keepTakenBack(row: Row, write: Write): void {
    const edited = editedKeys(write).filter(
      (key) => key !== this.#field && !agreeOn(key, write.base, row.confirmed),
    );
    for (const queued of row.writes) {
      const { base, fields } = queued.write;
      const keys = edited.filter((key) => Object.hasOwn(fields, key) && agreeOn(key, fields, base));
      if (base && keys.length)
        queued.write = { ...queued.write, base: withChanges(base, pickFields(write.fields, keys)) };
    }
  }

  /**
   * The base for a version that this page has never read. A write that waits from before a reload has it, if it was made on
   * that version or is an update that names it. Otherwise the base is empty, since no field of that version is known.
   */
  #ofUnknownVersion({ visibleWrites }: Row, named: unknown): Base {
    const naming = visibleWrites.filter(({ write }) =>
      [write.base, write.fields].some((row) => deepEqual(own(row, this.#field), named)),
    );
    const { base = {}, version = named } = naming.at(-1)?.write ?? {};
    return { base, version };
  }

  /**
   * The row as the user sees it. In the fields of a pending write they see their own values, and not what others
   * have changed there since. So those fields keep that write's base.
   */
  #asShown(row: Row): Base {
    let seen = this.of(row);
    for (const { write } of row.visibleWrites) {
      const { base, version, kind, fields } = write;
      if (!base || !seen.base) continue;
      const hidden = changedKeys(base, seen.base).filter(
        (key) => kind === 'update' || Object.hasOwn(fields, key),
      );
      if (hidden.length) seen = { base: withChanges(seen.base, pickFields(base, hidden)), version };
    }
    return seen;
  }
}

/** A version may have been read in a list first, and with more fields since. */
function fillIn(known: EarlierVersion, { confirmed = {} }: Row): void {
  const { base = {} } = known.now;
  const keys = Object.keys(confirmed).filter((key) => !Object.hasOwn(base, key));
  if (!keys.length) return;
  const more = pickFields(confirmed, keys);
  known.untouched = withChanges(known.untouched, more);
  known.now = { ...known.now, base: withChanges(base, more) };
}
