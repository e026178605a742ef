// Finds the base of a refused write that the user sends again. Its fields are of three sorts. Mended ones are based on
// the row that the user has seen since. So are earlier edits, but only if the user insists. Untouched ones follow the row.

import { deepEqual, type Retry, type Write } from 'ngrx-snap/internal';
import { agreeOn, type Fields, inClassOf, own, pickFields, withChanges } from '../rows/fields';
import type { Row } from '../rows/row';
import { editedKeys, isEdit } from '../writes/write';
import { type Bases, hasBase } from './bases';

interface Locking {
  readonly row: Row;
  readonly bases: Bases;
  /** The field that holds the version. */
  readonly field: string;
}

export function rebaseRetry(write: Write, { insists, given }: Retry, locking: Locking): Partial<Write> {
  const { row, bases, field } = locking;
  const { kind, base: oldBase } = write;
  if (!isEdit(kind) || !oldBase) return insists || !hasBase(write) ? bases.of(row) : {};

  const isOldForm = namesOwnVersion(write, given, locking);
  const isNewForm = !isOldForm && own(given, field) !== undefined;
  if (!insists && !isNewForm) return {};

  const seen: ReturnType<Bases['forWrite']> = isNewForm ? bases.forWrite(row, given) : bases.of(row);
  const mended = isOldForm ? [] : Object.keys(given);
  const edited = editedKeys(write).filter((key) => !mended.includes(key));
  const mine = inClassOf(
    write.fields,
    pickFields({ ...write.fields, ...seen.fields }, [...edited, ...mended]),
  );
  // The row is not loaded and no version is named, so the write goes on top of whatever the server has.
  if (!seen.base) return { ...seen, fields: kind === 'patch' ? mine : write.fields };

  // Of a version that this page has never read, no field is known.
  const isUnread = isNewForm && own(seen.base, field) === undefined;
  // A list's row may lack fields, which an update would erase. So the old base fills in.
  const whole = withChanges(oldBase, isUnread ? pickFields(undefined, mended) : seen.base);
  const base = withChanges(whole, pickFields(insists ? seen.base : oldBase, edited));
  const fields = kind === 'patch' ? mine : inClassOf(mine, withChanges(whole, mine));
  // If no one version has all of its base, the row is read first and compared.
  const isMixed = Object.keys({ ...mine, ...fields }).some((key) => !agreeOn(key, base, seen.base));
  return { fields, base, version: isMixed ? undefined : seen.version };
}

/** Whether the fields come from the form that made the write. This store's own writes may have moved its version on. */
function namesOwnVersion({ base, version }: Write, given: Fields, { row, bases, field }: Locking): boolean {
  if (own(given, field) === undefined) return false;
  return agreeOn(field, given, base) || deepEqual(bases.forWrite(row, given).version, version);
}
