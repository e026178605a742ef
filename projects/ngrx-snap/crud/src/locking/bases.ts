// Keeps track of what each write is based on: the row as the user saw it. This store's own confirmed writes move a
// base on, and nobody else's change does. `LockingStage` calls it.

import { deepEqual, type Write } from 'ngrx-snap/internal';
import { ETAG_FIELD } from '../rows/etags';
import { agreeOn, type Fields, own, pickFields, sameFields, withChanges } from '../rows/fields';
import type { QueuedWrite, Row } from '../rows/row';
import { editedKeys } from '../writes/write';
import { type Base, EarlierVersion, type View } from './earlier-version';

/** How many of a row's earlier versions a form may still hold. */
const MAX_EARLIER = 10;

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
    const earlier = this.#earlierOf(row);
    const known = earlier.find((one) => deepEqual(one.named, named));
    const isCurrent = named === undefined || agreeOn(this.#field, fields, row.confirmed);
    if (!known && !isCurrent) return this.#ofUnreadVersion(row, named);
    if (!known) return { ...beneath(row.visibleWrites, this.of(row)), hasOlderDetails: row.hasOlderDetails };

    if (isCurrent) {
      known.renewDetails(row, this.of(row));
      known.addFields(row);
    }
    // It is in use, so it is the last to be forgotten.
    this.#earlier.set(row, [known, ...earlier.filter((one) => one !== known)]);
    const unconfirmed = known.covering.filter(({ outcome }) => outcome?.status !== 'success');
    return known.viewFor(fields, beneath(unconfirmed, known.now));
  }

  /** Call it before the row's confirmed value is replaced. */
  remember(row: Row): void {
    const named = own(row.confirmed, this.#field);
    if (named === undefined) return;
    const earlier = this.#earlierOf(row);
    const known = earlier.find((one) => deepEqual(one.named, named));
    // A write's own read of the row does not count, since its form stays as it is.
    if (known?.wasReadByGetOne(row)) known.renewDetails(row, this.of(row));
    if (known) known.addFields(row);
    else
      this.#earlier.set(
        row,
        [new EarlierVersion(named, row, this.of(row)), ...earlier].slice(0, MAX_EARLIER),
      );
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
    const withEdits = ({ base = {}, version }: Base): Base => ({
      base: withChanges(base, pickFields(after, edited)),
      version,
    });
    const move = (one: Base): Base =>
      write.kind === 'create' || isSameBase(one) ? confirmed : withEdits(one);

    for (const queued of row.writes) queued.write = { ...queued.write, ...move(queued.write) };
    for (const earlier of this.#earlier.get(row) ?? []) {
      earlier.now = earlier.hasOlderDetails ? withEdits(earlier.now) : move(earlier.now);
      earlier.noteWritten(edited);
    }
    // A form that was opened on the draft names the draft's version.
    const named = write.kind === 'create' ? own(write.fields, this.#field) : undefined;
    if (named === undefined) return;
    const draft = new EarlierVersion(named, row, confirmed, write.fields);
    // The app may change the draft's objects in place, so the server's copies stand in for them.
    draft.noteWritten(Object.keys(write.fields).filter((key) => write.fields[key] instanceof Object));
    this.#earlier.set(row, [draft]);
  }

  /** Leaves out the draft once the real row has the same version. */
  #earlierOf(row: Row): EarlierVersion[] {
    const current = own(row.confirmed, this.#field);
    return (this.#earlier.get(row) ?? []).filter(({ draft, named }) => !draft || !deepEqual(named, current));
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
