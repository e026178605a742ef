// Keeps track of what each write is based on: the row as the user saw it. This store's own confirmed writes move a
// base on, and nobody else's change does. `LockingStage` calls it.

import { deepEqual, type Write } from 'ngrx-snap/internal';
import { ETAG_FIELD } from '../rows/etags';
import { agreeOn, type Fields, own, pickFields, sameFields, withChanges } from '../rows/fields';
import type { QueuedWrite, Row } from '../rows/row';
import { editedKeys } from '../writes/write';

export type Base = Pick<Write, 'base' | 'version'>;

/** What the user had before them when they made a write. */
export interface View extends Base {
  /**
   * What their form holds where they have not typed, if that is not `base`. It lacks what the server has changed in
   * answer to this store's own writes, such as a time.
   */
  readonly opened?: Fields;
}

/** How many of a row's earlier versions a form may still hold. */
const MAX_EARLIER = 10;

/** A version that a form may still hold. */
interface EarlierVersion {
  readonly named: unknown;
  /** The row at that version, with the edits that this store has had confirmed since. */
  opened: Fields;
  /** The base of a write that names it. */
  now: Base;
  /** The pending writes that were shown on top of it. */
  covering: readonly QueuedWrite[];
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

  /** The row as it is shown, or at the version that the fields name, as those of a form that has been open for a while do. */
  viewFor(row: Row, fields: Fields): View {
    const named = own(fields, this.#field);
    const earlier = this.#earlier.get(row) ?? [];
    const known = earlier.find((one) => deepEqual(one.named, named));
    const isCurrent = named === undefined || agreeOn(this.#field, fields, row.confirmed);
    if (!known)
      return isCurrent ? beneath(row.visibleWrites, this.of(row)) : this.#ofUnreadVersion(row, named);

    if (isCurrent) catchUp(known, row);
    // It is in use, so it is the last to be forgotten.
    this.#earlier.set(row, [known, ...earlier.filter((one) => one !== known)]);
    const stillPending = known.covering.filter(({ outcome }) => !outcome);
    return { ...beneath(stillPending, known.now), opened: known.opened };
  }

  /** Call it before the row's confirmed value is replaced. */
  remember(row: Row): void {
    const named = own(row.confirmed, this.#field);
    const earlier = this.#earlier.get(row) ?? [];
    const known = earlier.find((one) => deepEqual(one.named, named));
    if (known) catchUp(known, row);
    if (known || named === undefined) return;
    const left = { named, opened: row.confirmed ?? {}, now: this.of(row), covering: [...row.visibleWrites] };
    this.#earlier.set(row, [left, ...earlier].slice(0, MAX_EARLIER));
  }

  /** Moves the bases of a row's later writes on, past one that has been confirmed. */
  moveOn(row: Row, write: Write, after: Fields): void {
    const edited = editedKeys(write).filter((key) => key !== this.#field);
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
        : { base: withChanges(one.base ?? {}, pickFields(after, edited)), version: one.version };

    for (const queued of row.writes) queued.write = { ...queued.write, ...move(queued.write) };
    for (const earlier of this.#earlier.get(row) ?? []) {
      earlier.now = move(earlier.now);
      earlier.opened = withChanges(earlier.opened, pickFields(write.fields, edited));
    }
    // A form that was opened on the draft names the draft's version.
    const named = write.kind === 'create' ? own(write.fields, this.#field) : undefined;
    if (named !== undefined)
      this.#earlier.set(row, [{ named, opened: write.fields, now: confirmed, covering: [] }]);
  }

  /**
   * A version that this page has never read. A write that waits from before a reload knows it, if it was made on that
   * version or is an update that names it. Otherwise the base is empty, since no field of that version is known.
   */
  #ofUnreadVersion({ visibleWrites }: Row, named: unknown): View {
    const names = (row: Fields | undefined): boolean => deepEqual(own(row, this.#field), named);
    for (const { write } of [...visibleWrites].reverse()) {
      const { kind, fields, base = {}, version = named } = write;
      if (names(base)) return { base, version };
      if (kind === 'update' && names(fields))
        return { base, version, opened: withChanges(fields, pickFields(base, editedKeys(write))) };
    }
    return { base: {}, version: named };
  }
}

/** Where a pending write shows its edit, the user does not see what others have changed. There its base stays. */
function beneath(pending: readonly QueuedWrite[], confirmed: Base): Base {
  let seen = confirmed;
  for (const { write } of pending) {
    const { base, version } = write;
    if (!base || !seen.base) continue;
    const hidden = editedKeys(write).filter((key) => !agreeOn(key, base, seen.base));
    if (hidden.length) seen = { base: withChanges(seen.base, pickFields(base, hidden)), version };
  }
  return seen;
}

/** Call it while the row has that version. It may have been read in a list first, and with more fields since. */
function catchUp(known: EarlierVersion, { confirmed = {}, visibleWrites }: Row): void {
  const { base = {} } = known.now;
  const more = pickFields(
    confirmed,
    Object.keys(confirmed).filter((key) => !Object.hasOwn(base, key)),
  );
  known.opened = withChanges(known.opened, more);
  known.now = { ...known.now, base: withChanges(base, more) };
  known.covering = [...visibleWrites];
}
