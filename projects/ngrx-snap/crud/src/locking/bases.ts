// Keeps track of what each write is based on: the row as the user saw it. This store's own confirmed writes move a
// base on, and nobody else's change does. `LockingStage` calls it.

import { deepEqual, type Write } from 'ngrx-snap/internal';
import { ETAG_FIELD } from '../rows/etags';
import { agreeOn, type Fields, own, pickFields, sameFields, withChanges } from '../rows/fields';
import type { QueuedWrite, Row } from '../rows/row';
import { editedKeys } from '../writes/write';

/** A write without a version has its row read first, and compared with the base. */
export type Base = Pick<Write, 'base' | 'version'>;

/** What the user had before them when they made a write. */
export interface View extends Base {
  /** The row as the form has opened it, if that differs from `base` in what the server has set since, such as a time. */
  readonly opened?: Fields;
}

/** How many of a row's earlier versions a form may still hold. */
const MAX_EARLIER = 10;

/** A version that a form may still hold. */
interface EarlierVersion {
  readonly named: unknown;
  /** The row at that version. */
  original: Fields;
  /** The fields that this store has written since. The form may have done so, and no longer hold the original there. */
  readonly written: Set<string>;
  /** The base of a write that names it. */
  now: Base;
  /** The pending writes that were shown on top of it. */
  covering: readonly QueuedWrite[];
  /** When `getOne` had last read the row. */
  readonly fetchedAt: number;
}

export class Bases {
  readonly #earlier = new WeakMap<Row, EarlierVersion[]>();
  /** The field that holds the version. */
  readonly #field: string;
  readonly #canRead: () => boolean;

  /** `canRead` says whether the source can read a row by its id. */
  constructor(field: string, canRead: () => boolean) {
    this.#field = field;
    this.#canRead = canRead;
  }

  /** The row as it is confirmed now. */
  of(row: Row): Base {
    const fromHeader = this.#field === ETAG_FIELD ? row.etag : undefined;
    const version = fromHeader ?? own(row.confirmed, this.#field);
    return { base: row.confirmed, version: this.#isInDoubt(row) ? undefined : version };
  }

  /** The row as it is shown, or at the version that the fields name, as those of a form that has been open for a while do. */
  viewFor(row: Row, fields: Fields): View {
    const named = own(fields, this.#field);
    const earlier = this.#earlier.get(row) ?? [];
    const known = earlier.find((one) => deepEqual(one.named, named));
    const isCurrent = named === undefined || agreeOn(this.#field, fields, row.confirmed);
    if (!known)
      return isCurrent ? beneath(row.visibleWrites, this.of(row)) : this.#ofUnreadVersion(row, named);

    if (isCurrent) this.#catchUp(known, row, { isShown: true });
    // It is in use, so it is the last to be forgotten.
    this.#earlier.set(row, [known, ...earlier.filter((one) => one !== known)]);
    const { original, written, now, covering } = known;
    const unconfirmed = covering.filter(({ outcome }) => outcome?.status !== 'success');
    return {
      ...beneath(unconfirmed, now),
      opened: withChanges(original, pickFields(now.base, [...written])),
    };
  }

  /** Call it before the row's confirmed value is replaced. */
  remember(row: Row): void {
    const named = own(row.confirmed, this.#field);
    const earlier = this.#earlier.get(row) ?? [];
    const known = earlier.find((one) => deepEqual(one.named, named));
    if (known) this.#catchUp(known, row, { isShown: row.fetchedAt > known.fetchedAt });
    if (known || named === undefined) return;
    const left = earlierVersion(named, row, this.of(row));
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
      for (const key of edited) earlier.written.add(key);
    }
    // A form that was opened on the draft names the draft's version.
    const named = write.kind === 'create' ? own(write.fields, this.#field) : undefined;
    if (named === undefined) return;
    // The app may change the draft's objects in place, so they do not say what the form has opened.
    const written = new Set(Object.keys(write.fields).filter((key) => write.fields[key] instanceof Object));
    this.#earlier.set(row, [{ ...earlierVersion(named, row, confirmed), original: write.fields, written }]);
  }

  /** The server would accept such a row's version, and let its older details overwrite newer ones. */
  #isInDoubt(row: Row): boolean {
    return !!row.mayMixVersions && this.#canRead();
  }

  /**
   * Call it while the row has that version. It may have been read in a list first, and with more fields since. One that
   * was in doubt is replaced by the row as it is now, if that `isShown`, so that a form may have been opened on it.
   */
  #catchUp(known: EarlierVersion, row: Row, { isShown }: { isShown: boolean }): void {
    const { confirmed = {}, visibleWrites } = row;
    const { base = {}, version } = known.now;
    if (version === undefined && isShown && !this.#isInDoubt(row)) {
      Object.assign(known, earlierVersion(known.named, row, this.of(row)));
      return;
    }
    const more = pickFields(
      confirmed,
      Object.keys(confirmed).filter((key) => !Object.hasOwn(base, key)),
    );
    known.original = withChanges(known.original, more);
    known.now = { base: withChanges(base, more), version: this.#isInDoubt(row) ? undefined : version };
    known.covering = [...visibleWrites];
  }

  /**
   * A version that this page has never read. A write that waits from before a reload knows it, if it was made on that
   * version or is an update that names it. Otherwise the base is empty, so that every field counts as edited.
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

function earlierVersion(
  named: unknown,
  { confirmed = {}, visibleWrites, fetchedAt }: Row,
  now: Base,
): EarlierVersion {
  return { named, original: confirmed, now, written: new Set(), covering: [...visibleWrites], fetchedAt };
}
