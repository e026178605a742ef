// Finds the base of a refused write that the user sends again. Its fields are of three sorts. Mended ones are based on
// the row that the user has seen since. So are earlier edits, but only if the user insists. Untouched ones follow the row.

import { deepEqual, type Retry, type Write } from 'ngrx-snap/internal';
import { agreeOn, type Fields, inClassOf, own, pickFields, withChanges } from '../rows/fields';
import type { Row } from '../rows/row';
import { editedKeys } from '../writes/write';
import type { Bases } from './bases';

interface Locking {
  readonly row: Row;
  readonly bases: Bases;
  /** The field that holds the version. */
  readonly field: string;
}

/** `write` is an edit, and holds the given fields already. */
export function rebaseRetry(
  write: Write & { base: Fields },
  { insists, given, refused }: Retry,
  { row, bases, field }: Locking,
): Partial<Write> {
  const { kind, base: oldBase } = write;
  const form = own(given, field) === undefined ? undefined : bases.forWrite(row, given);
  const values = inClassOf(write.fields, { ...write.fields, ...form?.fields });
  // The form that made the write may name a version that this store's own writes have moved on.
  const isOldForm = !!form && (agreeOn(field, given, oldBase) || deepEqual(form.version, write.version));
  const newForm = isOldForm ? undefined : form;
  if (!insists && !newForm) return { fields: values };

  const seen = newForm ?? bases.of(row);
  const mended = newForm
    ? Object.keys(given)
    : mendedKeys(form?.fields ?? given, refused, isOldForm ? oldBase : undefined);
  const edited = editedKeys({ ...write, fields: values }).filter((key) => !mended.includes(key));
  const mine = inClassOf(values, pickFields(values, [...edited, ...mended]));
  // The row is not loaded and no version is named, so the write goes on top of whatever the server has.
  if (!seen.base) return { ...seen, fields: kind === 'patch' ? mine : values };

  // Of a version that this page has never read, no field is known.
  const isUnread = newForm && own(seen.base, field) === undefined;
  // A list's row may lack fields, which an update would erase. So the old base fills in.
  const whole = withChanges(oldBase, isUnread ? pickFields(undefined, mended) : seen.base);
  const base = withChanges(whole, pickFields(insists ? seen.base : oldBase, edited));
  const fields = kind === 'patch' ? mine : inClassOf(mine, withChanges(whole, mine));
  // If no one version has all of its base, the row is read first and compared.
  const isMixed = Object.keys({ ...mine, ...fields }).some((key) => !agreeOn(key, base, seen.base));
  return { fields, base, version: isMixed ? undefined : seen.version };
}

/**
 * A form's values count as mended where they differ from the refused write's or, if that has none, from the row that the
 * form was `opened` on. Fields that name no version are taken for a form's only if they cover all of the refused write.
 */
function mendedKeys(given: Fields, refused: Fields, opened: Fields | undefined): string[] {
  const keys = Object.keys(given);
  if (!opened && !Object.keys(refused).every((key) => keys.includes(key))) return keys;
  const before = { ...opened, ...refused };
  return keys.filter((key) => !Object.hasOwn(before, key) || !agreeOn(key, given, before));
}
